//! What both twin analyses take, and what both say of their sample.

use job::schema::{AddedMeshes, AddedTable, DataInput, MaskInput, MatrixInput, MeshInput, TableInput};
use job::{Code, Map, Result, Warning, refuse};
use linear::{GivenMatrix, Responses};
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::geometry::Geometry;
use crate::{GivenTwins, TwinDesign};

/// The SDK reads the files, pairs the twins and turns the formula into a matrix.
#[derive(Clone, Deserialize)]
pub struct Loaded {
    responses: Responses,
    geometry: Geometry,
    twins: GivenTwins,
    design: GivenMatrix,
    regressors: Vec<String>,
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct StudyOptions {
    /// One unsmoothed map per twin, in one file or several; or a table of variables or curves.
    #[serde(skip_serializing)]
    #[schemars(with = "DataInput", extend("x-group" = "Data"))]
    pub data: Option<Loaded>,
    /// Analyse only the non-zero locations of this map.
    #[serde(skip_serializing)]
    #[schemars(with = "MaskInput")]
    pub mask: IgnoredAny,
    /// The surface that surface data lie on. For CIFTI, one for each cortex.
    #[serde(skip_serializing)]
    #[schemars(with = "MeshInput")]
    pub mesh: IgnoredAny,
    /// Which columns of a table, or which parcels, are neighbours: a square matrix, or a row per link with two
    /// indices from 0.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub adjacency: IgnoredAny,
    /// Which columns of a table are the data: names, or patterns such as `roi_*`. Default: all numeric ones that the
    /// model does not use. In a long table of curves, the measures.
    pub columns: Option<Vec<String>>,
    /// The table has a column per twin and a row per variable or node.
    pub transpose: bool,
    /// Which tracts of a table of curves to keep: names or patterns. Default: all.
    pub tracts: Option<Vec<String>>,
    /// The position of each node of a curve. Default: the numbers in the nodes' names.
    pub grid: Option<Vec<f64>>,
    /// Leave out the twins who lack a value in some column or node. Otherwise those that they have are used.
    pub drop_incomplete: bool,

    /// A table with a row per twin or per pair, for the columns that other options name.
    #[serde(skip_serializing)]
    #[schemars(with = "TableInput", extend("x-group" = "Twins"))]
    pub covariates: IgnoredAny,
    /// The column of subject IDs that joins `covariates` to a table of data, or to the names of the data's files.
    pub id: Option<String>,
    /// The column that is equal for the twins of a pair. Default: `family`. A table with a row per pair needs none.
    pub family: Option<String>,
    /// The column that says whether twins are monozygotic or dizygotic. Default: `zygosity`.
    pub zygosity: Option<String>,
    /// The codes for monozygotic twins. Numbers must be declared here; `MZ`, `mz`, `MZFF` and the like need not be.
    pub mz: Option<Vec<String>>,
    /// The codes for dizygotic twins.
    pub dz: Option<Vec<String>>,
    /// In a table with a row per pair, the two endings of the twins' columns. Default: 1 and 2, as in `bmi1`, `bmi_1`
    /// or `bmi_T1`.
    pub suffixes: Option<Vec<String>>,
    /// Keep only the rows with these values, such as `cohort=older`. Values of one column are alternatives.
    pub subset: Option<Vec<String>>,
    /// Leave out the twins whose partner has no data.
    pub complete_pairs: bool,
    /// The model of the mean, such as `~ age + sex`. Default: an intercept.
    pub formula: Option<String>,
    /// The level that a factor's others are compared with. Default: the first in sorted order.
    pub reference: Option<Vec<String>>,
}

pub struct Study {
    pub data: Responses,
    pub geometry: Geometry,
    pub design: TwinDesign,
    regressors: Vec<String>,
}

/// One parameter, at every location.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct TwinEstimate {
    /// A column of the design, or a variance.
    name: String,
    /// Its estimate.
    estimate: Map,
    /// Its standard error.
    standard_error: Map,
}

impl TwinEstimate {
    pub fn new(name: &str, with_errors: impl Iterator<Item = [f64; 2]>) -> Self {
        let (estimates, errors): (Vec<f64>, Vec<f64>) = with_errors.map(|[own, error]| (own, error)).unzip();
        Self { name: name.to_owned(), estimate: Map::plain(estimates), standard_error: Map::plain(errors) }
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Sample {
    /// 1 at the locations that were fitted. Elsewhere p is 1 and other maps are 0.
    mask: Map,
    /// Their number.
    locations: usize,
    /// The number of twins.
    subjects: usize,
    /// The number of complete monozygotic pairs.
    mz_pairs: usize,
    /// The number of complete dizygotic pairs.
    dz_pairs: usize,
    /// The number of twins without their partner.
    singletons: usize,
    /// Whether the iterations converged at every location.
    converged: bool,
    /// If not: 1 at the locations where they did not.
    #[serde(skip_serializing_if = "Option::is_none")]
    unconverged: Option<Map>,
    /// For a table of data: the main maps side by side, with a named row per variable.
    #[serde(skip_serializing_if = "Option::is_none")]
    variables: Option<AddedTable>,
    /// The meshes, for the report.
    #[serde(skip_serializing_if = "Option::is_none")]
    meshes: Option<AddedMeshes>,
}

impl Study {
    pub fn new(options: &StudyOptions) -> Result<Self> {
        let Some(Loaded { responses: data, geometry, twins, design, regressors }) = options.data.clone() else {
            refuse!(InvalidOption, [], "`data` is required.")
        };
        data.check("data")?;
        geometry.check(data.locations)?;
        let pairing = twins.pairing()?;
        if pairing.subjects() != data.subjects {
            refuse!(SizeMismatch, ["data"], "There are {} twins, but data for {}.", pairing.subjects(), data.subjects);
        }
        let design = TwinDesign::new(pairing, &design.checked(Code::InvalidDesign, "formula")?, &regressors)?;
        Ok(Self { data, geometry, design, regressors })
    }

    /// `at(column, location)` gives an estimate and its standard error.
    pub fn coefficients(&self, at: impl Fn(usize, usize) -> [f64; 2]) -> Vec<TwinEstimate> {
        let describe = |(column, name): (usize, &String)| {
            TwinEstimate::new(name, (0..self.data.locations).map(|location| at(column, location)))
        };
        self.regressors.iter().enumerate().map(describe).collect()
    }

    /// Refuses a study in which nothing could be fitted.
    pub fn sample(&self, is_fitted: &[bool], has_converged: &[bool], warnings: &mut Vec<Warning>) -> Result<Sample> {
        let cause = "the covariates leave no variance there, or too few MZ and DZ pairs have values";
        let (all, locations) = (is_fitted.len(), is_fitted.iter().filter(|&&own| own).count());
        if locations == 0 {
            refuse!(InvalidData, ["data"], "No location can be fitted: {cause}.");
        }
        if locations < all {
            let message = format!(
                "{} of {all} locations were not fitted: {cause}. The result's mask has the others.",
                all - locations
            );
            warnings.push(Warning::new("LOCATIONS_DROPPED", message));
        }
        let failures = Vec::from_iter(is_fitted.iter().zip(has_converged).map(|(&is, &has)| u32::from(is && !has)));
        let failed: u32 = failures.iter().sum();
        if failed > 0 {
            let message = format!(
                "The fit did not converge at {failed} of {locations} locations, which the map \"unconverged\" marks. \
                 That happens where twins have equal values, or are very few."
            );
            warnings.push(Warning::new("NOT_CONVERGED", message));
        }
        let [mz_pairs, dz_pairs] = self.design.pairing.pair_counts();
        Ok(Sample {
            mask: Map::labels(&Vec::from_iter(is_fitted.iter().map(|&own| u32::from(own)))),
            locations,
            subjects: self.data.subjects,
            mz_pairs,
            dz_pairs,
            singletons: self.design.pairing.singletons.len(),
            converged: failed == 0,
            unconverged: (failed > 0).then(|| Map::labels(&failures)),
            variables: None,
            meshes: None,
        })
    }
}
