//! The options of functional PCA.

use linear::GivenMatrix;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::CurveOptions;

/// Finds the main ways in which subjects' curves differ, with each subject's scores.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "FunctionalPcaOptions", extend("required" = ["data"]))]
#[schemars(extend("x-common" = ["data", "columns", "select"]))]
pub struct Options {
    #[serde(flatten)]
    pub curves: CurveOptions,
    /// Covariates to remove at each node first, such as `~ age + sex`. Default: the mean alone.
    pub formula: Option<String>,

    /// Divide each node by its standard deviation, as for traits in different units.
    #[schemars(extend("x-group" = "Smoothing"))]
    pub standardize: bool,
    /// The degree of the local polynomials.
    #[schemars(range(max = 10))]
    pub order: u32,
    /// In the positions' units; 0 for no smoothing. Default: by generalised cross-validation, or 0 for columns whose
    /// names give no positions.
    #[schemars(range(min = 0))]
    pub bandwidth: Option<f64>,

    /// How to choose the number of components: by their share of the variance, AIC, BIC, cross-validation or parallel
    /// analysis.
    #[schemars(extend("x-group" = "Components"))]
    pub select: Selection,
    /// Keep this many, whatever `select` finds.
    #[schemars(range(min = 1))]
    pub components: Option<u32>,
    /// The share of the variance to explain.
    #[schemars(extend("exclusiveMinimum" = 0, "maximum" = 1))]
    pub share: f64,

    /// The most shuffles. They stop once the number of components is decided.
    #[schemars(range(min = 1, max = 1_000_000), extend("x-group" = "Parallel analysis"))]
    pub shuffles: u32,
    /// Run them all, for precise p-values.
    pub all_shuffles: bool,
    /// Leading components are kept while their p is at most this.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub alpha: f64,
    /// The column of family IDs. Whole families of equal size are then shuffled.
    pub family: Option<String>,
    /// Seed of the shuffles.
    pub seed: u32,

    #[serde(skip_serializing)]
    #[schemars(skip)]
    pub design: Option<GivenMatrix>,
    #[schemars(skip)]
    pub families: Option<Vec<u32>>,
    /// For each set, whether its columns are traits, whose order means nothing.
    #[schemars(skip)]
    pub are_traits: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Selection {
    Share,
    Aic,
    Bic,
    Cv,
    Parallel,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            curves: CurveOptions::default(),
            formula: None,
            standardize: false,
            order: 1,
            bandwidth: None,
            select: Selection::Share,
            components: None,
            share: 0.85,
            shuffles: 1000,
            all_shuffles: false,
            alpha: 0.05,
            family: None,
            seed: job::DEFAULT_SEED,
            design: None,
            families: None,
            are_traits: Vec::new(),
        }
    }
}
