//! The declaration of `convertFoci`. Files and formats are the SDK's, so the engine has nothing to compute.

use job::schema::{AddedTable, AddedTextFile};
use job::{Analysis, Result, Room, Warning, Watch, Whole};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::corpus::{FociOptions, Space};

pub type ConvertFoci = Whole<Options>;

/// Merges files of foci, converts their space, and writes them as Sleuth text, NIMADS and tables.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "ConvertFociOptions", extend("required" = ["foci"], "x-common" = ["foci", "to"]))]
pub struct Options {
    #[serde(flatten)]
    foci: FociOptions,
    /// The space to write.
    to: Space,
}

impl Default for Options {
    fn default() -> Self {
        Self { foci: FociOptions::default(), to: Space::Mni }
    }
}

#[derive(Default, Serialize, JsonSchema)]
#[schemars(rename = "ConvertFociResult", extend("required" = ["foci", "studies", "sleuth", "nimads", "warnings"]))]
pub struct Output {
    /// A row per focus: `study`, `x`, `y`, `z`, `space` and `subjects`.
    #[serde(skip_serializing_if = "Option::is_none")]
    foci: Option<AddedTable>,
    /// A row per experiment, with all that is known of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    studies: Option<AddedTable>,
    /// The foci as Sleuth text, which GingerALE reads.
    #[serde(skip_serializing_if = "Option::is_none")]
    sleuth: Option<AddedTextFile>,
    /// The foci as a NIMADS study set.
    #[serde(skip_serializing_if = "Option::is_none")]
    nimads: Option<AddedTextFile>,
    /// What did not stop the analysis but bears on how to read it.
    warnings: Vec<Warning>,
}

impl Analysis for Options {
    type Output = Output;

    fn run(&self, _: Room, _: &Watch) -> Result<Output> {
        Ok(Output::default())
    }
}
