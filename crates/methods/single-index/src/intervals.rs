//! Bootstrap intervals for the index, and bands for the coefficients and the link.

use curves::{Bands, Multipliers, upper_quantile};
use numeric::Matrix;

use crate::bootstrap::Source;
use crate::fit::{Fit, link_positions};
use crate::output::ResponseBands;
use crate::scalar::Stopping;

/// For one response. A draw is its direction, its link and its coefficients, one after another.
pub struct Intervals {
    source: Source,
    /// On the standardised index, so that the bands do not depend on the covariates' origins.
    positions: Vec<f64>,
    link: Vec<f64>,
}

pub struct Interval {
    pub standard_error: f64,
    pub lower: f64,
    pub upper: f64,
}

impl Intervals {
    pub fn new(fit: &Fit) -> Self {
        let profile = fit.stage().map(|(covariates, stage)| stage.profile(covariates));
        let positions = profile.as_ref().map(link_positions).unwrap_or_default();
        let link = profile.map(|own| own.link_at(&positions).levels).unwrap_or_default();
        Self { source: Source::with_coefficients(fit, fit.coefficients.clone()), positions, link }
    }

    /// The numbers in a draw.
    pub fn width(&self) -> usize {
        self.source.direction.len() + self.link.len() + self.source.coefficients.values().len()
    }

    /// Also says whether the fit converged.
    pub fn draw(&self, fit: &Fit, multipliers: &Multipliers, stopping: Stopping) -> (Vec<f64>, bool) {
        let refit = self.source.refit(fit, &self.source.draw(multipliers), stopping);
        let link = refit.profile.map(|own| own.link_at(&self.positions).levels).unwrap_or_default();
        ([&refit.direction, &link, refit.coefficients.values()].concat(), refit.converged)
    }

    pub fn bands(&self, draws: &[&[f64]], alpha: f64) -> ResponseBands {
        let mut from = self.source.direction.len();
        let mut next = |estimate: &[f64]| {
            let deviations = Matrix::from_fn(draws.len(), estimate.len(), |b, m| draws[b][from + m] - estimate[m]);
            from += estimate.len();
            Bands::from_draws(estimate, &deviations, alpha)
        };
        let link = (!self.link.is_empty()).then(|| next(&self.link));
        ResponseBands { link, coefficients: self.source.coefficients.each_row().map(next).collect() }
    }

    /// Percentile intervals, which stay within ±1, for each entry of what `scaled` makes of a direction.
    pub fn of_index(&self, draws: &[&[f64]], alpha: f64, scaled: impl Fn(&[f64]) -> Vec<f64>) -> Vec<Interval> {
        let size = self.source.direction.len();
        let entries = Matrix::from_rows(size, draws.iter().map(|own| scaled(&own[..size]))).transposed();
        let each = entries.each_row().map(|own| {
            let mean = own.iter().sum::<f64>() / own.len() as f64;
            let squares: f64 = own.iter().map(|value| (value - mean).powi(2)).sum();
            Interval {
                standard_error: (squares / (own.len().max(2) - 1) as f64).sqrt(),
                lower: -upper_quantile(own.iter().map(|value| -value).collect(), alpha / 2.0),
                upper: upper_quantile(own.to_vec(), alpha / 2.0),
            }
        });
        each.collect()
    }
}
