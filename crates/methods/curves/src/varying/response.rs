//! The fit of one set of curves, with all that its bootstrap needs.

use job::{Result, Warning, Watch};
use numeric::{Matrix, dot};

use super::functional_f::{FunctionalF, ResidualSpread};
use super::options::{Multiplied, Options};
use crate::hypothesis::centred_along;
use crate::pointwise::fitted_nodes;
use crate::{
    Bandwidth, Choice, Curves, Grid, Hypothesis, LocalTest, Null, Pointwise, Smoother, Statistics, SubjectCurves,
    WildEstimates, cross_validated, subject_smoother,
};
use dense::{inverse, mapped, product, row_products, zero_filled};

/// A variance under this share of the mean square of the data is rounding.
const ROUNDING: f64 = 1e-26;

pub struct Response {
    pub name: String,
    pub grid: Grid,
    pub fit: Pointwise,
    /// Unsmoothed: a row per column of the design.
    pub pointwise: Matrix,
    pub smoother: Smoother,
    pub bandwidth: Bandwidth,
    pub subject_bandwidth: Bandwidth,
    pub subject_variance: Vec<f64>,
    pub noise_variance: Vec<f64>,
    /// Of all coefficients around the full fit, for the bands.
    pub around_fit: WildEstimates,
    pub standard_errors: Matrix,
    pub tests: Vec<Test>,
}

pub struct Test {
    pub name: String,
    pub is_constancy: bool,
    pub local: LocalTest,
    /// The smoothed departure from the null.
    pub departure: Matrix,
    pub observed: Statistics,
    pub functional_f: Option<FunctionalF>,
    pub around_null: WildEstimates,
}

impl Response {
    pub fn new(
        given: &Curves,
        design: &Matrix,
        options: &Options,
        warnings: &mut Vec<Warning>,
        watch: &Watch,
    ) -> Result<Self> {
        let nodes = fitted_nodes(given, design, warnings)?;
        let curves = given.with_nodes(&nodes)?;
        let (Curves { name, grid, values }, order) = (&curves, options.order as usize);
        let fit = Pointwise::new(design, &curves)?;
        let pointwise = fit.coefficients(values);
        let choice = match options.bandwidth {
            Some(bandwidth) => Choice::fixed(bandwidth / grid.length),
            None => cross_validated(grid, order, &fit.counts, values, &fit.left_out(values), watch)?,
        };
        let smoother = Smoother::weighted(grid, order, choice.bandwidth, &fit.counts);

        let residuals = fit.residuals(values, &pointwise);
        let (own_smoother, subject_bandwidth) =
            subject_smoother(grid, order, options.subject_bandwidth, &residuals, watch)?;
        let parts = SubjectCurves::new(&residuals, &own_smoother);
        let subject_variance = above_rounding(parts.variance(design.columns()), values);
        let noise = parts.noise_variance(grid, &own_smoother, own_smoother.bandwidth);
        if subject_variance.contains(&0.0) {
            let count = subject_variance.iter().filter(|&&own| own == 0.0).count();
            let message = format!(
                "The model fits \"{name}\" exactly at {count} of its {} nodes, so nothing was tested there.",
                grid.nodes()
            );
            warnings.push(Warning::new("NO_VARIANCE", message));
        }

        let resampled = |residuals: &Matrix, contrast: &Matrix, null: Option<&Hypothesis>| {
            let restored = with_full_variance(residuals, &fit, null);
            let parts = match options.multipliers {
                Multiplied::Split => SubjectCurves::new(&restored, &own_smoother),
                Multiplied::Whole => {
                    SubjectCurves { smooth: zero_filled(&restored), noise: mapped(&restored, |_, _, own| own * 0.0) }
                }
            };
            WildEstimates::new(&fit, contrast, &parts)
        };
        let covariances: Vec<Matrix> = (0..grid.nodes()).map(|m| fit.unscaled_covariance(m)).collect();
        let spread = ResidualSpread::new(&residuals, &fit, grid);
        let mut tests = Vec::new();
        for (name, hypothesis) in options.hypotheses(given, &nodes)? {
            watch.check()?;
            let is_constancy = matches!(hypothesis.null, Null::Constant);
            let rough = hypothesis.departure(&pointwise, grid);
            let smooth = row_products(&rough, &smoother.matrix);
            let departure = if is_constancy { centred_along(&smooth, grid) } else { smooth };
            let local = LocalTest::new(grid, |m| {
                mapped(&hypothesis.covariance(&covariances[m]), |_, _, own| own * subject_variance[m])
            });
            let under_null = fit.residuals(values, &hypothesis.null_fit(&pointwise, grid, |m| covariances[m].clone()));
            let spread = if is_constancy { ResidualSpread::of_changes(&residuals, &fit, grid) } else { Some(spread) };
            let spread = spread.filter(|_| subject_variance.iter().any(|&own| own > 0.0));
            tests.push(Test {
                observed: local.statistics(departure.values()),
                functional_f: spread.and_then(|own| own.test(&hypothesis, &rough, &covariances, grid)),
                around_null: resampled(&under_null, &hypothesis.contrast, Some(&hypothesis)),
                name,
                is_constancy,
                local,
                departure,
            });
        }
        let around_fit = resampled(&residuals, &Matrix::identity(design.columns()), None);
        Ok(Self {
            name: name.clone(),
            bandwidth: Bandwidth::new(&choice, grid),
            noise_variance: noise.iter().enumerate().map(|(m, own)| own * fit.counts[m] / fit.df(m)).collect(),
            standard_errors: around_fit.standard_errors(&smoother),
            grid: grid.clone(),
            fit,
            pointwise,
            smoother,
            subject_bandwidth,
            subject_variance,
            around_fit,
            tests,
        })
    }
}

fn above_rounding(variances: Vec<f64>, values: &Matrix) -> Vec<f64> {
    let largest = values.values().iter().fold(0.0, |most: f64, own| most.max(own.abs()));
    variances.into_iter().map(|own| if own > ROUNDING * largest * largest { own } else { 0.0 }).collect()
}

/// Residuals over √(1 − leverage), in the full model or under a hypothesis. Otherwise the draws would lack the
/// variance that the fit has taken up.
fn with_full_variance(residuals: &Matrix, fit: &Pointwise, null: Option<&Hypothesis>) -> Matrix {
    let mut covariance = fit.covariance_of_all();
    if let Some((hypothesis, precision)) = null.and_then(|own| Some((own, inverse(&own.covariance(&covariance))?))) {
        let pull = hypothesis.contrast.times(&covariance);
        let freed = pull.transposed().times(&precision).times(&pull);
        covariance = mapped(&covariance, |a, b, own| own - freed[(a, b)]);
    }
    let scale = |(solved, own): (&[f64], &[f64])| (1.0 - dot(solved, own)).max(1e-3).sqrt().recip();
    let scales: Vec<f64> = product(&fit.design, &covariance).each_row().zip(fit.design.each_row()).map(scale).collect();
    mapped(residuals, |i, _, own| own * scales[i])
}
