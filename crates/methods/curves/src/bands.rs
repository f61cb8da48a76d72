//! Pointwise and simultaneous confidence bands.

use job::Array;
use numeric::Matrix;
use schemars::JsonSchema;
use serde::Serialize;

/// A curve with its bands, at the level 1 − `alpha`.
#[derive(Clone, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "CurveBands")]
pub struct Bands {
    /// The estimate at each node.
    pub estimate: Array<f64>,
    /// Its standard error.
    pub standard_error: Array<f64>,
    /// The lower end of each node's own interval.
    pub lower: Array<f64>,
    /// The upper end.
    pub upper: Array<f64>,
    /// The lower edge of the band that holds the whole curve.
    pub simultaneous_lower: Array<f64>,
    /// The upper edge.
    pub simultaneous_upper: Array<f64>,
}

impl Bands {
    /// The widths are in standard errors.
    pub fn new(
        estimate: &[f64],
        errors: &[f64],
        pointwise: impl Fn(usize) -> f64,
        simultaneous: impl Fn(usize) -> f64,
    ) -> Self {
        let edge =
            |width: &dyn Fn(usize) -> f64| (0..errors.len()).map(|m| estimate[m] + width(m) * errors[m]).collect();
        Self {
            estimate: estimate.to_vec().into(),
            standard_error: errors.to_vec().into(),
            lower: edge(&|m| -pointwise(m)),
            upper: edge(&pointwise),
            simultaneous_lower: edge(&|m| -simultaneous(m)),
            simultaneous_upper: edge(&simultaneous),
        }
    }

    /// From bootstrap refits. Each row of `deviations` is one of them, less the curve that it was drawn around.
    pub fn from_draws(estimate: &[f64], deviations: &Matrix, alpha: f64) -> Self {
        let by_node = deviations.transposed();
        let errors: Vec<f64> = by_node.each_row().map(|own| numeric::norm(own) / (own.len() as f64).sqrt()).collect();
        let width = |m: usize| {
            upper_quantile(by_node.row(m).iter().map(|&own| largest_deviation(&[own], &errors[m..])).collect(), alpha)
        };
        let widths: Vec<f64> = (0..errors.len()).map(width).collect();
        let widest = upper_quantile(deviations.each_row().map(|own| largest_deviation(own, &errors)).collect(), alpha);
        Self::new(estimate, &errors, |m| widths[m], |_| widest)
    }
}

/// The sup norm of a deviation, in standard errors.
pub fn largest_deviation(deviation: &[f64], errors: &[f64]) -> f64 {
    deviation
        .iter()
        .zip(errors)
        .map(|(own, &error)| if error > 0.0 { own.abs() / error } else { 0.0 })
        .fold(0.0, f64::max)
}

/// The value that one more draw would exceed with a chance of at most `alpha`, or the largest if they are too few.
pub fn upper_quantile(mut draws: Vec<f64>, alpha: f64) -> f64 {
    let above = ((alpha * (draws.len() + 1) as f64 * (1.0 + 1e-12)) as usize).clamp(1, draws.len());
    let rank = draws.len() - above;
    *draws.select_nth_unstable_by(rank, f64::total_cmp).1
}
