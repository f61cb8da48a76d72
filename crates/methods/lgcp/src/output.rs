//! The result of the log-Gaussian Cox process.

use job::schema::Table;
use job::{Map, Warning};
use mcmc::{ChainSummary, Interval};
use meta::corpus::CorpusSummary;
use point_process::{PosteriorMaps, StoredFit};
use schemars::JsonSchema;
use serde::Serialize;

/// A kind of study. Its maps are in foci per voxel and study, with a random effect of 1.
#[derive(Serialize, JsonSchema)]
pub struct LgcpStudyKind {
    /// Its name.
    pub name: String,
    /// Its expected foci in the whole mask.
    pub foci: Interval,
    #[serde(flatten)]
    pub maps: PosteriorMaps,
}

/// A difference of two groups' log intensities.
#[derive(Serialize, JsonSchema)]
pub struct LgcpContrast {
    /// Which group is taken from which.
    pub name: String,
    /// Its posterior mean.
    pub effect: Map,
    /// Its posterior standard deviation.
    pub sd: Map,
    /// The mean over the standard deviation.
    pub z: Map,
    /// That, with 0 where it is under 2 in size or the voxel is not `active`.
    pub masked: Map,
}

/// How a local covariate's effect varies. It is for one unit of the covariate, after any scaling.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct LgcpEffect {
    /// The covariate.
    pub name: String,
    /// The posterior mean of its coefficient β.
    pub effect: Map,
    /// Its posterior standard deviation.
    pub sd: Map,
    /// The posterior mean of exp(β), by which it multiplies the intensity.
    pub ratio: Map,
    /// Its posterior variance.
    pub ratio_variance: Map,
    /// Its 2.5% quantile.
    pub ratio_lower: Map,
    /// Its 97.5% quantile.
    pub ratio_upper: Map,
    /// `ratio`, with 1 where the voxel is not `active`.
    pub masked: Map,
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct LgcpCoefficientRow {
    /// The covariate.
    pub term: String,
    /// "local" for the mean μ of a field, which is on the scale of log foci per mm³; or "global".
    pub kind: String,
    #[serde(flatten)]
    pub posterior: Interval,
    /// What was subtracted from the covariate.
    pub centre: f64,
    /// What it was then divided by.
    pub scale: f64,
    /// For a field, the mean share of its variance in the waves that were cut.
    pub variance_dropped: Option<f64>,
}

#[derive(Default, Serialize, JsonSchema)]
pub struct LgcpRegionRow {
    /// Its name.
    pub region: String,
    /// Its size.
    pub voxels: usize,
    /// A group, an entry of `at`, or "all" for the mean of the groups.
    pub group: String,
    /// "foci" that a study is expected to have there; the "probability" of at least one; "newProbability", the same
    /// for a new publication, over its random effect; or the "share" of the study's foci that fall there.
    pub quantity: String,
    #[serde(flatten)]
    pub posterior: Interval,
}

#[derive(Default, Serialize, JsonSchema)]
pub struct RandomEffectRow {
    /// Its name.
    pub publication: String,
    /// The number of its studies.
    pub studies: usize,
    /// The number of their foci.
    pub foci: f64,
    #[serde(flatten)]
    pub posterior: Interval,
}

#[derive(Default, Serialize, JsonSchema)]
pub struct PredictedCountRow {
    /// Its name.
    pub study: String,
    /// Its number of foci.
    pub observed: f64,
    /// The mean of the posterior predictive law.
    pub mean: f64,
    /// Its 2.5% quantile.
    pub lower: f64,
    /// Its 97.5% quantile.
    pub upper: f64,
}

/// How well the model predicts each study's number of foci.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CountCheck {
    /// The share of studies inside their 95% interval.
    pub coverage: f64,
    /// The mean of the intervals' widths, plus 40 times the distance by which they miss. Less is better.
    pub interval_score: f64,
    /// Each study's interval.
    pub studies: Table<PredictedCountRow>,
}

/// How the trajectories went, after the warm-up.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Trajectories {
    /// Their mean chance of acceptance.
    pub acceptance: f64,
    /// The number whose energy rose by over 1,000.
    pub divergences: f64,
    /// Their mean number of steps.
    pub steps: f64,
    /// The mean length of a step.
    pub step_size: f64,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "LgcpResult")]
pub struct Output {
    /// The mean of the groups' intensities, in foci per voxel and study.
    #[serde(flatten)]
    pub maps: PosteriorMaps,
    /// 1 where the mean intensity reaches `displayQuantile`.
    pub active: Map,
    /// Each group's study, with the other covariates at their means. With no groups there is one, "all".
    pub groups: Vec<LgcpStudyKind>,
    /// Each group against the first.
    pub group_contrasts: Vec<LgcpContrast>,
    /// The studies of `at`.
    pub profiles: Vec<LgcpStudyKind>,
    /// The local covariates that do not mark a group.
    pub effects: Vec<LgcpEffect>,
    /// The fields' means and the global coefficients.
    pub coefficients: Table<LgcpCoefficientRow>,
    /// What each kind of study puts in each of `regions` and `spheres`.
    pub regions: Table<LgcpRegionRow>,
    /// Each publication's multiplier of the intensity.
    pub random_effects: Table<RandomEffectRow>,
    /// The posterior predictive check.
    pub count_check: CountCheck,
    #[serde(flatten)]
    pub chains: ChainSummary,
    /// Not with `laplace`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trajectories: Option<Trajectories>,
    /// Whether the draws are from the Gaussian approximation.
    pub approximate: bool,
    /// The step of the lattice that was used, in mm.
    pub cell_size: f64,
    /// The shortest wavelength that was kept, in mm; 0 for all.
    pub shortest_wave: f64,
    /// The number of waves in each field.
    pub waves: usize,
    /// The number of draws behind the maps and regions.
    pub map_draws: usize,
    /// Some of them, for `classifyFoci` and `simulateFoci`.
    pub fit: StoredFit,
    #[serde(flatten)]
    pub summary: CorpusSummary,
    /// What did not stop the analysis but bears on how to read it.
    pub warnings: Vec<Warning>,
}
