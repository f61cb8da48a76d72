//! Expectation propagation: each reading's Gaussian factor is refitted against all the others.

use job::Result;
use libm::log;
use schemars::JsonSchema;
use serde::Serialize;

use crate::likelihood::{Likelihood, Projection, Tilt};
use crate::model::Model;
use crate::projections::{check_tilt, projection, weights_at};
use crate::series::Series;
use crate::track::{Smoothed, Visit};

const MOST_SWEEPS: usize = 200;
/// On the change of a projection's mean, in deviations, and the relative change of its variance.
const TOLERANCE: f64 = 1e-7;

/// exp(shift·z − precision·z²/2), in the projection z.
#[derive(Clone, Copy, Default)]
pub struct Site {
    precision: f64,
    shift: f64,
}

impl Site {
    /// The site that moves `law` as `tilt` does.
    pub fn matching(law: Projection, tilt: Tilt) -> Self {
        Self { precision: tilt.curvature / tilt.kept, shift: (tilt.slope + tilt.curvature * law.mean) / tilt.kept }
    }

    pub fn tilt(self, Projection { mean, variance }: Projection) -> Tilt {
        let Self { precision, shift } = self;
        let kept = (1.0 + precision * variance).recip();
        let exponent = kept * (2.0 * mean * shift + shift * shift * variance - precision * mean * mean);
        let ln_evidence = 0.5 * (log(kept) + exponent);
        Tilt { ln_evidence, slope: kept * (shift - precision * mean), curvature: kept * precision, kept }
    }

    /// None if what remains is no law.
    fn removed_from(self, Projection { mean, variance }: Projection) -> Option<Projection> {
        let share = 1.0 - self.precision * variance;
        (share > 0.0).then(|| Projection { mean: (mean - self.shift * variance) / share, variance: variance / share })
    }
}

/// How expectation propagation went.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct KalmanPropagation {
    /// Forward and backward passes.
    sweeps: usize,
    /// Whether the readings' factors came to rest.
    pub converged: bool,
    /// Its own approximation of the log likelihood.
    log_likelihood: f64,
}

/// `smooth` makes one pass with the given sites, and gives its log normaliser. All sites change at once, so the step is
/// damped, and more so whenever the change grows.
pub fn propagate(
    model: &Model,
    series: &Series,
    likelihood: Likelihood,
    sites: &mut [Site],
    mut smooth: impl FnMut(&[Site], Visit) -> Result<f64>,
) -> Result<KalmanPropagation> {
    let (channels, mut along) = (model.channels(), vec![0.0; model.states()]);
    let mut marginals = vec![Projection::default(); sites.len()];
    let mut outcome = KalmanPropagation { sweeps: 0, converged: false, log_likelihood: 0.0 };
    let (mut rate, mut last_change) = (0.8_f64, f64::INFINITY);
    while !outcome.converged && outcome.sweeps < MOST_SWEEPS {
        outcome.log_likelihood = smooth(sites, &mut |own: &Smoothed| {
            for channel in 0..channels {
                let weights = weights_at(model, series, own.step, channel);
                marginals[own.step * channels + channel] =
                    projection(weights, model.offset[channel], own.mean, own.covariance, &mut along);
            }
        })?;
        let mut change = 0.0_f64;
        for (at, &reading) in series.data.values.iter().enumerate().filter(|(_, own)| !own.is_nan()) {
            let (site, marginal) = (&mut sites[at], marginals[at]);
            let Some(cavity) = site.removed_from(marginal) else { continue };
            let tilt = check_tilt(likelihood.tilt(cavity, reading, 0.0), at / channels)?;
            outcome.log_likelihood += tilt.ln_evidence - site.tilt(cavity).ln_evidence;
            let wanted = Site::matching(cavity, tilt);
            let (precision, shift) = (wanted.precision - site.precision, wanted.shift - site.shift);
            let moved = (shift - precision * marginal.mean).abs() * marginal.variance.sqrt();
            change = change.max(moved).max(precision.abs() * marginal.variance);
            *site = Site { precision: site.precision + rate * precision, shift: site.shift + rate * shift };
        }
        if change > last_change {
            rate = (0.7 * rate).max(0.2);
        }
        (outcome.sweeps, outcome.converged, last_change) = (outcome.sweeps + 1, change < TOLERANCE, change);
    }
    Ok(outcome)
}
