//! The result of `reverseInference`.

use job::{Map, Warning};
use mcmc::ChainSummary;
use meta::corpus::CorpusSummary;
use point_process::StoredFit;
use schemars::JsonSchema;
use serde::Serialize;

use crate::method::Method;
use crate::options::Estimator;
use crate::verdicts::{Scores, Verdicts};

/// One type of study.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct StudyType {
    /// Its name.
    pub name: String,
    /// Its prior probability.
    pub prior: f64,
    /// How much one more focus at a voxel changes its probability. Not for naive Bayes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub impact: Option<Map>,
    /// For naive Bayes: its probability, given only that a voxel is active.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub given_active: Option<Map>,
}

impl StudyType {
    pub fn all(names: &[String], priors: &[f64]) -> Vec<Self> {
        let one =
            |(name, &prior): (&String, &f64)| Self { name: name.clone(), prior, impact: None, given_active: None };
        names.iter().zip(priors).map(one).collect()
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "ReverseInferenceResult")]
pub struct Output {
    #[serde(flatten)]
    pub scores: Scores,
    /// The model of the foci.
    pub method: Method,
    /// How experiments were left out.
    pub estimator: Estimator,
    /// The number of refits.
    pub folds: usize,
    /// The number of publications.
    pub publications: usize,
    /// The types.
    pub groups: Vec<StudyType>,
    #[serde(flatten)]
    pub verdicts: Verdicts,
    #[serde(flatten)]
    pub chains: ChainSummary,
    /// The classifier, fitted to all experiments: one for each chain.
    pub fits: Vec<StoredFit>,
    #[serde(flatten)]
    pub summary: CorpusSummary,
    /// What did not stop the analysis but bears on how to read it.
    pub warnings: Vec<Warning>,
}
