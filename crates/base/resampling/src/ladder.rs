//! The observed values in ascending order, which is the order of a step-down test from its last step to its first.

use numeric::simd::LANES;

use crate::{Counts, RoughScale, Ties};

pub struct Ladder {
    /// The location on each rung.
    pub order: Vec<u32>,
    /// The rung of each location.
    pub rungs: Vec<u32>,
    /// The least value that reaches each rung.
    pub floors: Vec<f64>,
    /// A rough value above this surely reaches the rung.
    pub(crate) highs: Vec<f32>,
    /// The lowest rung in each tile.
    pub(crate) lowest: Vec<u32>,
}

impl Ladder {
    /// Of equal values, the earlier location is tested first.
    pub fn new(values: &[f64], ties: Ties) -> Self {
        let mut sorted: Vec<(f64, u32)> = values.iter().copied().zip(0..).collect();
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        let mut rungs = vec![0; values.len()];
        sorted.iter().zip(0..).for_each(|(&(_, location), rung)| rungs[location as usize] = rung);
        Self {
            order: sorted.iter().map(|&(_, location)| location).collect(),
            floors: sorted.iter().map(|&(value, _)| ties.floor(value)).collect(),
            lowest: rungs.chunks(LANES).filter_map(|tile| tile.iter().copied().min()).collect(),
            highs: Vec::new(),
            rungs,
        }
    }

    pub(crate) fn on_scale(mut self, values: &[f64], scale: &dyn RoughScale) -> Self {
        self.highs = self.order.iter().map(|&location| scale.bracket(values[location as usize])[1]).collect();
        self
    }

    /// The number of rungs that a value reaches.
    #[inline]
    pub fn reached(&self, value: f64) -> u32 {
        self.floors.partition_point(|&floor| floor <= value) as u32
    }

    /// Counts, by rung, one shuffle whose whole map is at hand.
    pub fn count_map(&self, value_at: impl Fn(usize) -> f64, counts: &mut Counts) {
        let mut largest = f64::NEG_INFINITY;
        counts.add(self.order.iter().zip(&self.floors).map(|(&location, &floor)| {
            largest = largest.max(value_at(location as usize));
            largest >= floor
        }));
    }

    /// Adjusted p by location, from each rung's own p: no step has a smaller p than one before it.
    pub fn adjusted(&self, by_rung: &[f64]) -> Vec<f64> {
        let (mut adjusted, mut largest) = (vec![1.0; self.order.len()], 0f64);
        for (&location, &p) in self.order.iter().zip(by_rung).rev() {
            largest = largest.max(p);
            adjusted[location as usize] = largest.min(1.0);
        }
        adjusted
    }
}
