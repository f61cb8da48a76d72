//! The statistic at each λ, from a regressor's coordinates.
//!
//! The full model's covariance is the null model's less a term of rank one. By Sherman and Morrison the best direction
//! is the same for both, and T = n·r / (1 − r), where r = (Σ k u²)² / Σ k² u² is the squared correlation of the
//! regressor with the projected curves.

use dense::{mapped, product};
use job::{Result, refuse};
use numeric::Matrix;

use crate::limit::{Limit, most_promising, powers};
use crate::options::LambdaRule;

const MOST_LAMBDAS: usize = 100;

/// The statistics of some regressors.
#[derive(Clone, Default)]
pub struct Scored {
    /// A row per regressor, and a column per λ.
    pub statistics: Matrix,
    /// Under the rule of signal to noise, the λ of each. Otherwise empty.
    pub ruled: Vec<usize>,
}

impl Scored {
    /// Of at least one part.
    pub fn joined(parts: &[Self]) -> Self {
        let rows = parts.iter().flat_map(|own| own.statistics.each_row());
        Self {
            statistics: Matrix::from_rows(parts[0].statistics.columns(), rows),
            ruled: parts.iter().flat_map(|own| own.ruled.iter().copied()).collect(),
        }
    }

    pub fn rows(&self) -> usize {
        self.statistics.rows()
    }
}

pub struct Ridge {
    pub lambdas: Vec<f64>,
    pub eigenvalues: Vec<f64>,
    pub limits: Vec<Limit>,
    pub is_ruled: bool,
    pub subjects: f64,
    /// A row per component: for each λ, the powers of k that are needed.
    weights: Matrix,
}

impl Ridge {
    pub fn new(eigenvalues: &[f64], subjects: usize, lambdas: &[f64], rule: LambdaRule) -> Self {
        let is_ruled = rule == LambdaRule::SignalToNoise && lambdas.len() > 1;
        let needed = if is_ruled { 4 } else { 2 };
        let weight = |l: usize, at: usize| powers(eigenvalues[l], lambdas[at / needed])[at % needed];
        Self {
            lambdas: lambdas.to_vec(),
            eigenvalues: eigenvalues.to_vec(),
            limits: lambdas.iter().map(|&lambda| Limit::new(eigenvalues, lambda)).collect(),
            is_ruled,
            subjects: subjects as f64,
            weights: Matrix::from_fn(eigenvalues.len(), needed * lambdas.len(), weight),
        }
    }

    /// `coordinates` has a row per regressor.
    pub fn score(&self, coordinates: &Matrix) -> Scored {
        let sums = product(&mapped(coordinates, |_, _, own| own * own), &self.weights);
        let needed = sums.columns() / self.lambdas.len();
        let statistic = |i: usize, k: usize| {
            let (first, second) = (sums[(i, needed * k)], sums[(i, needed * k + 1)]);
            let share = if second > 0.0 { first * first / second } else { 0.0 };
            self.subjects * share / (1.0 - share).max(f64::EPSILON)
        };
        let choice = |sums: &[f64]| {
            most_promising(&self.limits, |k| std::array::from_fn(|j| self.subjects * sums[needed * k + j]))
        };
        Scored {
            statistics: Matrix::from_fn(sums.rows(), self.lambdas.len(), statistic),
            ruled: if self.is_ruled { sums.each_row().map(choice).collect() } else { Vec::new() },
        }
    }
}

/// Ascending.
pub fn checked_lambdas(given: Option<&[f64]>) -> Result<Vec<f64>> {
    let Some(given) = given else { return Ok((0..=20).map(|k| libm::pow(10.0, f64::from(k - 20) / 10.0)).collect()) };
    if let Some(odd) = given.iter().find(|own| !(1e-30..=1e30).contains(*own)) {
        refuse!(InvalidOption, [], "`lambda` must be above 0, from 1e-30 to 1e30, not {odd:?}.");
    }
    if !(1..=MOST_LAMBDAS).contains(&given.len()) {
        refuse!(InvalidOption, [], "`lambda` takes 1 to {MOST_LAMBDAS} values, not {}.", given.len());
    }
    let mut lambdas = given.to_vec();
    lambdas.sort_by(f64::total_cmp);
    lambdas.dedup();
    Ok(lambdas)
}
