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
    /// On the rough scale. A last one at infinity stands for the top of the ladder.
    brackets: Vec<[f32; 2]>,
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
            brackets: Vec::new(),
            rungs,
        }
    }

    pub(crate) fn on_scale(mut self, values: &[f64], scale: &dyn RoughScale) -> Self {
        let own = self.order.iter().map(|&location| scale.bracket(values[location as usize]));
        self.brackets = own.chain([[f32::INFINITY; 2]]).collect();
        // Rounding must not disturb their order.
        for rung in 1..self.brackets.len() {
            self.brackets[rung][1] = self.brackets[rung][1].max(self.brackets[rung - 1][1]);
        }
        for rung in (1..self.brackets.len()).rev() {
            self.brackets[rung - 1][0] = self.brackets[rung - 1][0].min(self.brackets[rung][0]);
        }
        self
    }

    /// The number of rungs that a value reaches.
    #[inline]
    pub fn reached(&self, value: f64) -> u32 {
        self.floors.partition_point(|&floor| floor <= value) as u32
    }

    /// The same for a rough value, unless that is too close to call.
    #[inline]
    pub(crate) fn roughly_reached(&self, rough: f32) -> Option<u32> {
        let surely = self.brackets.partition_point(|bracket| bracket[1] < rough);
        (rough < self.brackets[surely][0]).then_some(surely as u32)
    }

    /// A rough value below this cannot reach the rung.
    #[inline]
    pub(crate) fn gate(&self, rung: u32) -> f32 {
        self.brackets[rung as usize][0]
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
