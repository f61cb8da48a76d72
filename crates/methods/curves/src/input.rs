//! The options by which every analysis of curves takes its data. The SDK reads the tables.

use job::schema::TableInput;
use job::{Array, Code, Result, refuse};
use linear::GivenMatrix;
use numeric::Matrix;
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::{Curves, Grid};

job::inputs! {
    CurvesInput "files";
}

/// One set of curves as the SDK passes it.
#[derive(Clone, Deserialize)]
pub struct GivenCurves {
    pub name: String,
    pub grid: Array<f64>,
    /// Subject by subject.
    pub values: Array<f64>,
}

/// To be flattened into an analysis's options.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct CurveOptions {
    /// One or more tables of curves: with a row per subject and a column per node, or long, with the columns
    /// `subjectID`, `tractID` and `nodeID`. Empty cells are missing nodes.
    #[serde(skip_serializing)]
    #[schemars(with = "CurvesInput", extend("x-group" = "Data"))]
    pub data: Vec<GivenCurves>,
    /// Which columns are the data: names, or patterns such as `cca_*`. In a long table, the measures. Default: all
    /// numeric ones that no other option names.
    pub columns: Option<Vec<String>>,
    /// Which tracts to keep, of a long table or of columns such as `AF_left_01`: names or patterns. Default: all.
    pub tracts: Option<Vec<String>>,
    /// The table has a column per subject and a row per node, with the positions in its first column.
    pub transpose: bool,
    /// The position of each node. Default: the numbers in the nodes' names, or 0, 1, 2, ….
    pub grid: Option<Vec<f64>>,
    /// A table with a row per subject, for the columns that other options name.
    #[serde(skip_serializing)]
    #[schemars(with = "TableInput")]
    pub covariates: IgnoredAny,
    /// The column of subject IDs that joins the tables.
    pub id: Option<String>,
    /// Keep only the rows with these values, such as `visit=1`. Values of one column are alternatives.
    pub subset: Option<Vec<String>>,
    /// Leave out the subjects who lack a node. Otherwise the nodes that they have are used.
    pub drop_incomplete: bool,
}

impl CurveOptions {
    /// At least one set, all with the same subjects in the same order.
    pub fn sets(&self) -> Result<Vec<Curves>> {
        let sets = self.data.iter().map(GivenCurves::checked).collect::<Result<Vec<_>>>()?;
        if sets.first().is_none_or(|first| sets.iter().any(|own| own.subjects() != first.subjects())) {
            refuse!(SizeMismatch, ["data"], "`data` must hold curves, with the same subjects in every set.");
        }
        Ok(sets)
    }

    /// The memory of so many copies of every set, and so many more of the largest, each with a smoother.
    pub fn bytes(&self, of_each: f64, of_largest: f64) -> f64 {
        let sizes = self.data.iter().map(|own| 8.0 * (own.values.len() as f64 + (own.grid.len() as f64).powi(2)));
        of_each * sizes.clone().sum::<f64>() + of_largest * sizes.fold(0.0, f64::max)
    }
}

/// The design that the SDK gave, or else a column of ones.
pub fn design_or_mean(given: Option<&GivenMatrix>, subjects: usize) -> Result<Matrix> {
    given.map_or_else(|| Ok(Matrix::from_fn(subjects, 1, |_, _| 1.0)), |own| own.checked(Code::InvalidDesign, "design"))
}

impl GivenCurves {
    pub fn checked(&self) -> Result<Curves> {
        let grid = Grid::new(&self.grid)?;
        if !self.values.len().is_multiple_of(grid.nodes()) {
            refuse!(SizeMismatch, ["data"], "The curves of \"{}\" differ in length from their grid.", self.name);
        }
        let values = Matrix::from_rows(grid.nodes(), self.values.chunks(grid.nodes()));
        Curves::new(&self.name, grid, values)
    }
}
