//! Residual curves, split into each subject's smooth curve and noise.

use numeric::{Matrix, dot};

use crate::{Grid, Multipliers, Smoother};
use dense::mapped;

#[derive(Clone)]
pub struct SubjectCurves {
    /// η: a row per subject, with a value at every node. Zero for a subject who has no node at all.
    pub smooth: Matrix,
    /// ε: the residuals less η. NaN where a node is missing.
    pub noise: Matrix,
}

impl SubjectCurves {
    pub fn new(residuals: &Matrix, smoother: &Smoother) -> Self {
        let smooth = dense::zero_filled(&smoother.apply(residuals));
        Self { noise: mapped(residuals, |i, m, residual| residual - smooth[(i, m)]), smooth }
    }

    /// Σ η² at each node over the subjects who have it, divided by their number less `terms`.
    pub fn variance(&self, terms: usize) -> Vec<f64> {
        self.mean_squares(&self.smooth, terms)
    }

    /// The variance of the noise at each node: a kernel average of ε², over the same average of the share that
    /// `smoother`, which made the split, leaves of white noise. That share's mean is 1 − (2 tr S − tr S'S) / W.
    /// Zero if the curves were not smoothed.
    pub fn noise_variance(&self, grid: &Grid, smoother: &Smoother, bandwidth: f64) -> Vec<f64> {
        let left = |(m, row): (usize, &[f64])| 1.0 - 2.0 * row[m] + dot(row, row);
        let shares: Vec<f64> = smoother.matrix.each_row().enumerate().map(left).collect();
        let (squares, average) = (self.mean_squares(&self.noise, 0), Smoother::new(grid, 0, bandwidth));
        let ratio = |row: &[f64]| if dot(row, &shares) > 1e-12 { dot(row, &squares) / dot(row, &shares) } else { 0.0 };
        average.matrix.each_row().map(ratio).collect()
    }

    /// What a wild bootstrap adds to a fit: v_i η_i(s) + v_is ε_i(s). NaN where a node is missing.
    pub fn perturbation(&self, multipliers: &Multipliers) -> Matrix {
        let Multipliers { subjects, nodes } = multipliers;
        mapped(&self.noise, |i, m, noise| subjects[i] * self.smooth[(i, m)] + nodes[(i, m)] * noise)
    }

    fn mean_squares(&self, values: &Matrix, terms: usize) -> Vec<f64> {
        let mut sums = vec![(0.0, -(terms as f64)); values.columns()];
        for (row, noise) in values.each_row().zip(self.noise.each_row()) {
            for m in (0..row.len()).filter(|&m| !noise[m].is_nan()) {
                sums[m] = (sums[m].0 + row[m] * row[m], sums[m].1 + 1.0);
            }
        }
        sums.into_iter().map(|(squares, df)| squares / df.max(1.0)).collect()
    }
}
