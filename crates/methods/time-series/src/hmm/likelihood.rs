//! The evidence for a sequence of states, with the filter, the line and the noise integrated out.
//!
//! Nothing here is as long as the series: the normal equations come from the blocks' edges and from running sums, and
//! one Cholesky factor gives the evidence for every shorter filter too.

use std::f64::consts::{LN_2, PI};

use libm::{lgamma, log};

use super::states::States;
use crate::runs::{detrend, varies};

/// A delayed column that keeps less than this beside the others is in their span. Its entries are 0 or 1.
const SINGULAR: f64 = 1e-8;

/// A series with its line removed, in units of its standard deviation.
pub struct Trial {
    pub scans: usize,
    pub residuals: Vec<f64>,
    /// The line's mean and its slope per scan, and the unit, all on the data's scale.
    pub line: [f64; 2],
    pub unit: f64,
    squares: f64,
    /// Before each scan: the sums of the two orthonormal columns of the line, and of the residuals.
    sums: Vec<[f64; 3]>,
    /// For each length of the filter, all of the log evidence that does not depend on the states.
    constants: Vec<f64>,
}

impl Trial {
    /// None for a series that is constant or exactly a line.
    pub fn new(values: &[f64], longest: usize) -> Option<Self> {
        let (scans, size, mut residuals) = (values.len(), values.len() as f64, values.to_vec());
        let line = detrend(&mut residuals);
        let (left, spread) = (numeric::dot(&residuals, &residuals), size * (size * size - 1.0) / 12.0);
        let whole = left + line[1] * line[1] * spread;
        if !varies(left, values) || left < 1e-24 * whole {
            return None;
        }
        let unit = (whole / (size - 1.0)).sqrt();
        residuals.iter_mut().for_each(|own| *own /= unit);
        let mut sums = vec![[0.0; 3]];
        for (t, residual) in residuals.iter().enumerate() {
            let terms = [1.0 / size.sqrt(), (t as f64 - (size - 1.0) / 2.0) / spread.sqrt(), *residual];
            sums.push(std::array::from_fn(|k| sums[t][k] + terms[k]));
        }
        // Each tap has a flat prior over four standard deviations. The line's columns are 1 and t/T.
        let constant = |length: usize| {
            let (taps, df) = (length as f64, size - length as f64 - 2.0);
            -LN_2 + lgamma(df / 2.0)
                - df / 2.0 * log(PI)
                - 0.5 * log(spread / size)
                - taps * log(4.0)
                - (size - 2.0) * log(unit)
        };
        let constants = (0..=longest).map(constant).collect();
        Some(Self { scans, residuals, line, unit, squares: left / (unit * unit), sums, constants })
    }
}

/// The Cholesky factor of one sequence's delayed columns, once the line is projected out.
pub struct Factor {
    /// Rows of this many entries.
    longest: usize,
    lower: Vec<f64>,
    inverse_diagonal: Vec<f64>,
    /// Each column's products with the line's two, and the forward solution of the normal equations.
    pub on_line: Vec<[f64; 2]>,
    pub solved: Vec<f64>,
    /// For each length from 0 that is not singular: the residual sum of squares and the determinant.
    fits: Vec<[f64; 2]>,
    overlaps: Vec<f64>,
    pub edges: Vec<usize>,
}

impl Factor {
    pub fn new(longest: usize) -> Self {
        let zeros = vec![0.0; longest];
        Self {
            longest,
            lower: vec![0.0; longest * longest],
            inverse_diagonal: zeros.clone(),
            on_line: vec![[0.0; 2]; longest],
            solved: zeros.clone(),
            fits: Vec::with_capacity(longest + 1),
            overlaps: zeros,
            edges: Vec::new(),
        }
    }

    /// For filters up to `length`. `edges` must be those of `states`.
    pub fn set(&mut self, trial: &Trial, states: &States, length: usize) {
        // For the instruction that counts bits.
        numeric::simd::vectorised(
            #[inline(always)]
            || self.factorise(trial, states, length),
        );
    }

    #[inline(always)]
    fn factorise(&mut self, trial: &Trial, states: &States, length: usize) {
        let (scans, mut squares, mut determinant) = (trial.scans, trial.squares, 1.0);
        self.fits.clear();
        self.fits.push([squares, determinant]);
        for j in 0..length {
            let mut sums = [0.0; 3];
            for block in self.edges.chunks_exact(2) {
                let [start, end] = [0, 1].map(|side| &trial.sums[(block[side] + j).min(scans)]);
                (0..3).for_each(|k| sums[k] += end[k] - start[k]);
            }
            self.on_line[j] = [sums[0], sums[1]];
            // A further delay pushes one more scan off the end. `overlaps[d]` is the product with column j − d.
            if j > 0 && states.is_on(scans - j) {
                (0..j).for_each(|lag| self.overlaps[lag] -= f64::from(states.is_on(scans - j + lag)));
            }
            self.overlaps[j] = states.overlap(j).into();
            let (above, row) = self.lower[..(j + 1) * self.longest].split_at_mut(j * self.longest);
            let product = |k: usize| self.overlaps[j - k] - sums[0] * self.on_line[k][0] - sums[1] * self.on_line[k][1];
            let (mut pivot, mut along) = (product(j), sums[2]);
            for k in 0..j {
                let entry =
                    (product(k) - numeric::dot(&row[..k], &above[k * self.longest..][..k])) * self.inverse_diagonal[k];
                (row[k], pivot, along) = (entry, pivot - entry * entry, along - entry * self.solved[k]);
            }
            if pivot < SINGULAR {
                return;
            }
            self.inverse_diagonal[j] = 1.0 / pivot.sqrt();
            self.solved[j] = along * self.inverse_diagonal[j];
            (squares, determinant) =
                ((squares - self.solved[j].powi(2)).max(1e-14 * trial.squares), determinant * pivot);
            self.fits.push([squares, determinant]);
        }
    }

    /// ln p(z | s, M). −∞ if the design is singular.
    pub fn ln_evidence(&self, trial: &Trial, length: usize) -> f64 {
        let Some(&[squares, determinant]) = self.fits.get(length) else { return f64::NEG_INFINITY };
        trial.constants[length] - 0.5 * ((trial.scans - length - 2) as f64 * log(squares) + log(determinant))
    }

    pub fn residual_squares(&self, length: usize) -> f64 {
        self.fits[length][0]
    }

    /// Turns a forward solution into the filter's taps.
    pub fn back_substitute(&self, taps: &mut [f64]) {
        for j in (0..taps.len()).rev() {
            taps[j] *= self.inverse_diagonal[j];
            (0..j).for_each(|k| taps[k] -= taps[j] * self.lower[j * self.longest + k]);
        }
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    pub const SERIES: [f64; 10] = [0.1, -0.3, 0.2, 1.4, 2.1, 1.7, 0.4, -0.2, 0.1, 0.3];

    pub fn evidence(trial: &Trial, states: &States, length: usize) -> f64 {
        let mut factor = Factor::new(length);
        states.edges(&mut factor.edges);
        factor.set(trial, states, length);
        factor.ln_evidence(trial, length)
    }

    #[test]
    fn has_the_reference_values() {
        let (trial, states) = (Trial::new(&SERIES, 3).unwrap(), States::from_fn(10, |t| (3..6).contains(&t)));
        assert!((evidence(&trial, &states, 1) + 4.2378455).abs() < 1e-7);
        assert!((evidence(&trial, &states, 2) + 4.2673435).abs() < 1e-7);
    }

    #[test]
    fn equals_a_plain_regression_across_words() {
        for scans in [63, 64, 65, 128, 150] {
            let values = Vec::from_iter((0..scans).map(|t| ((t * t) as f64).sin() + 0.01 * t as f64));
            let (states, size, length) = (States::from_fn(scans, |t| (t * t / 7 + t) % 11 < 6), scans as f64, 9);
            let column = |k: usize, t: usize| match k {
                0 => 1.0,
                1 => (t + 1) as f64 / size,
                _ => f64::from(t + 2 >= k && states.is_on(t + 2 - k)),
            };
            let design = numeric::Matrix::from_fn(length + 2, scans, column);
            let (gram, mut left) = (design.gram(), values.clone());
            numeric::basis::project_out(&mut left, &numeric::basis::spanning(&design));
            let (trial, df) = (Trial::new(&values, length).unwrap(), size - length as f64 - 2.0);
            let ln_determinant =
                numeric::Envelope::from_fn(length + 2, |i, j| gram[(i, j)]).cholesky().ln_determinant();
            let expected = -LN_2 + lgamma(df / 2.0)
                - df / 2.0 * log(PI * numeric::dot(&left, &left))
                - 0.5 * ln_determinant
                - length as f64 * log(4.0 * trial.unit);
            assert!((evidence(&trial, &states, length) - expected).abs() < 1e-9);
        }
    }
}
