//! Favours some hypotheses: a weight multiplies a statistic, or divides a p-value.

use std::ops::Range;
use std::sync::Arc;

use numeric::simd::{LANES, Lanes};

use super::{CHUNK, Cells, Kernel, Relative, UNTESTED, variables_in};

/// A factor and an offset for each variable, or nothing for equal weights.
#[derive(Clone, Default)]
pub struct Weights(Vec<[f64; 2]>);

impl Weights {
    /// They are scaled so that the least is 1. `is_p` says that the values are −ln p.
    pub fn new(weights: &[f64], is_p: bool) -> Self {
        let least = weights.iter().copied().fold(f64::INFINITY, f64::min);
        Self(weights.iter().map(|own| if is_p { [1.0, libm::log(own / least)] } else { [own / least, 0.0] }).collect())
    }

    #[inline]
    pub fn apply(&self, variable: usize, value: f64) -> f64 {
        self.0.get(variable).filter(|_| value != UNTESTED).map_or(value, |[factor, offset]| value * factor + offset)
    }

    pub fn apply_to_all(&self, values: &[f64]) -> Vec<f64> {
        values.iter().enumerate().map(|(variable, &value)| self.apply(variable, value)).collect()
    }
}

pub struct Weighted(Arc<dyn Cells>, Weights);

impl Weighted {
    pub fn of(cells: Arc<dyn Cells>, weights: &Weights) -> Arc<dyn Cells> {
        if weights.0.is_empty() { cells } else { Arc::new(Self(cells, weights.clone())) }
    }
}

impl Cells for Weighted {
    fn variables(&self) -> usize {
        self.0.variables()
    }

    fn scale(&self) -> Relative {
        Relative(
            self.0.scale().0 * self.1.0.iter().fold(1.0, |most, own| own[0].max(most)) as f32 + Relative::ROUNDED.0,
        )
    }

    fn kernel<'a>(&'a self, draws: Range<usize>) -> Box<dyn Kernel + 'a> {
        Box::new(Weighing { plain: self.0.kernel(draws), weights: &self.1, tile: 0 })
    }

    fn bytes_per_draw(&self) -> usize {
        self.0.bytes_per_draw()
    }
}

struct Weighing<'a> {
    plain: Box<dyn Kernel + 'a>,
    weights: &'a Weights,
    tile: usize,
}

impl Kernel for Weighing<'_> {
    fn load(&mut self, tile: usize) {
        self.tile = tile;
        self.plain.load(tile);
    }

    fn rough(&mut self, draws: Range<usize>, out: &mut [Lanes<f32>; CHUNK]) {
        self.plain.rough(draws, out);
        let weights = &self.weights.0[variables_in(self.tile, self.weights.0.len())];
        for (value, &[factor, offset]) in out.iter_mut().flat_map(|row| row.iter_mut().zip(weights)) {
            *value = if *value == UNTESTED as f32 { *value } else { *value * factor as f32 + offset as f32 };
        }
    }

    fn exact(&self, draw: usize, lane: usize) -> f64 {
        self.weights.apply(self.tile * LANES + lane, self.plain.exact(draw, lane))
    }
}
