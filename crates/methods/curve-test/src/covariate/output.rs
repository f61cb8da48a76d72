//! What the test of a covariate gives.

use curves::{Pointwise, SeparateTests};
use dense::{column_gram, mapped, row_products};
use job::schema::{AddedTable, Numbers, Table};
use job::{Array, Result, Watch, refuse};
use numeric::Matrix;
use numeric::distribution::ln_upper_f;
use schemars::JsonSchema;
use serde::Serialize;

use super::Study;
use super::full_model::projected;
use crate::options::{Options, per_node};
use crate::verdict::Verdict;

/// The keys that a covariate's test adds to the result.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CovariateKeys {
    /// What was tested, with its direction. The test is two-sided.
    test: String,
    /// T at the chosen λ.
    statistic: f64,
    /// Its p, which allows for the choice.
    p: f64,
    /// The chosen λ.
    lambda: f64,
    /// A row for each λ.
    lambdas: Table<LambdaRow>,
    /// ω: the weight of each node in the projection, with a mean square of 1.
    direction: Array<f64>,
    /// The smoothed effect at each node, less `nullValue`.
    effect: Array<f64>,
    /// That effect along each eigenfunction, over `scale`.
    component_effects: Array<f64>,
    /// The standard deviation of the tested regressor, beside the others.
    regressor_sd: f64,
    /// The smoothed coefficient of each column of the design.
    coefficients: Vec<Coefficient>,
    /// A row per subject: its smoothed curve's `score` along `direction`, and what the other covariates leave
    /// of that score and of the tested regressor.
    #[schemars(with = "AddedTable")]
    scores: Numbers,
    /// The integrated test of FADTTS, by its wild bootstrap.
    fadtts: Comparison,
    /// The functional F test, with its approximate p.
    #[serde(skip_serializing_if = "Option::is_none")]
    functional_f: Option<Comparison>,
    /// The Wald test along the `direction` that was given, with its p from the F distribution.
    #[serde(skip_serializing_if = "Option::is_none")]
    wald: Option<Comparison>,
    /// With `saveCurves`: a row per subject, its smoothed residuals under the full model.
    #[serde(skip_serializing_if = "Option::is_none")]
    subject_curves: Option<Numbers>,
    /// With `saveCurves`: their covariance, with the divisor n.
    #[serde(skip_serializing_if = "Option::is_none")]
    covariance: Option<Numbers>,
}

#[derive(Default, Serialize, JsonSchema)]
#[schemars(rename = "CurveGlobalLambdaRow")]
struct LambdaRow {
    /// The ridge penalty.
    lambda: f64,
    /// T.
    statistic: f64,
    /// Its p, had this λ been fixed beforehand.
    p: f64,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "CurveGlobalCoefficient")]
struct Coefficient {
    /// Its column of the design.
    name: String,
    /// The estimate at each node.
    estimate: Array<f64>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "CurveGlobalComparison")]
struct Comparison {
    /// The test's statistic.
    statistic: f64,
    /// Its p.
    p: f64,
}

impl CovariateKeys {
    /// `statistics` has T for each of `lambdas`.
    pub(super) fn new(
        study: &Study,
        options: &Options,
        (lambdas, statistics): (&[f64], &[f64]),
        verdict: &Verdict,
        watch: &Watch,
    ) -> Result<Self> {
        let Study { model, contrast, full, .. } = study;
        let (grid, subjects) = (&model.curves.grid, model.subjects() as f64);
        let fit = Pointwise::new(&contrast.design, &model.curves)?;
        let smoothed = row_products(&contrast.shifted(&model.curves.values, &model.nodes, 1.0), &model.smoother.matrix);
        let coefficient = |(a, estimate): (usize, &[f64])| Coefficient {
            name: options.names.get(a).cloned().unwrap_or_else(|| format!("x{}", a + 1)),
            estimate: estimate.to_vec().into(),
        };
        let direction = full.direction(lambdas[verdict.chosen], grid);
        let effect = Matrix::from_fn(1, grid.nodes(), |_, m| full.effect[m] * contrast.unit_error);
        let saved = options.save_curves.then(|| mapped(&full.subject_curves, |_, _, own| own * model.scale));
        let numbers = |own: &Matrix| Numbers::new(own.columns(), own.values());
        let (fadtts, functional_f) = integrated(study, options, watch)?;
        let mut table = Table::default();
        let row = |k: usize| LambdaRow { lambda: lambdas[k], statistic: statistics[k], p: verdict.each[k] };
        table.rows.extend((0..lambdas.len()).map(row));
        Ok(Self {
            test: contrast.name.clone(),
            statistic: statistics[verdict.chosen],
            p: libm::exp(verdict.ln_p).max(f64::MIN_POSITIVE),
            lambda: lambdas[verdict.chosen],
            lambdas: table,
            effect: effect.values().iter().map(|own| own * model.scale).collect(),
            component_effects: model.pca.scores(&effect, model.components()).values().to_vec().into(),
            regressor_sd: (contrast.unit_error * subjects.sqrt()).recip(),
            coefficients: fit.coefficients(&smoothed).each_row().enumerate().map(coefficient).collect(),
            scores: numbers(&scores(study, projected(&smoothed, &direction, grid))),
            direction: direction.into(),
            fadtts,
            functional_f,
            wald: wald(study, options)?,
            subject_curves: saved.as_ref().map(numbers),
            covariance: saved.map(|own| numbers(&mapped(&column_gram(&own), |_, _, sum| sum / subjects))),
        })
    }
}

fn scores(Study { model, contrast, .. }: &Study, scores: Vec<f64>) -> Matrix {
    let mut adjusted = scores.clone();
    numeric::basis::project_out(&mut adjusted, &model.nuisance);
    let row = |i: usize| [scores[i], adjusted[i], contrast.tested[(0, i)] / contrast.unit_error];
    Matrix::from_rows(3, (0..scores.len()).map(row))
}

/// FADTTS and the functional F test, with this test's smoothing. They win where the effect follows the leading component.
fn integrated(study: &Study, options: &Options, watch: &Watch) -> Result<(Comparison, Option<Comparison>)> {
    let Study { model, contrast, .. } = study;
    let tests = SeparateTests {
        design: &contrast.design,
        name: &contrast.name,
        contrast: &contrast.weights,
        families: None,
        draws: options.draws as usize,
        seed: options.seed,
    };
    let bandwidths = [model.bandwidth.value, options.subject_bandwidth.unwrap_or(model.bandwidth.value)];
    let table =
        tests.run_smoothed(vec![model.curves.clone()], Some((options.order, bandwidths)), &mut Vec::new(), watch)?;
    let row = &table.rows[0];
    let functional_f = row.f.zip(row.p_f).map(|(statistic, p)| Comparison { statistic, p });
    Ok((Comparison { statistic: row.statistic, p: row.p }, functional_f))
}

fn wald(Study { model, contrast, full, .. }: &Study, options: &Options) -> Result<Option<Comparison>> {
    let Some(given) = &options.direction else { return Ok(None) };
    let given = per_node(given, "direction", contrast.null_value.len())?;
    let statistic = full.wald(&Vec::from_iter(model.nodes.iter().map(|&m| given[m])), &model.curves.grid);
    if !statistic.is_finite() {
        refuse!(InvalidOption, ["direction"], "The curves do not vary along `direction`, so it cannot be tested.");
    }
    let df = (model.df() - 1) as f64;
    let ln_p = ln_upper_f(statistic * df / model.subjects() as f64, 1.0, df);
    Ok(Some(Comparison { statistic, p: libm::exp(ln_p).max(f64::MIN_POSITIVE) }))
}
