//! The options of the global test.

use curves::{CurveOptions, Curves};
use genetics::ScanOptions;
use job::schema::MatrixInput;
use job::{Code, Result, refuse};
use linear::GivenMatrix;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::sphere::Tabling;

/// Tests whether a covariate, or each variant of the genome, acts on a curve anywhere.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "CurveGlobalTestOptions", extend("required" = ["data"]))]
#[schemars(extend("x-common" = ["data", "columns", "covariates", "formula", "test", "genotypes"]))]
pub struct Options {
    #[serde(flatten)]
    pub curves: CurveOptions,
    /// The full model, such as `~ group + age`. In a scan, the covariates.
    #[schemars(extend("x-group" = "Model"))]
    pub formula: Option<String>,
    /// The term to test: a number, a factor with two levels, or `intercept`.
    pub test: Option<Vec<String>>,
    /// The column whose two groups are compared. Short for adding it to `formula` as a factor and testing it.
    pub group: Option<String>,
    /// Keep only the subjects in these levels of `group`.
    pub levels: Option<Vec<String>>,
    /// The level that a factor's others are compared with. Default: the first in sorted order.
    pub reference: Option<Vec<String>>,
    /// In place of `formula`: the design matrix, with a row per analysed subject.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub design: Option<GivenMatrix>,
    /// In place of `test`: one row, with a weight per column of the design.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub contrasts: Option<GivenMatrix>,
    /// The effect under the null hypothesis: a number, or one per node. Default: 0.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub null_value: Option<GivenMatrix>,
    /// A weight per node, chosen beforehand. The result then has the Wald test along it too.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub direction: Option<GivenMatrix>,

    /// The ridge penalty, or several to choose from. Default: 21 from 0.01 to 1, evenly spaced in their logarithm.
    #[schemars(extend("x-group" = "Projection"))]
    pub lambda: Option<Vec<f64>>,
    /// Choose the penalty with the least p, or with the most estimated signal to noise. The p allows for either.
    pub lambda_rule: LambdaRule,
    /// What the curves are divided by, which gives `lambda` its meaning. Default: the root of the null model's mean
    /// residual variance.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub scale: Option<f64>,
    /// The degree of the local polynomials.
    #[schemars(range(max = 10))]
    pub order: u32,
    /// In the positions' units; 0 for no smoothing. Default: by generalised cross-validation under the null model.
    #[schemars(range(min = 0))]
    pub bandwidth: Option<f64>,
    /// Another bandwidth for the subjects' curves. It needs the method `refit`.
    #[schemars(range(min = 0))]
    pub subject_bandwidth: Option<f64>,
    /// Also give each subject's smooth residual curve, and their covariance.
    pub save_curves: bool,

    /// How p is obtained: for a covariate `wild` (the default), `refit` or `sphere`; in a scan `sphere` (the default)
    /// or `mafBins`.
    #[schemars(extend("x-group" = "p-values"))]
    pub method: Option<Method>,
    /// The number of bootstrap draws for a covariate.
    #[schemars(range(min = 1, max = 1_000_000))]
    pub draws: u32,
    /// The number of draws in the table of the sphere law.
    #[schemars(range(min = 10_000, max = 10_000_000))]
    pub table_draws: u32,
    /// In a scan by `sphere`, variants with a rarer minor allele are checked against random genotypes.
    #[schemars(range(min = 0, max = 0.5))]
    pub rare_below: f64,
    /// In a scan, a binned p below this is replaced by that of the sphere law, if that is larger.
    #[schemars(range(min = 0, max = 1))]
    pub confirm_below: f64,
    /// Seed of the draws.
    pub seed: u32,

    #[serde(flatten)]
    pub scan: ScanOptions,
    /// Of the design's columns.
    #[schemars(skip)]
    pub names: Vec<String>,
    /// What the SDK makes of `test`.
    #[serde(skip_serializing)]
    #[schemars(skip)]
    pub term_tests: Vec<TermTest>,
}

#[derive(Deserialize)]
pub struct TermTest {
    pub name: String,
    pub contrast: GivenMatrix,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum LambdaRule {
    MinimumP,
    SignalToNoise,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "CurveGlobalMethod")]
pub enum Method {
    Wild,
    Refit,
    Sphere,
    MafBins,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            curves: CurveOptions::default(),
            formula: None,
            test: None,
            group: None,
            levels: None,
            reference: None,
            design: None,
            contrasts: None,
            null_value: None,
            direction: None,
            lambda: None,
            lambda_rule: LambdaRule::MinimumP,
            scale: None,
            order: 0,
            bandwidth: None,
            subject_bandwidth: None,
            save_curves: false,
            method: None,
            draws: 1000,
            table_draws: omnibus::NullTable::DRAWS as u32,
            rare_below: 0.1,
            confirm_below: 1e-4,
            seed: job::DEFAULT_SEED,
            scan: ScanOptions::default(),
            names: Vec::new(),
            term_tests: Vec::new(),
        }
    }
}

impl Options {
    pub fn only_set(&self) -> Result<Curves> {
        let mut sets = self.curves.sets()?;
        if sets.len() > 1 {
            let names = Vec::from_iter(sets.iter().take(30).map(|own| own.name.as_str())).join(", ");
            refuse!(
                InvalidOption,
                ["data"],
                "This test takes one set of curves, and there are {}: {names}. Pick one with `tracts` or `columns`, \
                 or pool them with tractFactors.",
                sets.len()
            );
        }
        Ok(sets.swap_remove(0))
    }

    pub fn tabling(&self, df: usize) -> Tabling {
        Tabling { df, draws: self.table_draws as usize, seed: self.seed }
    }

    pub fn checked_method(&self) -> Result<Method> {
        let has_two_bandwidths = self.subject_bandwidth.is_some() && self.subject_bandwidth != self.bandwidth;
        if self.scan.genotypes.is_some() {
            let stated = [
                ("subjectBandwidth", has_two_bandwidths),
                ("direction", self.direction.is_some()),
                ("saveCurves", self.save_curves),
            ];
            if let Some((name, _)) = stated.iter().find(|(_, is_set)| *is_set) {
                refuse!(InvalidOption, [], "`{name}` is for the test of a covariate, and cannot go with `genotypes`.");
            }
            return match self.method.unwrap_or(Method::Sphere) {
                Method::Wild | Method::Refit => refuse!(InvalidOption, [], "A scan's `method` is sphere or mafBins."),
                method => Ok(method),
            };
        }
        match (self.method, has_two_bandwidths) {
            (Some(Method::MafBins), _) => refuse!(InvalidOption, [], "The `method` mafBins needs `genotypes`."),
            (None | Some(Method::Refit), true) => Ok(Method::Refit),
            (_, true) => refuse!(InvalidOption, [], "A `subjectBandwidth` of its own needs the `method` refit."),
            (method, false) => Ok(method.unwrap_or(Method::Wild)),
        }
    }
}

/// One row or column with a number for each node, or one number for all.
pub fn per_node(given: &GivenMatrix, option: &'static str, nodes: usize) -> Result<Vec<f64>> {
    let given = given.checked(Code::InvalidOption, option)?;
    let (rows, columns) = (given.rows(), given.columns());
    if rows.min(columns) > 1 || ![1, nodes].contains(&(rows * columns)) {
        refuse!(
            SizeMismatch,
            [option],
            "`{option}` is {rows} × {columns}, but the curves have {nodes} nodes. Give one number, or one per node."
        );
    }
    Ok(given.values().iter().copied().cycle().take(nodes).collect())
}
