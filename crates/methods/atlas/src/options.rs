//! The options and the result of `buildAtlas`.

use job::schema::{Numbers, Table};
use job::{Array, Warning};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use space::Affine;

use crate::LocalTcm;

job::inputs! {
    LabelVolumesInput "files";
}

job::added! {
    ImageType "Image";
    LocalTcmType "LocalTcm";
}

/// The label volumes, with the SDK's mapping applied.
#[derive(Deserialize)]
pub struct Subjects {
    pub shape: [usize; 3],
    pub affine: Affine,
    /// Each voxel's tissue, one subject after another.
    pub values: Array<u8>,
    pub names: Vec<String>,
    /// Each one's name and labels.
    pub tissues: Vec<(String, String)>,
}

/// Makes a tissue atlas and a local tissue correlation map from aligned label volumes.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "BuildAtlasOptions")]
#[schemars(extend("required" = ["data"], "x-common" = ["data", "tissues", "fwhm", "voxelSize", "mirror"]))]
pub struct Options {
    /// A label volume per subject, in one file or several, aligned and on one grid.
    #[serde(skip_serializing)]
    #[schemars(with = "LabelVolumesInput", extend("x-group" = "Data"))]
    pub data: Option<Subjects>,
    /// Each tissue with its labels, in order: `gm=2`, `csf=1+8`, `soft=4-6`, or `air=*` for all others. Default: a tissue for each label, with 0 last.
    pub tissues: Option<Vec<String>>,
    /// The atlas's voxel size in mm, rounded along each axis to a whole number of the data's voxels.
    #[schemars(extend("x-group" = "Atlas", "exclusiveMinimum" = 0, "maximum" = 50))]
    pub voxel_size: f64,
    /// Smooths the atlas, in mm. The local map is not smoothed.
    #[schemars(range(min = 0, max = 50))]
    pub fwhm: f64,
    /// Count each subject's mirror image about x = 0 too.
    pub mirror: bool,
    /// Make the local tissue correlation map, for `segmentHead`.
    pub local_tcm: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { data: None, tissues: None, voxel_size: 2.0, fwhm: 4.0, mirror: false, local_tcm: true }
    }
}

#[derive(Serialize)]
#[serde(tag = "kind", rename = "image", bound = "Array<T>: Serialize")]
pub struct Image<T> {
    pub shape: Vec<usize>,
    pub affine: Affine,
    pub data: Array<T>,
}

#[derive(Clone, Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct AtlasTissue {
    pub tissue: String,
    /// The data's labels that it stands for.
    pub labels: String,
    /// The mean over subjects.
    pub volume_ml: f64,
}

#[derive(Clone, Default, Serialize, JsonSchema)]
pub struct AtlasSubject {
    pub subject: String,
    /// The share of voxels that have the commonest tissue, of those where it or the subject's is not the background.
    pub agreement: f64,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "BuildAtlasResult")]
pub struct Output {
    /// A volume of probabilities for each tissue. They sum to 1.
    #[schemars(with = "ImageType")]
    pub atlas: Image<f32>,
    /// The commonest tissue before smoothing, from 1.
    #[schemars(with = "ImageType")]
    pub labels: Image<u8>,
    /// The counts of neighbouring tissues, by voxel and direction.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "LocalTcmType", default)]
    pub local_tcm: Option<LocalTcm>,
    /// Over all subjects, the share of the column's tissue's face neighbours that are the row's tissue.
    pub neighbours: Numbers,
    /// In the atlas's order.
    pub tissues: Table<AtlasTissue>,
    /// How well each subject agrees with the rest.
    pub subjects: Table<AtlasSubject>,
    pub warnings: Vec<Warning>,
}
