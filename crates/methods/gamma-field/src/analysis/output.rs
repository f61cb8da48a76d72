//! The result of a fit.

use job::Warning;
use job::schema::Table;
use mcmc::{ChainSummary, Interval};
use meta::corpus::CorpusSummary;
use point_process::{PosteriorMaps, StoredFit};
use schemars::JsonSchema;
use serde::Serialize;

use crate::cross_j::CrossJ;

#[derive(Default, Serialize, JsonSchema)]
pub struct GammaFieldPeakRow {
    /// The peak in mm, left to right.
    pub x: f64,
    /// Back to front.
    pub y: f64,
    /// Bottom to top.
    pub z: f64,
    /// The posterior mean there.
    pub intensity: f64,
    /// The 2.5% quantile.
    pub lower: f64,
    /// The 97.5% quantile.
    pub upper: f64,
}

/// An intensity: the expected foci per voxel and study.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct GammaFieldIntensity {
    #[serde(flatten)]
    pub maps: PosteriorMaps,
    /// Its sum over the mask.
    pub expected_foci: Interval,
    /// The 20 highest local maxima of its mean.
    pub peaks: Table<GammaFieldPeakRow>,
}

/// One group's intensity.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct GammaFieldGroup {
    /// Its name.
    pub name: String,
    /// Its number of experiments.
    pub studies: usize,
    /// Their foci inside the mask.
    pub foci: usize,
    /// σ², in mm².
    pub kernel_variance: Interval,
    #[serde(flatten)]
    pub intensity: GammaFieldIntensity,
}

#[derive(Default, Serialize, JsonSchema)]
pub struct GammaFieldRegionRow {
    /// The region.
    pub region: String,
    /// The group, or null for the population.
    pub group: Option<String>,
    #[serde(flatten)]
    pub posterior: Interval,
}

#[derive(Default, Serialize, JsonSchema)]
pub struct GammaFieldCorrelationRow {
    /// The region.
    pub region: String,
    /// One group.
    pub first: String,
    /// A later one.
    pub second: String,
    /// The posterior correlation of their expected foci there.
    pub correlation: f64,
}

/// The errors of the posterior mean, per unit of volume or area, averaged over the groups.
#[derive(Serialize, JsonSchema)]
pub struct GammaFieldErrors {
    /// The integrated squared error.
    pub imse: f64,
    /// The same, weighted by the true intensity.
    pub iwmse: f64,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "GammaFieldResult")]
pub struct Output {
    /// Each level of `group`.
    pub groups: Vec<GammaFieldGroup>,
    /// The intensity that the groups share. Independent fields have none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub population: Option<GammaFieldIntensity>,
    /// A study's expected foci in the whole mask, "all", and in each of `regions` and `spheres`.
    pub regions: Table<GammaFieldRegionRow>,
    /// How those go together between groups.
    pub region_correlations: Table<GammaFieldCorrelationRow>,
    /// In a rectangle, the J function of each pair of groups.
    pub cross_j: Vec<CrossJ>,
    /// With `truth`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub errors: Option<GammaFieldErrors>,
    /// The largest share of a group's intensity that is in atoms too small to draw. Maps have it spread evenly.
    pub truncation_error: f64,
    /// 2 or 3.
    pub dimensions: usize,
    /// At most 200 draws, for `classifyFoci` and `simulateFoci`.
    pub fit: StoredFit,
    #[serde(flatten)]
    pub chains: ChainSummary,
    #[serde(flatten)]
    pub corpus: CorpusSummary,
    /// What deserves attention.
    pub warnings: Vec<Warning>,
}
