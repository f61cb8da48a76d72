//! The covariates in the coordinates that the fit works in: orthogonal, and of unit variance.
//!
//! There a unit vector, a *direction*, gives an index of variance 1, so the fit does not depend on the covariates' units.

use numeric::basis::{extension, project_out, share_outside, spanning};
use numeric::{Matrix, dot, norm};

use super::iterate::unit;

/// A covariate with fewer distinct values counts as discrete.
const LEAST_DISTINCT: usize = 6;

pub fn is_continuous(values: &[f64]) -> bool {
    distinct(values) >= LEAST_DISTINCT
}

/// Counts no further than `LEAST_DISTINCT`.
fn distinct(values: &[f64]) -> usize {
    let mut seen = Vec::new();
    for value in values {
        if seen.len() < LEAST_DISTINCT && !seen.contains(&value) {
            seen.push(value);
        }
    }
    seen.len()
}

/// Every matrix has a row per covariate.
pub struct Covariates {
    /// An orthonormal basis of the varying covariates, without the constant.
    pub linear: Matrix,
    /// Whether they span the constant, which leaves the link with a mean of 0.
    pub has_intercept: bool,
    pub whitened: Matrix,
    /// Upper triangular: turns weights of the index's covariates into weights of `whitened`.
    pub root: Matrix,
    pub means: Vec<f64>,
    /// Their standard deviations, but 1 for those with two values.
    spreads: Vec<f64>,
}

impl Covariates {
    /// The constant and the rows of `index` must be independent.
    pub fn new(varying: &Matrix, index: &Matrix) -> Self {
        let subjects = index.columns() as f64;
        let constant = Matrix::from_fn(1, index.columns(), |_, _| subjects.sqrt().recip());
        let span = spanning(varying);
        let has_intercept = share_outside(constant.row(0), &span) < 1e-8;
        let linear = if has_intercept { extension(&constant, varying) } else { span };
        let basis = extension(&constant, index);
        let whitened = Matrix::from_fn(basis.rows(), basis.columns(), |k, i| basis[(k, i)] * subjects.sqrt());
        let root = Matrix::from_fn(basis.rows(), index.rows(), |k, l| {
            if l < k { 0.0 } else { dot(whitened.row(k), index.row(l)) / subjects }
        });
        let means = index.each_row().map(|own| own.iter().sum::<f64>() / subjects).collect();
        let spreads = (root.transposed().each_row().zip(index.each_row()))
            .map(|(parts, own)| if distinct(own) > 2 { norm(parts) } else { 1.0 })
            .collect();
        Self { linear, has_intercept, whitened, root, means, spreads }
    }

    pub fn subjects(&self) -> usize {
        self.whitened.columns()
    }

    /// The number of covariates in the index.
    pub fn size(&self) -> usize {
        self.whitened.rows()
    }

    /// Takes the constant and the varying covariates out of a value per subject.
    pub fn without_linear(&self, mut values: Vec<f64>) -> Vec<f64> {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        values.iter_mut().for_each(|own| *own -= mean);
        project_out(&mut values, &self.linear);
        values
    }

    /// The mean square of what that leaves.
    pub fn unexplained(&self, values: Vec<f64>) -> f64 {
        norm(&self.without_linear(values)).powi(2) / self.subjects() as f64
    }

    /// Each subject's standardised index.
    pub fn positions(&self, direction: &[f64]) -> Vec<f64> {
        Matrix::from_rows(self.size(), [direction]).times(&self.whitened).values().to_vec()
    }

    /// The unit vector β on the covariates' own scale.
    pub fn index_of(&self, direction: &[f64]) -> Vec<f64> {
        let mut index = direction.to_vec();
        for k in (0..index.len()).rev() {
            index[k] = (index[k] - dot(&self.root.row(k)[k + 1..], &index[k + 1..])) / self.root[(k, k)];
        }
        unit(index)
    }

    /// The direction of β, and the standard deviation of Zβ.
    pub fn direction_of(&self, index: &[f64]) -> (Vec<f64>, f64) {
        let scaled: Vec<f64> = self.root.each_row().map(|row| dot(row, index)).collect();
        let deviation = norm(&scaled);
        (unit(scaled), deviation)
    }

    /// β for standardised covariates.
    pub fn standardised(&self, index: &[f64]) -> Vec<f64> {
        unit(index.iter().zip(&self.spreads).map(|(weight, spread)| weight * spread).collect())
    }

    /// Whether the first entry of β that is not 0 is positive.
    pub fn is_upright(&self, direction: &[f64]) -> bool {
        self.standardised(&self.index_of(direction)).iter().find(|own| own.abs() > 1e-9).is_none_or(|&own| own > 0.0)
    }

    pub fn upright(&self, direction: Vec<f64>) -> Vec<f64> {
        if self.is_upright(&direction) { direction } else { direction.iter().map(|own| -own).collect() }
    }
}
