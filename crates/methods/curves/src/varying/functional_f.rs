//! The functional F test of Shen and Faraway, on the unsmoothed fit.

use numeric::distribution::ln_upper_f;
use numeric::{Matrix, dot};
use schemars::JsonSchema;
use serde::Serialize;

use crate::hypothesis::centred_along;
use crate::{Grid, Hypothesis, LocalTest, Null, Pointwise};
use dense::{mapped, smaller_gram};

#[derive(Clone, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct FunctionalF {
    /// The integrated mean square of the hypothesis, over that of the residuals.
    pub statistic: f64,
    /// κ = (tr Σ)² / tr Σ², of the residuals' covariance: about how many independent nodes a curve is worth.
    pub kappa: f64,
    /// The usual degrees of freedom, times κ.
    pub df: [f64; 2],
    /// From the F distribution, which is an approximation.
    pub p: f64,
}

/// What the test needs of the residuals.
#[derive(Clone, Copy)]
pub struct ResidualSpread {
    mean_square: f64,
    kappa: f64,
    df: f64,
}

impl ResidualSpread {
    pub fn new(residuals: &Matrix, fit: &Pointwise, grid: &Grid) -> Self {
        let dfs: Vec<f64> = (0..grid.nodes()).map(|m| fit.df(m)).collect();
        let scales: Vec<f64> = grid.weights.iter().zip(&dfs).map(|(weight, df)| (weight / df).sqrt()).collect();
        let gram = smaller_gram(&mapped(residuals, |_, m, own| if own.is_nan() { 0.0 } else { own * scales[m] }));
        let trace: f64 = (0..gram.rows()).map(|m| gram[(m, m)]).sum();
        Self { mean_square: trace, kappa: trace * trace / dot(gram.values(), gram.values()), df: grid.integral(&dfs) }
    }

    /// A test of constancy sees only each residual curve's changes, which are unknown where nodes are missing.
    pub fn of_changes(residuals: &Matrix, fit: &Pointwise, grid: &Grid) -> Option<Self> {
        fit.is_complete().then(|| Self::new(&centred_along(residuals, grid), fit, grid))
    }

    /// `departure` is unsmoothed, and `covariances` holds (X'X)⁻¹ for each node.
    pub fn test(
        self,
        hypothesis: &Hypothesis,
        departure: &Matrix,
        covariances: &[Matrix],
        grid: &Grid,
    ) -> Option<FunctionalF> {
        let is_empty = matches!(hypothesis.null, Null::Constant) && grid.nodes() == 1;
        let squares = LocalTest::new(grid, |m| hypothesis.covariance(&covariances[m])).statistics(departure.values());
        let rank = departure.rows() as f64;
        let (statistic, df) = (squares.global / rank / self.mean_square, [self.kappa * rank, self.kappa * self.df]);
        (statistic.is_finite() && self.kappa.is_finite() && !is_empty).then(|| {
            let p = libm::exp(ln_upper_f(statistic, df[0], df[1])).max(f64::MIN_POSITIVE);
            FunctionalF { statistic, kappa: self.kappa, df, p }
        })
    }
}
