//! The plain genome-wide association study.

use job::schema::{DataInput, Table, TableInput};
use job::{Result, Room, Warning, Watch, refuse};
use linear::GivenMatrix;
use numeric::Matrix;
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::{FamilyOptions, LinearScan, Scan, ScanKeys, ScanOptions, Scanned, ScannedTwinsRow};

/// Each thread holds about this many bytes for a trait while it works on a block of variants.
const BYTES_PER_TRAIT: f64 = 1e6;

/// Regresses each trait on each variant of the genome, by least squares or under the ACE model for twins.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "GwasOptions", extend("required" = ["data", "genotypes"]))]
#[schemars(extend("x-common" = ["genotypes", "data", "columns", "covariates", "formula", "principalComponents"]))]
pub struct Options {
    /// A table with a column of IDs, a row per subject and a column per trait, such as a PLINK phenotype file.
    #[serde(skip_serializing)]
    #[schemars(with = "DataInput", extend("x-group" = "Data"))]
    data: Option<GivenMatrix>,
    /// Which columns are the traits: names, or patterns such as `fa_*`. Default: all numeric ones that the model does
    /// not use. Each is tested in the subjects who have it.
    columns: Option<Vec<String>>,
    /// The table has a column per subject and a row per trait.
    transpose: bool,
    /// Keep only the rows with these values, such as `sex=F`. Values of one column are alternatives.
    subset: Option<Vec<String>>,
    /// A table with a row per subject, for the columns that other options name.
    #[serde(skip_serializing)]
    #[schemars(with = "TableInput")]
    covariates: IgnoredAny,
    /// The column of the IDs that the `.fam` has. Default: `IID`, or the column whose values match best.
    id: Option<String>,
    /// The covariates, such as `~ age + sex`. Default: only an intercept.
    formula: Option<String>,
    /// The level that a factor's others are compared with. It changes no variant's test.
    reference: Option<Vec<String>>,
    #[serde(flatten)]
    scan: ScanOptions,
    #[serde(flatten)]
    families: FamilyOptions,
    #[schemars(skip)]
    names: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "GwasResult")]
pub struct Output {
    #[serde(flatten)]
    scan: ScanKeys,
    /// For twins: each trait's variances, fitted without any variant.
    #[serde(skip_serializing_if = "Option::is_none")]
    variances: Option<Table<ScannedTwinsRow>>,
    /// What bears on how to read the result.
    warnings: Vec<Warning>,
}

pub struct Gwas {
    variances: Option<Table<ScannedTwinsRow>>,
}

impl Scanned for Gwas {
    type Options = Options;
    type Output = Output;

    fn plan(options: Options, room: Room, _: &Watch) -> Result<(Self, Option<Scan>)> {
        let (Some(cohort), Some(data)) = (&options.scan.genotypes, options.data.filter(|data| data.columns > 0)) else {
            refuse!(InvalidData, ["data"], "`data` has no traits to scan.")
        };
        room.per_thread(40.0 * data.values.len() as f64, BYTES_PER_TRAIT * data.columns as f64)?;
        let traits = Matrix::from_fn(data.columns, cohort.subjects(), |j, i| data.values[i * data.columns + j]);
        let LinearScan { scan, variances } =
            LinearScan::new(&options.scan, cohort, &options.families, &traits, options.names)?;
        Ok((Self { variances }, Some(scan)))
    }

    fn finish(&self, scan: Option<ScanKeys>, warnings: Vec<Warning>, _: &Watch) -> Result<Output> {
        let Some(scan) = scan else { refuse!(Internal, [], "The scan has no summary.") };
        Ok(Output { scan, variances: self.variances.clone(), warnings })
    }
}
