//! The limit law of a cluster's size above a high threshold, given √det Λ at its peak.

use std::f64::consts::{PI, TAU};

use job::{Result, Warning, refuse};
use libm::{exp, log, pow};
use numeric::distribution::z_of_ln_p;
use resampling::Tail;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::expected::ROUGHNESS;

const USUAL_THRESHOLD: f64 = 3.09;

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Forming {
    /// Clusters form above this z. Default: 3.09.
    #[schemars(extend("exclusiveMinimum" = 0, "maximum" = 37, "x-group" = "Clusters"))]
    cluster_threshold: Option<f64>,
    /// Or where the uncorrected p is below this. With both tails it is two-sided.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 0.5))]
    cluster_p: Option<f64>,
}

impl Forming {
    pub fn threshold(&self, tail: Tail) -> Result<f64> {
        Ok(match (self.cluster_threshold, self.cluster_p) {
            (Some(_), Some(_)) => refuse!(InvalidOption, [], "Give `clusterThreshold` or `clusterP`, not both."),
            (None, Some(p)) => z_of_ln_p(log(p / tail.signs().len() as f64)),
            (z, None) => z.unwrap_or(USUAL_THRESHOLD),
        })
    }
}

/// Sizes are in any unit, and `density` is √det Λ per that unit.
#[derive(Clone, Copy)]
pub struct SizeLaw {
    pub dimension: usize,
    /// u, as z.
    pub threshold: f64,
}

impl SizeLaw {
    fn half(self) -> f64 {
        self.dimension as f64 / 2.0
    }

    fn unit_ball(self) -> f64 {
        [2.0, PI, 4.0 * PI / 3.0][self.dimension - 1]
    }

    /// E, which is a standard exponential variable.
    pub fn exponent(self, size: f64, density: f64) -> f64 {
        0.5 * self.threshold.powi(2) * pow(size * density / self.unit_ball(), 1.0 / self.half())
    }

    pub fn size_of(self, exponent: f64, density: f64) -> f64 {
        self.unit_ball() * pow(2.0 * exponent / self.threshold.powi(2), self.half()) / density
    }

    pub fn p(self, size: f64, density: f64) -> f64 {
        exp(-self.exponent(size, density)).max(f64::MIN_POSITIVE)
    }

    pub fn mean(self, density: f64) -> f64 {
        pow(TAU / self.threshold.powi(2), self.half()) / density
    }

    /// The size of the ellipsoid that a paraboloid of this height has above the threshold.
    pub fn predicted(self, height: f64, density: f64) -> f64 {
        self.size_of(self.threshold * (height - self.threshold).max(0.0), density)
    }

    /// √det Λ of one resel per unit.
    pub fn resel_density(self) -> f64 {
        pow(ROUGHNESS, self.half())
    }

    /// The geometric mean over the axes.
    pub fn fwhm(self, density: f64) -> f64 {
        pow(self.resel_density() / density, 1.0 / self.dimension as f64)
    }

    pub fn warning(self) -> Option<Warning> {
        let message = format!(
            "Clusters form at z = {:.2}. Below {USUAL_THRESHOLD}, cluster p-values from random field theory are known \
             to give too many false positives. Raise the threshold, or use permutationGlm.",
            self.threshold
        );
        (self.threshold < USUAL_THRESHOLD).then(|| Warning::new("LOW_CLUSTER_THRESHOLD", message))
    }
}
