//! Local maxima, and the highest of them in a resampled map.

use std::collections::BTreeSet;

use numeric::simd::{LANES, Lanes, not_below, set_bits};
use space::Neighbours;

/// A plateau counts once, at its lowest index, and only if nothing beside it is higher.
#[inline]
pub fn is_peak<T: PartialOrd + Copy>(location: usize, height: impl Fn(usize) -> T, graph: &Neighbours) -> bool {
    let (own, mut is_beaten, mut is_tied) = (height(location), false, false);
    graph.each_neighbour(location, |other| {
        is_beaten |= height(other) > own;
        is_tied |= height(other) == own;
    });
    !is_beaten && (!is_tied || leads_plateau(location, height, graph))
}

#[cold]
fn leads_plateau<T: PartialOrd + Copy>(location: usize, height: impl Fn(usize) -> T, graph: &Neighbours) -> bool {
    let (own, mut leads) = (height(location), true);
    let (mut seen, mut waiting) = (BTreeSet::from([location]), vec![location]);
    while let Some(member) = waiting.pop().filter(|_| leads) {
        graph.each_neighbour(member, |other| {
            leads &= height(other) < own || (height(other) == own && other >= location);
            if height(other) == own && seen.insert(other) {
                waiting.push(other);
            }
        });
    }
    leads
}

pub struct Terrain {
    pub graph: Neighbours,
    /// For each tile, a bit for each lane that touches the next. Most of a slope is dismissed by these alone.
    joined: Vec<u64>,
}

impl Terrain {
    pub fn new(graph: Neighbours) -> Self {
        let mut joined = vec![0; graph.locations().div_ceil(LANES)];
        for location in (0..graph.locations()).filter(|location| location % LANES < LANES - 1) {
            graph.each_neighbour(location, |other| {
                joined[location / LANES] |= u64::from(other == location + 1) << (location % LANES);
            });
        }
        Self { graph, joined }
    }

    /// The `count` highest peaks that reach `floor`, as heights and locations, highest first. The floor rises as
    /// peaks are found, so that nearly every location costs one comparison.
    pub fn highest(&self, map: &[Lanes<f32>], count: usize, floor: f32, peaks: &mut Vec<(f32, usize)>) {
        let prune = |peaks: &mut Vec<(f32, usize)>| {
            peaks.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            peaks.truncate(count);
        };
        let mut floor = Lanes::all(floor);
        peaks.clear();
        for (tile, (heights, &joined)) in map.iter().zip(&self.joined).enumerate() {
            for lane in set_bits(not_below(heights, &floor)) {
                let (own, location) = (heights[lane], tile * LANES + lane);
                let is_slope = (joined >> lane & 1 == 1 && heights[lane + 1] > own)
                    || (joined << 1 >> lane & 1 == 1 && heights[lane - 1] >= own);
                if !is_slope && is_peak(location, |at| map[at / LANES][at % LANES], &self.graph) {
                    peaks.push((own, location));
                }
            }
            if peaks.len() > count + count / 4 {
                prune(peaks);
                floor = Lanes::all(peaks[count - 1].0);
            }
        }
        prune(peaks);
    }
}
