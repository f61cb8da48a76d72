//! One pass over the data for a batch of shuffles.

use std::ops::Range;

use job::{Result, Watch};
use numeric::simd::{LANES, Lanes};
use resampling::{Exceedances, Shuffle};

use super::test::Test;
use crate::statistic::{Batch, CHUNK, Kernel, Statistic};

/// A kernel in which shuffle 0 gives the observed values themselves, so that it reaches them under every scheme.
pub struct Pass<'a> {
    pub statistic: &'a dyn Statistic,
    kernel: Box<dyn Kernel + 'a>,
    count: usize,
    /// If the batch starts with shuffle 0.
    observed: Option<&'a [f64]>,
    tile: usize,
}

impl Test {
    pub fn batch(&self, shuffles: Range<usize>) -> Vec<Shuffle> {
        shuffles.map(|shuffle| self.shuffler.get(shuffle)).collect()
    }
}

impl<'a> Pass<'a> {
    pub fn new(test: &'a Test, statistic: &'a dyn Statistic, shuffles: Range<usize>) -> Self {
        let (count, observed) = (shuffles.len(), (shuffles.start == 0).then_some(&*test.observed));
        Self { statistic, kernel: statistic.kernel(Batch::Shuffles(&test.batch(shuffles))), count, observed, tile: 0 }
    }

    /// Loads a tile and hands over its rough values, a chunk of shuffles at a time, with the first one's position.
    pub fn each_chunk(
        &mut self,
        tile: usize,
        rough: &mut [Lanes<f32>; CHUNK],
        mut visit: impl FnMut(&Self, usize, &[Lanes<f32>]),
    ) {
        self.tile = tile;
        self.kernel.load(tile);
        for first in (0..self.count).step_by(CHUNK) {
            let chunk = first..self.count.min(first + CHUNK);
            self.kernel.rough(chunk.clone(), rough);
            if first == 0 && self.observed.is_some() {
                rough[0] = Lanes::all(f32::NAN);
            }
            visit(self, first, &rough[..chunk.len()]);
        }
    }

    #[inline]
    pub fn exact(&self, shuffle: usize, lane: usize) -> f64 {
        match self.observed {
            Some(observed) if shuffle == 0 => observed.get(self.tile * LANES + lane).copied().unwrap_or(0.0),
            _ => self.kernel.exact(shuffle, lane),
        }
    }

    /// Adds to `tallies`, and fills `maps`, if there are any, with the shuffles' statistics.
    pub fn run(mut self, tallies: &mut [Exceedances], maps: &mut [Vec<f32>], watch: &Watch) -> Result<()> {
        let (data, mut rough) = (self.statistic.data(), [Lanes::all(0.0); CHUNK]);
        for map in maps.iter_mut() {
            map.clear();
            map.reserve_exact(data.tiles() * LANES);
        }
        for tile in 0..data.tiles() {
            watch.check()?;
            self.each_chunk(tile, &mut rough, |pass, first, rough| {
                for tally in tallies.iter_mut() {
                    tally.add(tile, first, rough, pass.statistic, |shuffle, lane| pass.exact(shuffle, lane));
                }
                for ((shuffle, map), rough) in maps.iter_mut().enumerate().skip(first).zip(rough) {
                    map.extend_from_slice(&*pass.refined(rough, shuffle));
                }
            });
        }
        maps.iter_mut().for_each(|map| map.truncate(data.locations));
        Ok(())
    }

    #[inline]
    fn refined(&self, rough: &Lanes<f32>, shuffle: usize) -> Lanes<f32> {
        let mut values = self.statistic.refine(rough);
        if values.iter().fold(false, |any, value| any | value.is_nan()) {
            for (lane, value) in values.iter_mut().enumerate().filter(|(_, value)| value.is_nan()) {
                *value = self.exact(shuffle, lane) as f32;
            }
        }
        values
    }
}
