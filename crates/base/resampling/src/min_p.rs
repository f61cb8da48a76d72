//! Each shuffle's least uncorrected p over the locations, for family-wise error control by min-p.

use serde::{Deserialize, Serialize};

use crate::{Counts, RoughScale, Ties};

/// For each shuffle, the fewest shuffles that reach its statistic at any one location.
#[derive(Default, Serialize, Deserialize)]
pub struct LeastRanks {
    ranks: Counts,
    #[serde(skip)]
    candidates: Vec<(f64, u32)>,
    #[serde(skip)]
    selection: Vec<f32>,
}

impl LeastRanks {
    /// Takes one location's oriented rough values in all shuffles. `exact(shuffle)` gives the oriented statistic.
    ///
    /// A rank beyond every shuffle's least so far changes nothing, so after a few locations only the top few matter.
    pub fn add(&mut self, rough: &mut [f32], scale: &dyn RoughScale, exact: impl Fn(usize) -> f64) {
        self.ranks.0.resize(rough.len(), rough.len() as u32);
        let wanted = self.ranks.0.iter().copied().max().unwrap_or(0) as usize;
        if wanted <= 1 {
            return;
        }
        if rough.iter().fold(false, |any, value| any | value.is_nan()) {
            for (shuffle, value) in rough.iter_mut().enumerate().filter(|(_, value)| value.is_nan()) {
                let [low, high] = scale.bracket(exact(shuffle));
                *value = low.midpoint(high);
            }
        }
        let lowest = self.nth_largest(rough, wanted - 1);
        let floor = lowest - 2.0 * scale.error(lowest);
        self.candidates.clear();
        self.candidates
            .extend((0..).zip(&*rough).filter(|&(_, &value)| value >= floor).map(|(j, &value)| (value.into(), j)));
        self.candidates.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));

        let mut above = 0;
        for close in self.candidates.chunk_by_mut(|a, b| a.0 - b.0 <= f64::from(2.0 * scale.error(a.0 as f32))) {
            if close.iter().any(|&(_, shuffle)| self.ranks.0[shuffle as usize] as usize > above + 1) {
                if close.len() > 1 {
                    close.iter_mut().for_each(|(value, shuffle)| *value = exact(*shuffle as usize));
                    close.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
                }
                for &(value, shuffle) in &*close {
                    let reaching = above + close.partition_point(|other| other.0 >= Ties::Double.floor(value));
                    let least = &mut self.ranks.0[shuffle as usize];
                    *least = (*least).min(reaching as u32);
                }
            }
            above += close.len();
        }
    }

    /// A value that at least `count` of `values` reach, and not many more.
    fn nth_largest(&mut self, values: &[f32], count: usize) -> f32 {
        self.selection.clear();
        // The maxima of strided subsets are cheap to vectorise, and their top ones are nearly the top of all.
        let subsets = (4 * count).next_multiple_of(64).min(values.len());
        self.selection.extend_from_slice(&values[..subsets]);
        for more in values[subsets..].chunks(subsets) {
            self.selection
                .iter_mut()
                .zip(more)
                .for_each(|(top, &value)| *top = if value > *top { value } else { *top });
        }
        *self.selection.select_nth_unstable_by(count - 1, |a, b| b.total_cmp(a)).1
    }

    pub fn merge(&mut self, other: Self) {
        self.ranks.0.resize(self.ranks.0.len().max(other.ranks.0.len()), u32::MAX);
        self.ranks.0.iter_mut().zip(other.ranks.0).for_each(|(least, rank)| *least = rank.min(*least));
    }

    pub fn least_p(&self) -> Vec<f64> {
        self.ranks.p_values(self.ranks.0.len())
    }
}
