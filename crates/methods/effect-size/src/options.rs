//! The options, as users give them.

use job::schema::{MaskInput, MatrixInput, MeshInput};
use job::{Array, DEFAULT_SEED};
use linear::GivenMatrix;
use permutation::Dataset;
use random_fields::study::StudyOptions;
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

/// Corrects the effect size at every peak for the winner's curse, and gives the subjects that a new study needs.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "PeakEffectSizeOptions", extend("required" = ["data"]))]
#[schemars(extend("x-common" = ["data", "mask", "oneSample", "covariates", "formula", "test", "threshold", "effect"]))]
pub struct Options {
    #[serde(flatten)]
    pub study: StudyOptions,
    /// What the SDK makes of `data`, `mask`, `mesh` and `adjacency`.
    #[serde(skip_serializing)]
    #[schemars(skip)]
    pub dataset: Option<Dataset>,

    /// Find the peaks of the test `statistic`, or of a one-sample `mean`.
    #[schemars(extend("x-group" = "Peaks"))]
    pub peaks_of: PeaksOf,
    /// Neighbours of a voxel.
    #[schemars(extend("enum" = [6, 18, 26]))]
    pub connectivity: u32,
    /// For surface or CIFTI `data`: the surface that they lie on, one for each cortex.
    #[serde(skip_serializing)]
    #[schemars(with = "MeshInput")]
    pub mesh: IgnoredAny,
    /// Which variables of a table are neighbours, if it holds no curves: a square matrix that is not 0 for
    /// neighbours, or a row per pair with two indices from 0.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub adjacency: IgnoredAny,
    /// Keep only this many of the highest peaks. Their estimates do not change.
    #[schemars(range(min = 1))]
    pub top: Option<u32>,

    /// What a peak must exceed: t turned by `tail`, F, or the mean. Default: from `thresholdBy`.
    #[schemars(extend("x-group" = "Threshold"))]
    pub threshold: Option<f64>,
    /// How to find the threshold with a family-wise error rate of `alpha`. Default: `rft` for smooth data on a
    /// grid, else `permutation`.
    pub threshold_by: Option<ThresholdBy>,
    /// That error rate.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub alpha: f64,
    /// The number of null maps for `permutation` and `simulation`.
    #[schemars(range(min = 20, max = 1_000_000))]
    pub shuffles: u32,
    /// For `rft` and `simulation`: the FWHM of the noise in mm, for all axes or for each. Default: the residuals'.
    pub fwhm: Option<Vec<f64>>,

    /// What to estimate. Default: `cohensD` at the peaks of a one-sample t, `mean` at those of the mean, else
    /// `rSquared`, the partial R².
    #[schemars(extend("x-group" = "Estimates"))]
    pub effect: Option<Effect>,
    /// The number of bootstrap resamples.
    #[schemars(range(min = 1, max = 1_000_000))]
    pub draws: u32,
    /// Use these resamples in place of `draws`: a row each, with as many subjects' indices, from 0, as there are subjects.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub resamples_from: Option<GivenMatrix>,
    /// Seed of the resamples, shuffles and simulations.
    pub seed: u32,
    /// Which subjects find the peaks of the split estimate: the first half, every second one, or `none` for no such
    /// estimate. Default: `halves` for one sample, else `alternate`; or the other if the model cannot be fitted so.
    pub split: Option<Split>,
    /// The threshold for that half. Default: found as for all subjects; or, if `threshold` is given, the value with
    /// the same uncorrected p.
    pub split_threshold: Option<f64>,
    /// A map of the true `effect`, from a simulation or from held-out subjects, to judge the estimates by.
    #[serde(skip_serializing)]
    #[schemars(with = "MaskInput")]
    pub truth: Option<Array<f64>>,

    /// The power that the new study should have.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1, "x-group" = "The next study"))]
    pub power: f64,
    /// Its level at one location. Default: the uncorrected p of the threshold; for peaks of the mean, `alpha` over
    /// the number of locations.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub power_alpha: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(inline)]
pub enum PeaksOf {
    Statistic,
    Mean,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(inline)]
pub enum Effect {
    CohensD,
    Mean,
    RSquared,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(inline)]
pub enum ThresholdBy {
    Rft,
    Permutation,
    Simulation,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(inline)]
pub enum Split {
    Halves,
    Alternate,
    None,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            study: StudyOptions::default(),
            dataset: None,
            peaks_of: PeaksOf::Statistic,
            connectivity: 18,
            mesh: IgnoredAny,
            adjacency: IgnoredAny,
            top: None,
            threshold: None,
            threshold_by: None,
            alpha: 0.05,
            shuffles: 1000,
            fwhm: None,
            effect: None,
            draws: 1000,
            resamples_from: None,
            seed: DEFAULT_SEED,
            split: None,
            split_threshold: None,
            truth: None,
            power: 0.8,
            power_alpha: None,
        }
    }
}
