//! The options of the permutation GLM, as users give them.

use job::schema::{DataInput, MaskInput, MatrixInput};
use linear::GivenMatrix;
use resampling::{Moves, Tail};
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::dataset::Dataset;

/// Finds where an effect is, with family-wise error control, by shuffling a general linear model.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[schemars(rename = "PermutationGlmOptions", extend("required" = ["data"]))]
pub struct Options {
    /// One map per subject: a 4-D image, or a list of 3-D images.
    #[serde(skip_serializing)]
    #[schemars(with = "DataInput")]
    pub data: Option<Dataset>,
    /// Where to test: the non-zero voxels of this image. Voxels that are constant, or not finite in some subject,
    /// are always left out.
    #[serde(skip_serializing)]
    #[schemars(with = "MaskInput")]
    pub mask: IgnoredAny,
    /// Test whether the mean is zero, with no design.
    pub one_sample: bool,
    /// The design matrix, with a row per subject: an FSL `.mat` file, or plain numbers.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub design: Option<GivenMatrix>,
    /// The t contrasts, a row each, with a weight per column of the design: an FSL `.con` file, or plain numbers.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub contrasts: Option<GivenMatrix>,
    /// The F tests, a row each, with a 0 or 1 per t contrast: an FSL `.fts` file, or plain numbers.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub f_tests: Option<GivenMatrix>,
    /// Which effects a t contrast looks for: positive, negative or both. Default: `upper`.
    pub tail: Option<Tail>,
    /// The error rate of thresholds and tables.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub alpha: f64,

    /// Also test the threshold-free cluster enhancement of the map.
    pub tfce: bool,
    /// TFCE's height exponent, H.
    #[schemars(range(min = 0, max = 8))]
    pub tfce_height: f64,
    /// TFCE's extent exponent, E.
    #[schemars(range(min = 0, max = 8))]
    pub tfce_extent: f64,
    /// Neighbours of a voxel in TFCE.
    #[schemars(extend("enum" = [6, 18, 26]))]
    pub tfce_connectivity: u32,
    /// Also test the extent and mass of clusters above this value of the statistic (t or F).
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub cluster_threshold: Option<f64>,
    /// Neighbours of a voxel in clusters.
    #[schemars(extend("enum" = [6, 18, 26]))]
    pub connectivity: u32,

    /// How many shuffles to run, counting the unshuffled data. If no more than this many exist, or with 0, all are run.
    pub shuffles: u32,
    /// Permute the subjects, flip their signs, or both. Default: flip for a contrast that tests a mean, else permute.
    pub shuffle_by: Option<Moves>,
    /// Let random shuffles repeat.
    pub repeats: bool,
    /// Count a swap of two subjects as a new shuffle even when their tested regressors are equal.
    pub distinct_rows: bool,
    /// Run these shuffles: a row each, in which entry i is the design row (from 1) that subject i gets, negative to
    /// flip its sign.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub shuffles_from: Option<GivenMatrix>,
    /// Return the shuffles that were run.
    pub save_shuffles: bool,
    /// Seed of the random shuffles.
    pub seed: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            data: None,
            mask: IgnoredAny,
            one_sample: false,
            design: None,
            contrasts: None,
            f_tests: None,
            tail: None,
            alpha: 0.05,
            tfce: false,
            tfce_height: 2.0,
            tfce_extent: 0.5,
            tfce_connectivity: 6,
            cluster_threshold: None,
            connectivity: 26,
            shuffles: 5000,
            shuffle_by: None,
            repeats: false,
            distinct_rows: false,
            shuffles_from: None,
            save_shuffles: false,
            seed: job::DEFAULT_SEED,
        }
    }
}
