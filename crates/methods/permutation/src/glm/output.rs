//! The result of the permutation GLM.

use job::schema::{AddedMeshes, AddedTable, Table};
use job::{Array, Map, Warning};
use resampling::{Approximation, ShuffleSummary, Tail};
use schemars::JsonSchema;
use serde::Serialize;

use super::estimates::Fit;
use super::tables::{ClusterRow, PeakRow};
use crate::statistic::{Combination, Law};

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "PermutationGlmResult")]
pub struct Output {
    /// The number of subjects.
    pub subjects: usize,
    /// The number of locations of `data` that were tested.
    pub locations: usize,
    /// 1 at the locations that were tested. Elsewhere statistics are 0 and p-values are 1.
    pub mask: Map,
    /// The same for each of `otherData`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other_masks: Option<Vec<Map>>,
    /// The seed of the random shuffles.
    pub seed: u32,
    /// The shuffles of the contrast that ran the most.
    pub shuffles: ShuffleSummary,
    /// The t contrasts in the order given, then the F tests; and the same again for each of `otherData`.
    pub contrasts: Vec<ContrastResult>,
    /// With `combine`: one per contrast if inputs are combined, one per input if contrasts are, or one in all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub combined: Option<Vec<ContrastResult>>,
    /// With `estimates`: one per input.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fits: Option<Vec<Fit>>,
    /// The design that a formula gave, with a named column per regressor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub design: Option<AddedTable>,
    /// For a table of data: the maps side by side, with a named row per variable and contrast.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variables: Option<AddedTable>,
    /// The surfaces that were given, for drawing the maps.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meshes: Option<AddedMeshes>,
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

impl Df {
    pub fn of(law: Law) -> Self {
        match law {
            Law::F(tested, residual) => Self::Two([tested, residual]),
            Law::T(df) | Law::ChiSquared(df) => Self::One(df),
            Law::Normal | Law::LeastP(_) => Self::One(0.0),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(inline)]
pub enum StatisticType {
    T,
    #[serde(rename = "F")]
    F,
    V,
    #[serde(rename = "G")]
    G,
    R,
    #[serde(rename = "R2")]
    R2,
    PseudoT,
    PseudoF,
    Custom,
    Fisher,
    Stouffer,
    Tippett,
    MudholkarGeorge,
}

impl From<Combination> for StatisticType {
    fn from(combination: Combination) -> Self {
        match combination {
            Combination::Fisher => Self::Fisher,
            Combination::Stouffer => Self::Stouffer,
            Combination::Tippett => Self::Tippett,
            Combination::MudholkarGeorge => Self::MudholkarGeorge,
        }
    }
}

#[derive(Clone, Copy, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(inline)]
pub enum Scale {
    Statistic,
    Z,
}

/// The inference for one contrast. Thresholds, maxima and spatial statistics are turned by the tail so that larger
/// is more extreme: −t for `lower` and |t| for `both`.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ContrastResult {
    /// What is tested, such as `sex: male − female`; or the name in the contrast file; or `t1`, `t2`, …, `F1`, ….
    pub name: String,
    /// Which statistic was computed.
    #[serde(rename = "type")]
    pub kind: StatisticType,
    /// Whose locations the maps have: 0 for `data`, and from 1 for `otherData`.
    pub input: usize,
    /// The contrast: a row per hypothesis, with a weight per column of the design.
    pub weights: Vec<Vec<f64>>,
    /// Which effects were looked for.
    pub tail: Tail,
    /// The residual degrees of freedom; for F, the numerator's and the denominator's. For a combination, those of
    /// its χ² or t distribution, or 0.
    pub df: Df,
    /// For v and G: the residual degrees of freedom at each location.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub df_map: Option<Map>,
    /// This contrast's shuffles.
    pub shuffles: ShuffleSummary,
    /// The observed statistic. Tippett's is −ln of the least p.
    pub statistic: Map,
    /// Whether thresholds, maxima and clusters are of the statistic or of its z.
    pub scale: Scale,
    /// On the z scale or with `parametric`: the normal deviate with the statistic's upper tail.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub z: Option<Map>,
    /// With `estimates`, for a t contrast: its estimate, in the units of the data.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub effect: Option<Map>,
    /// The standard error of `effect`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard_error: Option<Map>,
    /// The test of each location on its own.
    pub pointwise: PointwiseResult,
    /// With `tfce`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tfce: Option<SpatialResult>,
    /// With `clusterThreshold`: each cluster's number of locations or, with a mesh, its area in mm².
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cluster_extent: Option<SpatialResult>,
    /// With `clusterThreshold`: the sum of the statistic over each cluster, weighted by area on a mesh.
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
    /// Present if `pFwe` and `threshold` are approximate: the distribution that they come from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub approximation: Option<Approximation>,
}

/// Corrections over several contrasts or inputs at once.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Pooled {
    #[serde(flatten)]
    pub family_wise: FamilyWise,
    /// p adjusted for the false discovery rate among them all, where there is an uncorrected p.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p_fdr: Option<Map>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Corrections {
    #[serde(flatten)]
    pub own: FamilyWise,
    /// With `acrossContrasts`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub across_contrasts: Option<Pooled>,
    /// With `acrossInputs`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub across_inputs: Option<Pooled>,
    /// With both of these.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub across_both: Option<Pooled>,
}

/// Family-wise error control by the null distribution of the least uncorrected p.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct MinP {
    /// p corrected for the family-wise error rate.
    pub p_fwe: Map,
    /// An uncorrected p below this has `pFwe` ≤ `alpha`.
    pub threshold: f64,
    /// The number of locations with `pFwe` ≤ `alpha`.
    pub significant: usize,
    /// The least uncorrected p in each shuffle, the unshuffled data first.
    pub null_minima: Array<f64>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct PointwiseResult {
    /// Uncorrected p.
    pub p: Map,
    /// p adjusted for the false discovery rate.
    pub p_fdr: Map,
    /// The largest uncorrected p whose `pFdr` ≤ `alpha`, or null if there is none.
    pub fdr_threshold: Option<f64>,
    /// With `parametric`: uncorrected p if the errors are normal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p_parametric: Option<Map>,
    /// With `stepDown`: p corrected for the family-wise error rate by stepping down, within this contrast.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p_step_down: Option<Map>,
    /// With `minP`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_p: Option<MinP>,
    #[serde(flatten)]
    pub corrections: Corrections,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SpatialResult {
    /// The observed value at each location. With `nonstationary` it is divided by its null mean there.
    pub statistic: Map,
    #[serde(flatten)]
    pub corrections: Corrections,
    /// With `tfceP`: TFCE's uncorrected p.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p: Option<Map>,
    /// `p` adjusted for the false discovery rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p_fdr: Option<Map>,
    /// For TFCE.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parameters: Option<TfceParameters>,
}

/// TFCE's settings, with the defaults that suit the data filled in.
#[derive(Clone, Copy, Serialize, JsonSchema)]
pub struct TfceParameters {
    /// The height exponent, H.
    pub height: f64,
    /// The extent exponent, E.
    pub extent: f64,
    /// The neighbours of a voxel.
    pub connectivity: u32,
}
