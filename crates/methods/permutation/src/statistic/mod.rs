//! Statistics that are computed for many shuffles over tiles of locations, without refitting a model.

mod combined;
mod least_squares;
mod products;
mod pseudo;
mod scheme;
mod voxelwise;
mod welch;
mod welch_formula;

use std::ops::Range;

use linear::Responses;
use numeric::simd::Lanes;
use resampling::{RoughScale, Shuffle};

pub use combined::{Combination, Combined, Partial};
pub use least_squares::{LeastSquares, is_perfect_fit};
pub use pseudo::{Pseudo, PseudoScratch};
pub use resampling::Law;
pub use scheme::{Model, Partitioning, Scheme, Split};
pub use voxelwise::Voxelwise;
pub use welch::Welch;

/// Shuffles whose rough values are computed together, while they fit in the first-level cache.
pub const CHUNK: usize = 2 * numeric::product::ROW_STEP;

/// The least residual share of the sum of squares. It keeps the statistic of a perfect fit finite.
const PERFECT_FIT: f64 = 1e-12;
/// Where less than this share is left after a subtraction, f32 has lost too many digits.
const CANCELLATION: f32 = 0.02;

/// What a kernel is set up for. Some schemes treat the unshuffled data unlike any shuffle.
#[derive(Clone, Copy)]
pub enum Batch<'a> {
    Observed,
    Shuffles(&'a [Shuffle]),
}

pub trait Statistic: RoughScale + Send + Sync {
    fn data(&self) -> &Responses;

    fn kernel<'a>(&'a self, batch: Batch) -> Box<dyn Kernel + 'a>;

    /// Turns rough values into the statistic, or into NaN where f32 is not accurate enough.
    fn refine(&self, rough: &Lanes<f32>) -> Lanes<f32> {
        *rough
    }

    /// The parametric distribution of the kernel's values.
    fn law(&self) -> Law;

    /// What a kernel holds for each of its shuffles.
    fn bytes_per_shuffle(&self) -> usize;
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

    /// Where degrees of freedom differ between locations: the statistic before any conversion to z, and its own.
    fn with_df(&self, _shuffle: usize, _lane: usize) -> Option<[f64; 2]> {
        None
    }
}
