//! The options of a simulation.

use job::schema::{MaskInput, MatrixInput};
use job::{Array, DEFAULT_SEED};
use linear::GivenMatrix;
use resampling::Tail;
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::canvas::Canvas;
use super::noise::NoiseOptions;
use super::spheres::SphereOptions;
use super::statistic::FieldKind;

/// Simulates smooth random fields, with or without a signal, and the distribution of their maximum.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "SimulateFieldOptions", extend("x-common" = ["shape", "voxelSize", "fwhm", "count", "mask"]))]
pub struct Options {
    /// The number of voxels along 1, 2 or 3 axes. The first voxel lies at 0 mm. Default: the grid of `mask` or
    /// `fwhmMap`.
    #[schemars(inner(range(min = 1)), extend("x-group" = "Grid"))]
    pub shape: Option<Vec<u32>>,
    /// With `shape`: in mm, for all axes or for each. Default: 1.
    #[schemars(inner(range(min = 1e-6, max = 1e6)))]
    pub voxel_size: Option<Vec<f64>>,
    /// The fields are 0 where this image is, and their maxima are taken over the rest.
    #[serde(skip_serializing)]
    #[schemars(with = "MaskInput")]
    pub mask: IgnoredAny,
    /// What the SDK makes of the three options above.
    #[serde(skip_serializing)]
    #[schemars(skip)]
    pub canvas: Option<Canvas>,

    /// The FWHM of the Gaussian kernel in mm, for all axes or for each. Default: no smoothing.
    #[schemars(extend("x-group" = "Smoothness"))]
    pub fwhm: Option<Vec<f64>>,
    /// In place of `fwhm`: an image, or a list, of the FWHM in mm at each voxel.
    #[serde(skip_serializing)]
    #[schemars(with = "MaskInput")]
    pub fwhm_map: Option<Array<f64>>,
    /// The covariance of the noise before smoothing, with a row and a column per voxel of the mask, x fastest.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub covariance: Option<GivenMatrix>,

    #[serde(flatten)]
    pub noise: NoiseOptions,
    /// The smooth noise itself, or a field that is built from several independent ones.
    pub field: FieldKind,
    /// The degrees of freedom of that field: one number for t and χ², and two for F.
    #[schemars(inner(range(min = 1, max = 100_000)))]
    pub df: Option<Vec<u32>>,

    #[serde(flatten)]
    pub spheres: SphereOptions,

    /// The number of fields.
    #[schemars(range(min = 1, max = 20_000_000), extend("x-group" = "Fields and their maxima"))]
    pub count: u32,
    /// Return the fields. Without them only the maxima are kept, and `count` may be large.
    pub keep_fields: bool,
    /// The share of fields whose maximum may exceed the `threshold`.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub alpha: f64,
    /// Take the maximum of the field, of its negative, or of its size.
    pub tail: Tail,
    /// The same seed gives the same fields.
    pub seed: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            shape: None,
            voxel_size: None,
            mask: IgnoredAny,
            canvas: None,
            fwhm: None,
            fwhm_map: None,
            covariance: None,
            noise: NoiseOptions::default(),
            field: FieldKind::Noise,
            df: None,
            spheres: SphereOptions::default(),
            count: 1,
            keep_fields: true,
            alpha: 0.05,
            tail: Tail::Upper,
            seed: DEFAULT_SEED,
        }
    }
}
