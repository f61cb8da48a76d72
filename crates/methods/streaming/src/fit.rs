//! Least squares at one location, from its sums.
//!
//! In the design's orthonormal directions the Gram matrix of the subjects present is G = I − (that of the absent) =
//! L·Lᵀ. Multiplied by L⁻¹, the data's products and the estimators are coordinates in an orthonormal basis again.

use numeric::{Matrix, dot};

use crate::plan::Plan;
use crate::saved::{PRODUCTS, SHIFT, SQUARES, triangle};

/// A direction of the design is lost where the subjects present keep less than this share of its squared length.
const LOST: f64 = 1e-9;
/// Residuals with less than this share of the squares are rounding.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Fitted,
    TooFew,
    RankDeficient,
    Constant,
}

/// The places in a location's row of results. The coefficients follow, and then two numbers for each test: the effect
/// and its standard error, or F and nothing.
pub const MEAN: usize = 0;
pub const SD: usize = 1;
pub const RESIDUAL_SD: usize = 2;
pub const COEFFICIENTS: usize = 3;

pub fn row_length(plan: &Plan) -> usize {
    COEFFICIENTS + plan.coefficients.rows() + 2 * plan.tests.len()
}

pub struct Fitter<'a> {
    plan: &'a Plan,
    /// The directions' sums over all subjects.
    totals: Vec<f64>,
    /// L, and whether it is the identity.
    factor: Matrix,
    is_complete: bool,
    /// The coordinates of the data, and of a constant.
    data: Vec<f64>,
    constant: Vec<f64>,
    /// Scratch: a row for each direction or estimator, and one vector over the sums' basis.
    rows: Vec<f64>,
    column: Vec<f64>,
}

impl<'a> Fitter<'a> {
    pub fn new(plan: &'a Plan, gram: &[f64]) -> Self {
        let (rank, columns) = (plan.directions.rows(), plan.directions.columns());
        Self {
            plan,
            totals: plan.directions.each_row().map(|direction| summed(direction, gram)).collect(),
            factor: Matrix::zeros(rank, rank),
            is_complete: true,
            data: vec![0.0; rank],
            constant: vec![0.0; rank],
            rows: vec![0.0; rank * rank],
            column: vec![0.0; columns],
        }
    }

    /// `into` is written only if the location is fitted.
    pub fn fit(&mut self, count: u32, record: &[f64], correction: Option<&[f64]>, into: &mut [f64]) -> Outcome {
        let (plan, rank) = (self.plan, self.data.len());
        if count < plan.min_count || count as usize <= rank {
            return Outcome::TooFew;
        }
        self.is_complete = correction.is_none();
        if correction.is_some_and(|absent| !self.factorise(absent)) {
            return Outcome::RankDeficient;
        }
        let (count, sum) = (f64::from(count), record[PRODUCTS]);
        let about_mean = record[SQUARES] - sum * sum / count;
        let residual = self.project(count, record, correction);
        if about_mean.min(residual) <= ROUNDING * record[SQUARES] {
            return Outcome::Constant;
        }
        let variance = residual / (count - rank as f64);
        into[MEAN] = record[SHIFT] + sum / count;
        into[SD] = (about_mean / (count - 1.0)).sqrt();
        into[RESIDUAL_SD] = variance.sqrt();
        let (coefficients, tests) = into[COEFFICIENTS..].split_at_mut(plan.coefficients.rows());
        for (coefficient, estimator) in coefficients.iter_mut().zip(plan.coefficients.each_row()) {
            *coefficient = self.estimate(estimator).0;
        }
        for (pair, test) in tests.chunks_exact_mut(2).zip(&plan.tests) {
            if test.tail.is_some() {
                let (effect, spread) = self.estimate(test.estimators.row(0));
                pair.copy_from_slice(&[effect, (spread * variance).sqrt()]);
            } else {
                pair[0] = self.explained(&test.estimators) / test.estimators.rows() as f64 / variance;
            }
        }
        Outcome::Fitted
    }

    /// Cholesky's factor of G, row by row. False if a direction is lost.
    fn factorise(&mut self, absent: &[f64]) -> bool {
        let directions = &self.plan.directions;
        for (i, direction) in directions.each_row().enumerate() {
            for k in 0..direction.len() {
                let row = &absent[triangle(k)..][..=k];
                self.column[k] = dot(row, &direction[..=k]);
                self.column[..k].iter_mut().zip(row).for_each(|(sum, entry)| *sum += entry * direction[k]);
            }
            for j in 0..=i {
                let entry = f64::from(i == j) - dot(&self.column, directions.row(j));
                let rest = entry - dot(&self.factor.row(i)[..j], &self.factor.row(j)[..j]);
                if i == j && rest < LOST {
                    return false;
                }
                self.factor.row_mut(i)[j] = if i == j { rest.sqrt() } else { rest / self.factor[(j, j)] };
            }
        }
        true
    }

    /// Finds the data's coordinates, and gives the residual sum of squares.
    fn project(&mut self, count: f64, record: &[f64], correction: Option<&[f64]>) -> f64 {
        let shift = record[SHIFT];
        for (k, direction) in self.plan.directions.each_row().enumerate() {
            self.data[k] = dot(direction, &record[PRODUCTS..]);
            self.constant[k] = self.totals[k] - correction.map_or(0.0, |absent| summed(direction, absent));
        }
        if !self.is_complete {
            whiten(&self.factor, &mut self.data);
            whiten(&self.factor, &mut self.constant);
        }
        let mut residual = record[SQUARES] - dot(&self.data, &self.data);
        // An intercept absorbs the shift, and these terms would be nothing but rounding.
        if !self.plan.has_intercept {
            residual += 2.0 * shift * (record[PRODUCTS] - dot(&self.data, &self.constant))
                + shift * shift * (count - dot(&self.constant, &self.constant));
        }
        self.data.iter_mut().zip(&self.constant).for_each(|(data, constant)| *data += shift * constant);
        residual
    }

    /// Puts an estimator's coordinates into a row of the scratch.
    fn place(&mut self, estimator: &[f64], row: usize) {
        let own = &mut self.rows[row * estimator.len()..][..estimator.len()];
        own.copy_from_slice(estimator);
        if !self.is_complete {
            whiten(&self.factor, own);
        }
    }

    /// The estimate, and its variance for unit noise.
    fn estimate(&mut self, estimator: &[f64]) -> (f64, f64) {
        self.place(estimator, 0);
        let own = &self.rows[..estimator.len()];
        (dot(own, &self.data), dot(own, own))
    }

    /// The sum of squares that the estimators account for together, by Gram-Schmidt.
    fn explained(&mut self, estimators: &Matrix) -> f64 {
        let (rank, mut squares) = (self.data.len(), 0.0);
        for (i, estimator) in estimators.each_row().enumerate() {
            self.place(estimator, i);
            let (earlier, own) = self.rows[..(i + 1) * rank].split_at_mut(i * rank);
            for other in earlier.chunks_exact(rank) {
                let along = dot(other, own) / dot(other, other);
                own.iter_mut().zip(other).for_each(|(own, other)| *own -= along * other);
            }
            squares += dot(own, &self.data).powi(2) / dot(own, own);
        }
        squares
    }
}

/// A direction's sum over the subjects of a Gram matrix, whose first column belongs to the constant.
fn summed(direction: &[f64], gram: &[f64]) -> f64 {
    direction.iter().enumerate().map(|(k, weight)| weight * gram[triangle(k)]).sum()
}

/// Multiplies by L⁻¹.
fn whiten(factor: &Matrix, vector: &mut [f64]) {
    for (i, row) in factor.each_row().enumerate() {
        vector[i] = (vector[i] - dot(&row[..i], &vector[..i])) / row[i];
    }
}
