//! For each location, how many shuffles reached its observed statistic.

use job::Array;
use serde::{Deserialize, Serialize};

/// Empty until the first shuffle is counted.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(from = "Array<u32>", into = "Array<u32>")]
pub struct Counts(pub Vec<u32>);

impl Counts {
    /// Counts one shuffle, given whether it reached each location's value.
    pub fn add(&mut self, reached: impl ExactSizeIterator<Item = bool>) {
        self.0.resize(reached.len(), 0);
        self.0.iter_mut().zip(reached).for_each(|(count, reached)| *count += u32::from(reached));
    }

    pub fn merge(&mut self, other: Self) {
        if self.0.is_empty() {
            *self = other;
        } else {
            self.0.iter_mut().zip(other.0).for_each(|(count, more)| *count += more);
        }
    }

    /// The counts include the identity, so p is at least 1 / `shuffles`.
    pub fn p_values(&self, shuffles: usize) -> Vec<f64> {
        self.0.iter().map(|&count| f64::from(count.max(1)) / shuffles as f64).collect()
    }
}

impl From<Array<u32>> for Counts {
    fn from(counts: Array<u32>) -> Self {
        Self(counts.to_vec())
    }
}

impl From<Counts> for Array<u32> {
    fn from(counts: Counts) -> Self {
        counts.0.into()
    }
}
