//! Predictions as tables, and how well they agree with the known types.

use job::Real;
use job::schema::Table;
use meta::corpus::Study;
use schemars::JsonSchema;
use serde::Serialize;

use crate::prediction::Prediction;

#[derive(Clone, Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct PredictedTypeRow {
    /// The experiment's position, from 0.
    study: usize,
    /// Its name.
    name: String,
    /// Its foci in the mask.
    foci: usize,
    /// Its known type.
    #[serde(skip_serializing_if = "Option::is_none")]
    actual: Option<String>,
    /// Its most probable type.
    predicted: String,
    /// That type's probability.
    probability: f64,
    /// The fold that left it out, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fold: Option<usize>,
    /// With importance sampling: the Pareto shape of its weights. Above 0.7 they cannot be trusted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k_hat: Option<Real>,
}

#[derive(Default, Serialize, JsonSchema)]
pub struct TypeProbabilityRow {
    /// The experiment's position, from 0.
    study: usize,
    /// Its name.
    name: String,
    /// A type.
    group: String,
    /// The probability that the experiment is of it.
    probability: f64,
    /// Its Monte Carlo standard error. Null for a method that draws no samples.
    error: Option<f64>,
}

#[derive(Serialize, JsonSchema)]
pub struct Verdicts {
    /// Each experiment's most probable type.
    pub predictions: Table<PredictedTypeRow>,
    /// The probability of every type for every experiment.
    probabilities: Table<TypeProbabilityRow>,
}

impl Verdicts {
    pub fn new(predictions: &[Prediction], studies: &[Study], names: &[String], actual: Option<&[usize]>) -> Self {
        let mut own = Self { predictions: Table::default(), probabilities: Table::default() };
        for (study, (prediction, Study { name, points, .. })) in predictions.iter().zip(studies).enumerate() {
            let (best, probability) = (prediction.best(), |group: usize| libm::exp(prediction.ln_probabilities[group]));
            own.predictions.rows.push(PredictedTypeRow {
                study,
                name: name.clone(),
                foci: points.len(),
                actual: actual.map(|types| names[types[study]].clone()),
                predicted: names[best].clone(),
                probability: probability(best),
                fold: None,
                k_hat: None,
            });
            own.probabilities.rows.extend(prediction.errors.iter().enumerate().map(|(group, &error)| {
                TypeProbabilityRow {
                    study,
                    name: name.clone(),
                    group: names[group].clone(),
                    probability: probability(group),
                    error: (!error.is_nan()).then_some(error),
                }
            }));
        }
        own
    }
}

/// How well the predictions agree with the known types.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "ClassifierScores")]
pub struct Scores {
    /// The share of experiments whose most probable type is their own.
    pub accuracy: f64,
    /// The mean of that share over the types. Guessing gives one over their number.
    pub balanced_accuracy: f64,
    /// Counts of experiments: a row for each known type and a column for each predicted one, as in `groups`.
    pub confusion: Vec<Vec<usize>>,
    /// The mean log probability of an experiment's own type.
    pub log_score: Real,
}

impl Scores {
    pub fn new(predictions: &[Prediction], actual: &[usize], types: usize) -> Self {
        let (mut confusion, pairs) = (vec![vec![0; types]; types], predictions.iter().zip(actual));
        pairs.clone().for_each(|(prediction, &own)| confusion[own][prediction.best()] += 1);
        let hits = (0..types).map(|own| (confusion[own][own] as f64, confusion[own].iter().sum::<usize>() as f64));
        let rates = Vec::from_iter(hits.clone().filter(|own| own.1 > 0.0).map(|(right, all)| right / all));
        let studies = actual.len() as f64;
        Self {
            accuracy: hits.map(|own| own.0).sum::<f64>() / studies,
            balanced_accuracy: rates.iter().sum::<f64>() / rates.len() as f64,
            log_score: Real(pairs.map(|(prediction, &own)| prediction.ln_probabilities[own]).sum::<f64>() / studies),
            confusion,
        }
    }
}
