//! What the shuffles have shown so far.

use job::{ExactSums, PerUnit};
use resampling::{Counts, LeastRanks};
use serde::{Deserialize, Serialize};

/// About one statistic.
#[derive(Default, Serialize, Deserialize)]
pub struct Record {
    pub maxima: PerUnit,
    /// How often the observed value was reached or, while surveying, how often the value was not 0.
    pub counts: Counts,
    /// While surveying.
    pub sums: ExactSums,
}

/// About one side of a test.
#[derive(Default, Serialize, Deserialize)]
pub struct Tally {
    pub pointwise: Record,
    pub spatial: [Record; 3],
    pub least_ranks: LeastRanks,
    /// With `stepDown`: how many shuffles count against each rung of the side's ladder.
    #[serde(default)]
    pub rungs: Counts,
}

/// One tally per side.
#[derive(Default, Serialize, Deserialize)]
pub struct Tallies(pub Vec<Tally>);

impl Record {
    fn merge(&mut self, other: Self) {
        self.maxima.merge(other.maxima);
        self.counts.merge(other.counts);
        self.sums.merge(other.sums);
    }
}

impl Tallies {
    pub fn merge(&mut self, other: Self) {
        self.0.resize_with(self.0.len().max(other.0.len()), Tally::default);
        for (own, other) in self.0.iter_mut().zip(other.0) {
            own.pointwise.merge(other.pointwise);
            own.spatial.iter_mut().zip(other.spatial).for_each(|(own, other)| own.merge(other));
            own.least_ranks.merge(other.least_ranks);
            own.rungs.merge(other.rungs);
        }
    }
}
