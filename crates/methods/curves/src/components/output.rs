//! The result of functional PCA.

use job::schema::{AddedTable, Numbers};
use job::{Array, Warning};
use schemars::JsonSchema;
use serde::Serialize;

use crate::{Bandwidth, Retained};

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "FunctionalPcaResult")]
pub struct Output {
    /// How many were analysed.
    pub subjects: usize,
    /// One for each set of curves: a tract, a measure or a file.
    pub responses: Vec<CurveComponents>,
    /// Each subject's ID, or row, and its scores in all sets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scores: Option<AddedTable>,
    /// A row per set and node: its mean, its noise variance and the eigenfunctions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nodes: Option<AddedTable>,
    /// A row per set and component: its eigenvalue and share.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spectrum: Option<AddedTable>,
    /// What did not stop the analysis but bears on how to read it.
    pub warnings: Vec<Warning>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CurveComponents {
    /// Its tract's, measure's or file's.
    pub name: String,
    /// The position of each node.
    pub grid: Array<f64>,
    /// Each node's column, for traits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub labels: Option<Vec<String>>,
    /// The mean at each node, unsmoothed.
    pub mean: Array<f64>,
    /// Of the subjects' curves.
    pub bandwidth: Bandwidth,
    /// How many were kept.
    pub components: usize,
    /// The variances of the scores, with the divisor n: all that are above zero.
    pub eigenvalues: Array<f64>,
    /// Their shares of the total.
    pub shares: Array<f64>,
    /// Those that were kept. Each has a mean square of 1 along the curve, and a mean that is not negative.
    pub eigenfunctions: Vec<Array<f64>>,
    /// A row per subject: the mean along the curve of its own times each eigenfunction.
    pub scores: Numbers,
    /// The scores over their standard deviations.
    pub factors: Numbers,
    /// A row per subject: its smooth curve, less the mean or the covariates' fit, at every node.
    pub subject_curves: Numbers,
    /// The variance of the noise around those curves.
    pub noise_variance: Array<f64>,
    /// For 1, 2, … components: the share explained, AIC, BIC or the cross-validation error. Empty for `parallel`.
    pub criterion: Array<f64>,
    /// With `select` = `parallel`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parallel: Option<ParallelSummary>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ParallelSummary {
    /// How many leading components have p ≤ `alpha`.
    pub components: usize,
    /// The leading eigenvalues of the unsmoothed curves.
    pub eigenvalues: Array<f64>,
    /// The share of shuffles, with the data as one, whose eigenvalue of the same rank reaches each.
    pub p: Array<f64>,
    /// The shuffled eigenvalues' means.
    pub means: Array<f64>,
    /// Their upper `alpha` quantiles.
    pub thresholds: Array<f64>,
    /// How many were run.
    pub shuffles: usize,
}

impl From<Retained> for ParallelSummary {
    fn from(Retained { factors, eigenvalues, p, means, thresholds, shuffles }: Retained) -> Self {
        let eigenvalues = eigenvalues[..p.len()].to_vec().into();
        Self {
            components: factors,
            eigenvalues,
            p: p.into(),
            means: means.into(),
            thresholds: thresholds.into(),
            shuffles,
        }
    }
}
