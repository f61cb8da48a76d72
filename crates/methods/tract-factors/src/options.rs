//! The options of the common factors of tracts.

use curves::{ComponentRule, CurveOptions};
use genetics::{FamilyOptions, ScanOptions};
use job::schema::MatrixInput;
use linear::GivenMatrix;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Finds the factors that many tracts share, and tests them against a covariate or each variant of the genome.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "TractFactorsOptions", extend("required" = ["data"]))]
#[schemars(extend("x-common" = ["data", "covariates", "formula", "test", "genotypes"]))]
pub struct Options {
    #[serde(flatten)]
    pub curves: CurveOptions,
    /// Drop and count the subjects who lack a whole tract, or impute its scores from their other tracts.
    pub missing_tracts: MissingTracts,

    /// The model of the factors, such as `~ group + age`; in a scan, the covariates. Default: nothing is tested.
    #[schemars(extend("x-group" = "Test"))]
    pub formula: Option<String>,
    /// The terms to test together. Default: `group`, or the formula's only term.
    pub test: Option<Vec<String>>,
    /// A column of groups, which is added to the model as a factor.
    pub group: Option<String>,
    /// Keep only the subjects in these levels of `group`.
    pub levels: Option<Vec<String>>,
    /// The level of a column that comes first, as `level` or `column=level`. Default: the first in sorted order.
    pub reference: Option<Vec<String>>,
    /// A design matrix with a row per analysed subject, in place of `formula`.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub design: Option<GivenMatrix>,
    /// In place of `test`: rows with a weight per column of the design, which are tested together.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub contrasts: Option<GivenMatrix>,
    /// Where p comes from: the mixture of χ², the wild bootstrap, or Freedman-Lane permutation. Default: `mixture`, or
    /// with `family`, `bootstrap`.
    pub inference: Option<Inference>,
    /// Also test each tract on its own, with Bonferroni's correction.
    pub single_tracts: bool,
    /// The number of bootstrap draws or permutations, for the factors and for the single tracts.
    #[schemars(range(min = 1, max = 1_000_000))]
    pub draws: u32,

    /// The degree of the local polynomials: 0 is a kernel average.
    #[schemars(range(max = 10), extend("x-group" = "Smoothing"))]
    pub order: u32,
    /// Of the subjects' curves, in the positions' units; 0 for no smoothing. Default: by generalised cross-validation
    /// in each tract.
    #[schemars(range(min = 0))]
    pub bandwidth: Option<f64>,
    /// Of the mean curves. Default: `bandwidth`, or else by leaving out each subject.
    #[schemars(range(min = 0))]
    pub mean_bandwidth: Option<f64>,

    /// How to choose a tract's number of components: by their share of its variance, AIC, BIC or cross-validation.
    #[schemars(extend("x-group" = "Components of a tract"))]
    pub select: Selection,
    /// The share of each tract's variance to explain.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub share: f64,
    /// Each tract keeps its own number. Otherwise all keep the largest.
    pub per_tract: bool,
    /// In place of `select`: keep this many, or all that a tract has.
    #[schemars(range(min = 1))]
    pub components: Option<u32>,

    /// Keep this many factors. Default: by parallel analysis.
    #[schemars(range(min = 1), extend("x-group" = "Common factors"))]
    pub factors: Option<u32>,
    /// The most shuffles of parallel analysis. They stop once the number of factors is decided.
    #[schemars(range(min = 1, max = 1_000_000))]
    pub shuffles: u32,
    /// Run them all, for precise p-values.
    pub all_shuffles: bool,
    /// Leading factors are kept while their p is at most this. It is also the level of the single tracts' tests.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub alpha: f64,
    /// Which factors to scan, by their numbers: 1 for `factor1`. Default: all.
    pub scan_factors: Option<Vec<u32>>,
    /// Seed of the shuffles and draws.
    pub seed: u32,

    #[serde(flatten)]
    pub scan: ScanOptions,
    #[serde(flatten)]
    pub twins: FamilyOptions,

    /// What `contrasts` tests.
    #[serde(skip_serializing)]
    #[schemars(skip)]
    pub tested: String,
    /// A label for each subject.
    #[schemars(skip)]
    pub families: Option<Vec<u32>>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum MissingTracts {
    #[default]
    Drop,
    Impute,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(inline)]
pub enum Inference {
    Mixture,
    Bootstrap,
    Permutation,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Selection {
    Share,
    Aic,
    Bic,
    Cv,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            curves: CurveOptions::default(),
            missing_tracts: MissingTracts::Drop,
            formula: None,
            test: None,
            group: None,
            levels: None,
            reference: None,
            design: None,
            contrasts: None,
            inference: None,
            single_tracts: true,
            draws: 5000,
            order: 0,
            bandwidth: None,
            mean_bandwidth: None,
            select: Selection::Share,
            share: 0.85,
            per_tract: false,
            components: None,
            factors: None,
            shuffles: 1000,
            all_shuffles: false,
            alpha: 0.05,
            scan_factors: None,
            seed: job::DEFAULT_SEED,
            scan: ScanOptions::default(),
            twins: FamilyOptions::default(),
            tested: String::new(),
            families: None,
        }
    }
}

impl Options {
    pub fn component_rule(&self) -> ComponentRule {
        match self.select {
            Selection::Share => ComponentRule::Share(self.share),
            Selection::Aic => ComponentRule::Aic,
            Selection::Bic => ComponentRule::Bic,
            Selection::Cv => ComponentRule::CrossValidation,
        }
    }
}
