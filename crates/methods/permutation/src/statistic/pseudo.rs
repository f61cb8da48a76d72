//! Pseudo-t and pseudo-F: in every shuffle the residual variance is smoothed over space before it divides.

use job::{Result, Watch};
use numeric::simd::{LANES, Lanes, vectorised};
use space::{Smoother, SmoothingScratch};

use super::least_squares::sum_of_squares;
use super::products::Products;
use super::{Batch, CANCELLATION, CHUNK, LeastSquares, Statistic};

pub struct Pseudo {
    pub plain: LeastSquares,
    smoother: Smoother,
    /// The greatest length of any location's residuals. Variances are held as shares of its square, to fit f32.
    unit: f64,
}

#[derive(Default)]
pub struct PseudoScratch {
    variances: Vec<Vec<f32>>,
    smoothing: SmoothingScratch,
}

impl Pseudo {
    pub fn new(plain: LeastSquares, smoother: Smoother, watch: &Watch) -> Result<Self> {
        let (mut products, mut unit) = (plain.products(Batch::Observed), f64::MIN_POSITIVE);
        for tile in 0..plain.data().tiles() {
            watch.check()?;
            products.load(tile);
            unit = lengths(&*products).iter().fold(unit, |unit, &length| unit.max(length));
        }
        drop(products);
        Ok(Self { plain, smoother, unit })
    }

    /// Fills one map for each shuffle of the batch.
    pub fn maps(&self, batch: Batch, maps: &mut [Vec<f32>], scratch: &mut PseudoScratch, watch: &Watch) -> Result<()> {
        let (data, width) = (self.plain.data(), self.plain.width);
        let (mut products, mut buffer) = (self.plain.products(batch), vec![Lanes::all(0.0); CHUNK * width]);
        scratch.variances.resize_with(maps.len().max(scratch.variances.len()), Vec::new);
        for map in maps.iter_mut().chain(&mut scratch.variances) {
            map.clear();
            map.reserve_exact(data.tiles() * LANES);
        }
        for tile in 0..data.tiles() {
            watch.check()?;
            products.load(tile);
            let lengths = Lanes(lengths(&*products).map(|length| (length / self.unit) as f32));
            for first in (0..maps.len()).step_by(CHUNK) {
                let chunk = first..maps.len().min(first + CHUNK);
                products.multiply(chunk.clone(), &mut buffer);
                for (shuffle, rough) in chunk.zip(buffer.chunks(width)) {
                    let (effects, variances) = self.parts(rough, &lengths, &*products, shuffle);
                    maps[shuffle].extend_from_slice(&*effects);
                    scratch.variances[shuffle].extend_from_slice(&*variances);
                }
            }
        }
        for (map, variances) in maps.iter_mut().zip(&mut scratch.variances) {
            watch.check()?;
            map.truncate(data.locations);
            self.smoother.smooth(&mut variances[..data.locations], &mut scratch.smoothing);
            for (effect, variance) in map.iter_mut().zip(variances) {
                let variance = variance.max(f32::MIN_POSITIVE);
                *effect /= if self.plain.is_f { variance } else { variance.sqrt() };
            }
        }
        Ok(())
    }

    /// The numerator and the residual variance of one shuffle, in the data's own scale.
    fn parts(
        &self,
        rough: &[Lanes<f32>],
        lengths: &Lanes<f32>,
        products: &dyn Products,
        shuffle: usize,
    ) -> (Lanes<f32>, Lanes<f32>) {
        let (tested, df, is_f) = (self.plain.model.tested, self.plain.model.residual_df as f32, self.plain.is_f);
        let spare_df = *products.spare_df().unwrap_or(&Lanes::all(0.0));
        vectorised(
            #[inline(always)]
            || {
                let (explained, fitted) = (sum_of_squares(&rough[..tested]), sum_of_squares(rough));
                let (mut effects, mut variances) = (rough[0], Lanes::all(0.0));
                if is_f {
                    (0..LANES).for_each(|lane| effects[lane] = explained[lane] / tested as f32);
                }
                (0..LANES).for_each(|lane| variances[lane] = (1.0 - fitted[lane]) / (df + spare_df[lane] as f32));
                if fitted.iter().fold(false, |any, &share| any | (share > 1.0 - CANCELLATION)) {
                    for lane in (0..LANES).filter(|&lane| fitted[lane] > 1.0 - CANCELLATION) {
                        let exact = (0..rough.len()).map(|direction| products.exact(shuffle, direction, lane));
                        variances[lane] = self.plain.effect_and_variance(exact, spare_df[lane]).1 as f32;
                    }
                }
                for lane in 0..LANES {
                    effects[lane] *= if is_f { lengths[lane] * lengths[lane] } else { lengths[lane] };
                    variances[lane] *= lengths[lane] * lengths[lane];
                }
                (effects, variances)
            },
        )
    }
}

fn lengths(products: &dyn Products) -> [f64; LANES] {
    products.tile().scale.map(|scale| if scale > 0.0 { 1.0 / scale } else { 0.0 })
}
