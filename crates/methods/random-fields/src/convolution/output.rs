//! The result of convolution-field inference.

use job::schema::{AddedTable, Table};
use job::{Map, Real, Warning};
use resampling::Tail;
use schemars::JsonSchema;
use serde::Serialize;

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "ConvolutionRftResult")]
pub struct Output {
    /// What is tested.
    pub name: String,
    /// `t` or `F`.
    #[serde(rename = "type")]
    pub kind: &'static str,
    /// Which effects were looked for.
    pub tail: Tail,
    /// The residual degrees of freedom; for F, the numerator's come first.
    pub df: Vec<f64>,
    /// The number of subjects.
    pub subjects: usize,
    /// The number of voxels, whose boxes together are the domain.
    pub locations: usize,
    /// 1 at those voxels. Elsewhere statistics are 0 and p-values are 1.
    pub mask: Map,
    /// The statistic of the smoothed data at each voxel's centre.
    pub statistic: Map,
    /// Its largest value in each voxel's box, turned by the tail. It is found by optimisation at the peaks and wherever
    /// that could decide significance, and on the fine grid elsewhere.
    pub supremum: Map,
    /// The corrected p of `supremum`.
    pub p_fwe: Map,
    /// `statistic` at the significant voxels, and 0 elsewhere.
    pub thresholded: Map,
    /// Values above this have a corrected p of at most `alpha`.
    pub threshold: f64,
    /// The number of voxels whose boxes reach above it.
    pub significant: usize,
    /// The largest value anywhere in the domain, turned by the tail.
    pub maximum: f64,
    /// The Lipschitz-Killing curvatures L₀ to L₃.
    pub lkc: [f64; 4],
    /// The same as resel counts, R₀ to R₃.
    pub resels: [f64; 4],
    /// L₀ to L₃ of the domain itself, with the voxel as the unit of length.
    pub domain_lkc: [f64; 4],
    /// The fields' smoothness along each axis, from their mean Λ.
    pub fwhm_mm: Vec<Real>,
    /// The same in voxels.
    pub fwhm_voxels: Vec<Real>,
    /// Resels per voxel.
    pub rpv: Map,
    /// The local maxima that are significant or pass `peakP`, and always the highest. The strongest come first.
    pub peaks: Table<FieldPeakRow>,
    /// Whether every search for a maximum came to rest.
    pub converged: bool,
    /// With `points`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub points: Option<Table<FieldPointRow>>,
    /// With `saveFine`: an image of the statistic on the fine grid around the mask, and NaN outside the domain.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fine: Option<Map>,
    /// For the SDK, which makes that image: its shape and affine.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(skip)]
    pub fine_grid: Option<([usize; 3], [[f64; 4]; 4])>,
    /// For a table of curves: the maps side by side, with a named row per point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variables: Option<AddedTable>,
    /// What did not stop the analysis but bears on how to read it.
    pub warnings: Vec<Warning>,
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct FieldPeakRow {
    /// The statistic at the peak.
    pub peak: f64,
    /// Its uncorrected p.
    pub p: f64,
    /// Its corrected p.
    pub p_fwe: f64,
    /// Its position in world mm, left to right, or along a curve.
    pub x: f64,
    /// Back to front.
    pub y: f64,
    /// Bottom to top.
    pub z: f64,
    /// Whether it lies on the domain's boundary.
    pub on_boundary: bool,
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct FieldPointRow {
    /// The statistic there.
    pub statistic: f64,
    /// Its derivative along the image's first axis, per mm.
    pub slope_i: f64,
    /// Along the second.
    pub slope_j: f64,
    /// Along the third.
    pub slope_k: f64,
    /// For t: the contrast's estimate from the smoothed data. The kernel's integral is 1.
    pub effect: Option<f64>,
    /// Its derivative along the image's first axis, per mm.
    pub effect_slope_i: Option<f64>,
    /// Along the second.
    pub effect_slope_j: Option<f64>,
    /// Along the third.
    pub effect_slope_k: Option<f64>,
    /// Resels per voxel there.
    pub rpv: f64,
}
