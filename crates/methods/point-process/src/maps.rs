//! The mean, spread and quantiles of a map over its draws, without keeping the draws.

use job::{Map, Result, Watch, map_each};
use meta::brain::Brain;
use schemars::JsonSchema;
use serde::Serialize;

const TAIL: f64 = 0.025;
/// The draws that are rendered at once, and the voxels that a thread takes from them.
const BATCH: usize = 8;
const BLOCK: usize = 4096;

/// At most `most` of the indices below `count`.
pub fn evenly_spaced(count: usize, most: usize) -> Vec<usize> {
    let kept = count.min(most) as u64;
    (0..kept).map(|own| ((2 * own + 1) * count as u64 / (2 * kept)) as usize).collect()
}

/// A value for each location.
pub struct MapSummary {
    pub mean: Vec<f64>,
    pub sd: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

/// A map's posterior.
#[derive(Serialize, JsonSchema)]
pub struct PosteriorMaps {
    /// Its mean.
    pub intensity: Map,
    /// Its standard deviation.
    pub sd: Map,
    /// Its 2.5% quantile.
    pub lower: Map,
    /// Its 97.5% quantile.
    pub upper: Map,
}

/// The least values of each voxel so far, ascending.
struct Least {
    kept: usize,
    values: Vec<f32>,
    /// A copy of each voxel's last, so that most draws read no other.
    bars: Vec<f32>,
}

impl Least {
    fn new(voxels: usize, kept: usize) -> Self {
        Self { kept, values: vec![f32::INFINITY; voxels * kept], bars: vec![f32::INFINITY; voxels] }
    }

    fn add(&mut self, map: &[f32], sign: f32) {
        for ((bar, own), &value) in self.bars.iter_mut().zip(self.values.chunks_exact_mut(self.kept)).zip(map) {
            if sign * value < *bar {
                let mut carried = sign * value;
                own.iter_mut().for_each(|kept| (*kept, carried) = (kept.min(carried), kept.max(carried)));
                *bar = own[self.kept - 1];
            }
        }
    }

    fn at(&self, place: f64) -> impl Iterator<Item = f64> {
        self.values.chunks_exact(self.kept).map(move |own| {
            let [low, high] = [own[place as usize], own[self.kept - 1]].map(f64::from);
            low + place.fract() * (high - low)
        })
    }
}

struct Block {
    /// The mean, and the sum of squares about it.
    moments: Vec<[f64; 2]>,
    tails: [Least; 2],
}

impl Block {
    fn add(&mut self, map: &[f32], draws_before: usize) {
        let weight = 1.0 / (draws_before + 1) as f64;
        for ([mean, squares], &value) in self.moments.iter_mut().zip(map) {
            let change = f64::from(value) - *mean;
            *mean += weight * change;
            *squares += change * (f64::from(value) - *mean);
        }
        self.tails[0].add(map, 1.0);
        self.tails[1].add(map, -1.0);
    }
}

impl MapSummary {
    /// `render` overwrites a map with a draw's. It takes about 100 + `draws.len()`/5 bytes a location.
    pub fn of(
        locations: usize,
        draws: &[usize],
        render: impl Fn(usize, &mut [f32]) + Sync,
        watch: &Watch,
    ) -> Result<Self> {
        let place = TAIL * (draws.len() - 1) as f64;
        let block = |first: usize| {
            let voxels = BLOCK.min(locations - first);
            Block {
                moments: vec![[0.0; 2]; voxels],
                tails: [0, 1].map(|_| Least::new(voxels, place.ceil() as usize + 1)),
            }
        };
        let (mut blocks, mut maps) =
            (Vec::from_iter((0..locations).step_by(BLOCK).map(block)), vec![vec![0.0; locations]; BATCH]);
        for (batch, own) in draws.chunks(BATCH).enumerate() {
            watch.check()?;
            map_each(own.iter().zip(&mut maps).collect(), |(&draw, map)| render(draw, map));
            map_each(blocks.iter_mut().enumerate().collect(), |(number, block)| {
                (0..own.len()).for_each(|i| block.add(&maps[i][number * BLOCK..], batch * BATCH + i));
            });
        }
        let (moments, freedom) = (blocks.iter().flat_map(|own| &own.moments), (draws.len().max(2) - 1) as f64);
        Ok(Self {
            mean: moments.clone().map(|own| own[0]).collect(),
            sd: moments.map(|own| (own[1] / freedom).sqrt()).collect(),
            lower: blocks.iter().flat_map(|own| own.tails[0].at(place)).collect(),
            upper: blocks.iter().flat_map(|own| own.tails[1].at(place)).map(|own| -own).collect(),
        })
    }

    pub fn maps(&self, brain: &Brain) -> PosteriorMaps {
        let [intensity, sd, lower, upper] =
            [&self.mean, &self.sd, &self.lower, &self.upper].map(|own| brain.plain(own.iter().copied()));
        PosteriorMaps { intensity, sd, lower, upper }
    }
}

#[cfg(test)]
mod tests {
    use mcmc::Interval;

    use super::*;

    #[test]
    fn equals_the_summary_of_each_voxels_stored_draws() {
        let value = |draw: usize, at: usize| libm::sinf((draw * draw + 7 * at) as f32);
        for count in [1, 41, 203] {
            let render =
                |draw, map: &mut [f32]| map.iter_mut().enumerate().for_each(|(at, own)| *own = value(draw, at));
            let ours = MapSummary::of(5000, &evenly_spaced(count, 999), render, &Watch::default()).unwrap();
            for at in (0..5000).step_by(119) {
                let Interval { mean, sd, lower, upper, .. } =
                    Interval::of((0..count).map(|draw| value(draw, at).into()));
                let gaps = [ours.mean[at] - mean, ours.sd[at] - sd, ours.lower[at] - lower, ours.upper[at] - upper];
                assert!(gaps.iter().all(|gap| gap.abs() < 1e-12), "{gaps:?}");
            }
        }
    }
}
