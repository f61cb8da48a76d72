//! The options of `reverseInference`.

use job::{DEFAULT_SEED, Result};
use mcmc::Schedule;
use meta::corpus::CorpusOptions;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::method::Method;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(inline)]
pub enum Estimator {
    Refit,
    Importance,
    RawImportance,
}

/// Learns to tell a study's type from its foci, and measures how well that works on publications that it has not seen.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "ReverseInferenceOptions")]
#[schemars(extend("required" = ["foci", "group"], "x-common" = ["foci", "group", "levels", "publication", "method"]))]
pub struct Options {
    #[serde(flatten)]
    pub corpus: CorpusOptions,
    /// The model of each type's foci. `naiveBayes` is the baseline, on MKDA's maps.
    #[schemars(extend("x-group" = "Classifier"))]
    pub method: Method,
    /// The probability of each type before the foci are seen: in the order of `levels`, or else sorted by name. Default: equal.
    pub priors: Option<Vec<f64>>,
    /// Make the single focus impact maps.
    pub impact: bool,
    /// For `naiveBayes`: a voxel is active within so many mm of a focus.
    #[schemars(extend("exclusiveMinimum" = 0, "maximum" = 100))]
    pub radius: f64,
    /// For `naiveBayes`: ignore voxels that are active in a smaller share of the experiments.
    #[schemars(range(min = 0, max = 1))]
    pub min_rate: f64,
    /// For `cbmr`: the distance between knots, in mm.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub spacing: f64,
    /// A column that names each experiment's publication, which is then left out whole. Default: each is its own.
    #[schemars(extend("x-group" = "Accuracy"))]
    pub publication: Option<String>,
    /// What the SDK makes of that column.
    #[serde(skip_serializing)]
    #[schemars(skip)]
    pub publications: Option<Vec<usize>>,
    /// `refit` fits again without each fold. `importance` reweights one fit, and refits where that fails. `rawImportance`
    /// never refits, and is optimistic.
    pub estimator: Estimator,
    /// The number of folds. With at least as many as publications, each is left out alone.
    #[schemars(range(min = 2, max = 1_000_000))]
    pub folds: usize,
    /// The chains of the fit to all experiments. A fold has one.
    #[schemars(range(min = 1, max = 1000), extend("x-group" = "Chains"))]
    pub chains: usize,
    /// The draws that are kept from each chain. This and the next two default to a short chain for the method.
    #[schemars(range(min = 4, max = 100_000))]
    pub draws: Option<usize>,
    /// The sweeps of each chain before its first draw.
    #[schemars(range(max = 1_000_000_000))]
    pub warmup: Option<usize>,
    /// The sweeps from one draw to the next.
    #[schemars(range(min = 1, max = 1_000_000))]
    pub thin: Option<usize>,
    /// The seed of the folds and the chains.
    pub seed: u32,
    #[serde(flatten)]
    pub gamma_field: gamma_field::Priors,
    #[serde(flatten)]
    pub cluster_process: cluster_process::Priors,
    #[serde(flatten)]
    pub lgcp: lgcp::Priors,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            corpus: CorpusOptions::default(),
            method: Method::GammaField,
            priors: None,
            impact: true,
            radius: 10.0,
            min_rate: 0.0,
            spacing: 20.0,
            publication: None,
            publications: None,
            estimator: Estimator::Refit,
            folds: 5,
            chains: 2,
            draws: None,
            warmup: None,
            thin: None,
            seed: DEFAULT_SEED,
            gamma_field: gamma_field::Priors::default(),
            cluster_process: cluster_process::Priors::default(),
            lgcp: lgcp::Priors::default(),
        }
    }
}

impl Options {
    /// A method that draws no samples has one chain of one draw.
    pub fn schedule(&self) -> Result<Schedule> {
        let Some(Schedule { draws, warmup, thin, .. }) = self.method.schedule() else {
            return Ok(Schedule { chains: 1, draws: 1, warmup: 0, thin: 1, seed: self.seed });
        };
        Schedule {
            chains: self.chains,
            draws: self.draws.unwrap_or(draws),
            warmup: self.warmup.unwrap_or(warmup),
            thin: self.thin.unwrap_or(thin),
            seed: self.seed,
        }
        .checked()
    }
}
