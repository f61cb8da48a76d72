//! The options that state a table of traits, a hypothesis of rank one, and its shuffles.

use job::schema::{DataInput, LabelsInput, MatrixInput, TableInput};
use linear::GivenMatrix;
use resampling::BlockMode;
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct TraitOptions {
    /// A table with a row per subject and a column per trait.
    #[serde(skip_serializing)]
    #[schemars(with = "DataInput", extend("x-group" = "Data"))]
    pub data: Option<GivenMatrix>,
    /// Which columns are the traits: names, or patterns such as `cca_*`. Default: all numeric ones that the model
    /// does not use.
    pub columns: Option<Vec<String>>,
    /// The table has a column per subject and a row per trait.
    pub transpose: bool,
    /// Keep only the rows with these values, such as `visit=1`. Values of one column are alternatives.
    pub subset: Option<Vec<String>>,
    /// Drop and count the subjects who lack a trait, fill their gaps with the trait's mean, or refuse them.
    pub missing: MissingTraits,

    /// A table with a row per subject, for the columns that other options name.
    #[serde(skip_serializing)]
    #[schemars(with = "TableInput", extend("x-group" = "Model"))]
    pub covariates: IgnoredAny,
    /// The column of subject IDs that joins `covariates` to `data`.
    pub id: Option<String>,
    /// The full model, such as `~ group + age`.
    pub formula: Option<String>,
    /// The term of `formula` to test: a number, or a factor with two levels.
    pub test: Option<Vec<String>>,
    /// The column whose two groups are compared. Short for adding it to `formula` as a factor and testing it.
    pub group: Option<String>,
    /// Keep only the subjects in these levels of `group`.
    pub levels: Option<Vec<String>>,
    /// The level that a factor's others are compared with. Default: the first in sorted order.
    pub reference: Option<Vec<String>>,
    /// Test whether the means are zero, by flipping signs. The terms of a `formula` are then centred nuisance.
    pub one_sample: bool,
    /// In place of `formula`: the design matrix, with a row per subject.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub design: Option<GivenMatrix>,
    /// One row, with a weight per column of the design.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub contrasts: Option<GivenMatrix>,
    /// The effect under the null hypothesis: one value, or one per trait. Default: 0.
    pub null_value: Option<Vec<f64>>,

    /// How many shuffles to run, counting the data as they are. If no more than this many exist, or with 0, all are run.
    #[schemars(range(max = 20_000_000), extend("x-group" = "Shuffles"))]
    pub shuffles: u32,
    /// Seed of the random draws.
    pub seed: u32,
    /// Exchangeability blocks, such as each row's site: a column's name, or a file of labels or of a block tree.
    #[serde(skip_serializing)]
    #[schemars(with = "LabelsInput")]
    pub blocks: Option<GivenMatrix>,
    /// Shuffle within the blocks, the blocks as wholes, or both. Default: within, or whole for a `test` that is
    /// constant in every block.
    pub block_mode: Option<BlockMode>,
    /// Family IDs, as a column's name or a file. Members swap within a family, and families of equal size as wholes.
    #[serde(skip_serializing)]
    #[schemars(with = "LabelsInput")]
    pub families: IgnoredAny,

    /// The traits' names, if the table has any.
    #[schemars(skip)]
    pub names: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum MissingTraits {
    Drop,
    Impute,
    Refuse,
}

impl Default for TraitOptions {
    fn default() -> Self {
        Self {
            data: None,
            columns: None,
            transpose: false,
            subset: None,
            missing: MissingTraits::Drop,
            covariates: IgnoredAny,
            id: None,
            formula: None,
            test: None,
            group: None,
            levels: None,
            reference: None,
            one_sample: false,
            design: None,
            contrasts: None,
            null_value: None,
            shuffles: 1000,
            seed: job::DEFAULT_SEED,
            blocks: None,
            block_mode: None,
            families: IgnoredAny,
            names: Vec::new(),
        }
    }
}

impl TraitOptions {
    /// A trait's name, or its number from 1.
    pub fn name(&self, column: usize) -> String {
        self.names.get(column).cloned().unwrap_or_else(|| (column + 1).to_string())
    }
}
