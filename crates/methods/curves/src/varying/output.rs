//! The result of the varying-coefficient model.

use std::collections::BTreeMap;

use job::schema::{AddedTable, Table};
use job::{Array, Warning};
use numeric::distribution::{ln_upper_normal, t_of_p};
use schemars::JsonSchema;
use serde::Serialize;

use super::Drawn;
use super::functional_f::FunctionalF;
use super::response::{Response, Test};
use crate::{Bands, Bandwidth, Tally, upper_quantile};
use dense::row_products;

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "VaryingCoefficientsResult")]
pub struct Output {
    /// How many were analysed.
    pub subjects: usize,
    /// The global tests of all sets of curves.
    pub tests: Table<CurveTestRow>,
    /// The stretches where a test's `pFwe` ≤ `alpha`.
    pub regions: Table<CurveTestRegionRow>,
    /// One for each set of curves: a tract, a measure or a file.
    pub responses: Vec<VaryingResponse>,
    /// What did not stop the analysis but bears on how to read it.
    pub warnings: Vec<Warning>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct VaryingResponse {
    /// Its tract's, measure's or file's.
    pub name: String,
    /// The position of each node.
    pub grid: Array<f64>,
    /// How many subjects have each node.
    pub counts: Array<f64>,
    /// Of the coefficients.
    pub bandwidth: Bandwidth,
    /// Of the subjects' curves.
    pub subject_bandwidth: Bandwidth,
    /// One for each column of the design.
    pub coefficients: Vec<VaryingCoefficient>,
    /// The variance of the subjects' smooth curves at each node.
    pub subject_variance: Array<f64>,
    /// That of the noise around them.
    pub noise_variance: Array<f64>,
    /// One for each hypothesis.
    pub tests: Vec<CurveTest>,
    /// The coefficients, bands and local tests, with a row per node.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nodes: Option<AddedTable>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct VaryingCoefficient {
    /// Its column of the design.
    pub name: String,
    #[serde(flatten)]
    pub bands: Bands,
    /// The least-squares estimate at each node, before smoothing.
    pub pointwise: Array<f64>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CurveTest {
    /// What was tested, with its direction.
    pub name: String,
    /// The null hypothesis is that the effect is constant, not that it is `nullValue`.
    pub constant: bool,
    /// The smoothed departure from the null hypothesis: a curve for each row of the contrast.
    pub effects: Vec<Array<f64>>,
    /// The global statistic of FADTTS: the mean of `local` along the curve.
    pub statistic: f64,
    /// Its p, by the wild bootstrap.
    pub p: f64,
    /// The local statistic at each node.
    pub local: Array<f64>,
    /// Its uncorrected p.
    pub p_local: Array<f64>,
    /// Its p against each draw's largest.
    pub p_fwe: Array<f64>,
    /// What `local` must exceed for `pFwe` ≤ `alpha`.
    pub threshold: job::Real,
    /// The global statistic of each draw.
    pub draws: Array<f64>,
    /// The functional F test. Absent for a test of constancy with missing nodes, and for an exact fit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub functional_f: Option<FunctionalF>,
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CurveTestRow {
    /// The set of curves.
    pub response: String,
    /// What was tested.
    pub test: String,
    /// The rank of the contrast.
    pub rank: usize,
    /// The global statistic of FADTTS.
    pub statistic: f64,
    /// Its p, by the wild bootstrap.
    pub p: f64,
    /// That p times the number of sets, and at most 1.
    pub p_bonferroni: f64,
    /// The functional F statistic.
    pub f: Option<f64>,
    /// Its approximate p.
    pub p_f: Option<f64>,
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CurveTestRegionRow {
    /// The set of curves.
    pub response: String,
    /// What was tested.
    pub test: String,
    /// The first node's position.
    pub from: f64,
    /// The last node's.
    pub to: f64,
    /// Where the local statistic is largest.
    pub peak: f64,
    /// The corrected p there.
    pub p_fwe: f64,
}

impl Output {
    pub fn new(subjects: usize, responses: Vec<VaryingResponse>, alpha: f64, warnings: Vec<Warning>) -> Self {
        let (mut tests, mut regions) = (Table::default(), Table::default());
        for VaryingResponse { name, grid, tests: own, .. } in &responses {
            for test in own {
                tests.rows.push(CurveTestRow {
                    response: name.clone(),
                    test: test.name.clone(),
                    rank: test.effects.len(),
                    statistic: test.statistic,
                    p: test.p,
                    p_bonferroni: (test.p * responses.len() as f64).min(1.0),
                    f: test.functional_f.as_ref().map(|own| own.statistic),
                    p_f: test.functional_f.as_ref().map(|own| own.p),
                });
                let significant: Vec<usize> = (0..grid.len()).filter(|&m| test.p_fwe[m] <= alpha).collect();
                for run in significant.chunk_by(|a, b| a + 1 == *b) {
                    let peak =
                        run.iter().fold(run[0], |best, &m| if test.local[m] > test.local[best] { m } else { best });
                    regions.rows.push(CurveTestRegionRow {
                        response: name.clone(),
                        test: test.name.clone(),
                        from: grid[run[0]],
                        to: grid[run[run.len() - 1]],
                        peak: grid[peak],
                        p_fwe: test.p_fwe[peak],
                    });
                }
            }
        }
        Self { subjects, tests, regions, responses, warnings }
    }
}

impl VaryingResponse {
    pub fn new(response: &Response, drawn: &Drawn, names: &[String], alpha: f64) -> Self {
        let estimates = row_products(&response.pointwise, &response.smoother.matrix);
        let coefficient = |a: usize| {
            let tail = libm::exp(ln_upper_normal(upper_quantile(drawn.widths[a].ordered(), alpha)));
            let [own_widths, widths] = [alpha / 2.0, tail.min(alpha / 2.0)].map(|tail| t_quantiles(response, a, tail));
            VaryingCoefficient {
                name: names.get(a).cloned().unwrap_or_else(|| format!("x{}", a + 1)),
                bands: Bands::new(estimates.row(a), response.standard_errors.row(a), |m| own_widths[m], |m| widths[m]),
                pointwise: response.pointwise.row(a).to_vec().into(),
            }
        };
        Self {
            name: response.name.clone(),
            grid: response.grid.positions.clone().into(),
            counts: response.fit.counts.clone().into(),
            bandwidth: response.bandwidth.clone(),
            subject_bandwidth: response.subject_bandwidth.clone(),
            coefficients: (0..estimates.rows()).map(coefficient).collect(),
            subject_variance: response.subject_variance.clone().into(),
            noise_variance: response.noise_variance.clone().into(),
            tests: response
                .tests
                .iter()
                .zip(&drawn.tests)
                .map(|(test, tally)| CurveTest::new(test, tally, alpha))
                .collect(),
            nodes: None,
        }
    }
}

/// For each node. The draws are normal, but the standard errors are estimated, so a band takes the t with their tail.
fn t_quantiles(response: &Response, coefficient: usize, tail: f64) -> Vec<f64> {
    let mut known = BTreeMap::new();
    let share = response.fit.effective_share(coefficient);
    let dfs = (0..response.grid.nodes()).map(|m| (share * response.fit.df(m)).max(1.0));
    dfs.map(|df| *known.entry(df.to_bits()).or_insert_with(|| t_of_p(tail, df))).collect()
}

impl CurveTest {
    fn new(test: &Test, tally: &Tally, alpha: f64) -> Self {
        let p = tally.p_values(&test.observed, alpha);
        Self {
            name: test.name.clone(),
            constant: test.is_constancy,
            effects: test.departure.each_row().map(|own| own.to_vec().into()).collect(),
            statistic: test.observed.global,
            p: p.global,
            local: test.observed.local.clone().into(),
            p_local: p.local.into(),
            p_fwe: p.corrected.into(),
            threshold: job::Real(p.threshold),
            draws: p.null.into(),
            functional_f: test.functional_f.clone(),
        }
    }
}
