//! A tile of responses with some directions projected out, ready for the f32 product.
//!
//! The data are never stored in this form. Making a tile costs about as much as ten shuffles, and in return any
//! number of contrasts share one copy of the data, and near ties can be settled in f64 from the original values.

use numeric::Matrix;
use numeric::basis::IN_SPAN;
use numeric::simd::{LANES, Lanes, vectorised};

use crate::Responses;

/// A response that keeps less than this share of its sum of squares is taken to lie in the removed directions.
const NOTHING_LEFT: f64 = 1e-26;

pub struct ResidualTile {
    /// One row per subject.
    pub residuals: Vec<Lanes<f64>>,
    /// The residuals scaled to unit length.
    pub unit: Vec<Lanes<f32>>,
    /// 1 / length of the residuals, or 0 where nothing is left.
    pub scale: Lanes<f64>,
    negligible: f64,
}

impl ResidualTile {
    pub fn new(subjects: usize) -> Self {
        let (residuals, unit) = (vec![Lanes::all(0.0); subjects], vec![Lanes::all(0.0); subjects]);
        Self { residuals, unit, scale: Lanes::all(0.0), negligible: NOTHING_LEFT }
    }

    /// For a regressor, which must keep more of its length to count as a direction of its own.
    pub fn of_regressor(subjects: usize) -> Self {
        Self { negligible: IN_SPAN * IN_SPAN, ..Self::new(subjects) }
    }

    /// Loads a tile of `data` and projects out the unit rows of `removed`, one after another.
    pub fn load(&mut self, data: &Responses, tile: usize, removed: &Matrix) {
        data.read(tile, &mut self.residuals);
        self.residualise(removed, &[]);
    }

    /// Projects out of `residuals` the rows of `removed`, then directions that differ from lane to lane.
    pub fn residualise(&mut self, removed: &Matrix, varying: &[Self]) {
        vectorised(
            #[inline(always)]
            || {
                let mut explained = Lanes::all(0.0);
                for direction in removed.each_row() {
                    let along = weighted_sum(direction, &self.residuals);
                    for (&weight, row) in direction.iter().zip(&mut self.residuals) {
                        if weight != 0.0 {
                            (0..LANES).for_each(|lane| row[lane] -= weight * along[lane]);
                        }
                    }
                    (0..LANES).for_each(|lane| explained[lane] += along[lane] * along[lane]);
                }
                for direction in varying {
                    let mut along = Lanes::all(0.0);
                    for (own, other) in self.residuals.iter().zip(&direction.residuals) {
                        (0..LANES).for_each(|lane| along[lane] += own[lane] * other[lane]);
                    }
                    for lane in 0..LANES {
                        along[lane] *= direction.scale[lane];
                        explained[lane] += along[lane] * along[lane];
                        along[lane] *= direction.scale[lane];
                    }
                    for (own, other) in self.residuals.iter_mut().zip(&direction.residuals) {
                        (0..LANES).for_each(|lane| own[lane] -= along[lane] * other[lane]);
                    }
                }
                let mut left = Lanes::all(0.0);
                for row in &self.residuals {
                    (0..LANES).for_each(|lane| left[lane] += row[lane] * row[lane]);
                }
                for lane in 0..LANES {
                    let scale = 1.0 / left[lane].sqrt();
                    self.scale[lane] = if left[lane] > self.negligible * explained[lane] { scale } else { 0.0 };
                }
                for (unit, row) in self.unit.iter_mut().zip(&self.residuals) {
                    (0..LANES).for_each(|lane| unit[lane] = (row[lane] * self.scale[lane]) as f32);
                }
            },
        );
    }

    /// `direction · unit residuals` at one location, in f64.
    #[inline]
    pub fn along(&self, direction: &[f64], lane: usize) -> f64 {
        let lane = lane % LANES;
        direction.iter().zip(&self.residuals).map(|(weight, row)| weight * row[lane]).sum::<f64>() * self.scale[lane]
    }

    /// The same for the whole tile.
    pub fn all_along(&self, direction: &[f64]) -> Lanes<f64> {
        let sums = vectorised(
            #[inline(always)]
            || weighted_sum(direction, &self.residuals),
        );
        Lanes(std::array::from_fn(|lane| sums[lane] * self.scale[lane]))
    }
}

/// Zero weights are skipped: the subject columns of a paired design are almost all zeros.
#[inline(always)]
fn weighted_sum(weights: &[f64], rows: &[Lanes<f64>]) -> Lanes<f64> {
    let mut sums = Lanes::all(0.0);
    for (&weight, row) in weights.iter().zip(rows) {
        if weight != 0.0 {
            (0..LANES).for_each(|lane| sums[lane] += weight * row[lane]);
        }
    }
    sums
}
