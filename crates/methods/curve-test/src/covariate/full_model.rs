//! The test as it is defined, from the full model's own covariance. It gives the direction, and the draws of `refit`.

use curves::{Grid, Pca, Smoother};
use dense::{mapped, product, row_products};
use job::Result;
use numeric::{Matrix, dot};

use crate::limit::{Limit, Sums, most_promising, sums};
use crate::null_model::{NullModel, freed_of};
use crate::ridge::{Ridge, Scored};

/// All is over the null model's `scale`.
pub struct FullModel {
    /// The smoothed effect over its unit error.
    pub effect: Vec<f64>,
    /// η: a row per subject.
    pub subject_curves: Matrix,
    pca: Pca,
    /// b: the effect along each eigenfunction.
    along: Vec<f64>,
    /// What the eigenfunctions leave of it, where the curves do not vary.
    outside: Vec<f64>,
}

impl FullModel {
    /// `residuals` are under the null model, and `of_subjects` smooths what `tested` leaves of them.
    pub fn new(model: &NullModel, residuals: &Matrix, tested: &Matrix, of_subjects: &Smoother) -> Result<Self> {
        let scaled = mapped(residuals, |_, _, own| own / model.scale);
        let effect = row_products(&product(tested, &scaled), &model.smoother.matrix);
        let subject_curves = row_products(&freed_of(tested, &scaled), &of_subjects.matrix);
        let pca = Pca::uncentred(&subject_curves, &model.curves.grid.weights)?;
        let along = pca.scores(&effect, pca.eigenvalues.len());
        let outside = mapped(&product(&along, &pca.functions), |_, m, inside| effect[(0, m)] - inside);
        let [effect, along, outside] = [effect, along, outside].map(|own| own.values().to_vec());
        Ok(Self { effect, subject_curves, pca, along, outside })
    }

    pub fn score(&self, ridge: &Ridge, grid: &Grid) -> Scored {
        let outside: f64 = self.outside.iter().zip(&grid.weights).map(|(own, weight)| weight * own * own).sum();
        let signal = |&lambda: &f64| {
            let squares = self.pca.eigenvalues.iter().zip(&self.along).map(|(&own, b)| (own, b * b / own));
            let mut signal = sums(squares, lambda);
            signal[0] += outside / lambda;
            signal
        };
        let signals: Vec<Sums> = ridge.lambdas.iter().map(signal).collect();
        let statistic = |[first, second, ..]: Sums| if first > 0.0 { (first * first / second).min(1e300) } else { 0.0 };
        let choice = || {
            let limits = Vec::from_iter(ridge.lambdas.iter().map(|&lambda| Limit::new(&self.pca.eigenvalues, lambda)));
            most_promising(&limits, |k| signals[k])
        };
        Scored {
            statistics: Matrix::from_fn(1, signals.len(), |_, k| statistic(signals[k])),
            ruled: Vec::from_iter(ridge.is_ruled.then(choice)),
        }
    }

    /// ω = (Σ + λI)⁻¹ effect, with a mean square of 1.
    pub fn direction(&self, lambda: f64, grid: &Grid) -> Vec<f64> {
        let weights = Matrix::from_fn(1, self.along.len(), |_, l| self.along[l] / (self.pca.eigenvalues[l] + lambda));
        let inside = product(&weights, &self.pca.functions);
        let direction =
            Vec::from_iter(inside.values().iter().zip(&self.outside).map(|(own, rest)| own + rest / lambda));
        let length = grid.integral(&Vec::from_iter(direction.iter().map(|own| own * own))).sqrt();
        direction.into_iter().map(|own| if length > 0.0 { own / length } else { 0.0 }).collect()
    }

    /// (∫ effect·ω)² / ∫∫ ω Σ ω.
    pub fn wald(&self, direction: &[f64], grid: &Grid) -> f64 {
        let scores = projected(&self.subject_curves, direction, grid);
        let effect = projected(&Matrix::from_rows(direction.len(), [&self.effect]), direction, grid)[0];
        effect * effect * scores.len() as f64 / dot(&scores, &scores)
    }
}

/// ∫ curve·ω, for each row.
pub fn projected(curves: &Matrix, direction: &[f64], grid: &Grid) -> Vec<f64> {
    let weights = Vec::from_iter(direction.iter().zip(&grid.weights).map(|(own, weight)| own * weight));
    curves.each_row().map(|row| dot(row, &weights)).collect()
}
