//! The counts of a step-down test, from tiles in any order.
//!
//! A shuffle counts against a rung if some location on that rung or below it reaches the rung's value. So a location
//! covers the rungs from its own to the last that it reaches, and a shuffle counts against the union of these spans.
//! That union is nearly one span. Only a value that reaches its top, or a location below its foot, can add to it,
//! which happens about 2 ln(locations) times per shuffle. The data therefore need no reordering.

use job::Array;
use numeric::simd::{LANES, Lanes, set_bits};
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
    /// The ends of each shuffle's longest span, and the rough value that may reach beyond it.
    feet: Vec<u32>,
    tops: Vec<u32>,
    gates: Vec<f32>,
    others: Vec<[u32; 3]>,
}

impl<'a> Covering<'a> {
    pub fn new(ladder: &'a Ladder, shuffles: usize) -> Self {
        let (feet, tops, gates) = (vec![0; shuffles], vec![0; shuffles], vec![ladder.gate(0); shuffles]);
        Self { ladder, feet, tops, gates, others: Vec::new() }
    }

    /// For shuffles from `first`: the rough value below which nothing in a tile adds to the coverage or passes `gates`.
    #[inline]
    pub fn lower(&self, tile: usize, first: usize, gates: &[f32], lowered: &mut [f32]) {
        let (lowest, own) = (self.ladder.lowest[tile], self.feet[first..].iter().zip(&self.gates[first..]));
        for ((lowered, &gate), (&foot, &own)) in lowered.iter_mut().zip(gates).zip(own) {
            let least = if own < gate { own } else { gate };
            *lowered = if lowest < foot { f32::NEG_INFINITY } else { least };
        }
    }

    /// Takes the given lanes of a tile. The highest goes first, which spares most others the search for their end.
    #[inline]
    pub fn add_lanes(
        &mut self,
        shuffle: usize,
        tile: usize,
        lanes: u64,
        rough: &Lanes<f32>,
        exact: impl Fn(usize) -> f64,
    ) {
        let highest = set_bits(lanes).reduce(|best, lane| if rough[lane] > rough[best] { lane } else { best });
        let Some(highest) = highest else { return };
        for lane in set_bits(1 << highest).chain(set_bits(lanes ^ 1 << highest)) {
            self.add(shuffle, self.ladder.rungs[tile * LANES + lane], rough[lane], || exact(lane));
        }
    }

    #[inline]
    fn add(&mut self, shuffle: usize, first: u32, rough: f32, exact: impl FnOnce() -> f64) {
        let (foot, top) = (self.feet[shuffle], self.tops[shuffle]);
        if rough < self.gates[shuffle] {
            if first >= foot {
                return;
            }
            if self.ladder.surely_reaches(rough, foot - 1) {
                self.feet[shuffle] = first;
                return;
            }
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
        [self.feet[shuffle], self.tops[shuffle]] = spans[0];
        self.gates[shuffle] = self.ladder.gate(spans[0][1]);
        if spans[1][1] > 0 {
            self.others.push([shuffle as u32, spans[1][0], spans[1][1]]);
        }
    }

    pub fn finish(mut self) -> Coverage {
        self.others
            .retain(|&[shuffle, first, end]| first < self.feet[shuffle as usize] || end > self.tops[shuffle as usize]);
        self.others
            .extend((0..).zip(self.feet.iter().zip(&self.tops)).map(|(shuffle, (&foot, &top))| [shuffle, foot, top]));
        Coverage::of(self.others)
    }
}
