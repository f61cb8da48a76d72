//! The result.

use job::schema::{AddedMeshes, AddedTable, Table};
use job::{Map, Real, Warning};
use resampling::Tail;
use schemars::JsonSchema;
use serde::Serialize;
use space::Place;

use crate::options::{Effect, Split, ThresholdBy};

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "PeakEffectSizeResult")]
pub struct Output {
    /// What was tested.
    pub contrast: String,
    /// What the estimates are of.
    pub effect: Effect,
    /// The effects that were looked for.
    pub tail: Tail,
    /// The number of subjects.
    pub subjects: usize,
    /// The degrees of freedom of t, or the two of F.
    pub df: Vec<f64>,
    /// The number of locations that were searched.
    pub locations: usize,
    /// 1 at those locations.
    pub mask: Map,
    /// The map whose peaks were sought: t, F or the mean.
    pub statistic: Map,
    /// What its peaks, turned by the tail, had to exceed.
    pub threshold: Real,
    /// How that was found. Absent if it was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub threshold_by: Option<ThresholdBy>,
    /// The number of resamples.
    pub draws: usize,
    /// The peaks, highest first.
    pub peaks: Table<EffectPeak>,
    /// The estimates by data-splitting, which finds its own peaks. Absent if there was no split.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub split: Option<SplitEstimates>,
    /// The power that the sample sizes are for.
    pub power: f64,
    /// And their level at one location.
    pub power_alpha: f64,
    /// The power of a new study at the highest peak, by its size.
    pub power_curve: Table<PeakPower>,
    /// With `truth`: each `method`'s number of `peaks`, and the `bias`, `sd` and `rmse` of its estimates there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub errors: Option<AddedTable>,
    /// With `mesh`: the surfaces, for the report.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meshes: Option<AddedMeshes>,
    /// What did not stop the analysis but bears on how to read it.
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Default, Serialize, JsonSchema)]
pub struct Position {
    /// The position in world mm, left to right; or along a curve.
    #[serde(skip_serializing_if = "Option::is_none")]
    x: Option<f64>,
    /// Back to front.
    #[serde(skip_serializing_if = "Option::is_none")]
    y: Option<f64>,
    /// Bottom to top.
    #[serde(skip_serializing_if = "Option::is_none")]
    z: Option<f64>,
    /// The first voxel index, or the point of a curve, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    i: Option<usize>,
    /// The second.
    #[serde(skip_serializing_if = "Option::is_none")]
    j: Option<usize>,
    /// The third.
    #[serde(skip_serializing_if = "Option::is_none")]
    k: Option<usize>,
    /// The vertex or face of a mesh, or the node of a graph, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    vertex: Option<usize>,
    /// The part of a CIFTI file that it lies in.
    #[serde(skip_serializing_if = "Option::is_none")]
    structure: Option<String>,
}

impl From<Place<'_>> for Position {
    fn from(place: Place) -> Self {
        let [x, y, z] = [0, 1, 2].map(|axis| place.world.map(|world| world[axis]));
        let [i, j, k] = [0, 1, 2].map(|axis| place.voxel.map(|voxel| voxel[axis]));
        Self { x, y, z, i, j, k, vertex: place.node, structure: place.structure.map(str::to_owned) }
    }
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct EffectPeak {
    /// From 1, the highest.
    pub rank: usize,
    #[serde(flatten)]
    pub position: Position,
    /// t, F or the mean.
    pub statistic: f64,
    /// The effect as the data show it. Cohen's d is divided by its small-sample factor.
    pub circular: f64,
    /// What selection added to it. Null if no resample had a peak of this rank.
    pub bias: Option<f64>,
    /// `circular` less `bias`.
    pub corrected: Option<f64>,
    /// The standard error that the number of resamples leaves in `corrected`. It is not the sampling error.
    pub monte_carlo_error: Option<f64>,
    /// The subjects that a new study needs by the corrected effect. Null if no effect is left.
    pub subjects: Option<u32>,
    /// And by the circular one.
    pub circular_subjects: Option<u32>,
    /// Beside Cohen's d: the mean as the data show it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub circular_mean: Option<f64>,
    /// And corrected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub corrected_mean: Option<f64>,
    /// With `truth`: its value here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub truth: Option<f64>,
    /// The number of resamples that had a peak of this rank.
    pub draws: usize,
    /// `no effect left` if the correction passes 0; `out of order` if it lifts this peak over the one above.
    pub note: Option<String>,
}

/// The estimates from half of the subjects, at the peaks that the other half found.
#[derive(Serialize, JsonSchema)]
pub struct SplitEstimates {
    /// How the subjects were divided.
    pub by: Split,
    /// The threshold of the half that found the peaks.
    pub threshold: Real,
    /// Its peaks, highest first.
    pub peaks: Table<SplitEffectPeak>,
}

#[derive(Default, Serialize, JsonSchema)]
pub struct SplitEffectPeak {
    /// From 1, the highest.
    pub rank: usize,
    #[serde(flatten)]
    pub position: Position,
    /// t, F or the mean in the half that found the peak.
    pub statistic: f64,
    /// The effect in the other half. Null if that has no variance here.
    pub estimate: Option<f64>,
    /// The subjects that a new study needs by it.
    pub subjects: Option<u32>,
    /// Beside Cohen's d: the mean in the other half.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean: Option<f64>,
    /// With `truth`: its value here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub truth: Option<f64>,
}

#[derive(Default, Serialize, JsonSchema)]
pub struct PeakPower {
    /// The size of the new study.
    pub subjects: u32,
    /// Its power if the circular effect were true.
    pub circular: f64,
    /// And if the corrected one is.
    pub corrected: Option<f64>,
}
