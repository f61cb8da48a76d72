//! Gaussian potentials in canonical and moment form.

use dense::product;
use numeric::{Matrix, dot};

use crate::algebra::{LN_TAU, apply, block, inverted, minus, plus, sandwich};

/// exp(g + hᵀx − xᵀKx/2). It need not have a finite integral.
#[derive(Clone)]
pub struct Canonical {
    pub log_scale: f64,
    pub information: Vec<f64>,
    pub precision: Matrix,
}

/// A normal density times exp(`log_mass`).
pub struct Moment {
    pub log_mass: f64,
    pub mean: Vec<f64>,
    pub covariance: Matrix,
}

fn picked(vector: &[f64], places: &[usize]) -> Vec<f64> {
    places.iter().map(|&place| vector[place]).collect()
}

impl Moment {
    /// None if the covariance is singular.
    pub fn canonical(&self) -> Option<Canonical> {
        let (precision, ln_determinant) = inverted(&self.covariance)?;
        let information = apply(&precision, &self.mean);
        let spread = self.mean.len() as f64 * LN_TAU + ln_determinant + dot(&information, &self.mean);
        Some(Canonical { log_scale: self.log_mass - 0.5 * spread, information, precision })
    }
}

impl Canonical {
    /// The constant 1.
    pub fn unit(size: usize) -> Self {
        Self { log_scale: 0.0, information: vec![0.0; size], precision: Matrix::zeros(size, size) }
    }

    /// None unless the precision is positive definite.
    pub fn moment(&self) -> Option<Moment> {
        let (covariance, ln_determinant) = inverted(&self.precision)?;
        let mean = apply(&covariance, &self.information);
        let spread = mean.len() as f64 * LN_TAU - ln_determinant + dot(&self.information, &mean);
        Some(Moment { log_mass: self.log_scale + 0.5 * spread, mean, covariance })
    }

    /// Multiplies by a potential over the variables at `places`, raised to `power`: −1 divides.
    pub fn multiply(&mut self, other: &Self, places: &[usize], power: f64) {
        self.log_scale += power * other.log_scale;
        for (i, &row) in places.iter().enumerate() {
            self.information[row] += power * other.information[i];
            for (j, &column) in places.iter().enumerate() {
                self.precision[(row, column)] += power * other.precision[(i, j)];
            }
        }
    }

    fn part(&self, places: &[usize]) -> Self {
        let (information, precision) = (picked(&self.information, places), block(&self.precision, places, places));
        Self { log_scale: self.log_scale, information, precision }
    }

    /// Over the `free` variables, with the `known` ones set to `values`.
    pub fn conditioned(&self, free: &[usize], known: &[usize], values: &[f64]) -> Self {
        let (own, fixed) = (self.part(free), self.part(known));
        Self {
            log_scale: own.log_scale + dot(&fixed.information, values)
                - 0.5 * dot(values, &apply(&fixed.precision, values)),
            information: minus(&own.information, &apply(&block(&self.precision, free, known), values)),
            precision: own.precision,
        }
    }

    /// Over the `kept` variables. None if the integral over the `summed` ones is not finite.
    pub fn marginal(&self, kept: &[usize], summed: &[usize]) -> Option<Self> {
        let (own, gone, coupling) =
            (self.part(kept), self.part(summed).moment()?, block(&self.precision, kept, summed));
        let pull = apply(&product(&coupling, &gone.covariance), &picked(&self.information, summed));
        let precision = plus(&own.precision, -1.0, &sandwich(&coupling, &gone.covariance));
        // A precision that cancels to rounding error is flat.
        let is_flat = |i: usize| precision[(i, i)].abs() < 1e-14 * own.precision[(i, i)].abs();
        let precision = dense::mapped(&precision, |i, j, value| if i == j && is_flat(i) { 0.0 } else { value });
        Some(Self { log_scale: gone.log_mass, information: minus(&own.information, &pull), precision })
    }
}
