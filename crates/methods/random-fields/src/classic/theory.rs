//! The p-values of heights and cluster sizes in a search region, by SPM's convention or FSL's.

use job::{Result, Warning, refuse};
use libm::{exp, expm1, log, pow, sinh, tgamma};
use numeric::distribution::{crossing, ln_upper_gamma, z_of_ln_p};
use resampling::{Law, Tail};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::smoothness::SmoothnessMethod;
use crate::expected::{Expected, Field, lkc_of_resels};

/// The cluster-forming p above which the law of cluster sizes is known to fail, and FSL's z for it.
const STRICT_P: f64 = 0.001;
const FSL_Z: f64 = 3.1;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum RftConvention {
    #[default]
    Spm,
    Fsl,
}

impl RftConvention {
    pub fn method(self) -> SmoothnessMethod {
        if self == Self::Fsl { SmoothnessMethod::Fsl } else { SmoothnessMethod::Spm }
    }
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct TheoryOptions {
    /// Whose formulas to follow, for smoothness, the search region and p-values.
    #[schemars(extend("x-group" = "Inference"))]
    pub convention: RftConvention,
    /// The error rate of thresholds.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub alpha: f64,
    /// Clusters form above this value of the statistic; under FSL's convention, of z.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub cluster_threshold: Option<f64>,
    /// Or where the uncorrected p is below this. Default: 0.001; under FSL's convention, z = 3.1.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 0.5))]
    pub cluster_p: Option<f64>,
    /// The extent threshold: clusters with fewer voxels are not listed, nor counted at the set level.
    pub min_cluster_size: u32,
    /// The statistic is already the minimum of this many independent fields, and the global null is tested.
    #[schemars(range(min = 1, max = 100))]
    pub minimum_of: Option<u32>,
}

impl Default for TheoryOptions {
    fn default() -> Self {
        let convention = RftConvention::Spm;
        Self {
            convention,
            alpha: 0.05,
            cluster_threshold: None,
            cluster_p: None,
            min_cluster_size: 0,
            minimum_of: None,
        }
    }
}

/// A search region, in the field's units.
pub struct Search {
    pub resels: [f64; 4],
    pub dimension: usize,
    /// For Bonferroni's bound.
    pub voxels: Option<f64>,
}

pub struct Theory {
    /// Of the statistic or, under FSL's convention, of its z. That is the field's scale.
    pub expected: Expected,
    pub dimension: usize,
    law: Law,
    is_fsl: bool,
    tails: f64,
    voxels: f64,
    /// Below this the expected Euler characteristic is so large that the corrected p rounds to 1.
    certain: f64,
}

/// What is known of one height.
#[derive(Clone, Copy)]
pub struct Height {
    pub on_field: f64,
    pub p: f64,
    pub z: f64,
    pub p_fwe: f64,
}

impl Theory {
    pub fn new(field: Field, tail: Tail, convention: RftConvention, search: &Search) -> Result<Self> {
        let (is_fsl, dimension) = (convention == RftConvention::Fsl, search.dimension);
        let own = if is_fsl { Field { law: Law::Normal, ..field } } else { field };
        let lkc = lkc_of_resels(search.resels);
        // A z made from too few degrees of freedom has no threshold either.
        Expected::new(field, lkc)?;
        let expected = Expected::new(own, lkc)?;
        let certain = Some(expected.height_of(40.0)).filter(|&u| expected.envelope(u) > 39.0).unwrap_or(f64::MIN);
        let (tails, voxels) = (tail.signs().len() as f64, search.voxels.unwrap_or(f64::INFINITY));
        Ok(Self { expected, dimension, law: field.law, is_fsl, tails, voxels, certain })
    }

    /// `height` is the statistic, turned by the tail.
    pub fn of_height(&self, height: f64) -> Height {
        let (ln_one, fields) = (self.law.ln_p(height, Tail::Upper), f64::from(self.expected.field.minimum_of));
        let one_z = || if self.law == Law::Normal { height } else { z_of_ln_p(ln_one) };
        let z = if fields == 1.0 { one_z() } else { z_of_ln_p(fields * ln_one) };
        let on_field = match self.is_fsl {
            true if fields == 1.0 => z,
            true => one_z(),
            false => height,
        };
        let is_middle = self.tails == 2.0 && height <= 0.0;
        let p = if is_middle { 1.0 } else { (self.tails * exp(fields * ln_one)).clamp(f64::MIN_POSITIVE, 1.0) };
        let count = if on_field < self.certain { 40.0 } else { self.tails * self.expected.envelope(on_field) };
        let p_fwe = if self.is_fsl { count } else { (-expm1(-count)).min(self.voxels * p) };
        Height { on_field, p, z, p_fwe: p_fwe.clamp(p, 1.0) }
    }

    /// The value of the statistic whose corrected p is `alpha`.
    pub fn threshold(&self, alpha: f64) -> f64 {
        solve(|height| self.of_height(height).p_fwe, alpha)
    }

    /// The value of the statistic whose uncorrected p is `p`.
    pub fn height_of(&self, p: f64) -> f64 {
        solve(|height| self.of_height(height).p, p)
    }

    /// The cluster-forming threshold, on the field's scale.
    pub fn forming(&self, options: &TheoryOptions) -> Result<f64> {
        Ok(match (options.cluster_threshold, options.cluster_p) {
            (Some(_), Some(_)) => refuse!(InvalidOption, [], "Give `clusterThreshold` or `clusterP`, not both."),
            (Some(height), None) => height,
            (None, None) if self.is_fsl && self.expected.field.minimum_of == 1 => FSL_Z,
            (None, p) => self.of_height(self.height_of(p.unwrap_or(STRICT_P))).on_field,
        })
    }

    /// `dlh` is √det Λ in voxels as the resel counts assume it. FSL's clusters may have their own.
    pub fn clusters(&self, threshold: f64, dlh: f64, of_fsl: Option<f64>) -> Result<ClusterLaw> {
        let own = of_fsl.filter(|_| self.is_fsl).unwrap_or(dlh);
        let densities = self.expected.field.densities(threshold);
        let mean_size = densities[0] / (own * densities[self.dimension]);
        if densities[0] > 0.0 && densities[self.dimension] <= 0.0 {
            refuse!(
                InvalidOption,
                [],
                "Clusters have no distribution above a threshold as low as {threshold:.3}. Raise `clusterThreshold`, \
                 or lower `clusterP`."
            );
        }
        if densities[0] == 0.0 {
            refuse!(InvalidOption, [], "`clusterThreshold` is so high that its p rounds to 0. Lower it.");
        }
        let count = self.tails * (self.expected.at(threshold) * own / dlh).max(densities[0]);
        Ok(ClusterLaw { threshold, p: densities[0], count, mean_size, dimension: self.dimension as f64 })
    }

    /// The chance that a peak above the cluster-forming threshold is at least this high.
    pub fn p_of_peak(&self, height: Height, clusters: &ClusterLaw) -> f64 {
        let ratio = self.expected.envelope(height.on_field) / self.expected.envelope(clusters.threshold);
        ratio.clamp(f64::MIN_POSITIVE, 1.0)
    }
}

fn solve(falling: impl Fn(f64) -> f64, level: f64) -> f64 {
    sinh(crossing(|x| falling(sinh(x)), level, [-5.0, 60.0]))
}

/// Clusters are as many as a Poisson count, and their size to the power 2 / D is exponential.
pub struct ClusterLaw {
    pub threshold: f64,
    /// Of the threshold, in one tail.
    p: f64,
    count: f64,
    /// In voxels.
    pub mean_size: f64,
    dimension: f64,
}

impl ClusterLaw {
    /// Of a size in voxels.
    pub fn p(&self, size: f64) -> f64 {
        if self.dimension == 0.0 {
            return 1.0;
        }
        let scaled = tgamma(self.dimension / 2.0 + 1.0) * size / self.mean_size;
        exp(-pow(scaled, 2.0 / self.dimension)).max(f64::MIN_POSITIVE)
    }

    /// The expected number of clusters of at least this size.
    pub fn expected(&self, size: f64) -> f64 {
        self.count * self.p(size)
    }

    pub fn p_fwe(&self, size: f64) -> f64 {
        (-expm1(-self.expected(size))).max(f64::MIN_POSITIVE)
    }

    /// The chance of at least so many clusters of at least this size.
    pub fn p_of_set(&self, clusters: usize, size: f64) -> f64 {
        if clusters == 0 {
            return 1.0;
        }
        (-expm1(ln_upper_gamma(self.expected(size), clusters as f64))).max(f64::MIN_POSITIVE)
    }

    /// The least whole size whose corrected p is at most `alpha`.
    pub fn critical_size(&self, alpha: f64) -> f64 {
        let exponent = log(self.count / -libm::log1p(-alpha)).max(0.0);
        (self.mean_size * pow(exponent, self.dimension / 2.0) / tgamma(self.dimension / 2.0 + 1.0)).ceil().max(1.0)
    }

    pub fn warning(&self) -> Option<Warning> {
        let message = format!(
            "Clusters form at a one-tailed p of {:.4}. Above {STRICT_P}, their p-values tend to be too small. Raise \
             the threshold, or use permutationGlm.",
            self.p
        );
        (self.p > 1.01 * STRICT_P).then(|| Warning::new("LOW_CLUSTER_THRESHOLD", message))
    }
}
