//! The t and F statistics from products with the shuffled directions, without forming residuals.
//!
//! Let e be the data with the scheme's directions projected out, scaled to unit length. With a and b its products
//! with the tested and the other directions, RSS = 1 − |a|² − |b|², t = a √(ν / RSS) and F = (|a|² / s) / (RSS / ν).
//! The rough value is the partial correlation |a| / √(1 − |b|²), signed for t: with no b, the product itself.

use std::ops::Range;

use linear::Responses;
use numeric::simd::{LANES, Lanes, vectorised};
use resampling::RoughScale;

use super::products::{Products, Shared};
use super::{Batch, CANCELLATION, CHUNK, Kernel, Law, Model, PERFECT_FIT, Statistic, Voxelwise};

pub struct LeastSquares {
    data: Responses,
    pub(super) model: Model,
    /// Replaces the model's directions.
    voxelwise: Option<Voxelwise>,
    /// The number of products per shuffle.
    pub(super) width: usize,
    pub(super) is_f: bool,
    error: f32,
}

impl LeastSquares {
    pub fn new(data: Responses, model: Model, voxelwise: Option<Voxelwise>, is_f: bool) -> Self {
        let width = voxelwise.as_ref().map_or(model.width(), Voxelwise::width);
        let amplification = if width > model.tested { 8.0 } else { 1.0 };
        let error = 4e-7 * amplification * ((data.subjects * model.tested) as f32).sqrt();
        Self { data, model, voxelwise, width, is_f, error }
    }

    pub(super) fn products<'a>(&'a self, batch: Batch) -> Box<dyn Products + 'a> {
        match &self.voxelwise {
            Some(voxelwise) => Box::new(voxelwise.products(&self.data, batch)),
            None => Box::new(Shared::new(&self.data, &self.model, batch)),
        }
    }

    /// From the products at one location: a, or |a|² / s for F, and the residual variance.
    #[inline]
    pub(super) fn effect_and_variance(&self, mut products: impl Iterator<Item = f64>, spare_df: f64) -> (f64, f64) {
        let first = products.next().unwrap_or(0.0);
        let explained = first * first + products.by_ref().take(self.model.tested - 1).map(|a| a * a).sum::<f64>();
        let residual = (1.0 - explained - products.map(|b| b * b).sum::<f64>()).max(PERFECT_FIT);
        (
            if self.is_f { explained / self.model.tested as f64 } else { first },
            residual / (self.model.residual_df + spare_df),
        )
    }

    #[inline]
    fn of_products(&self, products: impl Iterator<Item = f64>, spare_df: f64) -> f64 {
        let (effect, variance) = self.effect_and_variance(products, spare_df);
        effect / if self.is_f { variance } else { variance.sqrt() }
    }
}

/// Whether a statistic is so large that the model must fit the data perfectly.
pub fn is_perfect_fit(law: Law, statistic: f64) -> bool {
    match law {
        Law::T(df) => statistic * statistic / df > 0.2 / PERFECT_FIT,
        Law::F(hypotheses, df) => statistic * hypotheses / df > 0.2 / PERFECT_FIT,
        _ => false,
    }
}

impl RoughScale for LeastSquares {
    fn bracket(&self, statistic: f64) -> [f32; 2] {
        let root = if self.is_f { (statistic * self.model.tested as f64).sqrt() } else { statistic };
        let correlation = (root / (root * root + self.model.residual_df).sqrt()) as f32;
        [correlation - self.error, correlation + self.error]
    }

    fn error(&self, _: f32) -> f32 {
        self.error
    }
}

impl Statistic for LeastSquares {
    fn data(&self) -> &Responses {
        &self.data
    }

    fn kernel<'a>(&'a self, batch: Batch) -> Box<dyn Kernel + 'a> {
        let buffer = vec![Lanes::all(0.0); CHUNK * self.width];
        Box::new(Correlations { statistic: self, products: self.products(batch), buffer })
    }

    fn refine(&self, rough: &Lanes<f32>) -> Lanes<f32> {
        let (df, per_row, is_f) = (self.model.residual_df as f32, 1.0 / self.model.tested as f32, self.is_f);
        vectorised(
            #[inline(always)]
            move || {
                let mut values = *rough;
                for value in values.iter_mut() {
                    let unexplained = 1.0 - *value * *value;
                    *value *= if unexplained > CANCELLATION { df / unexplained } else { f32::NAN }.sqrt();
                }
                if is_f {
                    values.iter_mut().for_each(|value| *value = *value * *value * per_row);
                }
                values
            },
        )
    }

    fn law(&self) -> Law {
        Law::of_test(self.is_f, self.model.tested, self.model.residual_df)
    }

    fn bytes_per_shuffle(&self) -> usize {
        12 * self.width * self.data.subjects
    }
}

struct Correlations<'a> {
    statistic: &'a LeastSquares,
    products: Box<dyn Products + 'a>,
    buffer: Vec<Lanes<f32>>,
}

impl Correlations<'_> {
    fn spare_df(&self, lane: usize) -> f64 {
        self.products.spare_df().map_or(0.0, |spare| spare[lane])
    }
}

impl Kernel for Correlations<'_> {
    fn load(&mut self, tile: usize) {
        self.products.load(tile);
    }

    fn rough(&mut self, shuffles: Range<usize>, out: &mut [Lanes<f32>]) {
        let (LeastSquares { model, width, is_f, .. }, count) = (self.statistic, shuffles.len());
        if *width == 1 && !is_f {
            return self.products.multiply(shuffles, out);
        }
        self.products.multiply(shuffles, &mut self.buffer);
        let spare_df = self.products.spare_df();
        vectorised(
            #[inline(always)]
            || {
                for (products, out) in self.buffer.chunks(*width).zip(&mut out[..count]) {
                    partial_correlation(&products[..model.tested], &products[model.tested..], *is_f, out);
                    if let Some(spare_df) = spare_df {
                        with_common_df(out, spare_df, model.residual_df);
                    }
                }
            },
        );
    }

    fn exact(&self, shuffle: usize, lane: usize) -> f64 {
        let products = (0..self.statistic.width).map(|direction| self.products.exact(shuffle, direction, lane));
        self.statistic.of_products(products, self.spare_df(lane))
    }

    fn all_exact(&self, shuffle: usize) -> Lanes<f64> {
        let products: Vec<_> =
            (0..self.statistic.width).map(|direction| self.products.all_exact(shuffle, direction)).collect();
        Lanes(std::array::from_fn(|lane| {
            self.statistic.of_products(products.iter().map(|row| row[lane]), self.spare_df(lane))
        }))
    }
}

#[inline(always)]
fn partial_correlation(tested: &[Lanes<f32>], nuisance: &[Lanes<f32>], unsigned: bool, out: &mut Lanes<f32>) {
    let mut size = tested[0];
    if unsigned {
        let squares = sum_of_squares(tested);
        (0..LANES).for_each(|lane| size[lane] = squares[lane].sqrt());
    }
    let taken = sum_of_squares(nuisance);
    for lane in 0..LANES {
        let left = 1.0 - taken[lane];
        let correlation = size[lane] / left.sqrt();
        out[lane] = if left > CANCELLATION { correlation } else { f32::NAN };
    }
}

/// Changes each correlation into the one that gives the same statistic on `df` degrees of freedom.
#[inline(always)]
fn with_common_df(correlations: &mut Lanes<f32>, spare_df: &Lanes<f64>, df: f64) {
    for lane in 0..LANES {
        let (gain, value) = (spare_df[lane] as f32 / df as f32, correlations[lane]);
        correlations[lane] = value * ((1.0 + gain) / (1.0 + gain * value * value)).sqrt();
    }
}

#[inline(always)]
pub(super) fn sum_of_squares(rows: &[Lanes<f32>]) -> Lanes<f32> {
    let mut sums = Lanes::all(0.0);
    for row in rows {
        (0..LANES).for_each(|lane| sums[lane] += row[lane] * row[lane]);
    }
    sums
}
