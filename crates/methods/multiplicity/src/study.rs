//! Who is compared with whom: groups within strata, or differences whose signs may flip.

use job::{Result, refuse};
use numeric::simd::{LANES, Lanes};

use crate::options::DesignOptions;

/// With pairs, a subject is a pair.
pub struct Study {
    /// Each subject's group. For sign flips there are two, of which all start in the first, the unflipped.
    pub labels: Vec<u32>,
    pub groups: usize,
    /// The subjects of each stratum, and the stratum of each subject.
    pub members: Vec<Vec<u32>>,
    pub strata: Vec<u32>,
    pub flips: bool,
    pairs: Vec<[u32; 2]>,
}

impl Study {
    pub fn new(rows: usize, labels: &[u32], design: &DesignOptions) -> Result<Self> {
        if design.one_sample || !design.pairs.is_empty() {
            let subjects = if design.one_sample { rows } else { design.pairs.len() };
            if subjects < 2 || design.pairs.iter().flatten().any(|&row| row as usize >= rows) {
                refuse!(InvalidDesign, ["pairs"], "A paired test needs at least two whole pairs.");
            }
            let (zeros, members) = (vec![0; subjects], vec![(0..subjects as u32).collect()]);
            let pairs = design.pairs.clone();
            return Ok(Self { labels: zeros.clone(), groups: 2, members, strata: zeros, flips: true, pairs });
        }
        Self::of_groups(rows, labels, &design.blocks)
    }

    /// `strata` may be empty. Both are numbered from 0, without gaps.
    pub fn of_groups(rows: usize, labels: &[u32], strata: &[u32]) -> Result<Self> {
        let strata = if strata.is_empty() { vec![0; rows] } else { strata.to_vec() };
        for (option, given) in [("group", labels), ("blocks", &strata)] {
            if given.len() != rows {
                let count = given.len();
                refuse!(
                    SizeMismatch,
                    [option, "data"],
                    "`{option}` has {count} labels, but there are {rows} subjects."
                );
            }
        }
        let count = |numbers: &[u32]| numbers.iter().max().map_or(0, |&last| last as usize + 1);
        let mut members = vec![Vec::new(); count(&strata)];
        strata.iter().zip(0..).for_each(|(&stratum, subject)| members[stratum as usize].push(subject));
        Ok(Self { labels: labels.to_vec(), groups: count(labels), members, strata, flips: false, pairs: Vec::new() })
    }

    pub fn subjects(&self) -> usize {
        self.labels.len()
    }

    /// The size of each group in each stratum.
    pub fn sizes(&self) -> Vec<Vec<usize>> {
        let mut sizes = vec![vec![0; self.groups]; self.members.len()];
        self.strata
            .iter()
            .zip(&self.labels)
            .for_each(|(&stratum, &label)| sizes[stratum as usize][label as usize] += 1);
        sizes
    }

    /// The same for two groups.
    pub fn pairs_of_sizes(&self) -> Vec<[usize; 2]> {
        self.sizes().iter().map(|sizes| [sizes[0], sizes[1]]).collect()
    }

    /// Whether any stratum holds more than one group.
    pub fn can_compare(&self) -> bool {
        self.flips || self.sizes().iter().any(|sizes| sizes.iter().filter(|&&size| size > 0).count() > 1)
    }

    /// Leaves a row per subject at the start of `rows`: with pairs, the second group's minus the first's.
    pub fn pair_up<'a>(&self, rows: &'a mut [Lanes<f64>]) -> &'a mut [Lanes<f64>] {
        let difference = |&[first, second]: &[u32; 2]| {
            Lanes(std::array::from_fn(|lane| rows[second as usize][lane] - rows[first as usize][lane]))
        };
        let differences: Vec<_> = self.pairs.iter().map(difference).collect();
        rows[..differences.len()].copy_from_slice(&differences);
        &mut rows[..self.subjects()]
    }

    /// Subtracts each stratum's mean, unless signs are flipped. Missing values become 0.
    #[inline(always)]
    pub fn centre(&self, rows: &mut [Lanes<f64>]) {
        for members in &self.members {
            let (mut means, mut counts) = (Lanes::all(0.0), Lanes::all(0.0));
            for row in members.iter().filter(|_| !self.flips).map(|&subject| &rows[subject as usize]) {
                for lane in 0..LANES {
                    means[lane] += if row[lane].is_nan() { 0.0 } else { row[lane] };
                    counts[lane] += if row[lane].is_nan() { 0.0 } else { 1.0 };
                }
            }
            (0..LANES).for_each(|lane| means[lane] /= f64::max(counts[lane], 1.0));
            for &subject in members {
                let row = &mut rows[subject as usize];
                (0..LANES).for_each(|lane| row[lane] = if row[lane].is_nan() { 0.0 } else { row[lane] - means[lane] });
            }
        }
    }
}
