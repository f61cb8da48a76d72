//! The options of `firstLevel`, beside those that describe the runs.

use resampling::Tail;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::options::RunsOptions;

/// The effects of a task in one subject's fMRI runs, by least squares with autoregressive prewhitening.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[schemars(rename = "FirstLevelOptions", extend("required" = ["data"]))]
#[schemars(extend("x-common" = ["data", "events", "confounds", "mask", "tr", "contrasts"]))]
pub struct Options {
    #[serde(flatten)]
    pub runs: RunsOptions,
    /// Written with the conditions' names: `face - house`, or with a name of its own, `faces = face - (house + chair) / 2`.
    /// Default: each condition against the baseline.
    #[schemars(extend("x-group" = "Inference"))]
    pub contrasts: Option<Vec<String>>,
    /// Contrasts that are tested together, with a bar between them: `face | house`. A condition's name stands for all its FIR bins.
    pub f_tests: Option<Vec<String>>,
    /// The direction of the contrasts' p-values.
    pub tail: Tail,
    /// The false discovery rate at which the report thresholds.
    pub alpha: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self { runs: RunsOptions::default(), contrasts: None, f_tests: None, tail: Tail::Upper, alpha: 0.05 }
    }
}
