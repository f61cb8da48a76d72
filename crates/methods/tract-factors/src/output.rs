//! The result of the common factors of tracts.

use curves::{Bandwidth, CurveTestRow, ParallelSummary};
use dense::mapped;
use genetics::{ScanKeys, ScannedTwinsRow};
use job::schema::{AddedTable, Numbers, Table};
use job::{Array, Warning};
use numeric::{Matrix, dot};
use schemars::JsonSchema;
use serde::Serialize;

use crate::model::Model;
use crate::options::Inference;
use crate::tract::Tract;

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "TractFactorsResult")]
pub struct Output {
    /// How many were analysed.
    pub subjects: usize,
    /// The number of common factors. It may be 0.
    pub factor_count: usize,
    /// The factors' sum of squares that the contrast explains. Absent if nothing was tested.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub statistic: Option<f64>,
    /// Its p. The test has no direction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p: Option<f64>,
    /// What was tested, and how.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub test: Option<FactorTest>,
    /// The same contrast in each tract on its own, by the global test of `varyingCoefficients`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub single_tracts: Option<Table<CurveTestRow>>,
    #[serde(flatten)]
    pub scan: Option<ScanKeys>,
    /// In a scan of twins: each factor's variances, fitted without any variant.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variances: Option<Table<ScannedTwinsRow>>,
    /// A PLINK phenotype file: `FID`, `IID`, `factor1`, …. Each factor has mean 0 and mean square 1.
    #[schemars(with = "AddedTable")]
    pub factors: Numbers,
    /// A row per subject, in the same order: the scores of the first tract, then those of the next.
    pub scores: Numbers,
    /// Of the scores' covariance, with the divisor n: all that are above zero.
    pub eigenvalues: Array<f64>,
    /// Their shares of the total.
    pub shares: Array<f64>,
    /// The parallel analysis, unless `factors` was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parallel: Option<ParallelSummary>,
    /// Whether the imputation of missing tracts converged, if there was one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub converged: Option<bool>,
    /// One for each tract.
    pub tracts: Vec<FactoredTract>,
    /// A row per tract: its bandwidths, its components, and the share of it that each factor explains.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explained: Option<AddedTable>,
    /// A row per tract and node: its mean, and each factor's loading.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loadings: Option<AddedTable>,
    /// What `tractFactorsPredict` scores new subjects with.
    pub model: Model,
    /// What did not stop the analysis but bears on how to read it.
    pub warnings: Vec<Warning>,
}

#[derive(Serialize, JsonSchema)]
pub struct FactorTest {
    /// The terms, with the direction of `effect`.
    pub name: String,
    /// The rank of the contrast.
    pub rank: usize,
    /// Where `p` comes from.
    pub inference: Inference,
    /// The weights of the mixture of χ²: the eigenvalues of the factors' residual covariance.
    pub weights: Array<f64>,
    /// A row per factor.
    pub effects: Table<FactorEffectRow>,
}

#[derive(Default, Serialize, JsonSchema)]
pub struct FactorEffectRow {
    /// Its name.
    pub factor: String,
    /// For a contrast of rank 1: its estimate, in standard deviations of the factor.
    pub effect: Option<f64>,
    /// The factor's part of the statistic.
    pub statistic: f64,
    /// Of its own F test, uncorrected. Missing with `family`.
    pub p: Option<f64>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct FactoredTract {
    /// Its own, or its file's.
    name: String,
    /// The position of each node.
    grid: Array<f64>,
    /// The smoothed mean profile.
    mean: Array<f64>,
    /// The root of the mean variance along the tract, by which it was divided.
    scale: f64,
    /// Of the mean.
    mean_bandwidth: Bandwidth,
    /// Of the subjects' curves.
    bandwidth: Bandwidth,
    /// How many were kept.
    components: usize,
    /// Of the scaled, smooth curves: all that are above zero.
    eigenvalues: Array<f64>,
    /// For 1, 2, … components: the share explained, AIC, BIC or the cross-validation error.
    criterion: Array<f64>,
    /// For each factor, how the profile moves with one standard deviation of it, in units of `scale`.
    loadings: Vec<Array<f64>>,
    /// For each factor, the share of the variance of the tract's scores that it explains.
    explained: Array<f64>,
}

pub fn factor_name(index: usize) -> String {
    format!("factor{}", index + 1)
}

impl FactoredTract {
    /// `part` is the tract's columns of the factors' directions, and `variance` that of its scores.
    pub fn new(tract: &Tract, part: &Matrix, eigenvalues: &[f64], variance: f64) -> Self {
        let weights = mapped(part, |j, _, own| own * eigenvalues[j].sqrt());
        let loadings = weights.times(&tract.pca.leading(tract.components));
        Self {
            name: tract.name.clone(),
            grid: tract.grid.positions.clone().into(),
            mean: tract.mean.clone().into(),
            scale: tract.scale,
            mean_bandwidth: tract.mean_bandwidth.clone(),
            bandwidth: tract.bandwidth.clone(),
            components: tract.components,
            eigenvalues: tract.pca.eigenvalues.clone().into(),
            criterion: tract.criterion.clone().into(),
            loadings: loadings.each_row().map(|own| own.to_vec().into()).collect(),
            explained: weights.each_row().map(|own| dot(own, own) / variance).collect(),
        }
    }
}
