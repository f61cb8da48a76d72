//! Bandwidths as users give and get them, in the units of the positions.

use job::{Array, Result, Watch};
use numeric::Matrix;
use schemars::JsonSchema;
use serde::Serialize;

use crate::{Choice, Grid, Smoother, generalised_cv};

/// A bandwidth, in the units of the positions, and how it was chosen.
#[derive(Clone, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "CurveBandwidth")]
pub struct Bandwidth {
    /// The Gaussian kernel's standard deviation.
    pub value: f64,
    /// Those that were tried. Empty if it was given.
    pub candidates: Array<f64>,
    /// The cross-validation error of each.
    pub errors: Array<f64>,
}

impl Bandwidth {
    pub fn new(choice: &Choice, grid: &Grid) -> Self {
        let candidates = choice.candidates.iter().map(|own| own * grid.length).collect();
        Self { value: choice.bandwidth * grid.length, candidates, errors: choice.errors.clone().into() }
    }
}

/// The smoother of the subjects' curves, with the bandwidth that is `given` in the positions' units, or else by GCV.
pub fn subject_smoother(
    grid: &Grid,
    order: usize,
    given: Option<f64>,
    residuals: &Matrix,
    watch: &Watch,
) -> Result<(Smoother, Bandwidth)> {
    let choice = match given {
        Some(bandwidth) => Choice::fixed(bandwidth / grid.length),
        None => generalised_cv(grid, order, residuals, watch)?,
    };
    Ok((Smoother::new(grid, order, choice.bandwidth), Bandwidth::new(&choice, grid)))
}
