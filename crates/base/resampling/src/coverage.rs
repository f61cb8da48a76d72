//! The counts of a step-down test, from tiles in any order.
//!
//! A shuffle counts against a rung if some location on that rung or below it reaches the rung's value. So a location
//! covers the rungs from its own to the last that it reaches, and a shuffle counts against the union of these spans.
//! That union is nearly one span. Only a value that reaches its top, or a location below its foot, can add to it,
//! which happens about 2 ln(locations) times per shuffle. The data therefore need no reordering.

use job::Array;
use numeric::simd::{LANES, Lanes, set_bits};
use serde::{Deserialize, Serialize};

use crate::{Counts, Ladder, RoughScale};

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
    /// Each shuffle's longest span runs from its foot to the last rung that its peak reaches. Searching the ladder for
    /// that rung would be most of the cost, so it waits until the end.
    feet: Vec<u32>,
    peaks: Vec<f64>,
    /// The rough value that may pass the peak.
    gates: Vec<f32>,
    others: Vec<[u32; 3]>,
}

/// The foot of an empty span.
const NO_FOOT: u32 = u32::MAX;

impl<'a> Covering<'a> {
    pub fn new(ladder: &'a Ladder, shuffles: usize) -> Self {
        let (peaks, gates) = (vec![f64::NEG_INFINITY; shuffles], vec![f32::NEG_INFINITY; shuffles]);
        Self { ladder, feet: vec![NO_FOOT; shuffles], peaks, gates, others: Vec::new() }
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

    /// Takes the given lanes of a tile. The highest goes first, which spares most others their exact value.
    #[inline]
    pub fn add(
        &mut self,
        (shuffle, tile): (usize, usize),
        lanes: u64,
        rough: &Lanes<f32>,
        scale: &dyn RoughScale,
        exact: impl Fn(usize) -> f64,
    ) {
        let highest = set_bits(lanes).reduce(|best, lane| if rough[lane] > rough[best] { lane } else { best });
        let Some(highest) = highest else { return };
        for lane in set_bits(1 << highest).chain(set_bits(lanes ^ 1 << highest)) {
            let (first, foot) = (self.ladder.rungs[tile * LANES + lane], self.feet[shuffle]);
            if rough[lane] < self.gates[shuffle]
                && (first >= foot || rough[lane] > self.ladder.highs[foot as usize - 1])
            {
                self.feet[shuffle] = first.min(foot);
            } else {
                self.add_span(shuffle, first, exact(lane), scale);
            }
        }
    }

    fn add_span(&mut self, shuffle: usize, first: u32, value: f64, scale: &dyn RoughScale) {
        let (ladder, foot, peak) = (self.ladder, self.feet[shuffle], self.peaks[shuffle]);
        let reaches = |value: f64, rung: u32| ladder.floors.get(rung as usize).is_some_and(|&floor| value >= floor);
        let touches = |value: f64, foot: u32| foot == 0 || reaches(value, foot - 1);
        if !reaches(value, first) {
            return;
        }
        if foot == NO_FOOT || (touches(peak, first) && touches(value, foot)) {
            (self.feet[shuffle], self.peaks[shuffle]) = (first.min(foot), value.max(peak));
        } else {
            let end = ladder.reached(value);
            if reaches(peak, foot + (end - first) - 1) {
                return self.others.push([shuffle as u32, first, end]);
            }
            self.others.push([shuffle as u32, foot, ladder.reached(peak)]);
            (self.feet[shuffle], self.peaks[shuffle]) = (first, value);
        }
        self.gates[shuffle] = scale.bracket(self.peaks[shuffle])[0];
    }

    pub fn finish(mut self) -> Coverage {
        let tops: Vec<u32> = self.peaks.iter().map(|&peak| self.ladder.reached(peak)).collect();
        self.others
            .retain(|&[shuffle, first, end]| first < self.feet[shuffle as usize] || end > tops[shuffle as usize]);
        let longest = (0..).zip(self.feet.iter().zip(tops)).map(|(shuffle, (&foot, top))| [shuffle, foot, top]);
        self.others.extend(longest.filter(|&[_, foot, _]| foot != NO_FOOT));
        Coverage::of(self.others)
    }
}
