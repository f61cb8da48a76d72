//! The expected curves of new subjects, from an earlier fit.

use job::schema::{AddedTable, Numbers, TableInput};
use job::{Analysis, Array, Result, Room, Warning, Watch, Whole, refuse};
use numeric::Matrix;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::predictor::Predictor;

pub type SingleIndexPredict = Whole<Options>;

job::inputs! {
    /// A result, its folder or its zip.
    SingleIndexModelInput "file";
}

/// Gives the expected curves of new subjects from a single-index fit.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "SingleIndexPredictOptions", extend("required" = ["model", "covariates"]))]
pub struct Options {
    /// A result of `singleIndex`: the value itself, its folder or its zip.
    #[serde(skip_serializing)]
    #[schemars(with = "SingleIndexModelInput", extend("x-group" = "Data"))]
    model: Vec<Named>,
    /// A table with a row per new subject, and the columns that the model uses.
    #[serde(skip_serializing)]
    #[schemars(with = "TableInput")]
    covariates: Coded,
    /// The column of subject IDs. Default: one that is named like IDs, or else the rows' numbers.
    id: Option<String>,
}

#[derive(Deserialize)]
struct Named {
    name: String,
    grid: Array<f64>,
    predictor: Predictor,
}

/// A list of values for each regressor.
#[derive(Default, Deserialize)]
struct Coded {
    subjects: usize,
    varying: Vec<Array<f64>>,
    indexed: Vec<Array<f64>>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "SingleIndexPredictResult")]
pub struct Output {
    /// The model's responses, in its order.
    responses: Vec<PredictedResponse>,
    /// What did not stop the analysis but bears on how to read it.
    warnings: Vec<Warning>,
}

/// What one response is expected to be. The lists have an entry per subject.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct PredictedResponse {
    /// Its name in the model.
    name: String,
    /// The nodes' positions.
    grid: Array<f64>,
    /// A row per subject: `subject`, then a column per node.
    #[schemars(with = "AddedTable")]
    curves: Numbers,
    /// Z'β.
    index_scores: Array<f64>,
    /// 1 where that lies outside the range that was fitted, and the link was held at its nearest end.
    outside: Array<u8>,
}

impl Analysis for Options {
    type Output = Output;

    fn run(&self, room: Room, _: &Watch) -> Result<Output> {
        let (responses, Coded { subjects, varying, indexed }) = (&self.model, &self.covariates);
        let is_whole = |Named { grid, predictor: Predictor { coefficients, index, link }, .. }: &Named| {
            (coefficients.len(), index.len(), link.at.len()) == (varying.len(), indexed.len(), link.values.len())
                && coefficients.iter().all(|own| own.len() == grid.len())
        };
        if !responses.iter().all(is_whole) {
            refuse!(
                InvalidData,
                ["model"],
                "The `model` is damaged: its coefficients do not match its covariates or its grid."
            );
        }
        // The SDK's tables take most of it.
        room.per_thread(50.0 * *subjects as f64 * responses.iter().map(|own| own.grid.len() as f64).sum::<f64>(), 0.0)?;
        let [varying, indexed] = [varying, indexed].map(|own| Matrix::from_fn(*subjects, own.len(), |i, k| own[k][i]));
        let mut warnings = Vec::new();
        let each = responses.iter().map(|Named { name, grid, predictor }| {
            let mut curves = Matrix::zeros(*subjects, grid.len());
            (0..*subjects).for_each(|i| predictor.curve(varying.row(i), indexed.row(i), curves.row_mut(i)));
            let index_scores: Array<f64> = indexed.each_row().map(|own| predictor.score(own)).collect();
            let outside: Array<u8> = index_scores.iter().map(|&score| u8::from(predictor.link.excludes(score))).collect();
            let count = outside.iter().filter(|&&own| own > 0).count();
            if count > 0 {
                let message = format!(
                    "For {count} of {subjects} subjects the index of {name} lies outside the range that was fitted. The link was held at its nearest end."
                );
                warnings.push(Warning::new("OUTSIDE_LINK", message));
            }
            PredictedResponse { name: name.clone(), grid: grid.clone(), curves: Numbers::new(grid.len(), curves.values()), index_scores, outside }
        });
        Ok(Output { responses: each.collect(), warnings })
    }
}
