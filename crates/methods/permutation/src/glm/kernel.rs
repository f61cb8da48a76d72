//! What a statistic provides to be computed for many shuffles over tiles of locations.

use std::ops::Range;

use numeric::simd::Lanes;
use resampling::{RoughScale, Shuffle};

/// Shuffles whose rough values are computed together, while they fit in the first-level cache.
pub const CHUNK: usize = 2 * numeric::product::ROW_STEP;

pub trait Statistic: RoughScale + Send + Sync {
    fn kernel<'a>(&'a self, shuffles: &[Shuffle]) -> Box<dyn Kernel + 'a>;

    /// Turns rough values into the statistic, or into NaN where f32 is not accurate enough.
    fn refine(&self, rough: &Lanes<f32>) -> Lanes<f32>;
}

/// A statistic set up for one batch of shuffles.
pub trait Kernel {
    fn load(&mut self, tile: usize);

    /// Fills a row of `out`, which has `CHUNK` rows, for each of the shuffles. They start at a multiple of `CHUNK`.
    fn rough(&mut self, shuffles: Range<usize>, out: &mut [Lanes<f32>]);

    fn exact(&self, shuffle: usize, lane: usize) -> f64;

    fn all_exact(&self, shuffle: usize) -> Lanes<f64> {
        Lanes(std::array::from_fn(|lane| self.exact(shuffle, lane)))
    }
}
