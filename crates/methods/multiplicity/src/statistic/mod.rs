//! The statistic of every variable in every draw, made a tile at a time and never stored.

mod blend;
mod coding;
mod fisher;
mod formula;
mod integer_law;
mod linear;
mod p_scale;
mod planes;
mod product;
mod ranked;
mod scores;
mod supplied;
mod survey;
mod tabled;
mod weighted;

use std::ops::Range;
use std::sync::Arc;

use job::{Result, Watch};
use numeric::simd::{LANES, Lanes};
use resampling::{RoughScale, Ties};

pub use blend::Blend;
pub use fisher::{Fisher, hypergeometric, ln_fisher_p};
pub use linear::{Linear, Request};
pub use ranked::Ranked;
pub use scores::Statistic;
pub use supplied::Supplied;
pub use tabled::{Margins, Scoring, Tabled};
pub use weighted::{Weighted, Weights};

/// Draws whose rough values are computed together, while they fit in the first-level cache.
pub const CHUNK: usize = 2 * numeric::product::ROW_STEP;

/// The value of a variable that cannot be tested. It reaches nothing but itself, so its p is 1.
pub const UNTESTED: f64 = -1e30;

/// A variable's own permutation distribution, as (value, probability).
pub type Marginal = Arc<Vec<[f64; 2]>>;

/// Draws by variables. Larger values are more extreme, and draw 0 is the data themselves.
pub trait Cells: Send + Sync {
    fn variables(&self) -> usize;

    fn scale(&self) -> Relative;

    fn kernel<'a>(&'a self, draws: Range<usize>) -> Box<dyn Kernel + 'a>;

    /// What a kernel holds for each of its draws.
    fn bytes_per_draw(&self) -> usize;

    /// Whether an exact value costs no more than a rough one.
    fn is_tabled(&self) -> bool {
        false
    }

    /// Of each variable for which it can be worked out without resampling.
    fn marginals(&self, _watch: &Watch) -> Result<Vec<Option<Marginal>>> {
        Ok(vec![None; self.variables()])
    }
}

/// A statistic set up for a batch of draws, which it counts from 0.
pub trait Kernel {
    fn load(&mut self, tile: usize);

    /// Fills a row of `out` for each of up to `CHUNK` draws. NaN means "ask for the exact value".
    fn rough(&mut self, draws: Range<usize>, out: &mut [Lanes<f32>; CHUNK]);

    fn exact(&self, draw: usize, lane: usize) -> f64;

    /// One variable's exact values in the first draws.
    fn all_exact(&self, lane: usize, out: &mut [f64]) {
        out.iter_mut().enumerate().for_each(|(draw, value)| *value = self.exact(draw, lane));
    }

    /// The first draw's statistic as users know it, and the logarithm of its analytic p.
    fn describe(&self, _lane: usize) -> [f64; 2] {
        [0.0; 2]
    }
}

/// Rough values are off by at most this times 1 + their size.
#[derive(Clone, Copy)]
pub struct Relative(pub f32);

impl Relative {
    /// For exact values that are only rounded to f32.
    pub const ROUNDED: Self = Self(5e-7);
}

impl RoughScale for Relative {
    fn bracket(&self, value: f64) -> [f32; 2] {
        let error = f64::from(self.0) * (1.0 + value.abs());
        [(Ties::Double.floor(value) - error) as f32, (value + error) as f32]
    }

    fn error(&self, rough: f32) -> f32 {
        1.1 * self.0 * (1.0 + rough.abs())
    }
}

/// What the data themselves give for each variable.
#[derive(Default)]
pub struct Observation {
    pub values: Vec<f64>,
    pub statistics: Vec<f64>,
    pub p: Vec<f64>,
}

impl Observation {
    pub fn new(cells: &dyn Cells, watch: &Watch) -> Result<Self> {
        let (mut kernel, mut seen) = (cells.kernel(0..1), Self::default());
        for variable in 0..cells.variables() {
            if variable % LANES == 0 {
                watch.check()?;
                kernel.load(variable / LANES);
            }
            let value = kernel.exact(0, variable % LANES);
            let [statistic, ln_p] = if value == UNTESTED { [0.0; 2] } else { kernel.describe(variable % LANES) };
            seen.values.push(value);
            seen.statistics.push(statistic);
            seen.p.push(libm::exp(ln_p).clamp(f64::MIN_POSITIVE, 1.0));
        }
        Ok(seen)
    }

    pub fn tested(&self) -> usize {
        self.values.iter().filter(|&&value| value != UNTESTED).count()
    }
}

/// The variables of a tile.
pub fn variables_in(tile: usize, variables: usize) -> Range<usize> {
    tile * LANES..variables.min((tile + 1) * LANES)
}

/// The chunks of a batch of draws.
pub fn chunks(draws: usize) -> impl Iterator<Item = Range<usize>> {
    (0..draws).step_by(CHUNK).map(move |first| first..draws.min(first + CHUNK))
}
