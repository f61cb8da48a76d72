//! Likelihoods of one projection wᵀx, and the two moments that each gives it.

use job::{Result, refuse};
use libm::{exp, lgamma, log, log1p};
use numeric::distribution::ln_upper_normal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::algebra::LN_TAU;
use crate::quadrature;
use crate::series::Rows;

/// The normal law of wᵀx.
#[derive(Clone, Copy, Default)]
pub struct Projection {
    pub mean: f64,
    pub variance: f64,
}

/// What a reading does to a projection: the log evidence, its derivative in the mean, and minus its second derivative.
#[derive(Clone, Copy)]
pub struct Tilt {
    pub ln_evidence: f64,
    pub slope: f64,
    pub curvature: f64,
    /// The share of the variance that remains, 1 − curvature × variance.
    pub kept: f64,
}

impl Tilt {
    pub const NONE: Self = Self { ln_evidence: 0.0, slope: 0.0, curvature: 0.0, kept: 1.0 };

    pub fn gaussian(law: Projection, reading: f64, noise: f64) -> Self {
        let (total, innovation) = (law.variance + noise, reading - law.mean);
        let ln_evidence = -0.5 * (LN_TAU + log(total) + innovation * innovation / total);
        Self { ln_evidence, slope: innovation / total, curvature: total.recip(), kept: noise / total }
    }

    fn probit(law: Projection, sign: f64) -> Self {
        let total = 1.0 + law.variance;
        let margin = sign * law.mean / total.sqrt();
        let ln_evidence = ln_upper_normal(-margin);
        // r = φ(κ)/Φ(κ), and κ + r. Far out, the continued fraction of erfcx gives that sum without cancelling.
        let (ratio, excess) = if margin < -6.0 {
            let excess = (1..60).rev().fold(0.0, |rest, k| f64::from(k) / (rest - margin));
            (excess - margin, excess)
        } else {
            let ratio = exp(-0.5 * (margin * margin + LN_TAU) - ln_evidence);
            (ratio, margin + ratio)
        };
        let (slope, curvature) = (sign * ratio / total.sqrt(), ratio * excess / total);
        Self { ln_evidence, slope, curvature, kept: (1.0 + law.variance * (1.0 - ratio * excess)) / total }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Likelihood {
    #[default]
    Gaussian,
    Probit,
    Logit,
    Poisson,
}

impl Likelihood {
    pub fn is_binary(self) -> bool {
        matches!(self, Self::Probit | Self::Logit)
    }

    pub fn check(self, data: &Rows) -> Result<()> {
        if self.is_binary() {
            let negative = if data.values.contains(&-1.0) { -1.0 } else { 0.0 };
            if let Some(found) = data.find(|label| !label.is_nan() && label != 1.0 && label != negative) {
                refuse!(InvalidData, ["data"], "`data` has {found}. Labels must be −1 and 1, or 0 and 1, or missing.");
            }
        } else if self == Self::Poisson
            && let Some(found) = data.find(|count| count < 0.0 || count.fract() > 0.0)
        {
            refuse!(InvalidData, ["data"], "`data` has {found}. Counts must be whole numbers from 0 up, or missing.");
        }
        Ok(())
    }

    /// Only the Gaussian has a `noise`.
    pub fn tilt(self, law: Projection, reading: f64, noise: f64) -> Tilt {
        let sign = if reading > 0.0 { 1.0 } else { -1.0 };
        match self {
            Self::Gaussian => Tilt::gaussian(law, reading, noise),
            Self::Probit => Tilt::probit(law, sign),
            Self::Logit => quadrature::tilt(law, |z| (sign * z).min(0.0) - log1p(exp(-z.abs()))),
            Self::Poisson => {
                let constant = lgamma(reading + 1.0);
                quadrature::tilt(law, |z| reading * z - exp(z) - constant)
            }
        }
    }
}
