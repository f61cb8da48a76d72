//! Cells that the host gives a block of draws at a time.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use job::Array;
use numeric::simd::{LANES, Lanes};
use resampling::Tail;

use super::{CHUNK, Cells, Kernel, Relative, variables_in};

pub struct Supplied {
    pub variables: usize,
    pub tail: Tail,
    /// What the values are divided by, so that the tolerance of ties suits them. None for p-values.
    pub unit: Option<f64>,
    /// Its first draw, and its rows.
    pub block: Mutex<(usize, Array<f64>)>,
}

impl Supplied {
    pub fn value(&self, given: f64) -> f64 {
        let of_statistic = |unit: f64| (self.tail.orient(given) / unit).clamp(-1e25, 1e25);
        self.unit.map_or_else(|| -libm::log(given.max(f64::MIN_POSITIVE)), of_statistic)
    }
}

impl Cells for Supplied {
    fn variables(&self) -> usize {
        self.variables
    }

    fn scale(&self) -> Relative {
        Relative::ROUNDED
    }

    fn kernel<'a>(&'a self, draws: Range<usize>) -> Box<dyn Kernel + 'a> {
        let (first, rows) = self.block.lock().unwrap_or_else(PoisonError::into_inner).clone();
        Box::new(Reading { of: self, rows, skipped: draws.start - first, tile: 0 })
    }

    fn bytes_per_draw(&self) -> usize {
        16 * self.variables
    }
}

struct Reading<'a> {
    of: &'a Supplied,
    rows: Array<f64>,
    skipped: usize,
    tile: usize,
}

impl Kernel for Reading<'_> {
    fn load(&mut self, tile: usize) {
        self.tile = tile;
    }

    fn rough(&mut self, draws: Range<usize>, out: &mut [Lanes<f32>; CHUNK]) {
        for (draw, row) in draws.zip(out) {
            (0..variables_in(self.tile, self.of.variables).len())
                .for_each(|lane| row[lane] = self.exact(draw, lane) as f32);
        }
    }

    fn exact(&self, draw: usize, lane: usize) -> f64 {
        self.of.value(self.rows[(self.skipped + draw) * self.of.variables + self.tile * LANES + lane])
    }
}
