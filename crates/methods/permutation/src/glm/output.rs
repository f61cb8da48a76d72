//! The result of the permutation GLM.

use job::schema::Table;
use job::{Array, Map, Warning};
use resampling::{ShuffleSummary, Tail};
use schemars::JsonSchema;
use serde::Serialize;

use super::tables::{ClusterRow, PeakRow};

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "PermutationGlmResult")]
pub struct Output {
    /// The number of subjects.
    pub subjects: usize,
    /// The number of locations that were tested.
    pub locations: usize,
    /// 1 at the locations that were tested. Elsewhere statistics are 0 and p-values are 1.
    pub mask: Map,
    /// The seed of the random shuffles.
    pub seed: u32,
    /// The shuffles of the contrast that ran the most.
    pub shuffles: ShuffleSummary,
    /// The t contrasts in the order given, then the F tests.
    pub contrasts: Vec<ContrastResult>,
    /// What did not stop the analysis but bears on how to read it.
    pub warnings: Vec<Warning>,
}

#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub enum Df {
    One(f64),
    Two([f64; 2]),
}

#[derive(Clone, Copy, Serialize, JsonSchema)]
#[schemars(inline)]
pub enum StatisticType {
    #[serde(rename = "t")]
    T,
    F,
}

/// The inference for one contrast. Thresholds, maxima and spatial statistics are on the tail's scale, on which larger
/// is more extreme: −t for `lower` and |t| for `both`.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ContrastResult {
    /// The name in the contrast file, or `t1`, `t2`, …, `F1`, ….
    pub name: String,
    /// Which statistic was computed.
    #[serde(rename = "type")]
    pub kind: StatisticType,
    /// The contrast: a row per hypothesis, with a weight per column of the design.
    pub weights: Vec<Vec<f64>>,
    /// Which effects were looked for.
    pub tail: Tail,
    /// The residual degrees of freedom; for F, the numerator's and the denominator's.
    pub df: Df,
    /// This contrast's shuffles.
    pub shuffles: ShuffleSummary,
    /// The observed statistic.
    pub statistic: Map,
    /// The test of each location on its own.
    pub pointwise: PointwiseResult,
    /// With `tfce`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tfce: Option<SpatialResult>,
    /// With `clusterThreshold`: each cluster's number of voxels.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cluster_extent: Option<SpatialResult>,
    /// With `clusterThreshold`: the sum of the statistic over each cluster.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cluster_mass: Option<SpatialResult>,
    /// The clusters above `clusterThreshold`, the largest first. Without one, the connected sets of locations that are
    /// significant by TFCE, or else pointwise.
    pub clusters: Table<ClusterRow>,
    /// The number of each location's cluster, or 0.
    pub cluster_labels: Map,
    /// Each cluster's three highest local maxima that are at least 8 mm apart.
    pub peaks: Table<PeakRow>,
}

/// Family-wise error control by the null distribution of the maximum.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct FamilyWise {
    /// p corrected for the family-wise error rate.
    pub p_fwe: Map,
    /// Values above this have `pFwe` ≤ `alpha`.
    pub threshold: f64,
    /// The number of locations with `pFwe` ≤ `alpha`.
    pub significant: usize,
    /// The largest observed value.
    pub maximum: f64,
    /// The corrected p of `maximum`.
    pub least_p_fwe: f64,
    /// The 95% interval (Wilson) that the number of shuffles leaves around `leastPFwe`.
    pub least_p_fwe_interval: [f64; 2],
    /// The largest value in each shuffle, the unshuffled data first.
    pub null_maxima: Array<f64>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct PointwiseResult {
    /// Uncorrected p.
    pub p: Map,
    /// p adjusted for the false discovery rate (Benjamini-Hochberg).
    pub p_fdr: Map,
    /// The largest uncorrected p whose `pFdr` ≤ `alpha`, or null if there is none.
    pub fdr_threshold: Option<f64>,
    #[serde(flatten)]
    pub family_wise: FamilyWise,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SpatialResult {
    /// The observed value at each location.
    pub statistic: Map,
    #[serde(flatten)]
    pub family_wise: FamilyWise,
}
