//! The options of convolution-field inference.

use job::schema::MatrixInput;
use linear::GivenMatrix;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use space::convolution::KernelShape;

use crate::study::StudyOptions;

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Smoothing {
    /// The FWHM of the kernel that makes the fields, in mm: one number, or one per axis. It adds to any smoothing
    /// that the data already have.
    #[schemars(extend("x-group" = "Fields"))]
    pub fwhm: Option<Vec<f64>>,
    /// A Gaussian kernel, or (1 − x²)⁴.
    pub kernel: KernelShape,
    /// The points of the fine grid between two voxels. It must be odd.
    #[schemars(range(min = 1, max = 99))]
    pub resolution: u32,
    /// First make the noise Gaussian, by its pooled quantiles. For one sample with symmetric, heavy-tailed noise.
    pub gaussianize: bool,
}

impl Default for Smoothing {
    fn default() -> Self {
        Self { fwhm: None, kernel: KernelShape::Gaussian, resolution: 1, gaussianize: false }
    }
}

/// Finds where an effect is by random field theory, at the nominal error rate and with no shuffles.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "ConvolutionRftOptions", extend("required" = ["data", "fwhm"]))]
#[schemars(extend("x-common" = ["data", "mask", "covariates", "formula", "test", "oneSample", "fwhm", "gaussianize"]))]
pub struct Options {
    #[serde(flatten)]
    pub study: StudyOptions,
    #[serde(flatten)]
    pub smoothing: Smoothing,
    /// The family-wise error rate.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1, "x-group" = "Inference"))]
    pub alpha: f64,
    /// The table also lists the peaks whose uncorrected p is below this.
    #[schemars(extend("exclusiveMinimum" = 0, "maximum" = 0.5))]
    pub peak_p: f64,
    /// Also give the fields and their gradients at these points: a row each, in world mm.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub points: Option<GivenMatrix>,
    /// Also give the statistic on the fine grid.
    pub save_fine: bool,
}

impl Default for Options {
    fn default() -> Self {
        let (study, smoothing) = (StudyOptions::default(), Smoothing::default());
        Self { study, smoothing, alpha: 0.05, peak_p: 0.001, points: None, save_fine: false }
    }
}
