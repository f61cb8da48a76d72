//! The counts of a step-down test, from tiles in any order.
//!
//! A shuffle counts against a rung if some location on that rung or below it reaches the rung's value. So a location
//! covers the rungs from its own to the last that it reaches, and a shuffle counts against the union of these spans.
//! That union is nearly one span. Only a value that reaches its top, or a location below its foot, can add to it,
//! which happens about 2 ln(locations) times per shuffle. The data therefore need no reordering.

use job::Array;
use serde::{Deserialize, Serialize};

use crate::{Counts, Ladder};

/// Spans of rungs, as (shuffle, first, end): sorted, and apart within a shuffle.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(from = "Array<u32>", into = "Array<u32>")]
pub struct Coverage(Vec<[u32; 3]>);

impl Coverage {
    fn of(mut spans: Vec<[u32; 3]>) -> Self {
        spans.sort_unstable_by_key(|&[shuffle, first, _]| u64::from(shuffle) << 32 | u64::from(first));
        spans.dedup_by(|next, last| {
            let touches = next[0] == last[0] && next[1] <= last[2];
            last[2] = if touches { last[2].max(next[2]) } else { last[2] };
            touches
        });
        Self(spans)
    }

    /// Takes in the same shuffles' coverage by other tiles.
    pub fn merge(&mut self, other: Self) {
        *self = Self::of([std::mem::take(&mut self.0), other.0].concat());
    }

    /// How many shuffles cover each rung.
    pub fn counts(&self, rungs: usize) -> Counts {
        let mut steps = vec![0u32; rungs + 1];
        for &[_, first, end] in &self.0 {
            steps[first as usize] = steps[first as usize].wrapping_add(1);
            steps[end as usize] = steps[end as usize].wrapping_sub(1);
        }
        steps.pop();
        (1..rungs).for_each(|rung| steps[rung] = steps[rung].wrapping_add(steps[rung - 1]));
        Counts(steps)
    }
}

impl From<Array<u32>> for Coverage {
    fn from(numbers: Array<u32>) -> Self {
        Self(numbers.as_chunks().0.to_vec())
    }
}

impl From<Coverage> for Array<u32> {
    fn from(coverage: Coverage) -> Self {
        coverage.0.into_flattened().into()
    }
}

/// The coverage of one batch of shuffles, as it grows.
pub(crate) struct Covering<'a> {
    ladder: &'a Ladder,
    /// Each shuffle's longest span, and the rough value that may reach beyond it.
    longest: Vec<([u32; 2], f32)>,
    others: Vec<[u32; 3]>,
}

impl<'a> Covering<'a> {
    pub fn new(ladder: &'a Ladder, shuffles: usize) -> Self {
        Self { ladder, longest: vec![([0, 0], ladder.gate(0)); shuffles], others: Vec::new() }
    }

    /// The rough value below which nothing in a tile adds to a shuffle's coverage.
    #[inline]
    pub fn gate(&self, shuffle: usize, tile: usize) -> f32 {
        let ([foot, _], gate) = self.longest[shuffle];
        if self.ladder.lowest[tile] < foot { f32::NEG_INFINITY } else { gate }
    }

    #[inline]
    pub fn add(&mut self, shuffle: usize, location: usize, rough: f32, exact: impl FnOnce() -> f64) {
        let (([foot, top], gate), first) = (self.longest[shuffle], self.ladder.rungs[location]);
        let may_rise = rough >= gate || rough.is_nan();
        if first >= foot && !may_rise {
            return;
        }
        let end = self.ladder.roughly_reached(rough).unwrap_or_else(|| self.ladder.reached(exact()));
        if end <= first {
            return;
        }
        let mut spans = [[foot, top], [first, end]];
        if first <= top && end >= foot {
            spans = [[first.min(foot), end.max(top)], [0, 0]];
        } else if end - first > top - foot {
            spans.swap(0, 1);
        }
        self.longest[shuffle] = (spans[0], self.ladder.gate(spans[0][1]));
        if spans[1][1] > 0 {
            self.others.push([shuffle as u32, spans[1][0], spans[1][1]]);
        }
    }

    pub fn finish(mut self) -> Coverage {
        let is_outside = |&[shuffle, first, end]: &[u32; 3]| {
            let [foot, top] = self.longest[shuffle as usize].0;
            first < foot || end > top
        };
        self.others.retain(is_outside);
        self.others.extend((0..).zip(&self.longest).map(|(shuffle, &([foot, top], _))| [shuffle, foot, top]));
        Coverage::of(self.others)
    }
}
