//! Running sums in fixed point, which give the same bits in any order.

use serde::{Deserialize, Serialize};

use crate::Array;

/// Terms are rounded up to a multiple of 2⁻⁴⁰, which leaves room for sums up to 3e26.
const UNIT: f64 = (1u64 << 40) as f64;

/// One sum of non-negative terms per location. Empty until the first are added.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(from = "Array<u32>", into = "Array<u32>")]
pub struct ExactSums(Vec<u128>);

impl ExactSums {
    pub fn add(&mut self, terms: &[f64]) {
        self.0.resize(terms.len(), 0);
        for (sum, &term) in self.0.iter_mut().zip(terms).filter(|&(_, &term)| term > 0.0) {
            *sum = sum.saturating_add((term * UNIT) as u128 + 1);
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(other.0).for_each(|(sum, more)| *sum = sum.saturating_add(more));
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|&sum| sum as f64 / UNIT)
    }
}

impl From<Array<u32>> for ExactSums {
    fn from(words: Array<u32>) -> Self {
        Self(words.chunks(4).map(|words| words.iter().fold(0, |sum, &word| sum << 32 | u128::from(word))).collect())
    }
}

impl From<ExactSums> for Array<u32> {
    fn from(sums: ExactSums) -> Self {
        sums.0.iter().flat_map(|sum| [96, 64, 32, 0].map(|shift| (sum >> shift) as u32)).collect()
    }
}
