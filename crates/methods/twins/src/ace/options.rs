//! The options of `twinAce`.

use job::DEFAULT_SEED;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::TwinModel;
use crate::inference::InferenceOptions;
use crate::study::StudyOptions;

/// Fits a twin model by maximum likelihood or REML at every voxel, vertex or column, for maps of heritability.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "TwinAceOptions", extend("required" = ["data"]))]
#[schemars(extend("x-common" = ["data", "mask", "covariates", "family", "zygosity", "formula", "model", "shuffles"]))]
pub struct Options {
    #[serde(flatten)]
    pub study: StudyOptions,

    /// The variances: additive genetic (A), shared (C) or dominant (D), and unique (E). Twins alone cannot give both C
    /// and D.
    #[schemars(extend("x-group" = "Fit"))]
    pub model: TwinModel,
    /// Maximise the restricted likelihood, which allows for the coefficients' degrees of freedom.
    pub reml: bool,
    /// Let A, C and D be negative. Their tests then look both ways.
    pub unbounded: bool,
    /// First smooth each map by a Gaussian of this FWHM, in mm or in a curve's units. That biases the variances.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub fwhm: Option<f64>,
    /// Also fit all five models, and compare them by AIC. Default: yes, for up to 5,000 locations.
    pub compare: Option<bool>,
    /// Give profile-likelihood intervals of the variances and their shares. Default: yes, for up to 5,000 locations.
    pub intervals: Option<bool>,

    #[serde(flatten)]
    pub inference: InferenceOptions,
    /// Correct the test of A for the family-wise error rate by so many shuffles of zygosity among the pairs, counting
    /// the true labels.
    #[schemars(range(max = 1_000_000))]
    pub shuffles: u32,
    /// The seed of the shuffles.
    pub seed: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            study: StudyOptions::default(),
            model: TwinModel::Ace,
            reml: false,
            unbounded: false,
            fwhm: None,
            compare: None,
            intervals: None,
            inference: InferenceOptions::default(),
            shuffles: 0,
            seed: DEFAULT_SEED,
        }
    }
}
