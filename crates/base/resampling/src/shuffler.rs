//! The shuffles of a test: enumerated, drawn, imported or listed. Shuffle 0 is always the identity.

use std::collections::BTreeSet;
use std::f64::consts::{LN_2, LN_10};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use job::schema::Rows;
use job::{Real, Result, Watch, refuse, stream};
use numeric::Matrix;
use numeric::distribution::wilson_interval;
use rand::RngExt;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::arrangements::Arrangements;
use crate::{Block, Shuffle};

/// The most shuffles of one test. Each keeps a maximum per statistic.
pub const MAX_SHUFFLES: usize = 20_000_000;

/// How subjects are shuffled: permuted (for exchangeable errors), sign-flipped (for independent, symmetric errors),
/// or both.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Moves {
    Permute,
    Flip,
    Both,
}

#[derive(Clone, Copy)]
pub struct Drawing {
    /// Including the identity. 0 asks for all.
    pub shuffles: usize,
    pub repeats: bool,
    pub seed: u32,
}

/// Permutations from a null distribution of a method's own, made when they are asked for.
pub trait Listing: Send + Sync {
    /// How many are run, counting the identity.
    fn count(&self) -> usize;
    /// ln of how many exist.
    fn ln_possible(&self) -> f64;
    fn is_exhaustive(&self) -> bool;
    /// Turns the identity into the permutation with this index, from 1.
    fn permute(&self, index: usize, source: &mut [u32]);
}

pub struct Shuffler {
    blocks: Block,
    moves: Moves,
    arrangements: Arrangements,
    flip_units: Vec<Vec<u32>>,
    subjects: usize,
    count: usize,
    source: Source,
}

enum Source {
    All,
    /// Shuffle j comes from stream `streams[j]`, or from stream j when repeats need not be avoided.
    Drawn {
        seed: u32,
        streams: Option<Vec<u64>>,
    },
    Imported(Vec<i32>),
    Listed(Arc<dyn Listing>),
}

/// The shuffles of a test.
#[derive(Clone, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ShuffleSummary {
    /// How many were run, counting the unshuffled data.
    pub run: usize,
    /// How many distinct ones exist. Exact up to 2⁵³, and Infinity beyond 10³⁰⁸.
    pub possible: Real,
    /// The base-10 logarithm of `possible`.
    pub log10_possible: f64,
    /// Whether every distinct shuffle was run, which makes the p-values exact.
    pub exhaustive: bool,
    /// Whether subjects were permuted, sign-flipped or both.
    pub by: Moves,
    /// The 95% interval (Wilson) that this many random shuffles leave around a p-value equal to `alpha`.
    pub alpha_interval: [f64; 2],
    /// With `saveShuffles`: the shuffles one after another, in the form that `shufflesFrom` takes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rows: Option<Rows>,
}

impl Shuffler {
    /// Only the unshuffled data, until `draw` or `import` says which shuffles to run.
    /// Swapping two subjects of one class does not count as a new shuffle.
    pub fn new(blocks: &Block, classes: &[u32], moves: Moves) -> Self {
        let subjects = classes.len();
        let fixed = Block::Group { swap: false, children: (0..subjects as u32).map(Block::Row).collect() };
        Self {
            arrangements: Arrangements::new(if moves == Moves::Flip { &fixed } else { blocks }, classes),
            flip_units: if moves == Moves::Permute { Vec::new() } else { blocks.flip_units() },
            blocks: blocks.clone(),
            moves,
            subjects,
            count: 1,
            source: Source::All,
        }
    }

    pub fn listed(subjects: usize, listing: Arc<dyn Listing>) -> Self {
        let free = Self::new(&Block::free(subjects), &vec![0; subjects], Moves::Permute);
        Self { count: listing.count(), source: Source::Listed(listing), ..free }
    }

    pub fn possible(&self) -> f64 {
        match &self.source {
            Source::Listed(listing) => libm::exp(listing.ln_possible()).round(),
            _ => self.arrangements.count() * libm::exp2(self.flip_units.len() as f64),
        }
    }

    fn ln_possible(&self) -> f64 {
        match &self.source {
            Source::Listed(listing) => listing.ln_possible(),
            _ => self.arrangements.ln_count() + self.flip_units.len() as f64 * LN_2,
        }
    }

    fn is_exhaustive(&self) -> bool {
        match &self.source {
            Source::Listed(listing) => listing.is_exhaustive(),
            source => matches!(source, Source::All),
        }
    }

    /// Enumerates when as many shuffles are asked for as exist, and draws otherwise.
    pub fn draw(mut self, drawing: Drawing, classes: &[u32], watch: &Watch) -> Result<Self> {
        let exhaustive = drawing.shuffles == 0 || drawing.shuffles as f64 >= self.possible();
        let count = if exhaustive { self.possible() } else { drawing.shuffles as f64 };
        if count > MAX_SHUFFLES as f64 {
            let what = if exhaustive { "An exhaustive run needs" } else { "`shuffles` asks for" };
            let log10 = if exhaustive { self.ln_possible() / LN_10 } else { count.log10() };
            refuse!(
                LimitExceeded,
                ["shuffles"],
                "{what} about {:.1}e{} shuffles, and the limit is {MAX_SHUFFLES}. Set `shuffles` to a number such as 10000.",
                10f64.powf(log10.fract()),
                log10.floor()
            );
        }
        self.count = count as usize;
        if !exhaustive {
            // Beyond this, the chance of any repeat at all is under 1e-9.
            let repeats_are_unlikely = self.ln_possible() > 2.0 * count.ln() + 21.0;
            let streams = (!drawing.repeats && !repeats_are_unlikely)
                .then(|| self.distinct_streams(drawing.seed, classes, watch))
                .transpose()?;
            self.source = Source::Drawn { seed: drawing.seed, streams };
        }
        Ok(self)
    }

    /// Takes a row per shuffle of signed row numbers from 1. The identity is put first if it is not there.
    pub fn import(mut self, rows: &Matrix) -> Result<Self> {
        let (option, subjects) = ("shufflesFrom", self.subjects);
        if rows.columns() != subjects {
            let columns = rows.columns();
            refuse!(
                InvalidShuffles,
                [option],
                "Each shuffle needs {subjects} numbers, one per subject, not {columns}."
            );
        }
        for (number, row) in (1..).zip(rows.each_row()) {
            let mut sorted: Vec<f64> = row.iter().map(|value| value.abs()).collect();
            sorted.sort_by(f64::total_cmp);
            if !sorted.iter().zip(1..).all(|(&value, expected)| value == f64::from(expected)) {
                refuse!(
                    InvalidShuffles,
                    [option],
                    "Shuffle {number} must hold each of 1 to {subjects} once, negated where the sign flips."
                );
            }
        }
        let mut signed: Vec<i32> = rows.values().iter().map(|&value| value as i32).collect();
        if !signed[..subjects].iter().copied().eq(1..=subjects as i32) {
            signed.splice(0..0, 1..=subjects as i32);
        }
        self.count = signed.len() / subjects;
        self.source = Source::Imported(signed);
        Ok(self)
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn get(&self, index: usize) -> Shuffle {
        let mut shuffle = Shuffle::identity(self.subjects);
        match &self.source {
            _ if index == 0 => {}
            Source::All => {
                self.arrangements.nth(index as u64 >> self.flip_units.len(), &mut shuffle.source);
                self.flip(&mut shuffle, |unit| index >> unit & 1 == 1);
            }
            Source::Drawn { seed, streams } => {
                self.randomise(*seed, streams.as_ref().map_or(index as u64, |streams| streams[index]), &mut shuffle);
            }
            Source::Listed(listing) => listing.permute(index, &mut shuffle.source),
            Source::Imported(rows) => {
                for (i, &row) in rows[index * self.subjects..][..self.subjects].iter().enumerate() {
                    (shuffle.source[i], shuffle.flipped[i]) = (row.unsigned_abs() - 1, row < 0);
                }
            }
        }
        shuffle
    }

    fn randomise(&self, seed: u32, stream_index: u64, shuffle: &mut Shuffle) {
        let mut stream = stream(seed, stream_index);
        self.arrangements.random(&mut stream, &mut shuffle.source);
        self.flip(shuffle, |_| stream.random());
    }

    fn flip(&self, shuffle: &mut Shuffle, mut flips: impl FnMut(usize) -> bool) {
        for (unit, rows) in self.flip_units.iter().enumerate() {
            let flipped = flips(unit);
            rows.iter().for_each(|&row| shuffle.flipped[row as usize] = flipped);
        }
    }

    /// The first streams whose shuffles differ from each other and from the identity.
    fn distinct_streams(&self, seed: u32, classes: &[u32], watch: &Watch) -> Result<Vec<u64>> {
        let fingerprint = |shuffle: &Shuffle| {
            let mut hasher = DefaultHasher::new();
            for (&source, flipped) in shuffle.source.iter().zip(&shuffle.flipped) {
                (classes[source as usize], flipped).hash(&mut hasher);
            }
            hasher.finish()
        };
        let mut shuffle = Shuffle::identity(self.subjects);
        let (mut streams, mut seen, mut next) = (vec![0], BTreeSet::from([fingerprint(&shuffle)]), 1);
        while streams.len() < self.count {
            watch.check()?;
            self.randomise(seed, next, &mut shuffle);
            if seen.insert(fingerprint(&shuffle)) {
                streams.push(next);
            }
            next += 1;
        }
        Ok(streams)
    }

    /// Families of disjoint sets of subjects. Every shuffle maps the span of a family's indicators onto itself.
    pub fn invariant_families(&self) -> Vec<Vec<Vec<u32>>> {
        let everyone = || vec![(0..self.subjects as u32).collect()];
        if let Source::Imported(_) = self.source {
            return if self.moves == Moves::Permute { vec![everyone()] } else { Vec::new() };
        }
        let mut families = Vec::new();
        for orbit in self.blocks.orbits() {
            let sets: Vec<Vec<u32>> = orbit.blocks.iter().map(|block| block.rows()).collect();
            if self.moves == Moves::Permute {
                families.extend([sets.clone(), vec![sets.concat()]]);
            } else if orbit.flips_whole {
                families.push(sets);
            }
        }
        families
    }

    /// Whether every shuffle leaves each subject with its own label.
    pub fn keeps(&self, labels: &[u32]) -> bool {
        match &self.source {
            _ if self.moves == Moves::Flip => true,
            Source::Imported(rows) => {
                rows.iter().zip(labels.iter().cycle()).all(|(row, &own)| labels[row.unsigned_abs() as usize - 1] == own)
            }
            _ => self.blocks.keeps(labels),
        }
    }

    /// The 95% interval around a p-value from these shuffles.
    pub fn interval(&self, p: f64) -> [f64; 2] {
        if self.is_exhaustive() { [p, p] } else { wilson_interval(p, self.count as f64) }
    }

    /// The given shuffles, a row each, in the form that `import` takes.
    pub fn rows(&self, shuffles: Range<usize>) -> Rows {
        let values = shuffles.flat_map(|j| self.get(j).signed_rows().collect::<Vec<_>>()).collect();
        Rows { columns: self.subjects, values }
    }

    pub fn summary(&self, alpha: f64, with_rows: bool) -> ShuffleSummary {
        ShuffleSummary {
            run: self.count,
            possible: Real(self.possible()),
            log10_possible: self.ln_possible() / LN_10,
            exhaustive: self.is_exhaustive(),
            by: self.moves,
            alpha_interval: self.interval(alpha),
            rows: with_rows.then(|| self.rows(0..self.count)),
        }
    }
}

impl Moves {
    /// What imported rows of signed row numbers do.
    pub fn seen_in(rows: &Matrix) -> Self {
        let flips = rows.values().iter().any(|&value| value < 0.0);
        let permutes = rows.each_row().any(|row| row.iter().zip(1..).any(|(value, own)| value.abs() != f64::from(own)));
        match (permutes, flips) {
            (true, true) => Self::Both,
            (false, true) => Self::Flip,
            (_, false) => Self::Permute,
        }
    }
}
