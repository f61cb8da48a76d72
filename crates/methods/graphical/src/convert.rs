//! The declaration of `convertNetwork`. Files and formats are the SDK's, so the engine has nothing to compute.

use job::schema::AddedTextFile;
use job::{Analysis, Result, Room, Warning, Watch, Whole};
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::schema::{AddedNames, AddedNetwork, NetworkInput};

pub type ConvertNetwork = Whole<Options>;

/// Reads and checks a Bayesian or Markov network, and writes it as BIF, XMLBIF, UAI and JSON.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[schemars(rename = "ConvertNetworkOptions", extend("required" = ["network"]))]
pub struct Options {
    /// A BIF, XMLBIF, UAI or JSON file.
    #[serde(skip_serializing)]
    #[schemars(with = "NetworkInput")]
    network: IgnoredAny,
}

#[derive(Default, Serialize, JsonSchema)]
#[schemars(rename = "ConvertNetworkResult", extend("required" = ["network", "uai", "json", "warnings"]))]
pub struct Output {
    /// The network, as a plain object.
    #[serde(skip_serializing_if = "Option::is_none")]
    network: Option<AddedNetwork>,
    /// For a Bayesian network: its variables, parents first.
    #[serde(skip_serializing_if = "Option::is_none")]
    order: Option<AddedNames>,
    /// A Bayesian network as BIF.
    #[serde(skip_serializing_if = "Option::is_none")]
    bif: Option<AddedTextFile>,
    /// The same as XMLBIF.
    #[serde(skip_serializing_if = "Option::is_none")]
    xmlbif: Option<AddedTextFile>,
    /// The network in UAI's format, which has no names.
    #[serde(skip_serializing_if = "Option::is_none")]
    uai: Option<AddedTextFile>,
    /// The plain object as JSON.
    #[serde(skip_serializing_if = "Option::is_none")]
    json: Option<AddedTextFile>,
    /// What did not stop the analysis but bears on how to read it.
    warnings: Vec<Warning>,
}

impl Analysis for Options {
    type Output = Output;

    fn run(&self, _: Room, _: &Watch) -> Result<Output> {
        Ok(Output::default())
    }
}
