//! Closed testing: a permutation test of every subset of the variables.

use std::ops::Range;

use resampling::{Counts, Ties};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::statistic::UNTESTED;

pub const MAX_VARIABLES: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(inline)]
pub enum Intersection {
    Fisher,
    Simes,
    Sum,
}

/// A subset is numbered by its bits. Fisher's combination is the sum on the scale of −ln p.
pub struct Closure {
    is_simes: bool,
    variables: usize,
    floors: Vec<f64>,
}

impl Closure {
    pub fn new(intersection: Intersection, observed: &[f64]) -> Self {
        let (variables, mut floors) = (observed.len(), vec![0.0; 1 << observed.len()]);
        let closure = Self { is_simes: intersection == Intersection::Simes, variables, floors: Vec::new() };
        closure.each_subset(
            |variable| observed[variable],
            &mut Vec::new(),
            |subset, value| {
                floors[subset] = Ties::Double.floor(value);
            },
        );
        Self { floors, ..closure }
    }

    /// Each subset's statistic comes from that of the subset without its weakest member. Simes's, as −ln p and
    /// without its constant, is the largest of value + ln rank.
    fn each_subset(
        &self,
        value: impl Fn(usize) -> f64,
        subsets: &mut Vec<(u32, f64)>,
        mut take: impl FnMut(usize, f64),
    ) {
        let own = |variable| (Some(value(variable)).filter(|&own| own != UNTESTED), 1u32 << variable);
        let mut members: Vec<(Option<f64>, u32)> = (0..self.variables).map(own).collect();
        let ln_ranks: Vec<f64> = (1..=self.variables).map(|rank| libm::log(rank as f64)).collect();
        if self.is_simes {
            members.sort_unstable_by(|a, b| b.0.unwrap_or(UNTESTED).total_cmp(&a.0.unwrap_or(UNTESTED)));
        }
        subsets.clear();
        subsets.push((0, 0.0));
        for (value, bit) in members {
            for index in 0..subsets.len() {
                let (smaller, before) = subsets[index];
                let statistic = match value {
                    Some(value) if self.is_simes => before.max(value + ln_ranks[smaller.count_ones() as usize]),
                    _ => before + value.unwrap_or(0.0),
                };
                subsets.push((smaller | bit, statistic));
                take((smaller | bit) as usize, statistic);
            }
        }
    }

    pub fn add(&self, draws: Range<usize>, exact: impl Fn(usize, usize) -> f64, counts: &mut Counts) {
        let mut subsets = Vec::with_capacity(self.floors.len());
        counts.0.resize(self.floors.len(), 0);
        for draw in draws {
            let count = |subset: usize, value: f64| counts.0[subset] += u32::from(value >= self.floors[subset]);
            self.each_subset(|lane| exact(draw, lane), &mut subsets, count);
        }
    }

    /// The largest p of any subset that holds each variable.
    pub fn adjusted(&self, counts: &Counts, draws: usize) -> Vec<f64> {
        let p = counts.p_values(draws);
        let holding = |variable: usize| (0..p.len()).filter(move |subset| subset >> variable & 1 == 1);
        (0..self.variables).map(|variable| holding(variable).map(|subset| p[subset]).fold(0.0, f64::max)).collect()
    }
}
