//! The result of `twinAce`, gathered from the locations' records.

use job::{Array, Map, Result, Warning};
use resampling::{NullMaxima, Ties};
use schemars::JsonSchema;
use serde::Serialize;

use super::record::*;
use super::{Partial, TwinAce};
use crate::inference::{Mixture, Tester, TwinTests};
use crate::study::{Sample, TwinEstimate};
use crate::variances::{A, C, D, E, VarianceMaps};
use crate::{TwinModel, Variances};

/// One of the five models, fitted at every location.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct ComparedTwinModel {
    /// Its variances.
    model: TwinModel,
    /// Their number, with the coefficients'.
    parameters: usize,
    /// The largest log likelihood.
    log_likelihood: Map,
    /// Akaike's criterion, which is lower for a better model.
    aic: Map,
}

/// A profile-likelihood interval at the level 1 − `alpha`.
#[derive(Serialize, JsonSchema)]
struct TwinInterval {
    /// The map that it belongs to, such as `heritability` or `varianceC`.
    name: String,
    /// Its lower end.
    lower: Map,
    /// Its upper end.
    upper: Map,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "TwinAceResult")]
pub struct Output {
    #[serde(flatten)]
    variances: VarianceMaps,
    /// The uncorrected p of A = 0. It is 1 in a model without A.
    p_a: Map,
    /// The largest log likelihood, with all its constants; with `reml`, the restricted one.
    log_likelihood: Map,
    /// Likelihood-ratio tests, with their corrections and clusters.
    tests: TwinTests,
    /// The effects of the covariates.
    coefficients: Vec<TwinEstimate>,
    /// With `intervals`: one for each variance of the model, and for its share.
    #[serde(skip_serializing_if = "Option::is_none")]
    intervals: Option<Vec<TwinInterval>>,
    /// With `compare`: E, AE, CE, ACE and ADE.
    #[serde(skip_serializing_if = "Option::is_none")]
    models: Option<Vec<ComparedTwinModel>>,
    /// And the one with the least AIC, from 1 for E to 5 for ADE.
    #[serde(skip_serializing_if = "Option::is_none")]
    best_model: Option<Map>,
    /// With `shuffles`: the largest likelihood ratio for A in each, the true labels first.
    #[serde(skip_serializing_if = "Option::is_none")]
    null_maxima: Option<Array<f64>>,
    /// If values are missing: the number of twins at each location.
    #[serde(skip_serializing_if = "Option::is_none")]
    subjects_used: Option<Map>,
    #[serde(flatten)]
    sample: Sample,
    /// What did not stop the analysis but bears on how to read it.
    warnings: Vec<Warning>,
}

struct Rows<'a>(Vec<&'a [f64]>);

impl Rows<'_> {
    fn each<T>(&self, of: impl Fn(&[f64]) -> T) -> Vec<T> {
        self.0.iter().map(|row| of(row)).collect()
    }

    fn map(&self, slot: usize) -> Map {
        Map::plain(self.each(|row| row[slot]))
    }

    fn intervals(&self, start: usize, model: TwinModel) -> Vec<TwinInterval> {
        let names = [
            ["varianceA", "heritability"],
            ["varianceC", "proportionC"],
            ["varianceD", "proportionD"],
            ["varianceE", "proportionE"],
        ];
        let interval = |component: usize, kind: usize| {
            let [lower, upper] = [0, 1].map(|end| self.map(start + 4 * component + 2 * kind + end));
            TwinInterval { name: names[component][kind].to_owned(), lower, upper }
        };
        [1, 0].iter().flat_map(|&kind| model.components().iter().map(move |&own| interval(own, kind))).collect()
    }

    fn comparison(&self, start: usize, columns: usize) -> (Vec<ComparedTwinModel>, Map) {
        let parameters = TwinModel::ALL.map(|model| columns + model.components().len());
        let aic = |row: &[f64], i: usize| {
            if row[SUBJECTS] > 0.0 { 2.0 * (parameters[i] as f64 - row[start + i]) } else { 0.0 }
        };
        let models = TwinModel::ALL.into_iter().enumerate().map(|(i, model)| ComparedTwinModel {
            model,
            parameters: parameters[i],
            log_likelihood: self.map(start + i),
            aic: Map::plain(self.each(|row| aic(row, i))),
        });
        let best = |row: &[f64]| {
            let least = (0..parameters.len()).min_by(|&i, &j| aic(row, i).total_cmp(&aic(row, j)));
            least.filter(|_| row[SUBJECTS] > 0.0).map_or(0, |i| i as u32 + 1)
        };
        (models.collect(), Map::labels(&self.each(best)))
    }
}

impl Output {
    pub fn new(analysis: &TwinAce, Partial { records, maxima, sizes }: &Partial) -> Result<Self> {
        let TwinAce { options, study, record, graph, .. } = analysis;
        let rows = Rows(records.iter().flat_map(|(_, block)| block.chunks(record.length)).collect());
        let (is_fitted, mut warnings) = (rows.each(|row| row[SUBJECTS] > 0.0), Vec::new());
        let sample = study.sample(&is_fitted, &rows.each(|row| row[CONVERGED] > 0.0), &mut warnings)?;
        if options.shuffles > 0 && f64::from(options.shuffles) * options.inference.alpha < 1.0 {
            let message =
                format!("With {} shuffles no corrected p can reach `alpha`. Raise `shuffles`.", options.shuffles);
            warnings.push(Warning::new("FEW_SHUFFLES", message));
        }

        let tester = Tester {
            options: &options.inference,
            geometry: &study.geometry,
            graph: graph.as_ref(),
            is_fitted: &is_fitted,
        };
        let (components, ratios) = (options.model.components(), |slot: usize| rows.each(|row| row[RATIOS + slot]));
        let is_shuffled = options.shuffles > 0;
        // The true labels' largest cluster reaches every cluster of theirs.
        let null_sizes = is_shuffled
            .then(|| NullMaxima::new(&[vec![is_fitted.len() as f64], sizes.ordered()].concat(), Ties::Double));
        let single = |component: usize| {
            let null_sizes = null_sizes.as_ref().filter(|_| component == A);
            components.contains(&component).then(|| tester.test(ratios(component), |_| analysis.law(), null_sizes))
        };
        let joint_law =
            |at: usize| if options.unbounded { Mixture::plain(2) } else { Mixture::quadrant(rows.0[at][CORRELATION]) };
        let joint = (components.len() == 3).then(|| tester.test(ratios(E), joint_law, None));
        let mut tests = TwinTests { a: single(A), c: single(C), d: single(D), joint };
        let null_maxima = tests.a.as_mut().filter(|_| is_shuffled).map(|test| {
            let observed = ratios(A);
            let all = [vec![observed.iter().copied().fold(0.0, f64::max)], maxima.ordered()].concat();
            let null = NullMaxima::new(&all, Ties::Single);
            test.p_fwe = Some(Map::p(Vec::from_iter(observed.iter().map(|&ratio| null.p(ratio)))));
            all.into()
        });

        let variances = rows.each(|row| Variances::from([A, C, D, E].map(|own| row[VARIANCES + own])));
        let (models, best_model) = record.models.map(|start| rows.comparison(start, study.design.columns())).unzip();
        let has_gaps = rows.0.iter().any(|row| row[SUBJECTS] > 0.0 && row[SUBJECTS] < study.data.subjects as f64);
        Ok(Self {
            variances: VarianceMaps::new(&variances, components.contains(&D)),
            p_a: tests.a.as_ref().map_or_else(|| Map::p(rows.each(|_| 1.0)), |test| test.p.clone()),
            log_likelihood: rows.map(LOG_LIKELIHOOD),
            tests,
            coefficients: study
                .coefficients(|column, at| [0, 1].map(|part| rows.0[at][COEFFICIENTS + 2 * column + part])),
            intervals: record.intervals.map(|start| rows.intervals(start, options.model)),
            models,
            best_model,
            null_maxima,
            subjects_used: has_gaps.then(|| Map::labels(&rows.each(|row| row[SUBJECTS] as u32))),
            sample,
            warnings,
        })
    }
}
