//! Statistics of a binary variable in two groups. Given its margins, such a statistic depends only on the events in
//! the second group, so a cell costs a count of bits and a look-up. Each entry is worked out when first needed.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use job::{Result, Watch, refuse};
use numeric::simd::{LANES, Lanes, vectorised};

use super::fisher::{convolved, hypergeometric};
use super::survey::Survey;
use super::{CHUNK, Cells, Kernel, Marginal, Relative, Request, UNTESTED, variables_in};
use crate::relabel::Relabellings;

/// The most entries of all tables together.
const MAX_ENTRIES: usize = 200_000_000;

/// What no relabelling changes of a variable.
pub struct Margins {
    /// In each stratum.
    pub events: Vec<usize>,
    pub missing: usize,
    prepared: OnceLock<Vec<f64>>,
    /// The bits of a value for each number of missing values and of events in the second group. NaN until known.
    values: Vec<AtomicU64>,
}

impl Margins {
    pub fn total(&self) -> usize {
        self.events.iter().sum()
    }

    /// What a scoring works out once for all entries.
    pub fn prepared(&self, prepare: impl FnOnce() -> Vec<f64>) -> &[f64] {
        self.prepared.get_or_init(prepare)
    }

    /// The chance of each number of events in the second group, if none is missing.
    pub fn law(&self, sizes: &[[usize; 2]]) -> Vec<f64> {
        self.events
            .iter()
            .zip(sizes)
            .fold(vec![1.0], |law, (&own, &sizes)| convolved(&law, &hypergeometric(sizes, own)))
    }
}

/// `events` and `missing` are those of the second group.
pub trait Scoring: Send + Sync {
    fn value(&self, margins: &Margins, events: usize, missing: usize) -> f64;

    /// The statistic as users know it, and the logarithm of its analytic p.
    fn describe(&self, margins: &Margins, events: usize, missing: usize) -> [f64; 2];
}

pub struct Tabled<S> {
    pub scoring: S,
    relabellings: Arc<Relabellings>,
    /// For each tile, the words of a bit per subject: for events, and for missing values if it has any.
    bits: Vec<[Vec<Lanes<u64>>; 2]>,
    /// Each tested variable's margins, and its events in the second group.
    pub variables: Vec<Option<(Arc<Margins>, usize)>>,
}

impl<S: Scoring> Tabled<S> {
    pub fn new(request: Request, scoring: S, watch: &Watch) -> Result<Self> {
        let (data, study) = (request.data, &request.relabellings.study);
        let (mut rows, mut working) = (vec![Lanes::all(0.0); data.subjects], Vec::new());
        let (mut bits, mut variables, mut known, mut entries) = (Vec::new(), Vec::new(), BTreeMap::new(), 0);
        for tile in 0..data.tiles() {
            watch.check()?;
            data.read(tile, &mut rows);
            let mut words = [(); 2].map(|()| vec![Lanes::all(0); data.subjects.div_ceil(64)]);
            for variable in variables_in(tile, data.locations) {
                let (lane, mut events, mut seen) = (variable % LANES, vec![0; study.members.len()], 0);
                let survey = Survey::new(study, |subject| rows[subject][lane], &mut working);
                if request.chosen.get(variable) == Some(&false) || !survey.is_testable(study, 1, request.max_missing) {
                    variables.push(None);
                    continue;
                }
                for (subject, value) in rows.iter().map(|row| row[lane]).enumerate().filter(|&(_, value)| value != 0.0)
                {
                    if value != 1.0 && !value.is_nan() {
                        refuse!(
                            InvalidData,
                            ["data"],
                            "This test takes only 0 and 1, but subject {} has {value}.",
                            subject + 1
                        );
                    }
                    words[usize::from(value.is_nan())][subject / 64][lane] |= 1 << (subject % 64);
                    events[study.strata[subject] as usize] += usize::from(value == 1.0);
                    seen += usize::from(value == 1.0 && study.labels[subject] == 1);
                }
                let missing = data.subjects - survey.available;
                if missing > 0 && study.members.len() > 1 {
                    refuse!(InvalidData, ["data"], "Within strata this test takes no missing values. Use chiSquare.");
                }
                let size = (events.iter().sum::<usize>() + 1) * (missing + 1);
                let key = (events, missing);
                entries += if known.contains_key(&key) { 0 } else { size };
                if entries > MAX_ENTRIES {
                    refuse!(
                        LimitExceeded,
                        ["data"],
                        "The exact tests need over {MAX_ENTRIES} table entries. Use fewer variables."
                    );
                }
                let margins = known.entry(key).or_insert_with_key(|(events, _)| {
                    let values = (0..size).map(|_| AtomicU64::new(f64::NAN.to_bits())).collect();
                    Arc::new(Margins { events: events.clone(), missing, prepared: OnceLock::new(), values })
                });
                variables.push(Some((Arc::clone(margins), seen)));
            }
            if words[1].iter().all(|word| word.0 == [0; LANES]) {
                words[1].clear();
            }
            bits.push(words);
        }
        Ok(Self { scoring, relabellings: Arc::clone(request.relabellings), bits, variables })
    }

    #[inline(always)]
    fn value(&self, margins: &Margins, events: usize, missing: usize) -> f64 {
        let entry = &margins.values[events * (margins.missing + 1) + missing];
        let mut value = f64::from_bits(entry.load(Relaxed));
        if value.is_nan() {
            value = self.scoring.value(margins, events, missing);
            entry.store(value.to_bits(), Relaxed);
        }
        value
    }
}

impl<S: Scoring> Cells for Tabled<S> {
    fn variables(&self) -> usize {
        self.variables.len()
    }

    fn scale(&self) -> Relative {
        Relative::ROUNDED
    }

    fn kernel<'a>(&'a self, draws: Range<usize>) -> Box<dyn Kernel + 'a> {
        let mut members = Vec::with_capacity(draws.len() * self.bits[0][0].len());
        self.relabellings.each(draws, |labels| {
            vectorised(
                #[inline(always)]
                || {
                    for labels in labels.chunks(64) {
                        let mut word = 0;
                        for (bit, &label) in labels.iter().enumerate() {
                            word |= u64::from(label) << bit;
                        }
                        members.push(word);
                    }
                },
            );
        });
        Box::new(Counter { of: self, members, tile: 0 })
    }

    fn bytes_per_draw(&self) -> usize {
        8 * self.bits[0][0].len()
    }

    fn is_tabled(&self) -> bool {
        true
    }

    fn marginals(&self, watch: &Watch) -> Result<Vec<Option<Marginal>>> {
        let sizes = self.relabellings.study.pairs_of_sizes();
        let mut known = BTreeMap::new();
        let marginal = |own: &Option<(Arc<Margins>, usize)>| {
            let margins = own.as_ref().map(|own| &own.0).filter(|margins| margins.missing == 0)?;
            let law = known.entry(margins.events.clone()).or_insert_with(|| {
                let points = margins.law(&sizes).into_iter().enumerate().filter(|&(_, mass)| mass > 0.0);
                Arc::new(points.map(|(events, mass)| [self.value(margins, events, 0), mass]).collect())
            });
            Some(Arc::clone(law))
        };
        self.variables.iter().map(marginal).map(|law| watch.check().map(|()| law)).collect()
    }
}

#[inline(always)]
fn shared_bits(a: &[u64], b: &[u64]) -> usize {
    let mut count = 0;
    for (a, b) in a.iter().zip(b) {
        count += (a & b).count_ones();
    }
    count as usize
}

struct Counter<'a, S> {
    of: &'a Tabled<S>,
    /// The second group of each draw, as bits.
    members: Vec<u64>,
    tile: usize,
}

impl<S: Scoring> Counter<'_, S> {
    #[inline(always)]
    fn members(&self, draw: usize) -> &[u64] {
        let words = self.of.bits[self.tile][0].len();
        &self.members[draw * words..][..words]
    }

    /// A variable's margins, and its events and missing values in a draw's second group.
    #[inline]
    fn counts(&self, draw: usize, lane: usize) -> Option<(&Margins, [usize; 2])> {
        let count = |words: &Vec<Lanes<u64>>| {
            words
                .iter()
                .zip(self.members(draw))
                .map(|(word, members)| (word[lane] & members).count_ones() as usize)
                .sum()
        };
        Some((&*self.of.variables[self.tile * LANES + lane].as_ref()?.0, self.of.bits[self.tile].each_ref().map(count)))
    }
}

impl<S: Scoring> Kernel for Counter<'_, S> {
    fn load(&mut self, tile: usize) {
        self.tile = tile;
    }

    fn rough(&mut self, draws: Range<usize>, out: &mut [Lanes<f32>; CHUNK]) {
        let mut counts = [[Lanes::all(0u32); 2]; CHUNK];
        vectorised(
            #[inline(always)]
            || {
                for (draw, counts) in draws.clone().zip(&mut counts) {
                    for (words, counts) in self.of.bits[self.tile].iter().zip(counts).filter(|(own, _)| !own.is_empty())
                    {
                        let mut sums = Lanes::all(0u64);
                        for (word, &members) in words.iter().zip(self.members(draw)) {
                            (0..LANES).for_each(|lane| sums[lane] += u64::from((word[lane] & members).count_ones()));
                        }
                        (0..LANES).for_each(|lane| counts[lane] = sums[lane] as u32);
                    }
                }
            },
        );
        for (lane, own) in self.of.variables[variables_in(self.tile, self.of.variables.len())].iter().enumerate() {
            for (row, [events, missing]) in out.iter_mut().zip(&counts[..draws.len()]) {
                let value =
                    |own: &(Arc<Margins>, _)| self.of.value(&own.0, events[lane] as usize, missing[lane] as usize);
                row[lane] = own.as_ref().map_or(UNTESTED, value) as f32;
            }
        }
    }

    fn exact(&self, draw: usize, lane: usize) -> f64 {
        self.counts(draw, lane).map_or(UNTESTED, |(margins, [events, missing])| self.of.value(margins, events, missing))
    }

    fn all_exact(&self, lane: usize, out: &mut [f64]) {
        let Some((margins, _)) = &self.of.variables[self.tile * LANES + lane] else { return out.fill(UNTESTED) };
        let [events, missing] =
            self.of.bits[self.tile].each_ref().map(|words| Vec::from_iter(words.iter().map(|word| word[lane])));
        vectorised(
            #[inline(always)]
            || {
                for (value, members) in out.iter_mut().zip(self.members.chunks_exact(events.len())) {
                    *value = self.of.value(margins, shared_bits(&events, members), shared_bits(&missing, members));
                }
            },
        );
    }

    fn describe(&self, lane: usize) -> [f64; 2] {
        let describe =
            |(margins, [events, missing]): (_, [usize; 2])| self.of.scoring.describe(margins, events, missing);
        self.counts(0, lane).map_or([0.0; 2], describe)
    }
}
