//! The factors of new subjects, from an earlier fit.

use curves::CurveOptions;
use job::schema::{AddedTable, Numbers};
use job::{Analysis, Result, Room, Warning, Watch, refuse};
use numeric::Matrix;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::model::{Model, joined};
use crate::options::MissingTracts;

job::inputs! {
    /// A result, its folder or its zip.
    TractFactorsModelInput "file";
}

/// Scores new subjects on the common factors of an earlier fit.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "TractFactorsPredictOptions", extend("required" = ["model", "data"]))]
#[schemars(extend("x-common" = ["model", "data"]))]
pub struct Options {
    /// A result of `tractFactors`: the value itself, its folder or its zip.
    #[serde(skip_serializing)]
    #[schemars(with = "TractFactorsModelInput", extend("x-group" = "Model"))]
    model: Option<Model>,
    // The SDK has put them into the model's order, and on its grids.
    #[serde(flatten)]
    curves: CurveOptions,
    /// Drop and count the subjects who lack a whole tract, or impute its scores from their other tracts.
    missing_tracts: MissingTracts,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "TractFactorsPredictResult")]
pub struct Output {
    /// How many were scored.
    subjects: usize,
    /// A PLINK phenotype file: `FID`, `IID`, `factor1`, …, in standard deviations of the fitted subjects.
    #[schemars(with = "AddedTable")]
    factors: Numbers,
    /// A row per subject, in the same order: the scores of the first tract, then those of the next.
    scores: Numbers,
    /// What did not stop the analysis but bears on how to read it.
    warnings: Vec<Warning>,
}

impl Analysis for Options {
    type Output = Output;

    fn run(&self, room: Room, watch: &Watch) -> Result<Output> {
        let Some(model) = &self.model else { refuse!(InvalidOption, [], "`model` must be a result of tractFactors.") };
        model.check()?;
        room.per_thread(self.curves.bytes(2.0, 5.0), 0.0)?;
        let mut each = Vec::new();
        for (tract, given) in model.tracts.iter().zip(&self.curves.data) {
            watch.check()?;
            let profiles = Matrix::from_rows(tract.grid.len(), given.values.chunks_exact(tract.grid.len()));
            each.push(tract.scores(&profiles, model.order as usize)?);
        }
        let scores = model.basis.completed(&joined(&each));
        let factors = model.basis.factors(&scores);
        Ok(Output {
            subjects: scores.rows(),
            factors: Numbers::new(factors.columns(), factors.values()),
            scores: Numbers::new(scores.columns(), scores.values()),
            warnings: Vec::new(),
        })
    }
}
