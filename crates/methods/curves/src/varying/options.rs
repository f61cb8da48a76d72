//! The options of the varying-coefficient model, and the hypotheses that they state.

use job::schema::MatrixInput;
use job::{Code, Result, refuse};
use linear::{GivenMatrix, Stated};
use numeric::Matrix;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{CurveOptions, Curves, Hypothesis, Null};

/// Fits effects that vary along a curve, such as a tract profile, and tests them with bands and p-values.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "VaryingCoefficientsOptions", extend("required" = ["data"]))]
#[schemars(extend("x-common" = ["data", "covariates", "formula", "test", "draws"]))]
pub struct Options {
    #[serde(flatten)]
    pub curves: CurveOptions,
    /// The model, such as `~ group + age`. Each of its coefficients is a curve. Default: the mean alone.
    #[schemars(extend("x-group" = "Design"))]
    pub formula: Option<String>,
    /// A column of groups, which is added to the model as a factor, and tested unless `test` says otherwise.
    pub group: Option<String>,
    /// Keep only the subjects in these levels of `group`.
    pub levels: Option<Vec<String>>,
    /// The level of a factor that comes first, as `level` or `column=level`. Default: the first in sorted order.
    pub reference: Option<Vec<String>>,
    /// A design matrix with a row per analysed subject, in place of `formula`.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub design: Option<GivenMatrix>,

    /// The terms to test together, or `intercept`. Default: each term in turn.
    #[schemars(extend("x-group" = "Tests"))]
    pub test: Option<Vec<String>>,
    /// Also test, for each of these terms, that its coefficients do not change along the curve.
    pub constant: Option<Vec<String>>,
    /// In place of `test`: a row per test, with a weight per column of the design.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub contrasts: Option<GivenMatrix>,
    /// Joint tests: a row for each, with a 1 for each row of `contrasts` that it covers, and else 0.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub f_tests: Option<GivenMatrix>,
    /// What the tested effect is under the null hypothesis: a number, or one per node; in one row, or one per row of
    /// the contrast. Default: 0.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub null_value: Option<GivenMatrix>,
    /// The family-wise error rate along each curve, and 1 less the bands' coverage.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub alpha: f64,

    /// The degree of the local polynomials.
    #[schemars(range(max = 10), extend("x-group" = "Smoothing"))]
    pub order: u32,
    /// Of the coefficients, in the positions' units; 0 for no smoothing. Default: by leaving out each subject.
    #[schemars(range(min = 0))]
    pub bandwidth: Option<f64>,
    /// Of the subjects' curves. Default: by generalised cross-validation.
    #[schemars(range(min = 0))]
    pub subject_bandwidth: Option<f64>,

    /// The number of wild bootstrap draws.
    #[schemars(range(min = 1, max = 1_000_000), extend("x-group" = "Bootstrap"))]
    pub draws: u32,
    /// `split`, as in FADTTS, gives a subject's smooth curve one multiplier and its noise one per node. `whole` gives
    /// its whole residual curve one.
    pub multipliers: Multiplied,
    /// Seed of the draws.
    pub seed: u32,

    /// Of the design's columns.
    #[schemars(skip)]
    pub names: Vec<String>,
    /// What the SDK makes of `test` and `constant`.
    #[serde(skip_serializing)]
    #[schemars(skip)]
    pub term_tests: Vec<TermTest>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Multiplied {
    Split,
    Whole,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TermTest {
    pub name: String,
    pub contrast: GivenMatrix,
    pub is_constant: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            curves: CurveOptions::default(),
            formula: None,
            group: None,
            levels: None,
            reference: None,
            design: None,
            test: None,
            constant: None,
            contrasts: None,
            f_tests: None,
            null_value: None,
            alpha: 0.05,
            order: 1,
            bandwidth: None,
            subject_bandwidth: None,
            draws: 1000,
            multipliers: Multiplied::Split,
            seed: job::DEFAULT_SEED,
            names: Vec::new(),
            term_tests: Vec::new(),
        }
    }
}

impl Options {
    /// Each with its name. `nodes` are those of `curves` that are fitted.
    pub fn hypotheses(&self, curves: &Curves, nodes: &[usize]) -> Result<Vec<(String, Hypothesis)>> {
        let mut all = Vec::new();
        if self.contrasts.is_some() {
            let stated = Stated::new(false, self.design.as_ref(), self.contrasts.as_ref(), curves.subjects())?;
            let joint = self.f_tests.as_ref().map(|given| stated.f_tests(given)).transpose()?.unwrap_or_default();
            all.extend(stated.t_contrasts().into_iter().chain(joint).map(|(name, contrast)| (name, contrast, false)));
        }
        for TermTest { name, contrast, is_constant } in &self.term_tests {
            all.push((name.clone(), contrast.checked(Code::InvalidContrast, "test")?, *is_constant));
        }
        let stated = |(name, contrast, is_constant): (String, Matrix, bool)| {
            let null = if is_constant { Null::Constant } else { self.null(&name, contrast.rows(), curves, nodes)? };
            Hypothesis::new(&name, contrast, null).map(|own| (name, own))
        };
        all.into_iter().map(stated).collect()
    }

    fn null(&self, name: &str, rank: usize, curves: &Curves, nodes: &[usize]) -> Result<Null> {
        let Some(given) = &self.null_value else { return Ok(Null::Zero) };
        let mut given = given.checked(Code::InvalidOption, "nullValue")?;
        let fits = |own: &Matrix| [1, rank].contains(&own.rows()) && [1, curves.nodes()].contains(&own.columns());
        if !fits(&given) && fits(&given.transposed()) {
            given = given.transposed();
        }
        let (rows, columns) = (given.rows(), given.columns());
        if !fits(&given) {
            refuse!(
                SizeMismatch,
                ["nullValue"],
                "`nullValue` is {rows} × {columns}, but \"{name}\" has rank {rank} and the curves have {} nodes. \
                 Give one number, or one per node.",
                curves.nodes()
            );
        }
        Ok(Null::Equals(Matrix::from_fn(rank, nodes.len(), |j, m| given[(j % rows, nodes[m] % columns)])))
    }
}
