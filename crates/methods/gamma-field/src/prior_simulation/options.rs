//! The options and the result of a simulation from the prior.

use job::schema::{MaskInput, Numbers, Table};
use job::{DEFAULT_SEED, Map, Warning};
use point_process::RegionOptions;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use space::Grid;

use crate::analysis::BoxOptions;

/// Simulates foci from Poisson/gamma fields, and gives the means and covariances of their counts in regions.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "GammaFieldPriorOptions")]
#[schemars(extend("x-common" = ["mask", "groups", "baseMass", "baseRate", "groupRate", "kernelSd"]))]
pub struct Options {
    /// Where the atoms and the foci lie. Default: the ICBM152 brain at 2 mm.
    #[serde(skip_serializing)]
    #[schemars(with = "MaskInput", extend("x-group" = "Window"))]
    pub mask: Option<Grid>,
    #[serde(flatten)]
    area: BoxOptions,
    /// The number of groups.
    #[schemars(range(min = 1, max = 64), extend("x-group" = "Gamma field"))]
    pub groups: usize,
    /// Give each group a gamma field of its own, whose base measure is uniform.
    pub independent_fields: bool,
    /// a, the mass of the base measure.
    #[schemars(range(min = 1e-8, max = 1e8))]
    pub base_mass: f64,
    /// β, the rate of the field that the groups share. Independent fields have none.
    #[schemars(range(min = 1e-8, max = 1e8))]
    pub base_rate: f64,
    /// τ, the rate of the groups' fields.
    #[schemars(range(min = 1e-8, max = 1e8))]
    pub group_rate: f64,
    /// The kernel's standard deviation in mm: one for all groups, or one for each. Default: three voxels.
    pub kernel_sd: Option<Vec<f64>>,
    #[serde(flatten)]
    pub regions: RegionOptions,
    /// The number of times that the fields are drawn.
    #[schemars(range(min = 1, max = 100_000), extend("x-group" = "Simulation"))]
    pub draws: usize,
    /// The experiments of each group in each draw.
    #[schemars(range(min = 1, max = 100_000))]
    pub studies: usize,
    /// The most atoms of a field. Fewer are drawn if they leave out under 10⁻⁶ of its expected mass.
    #[schemars(range(min = 1, max = 1_000_000))]
    pub atoms: usize,
    /// The seed of the random numbers.
    pub seed: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            mask: None,
            area: BoxOptions::default(),
            groups: 2,
            independent_fields: false,
            base_mass: 10.0,
            base_rate: 1.0,
            group_rate: 1.0,
            kernel_sd: None,
            regions: RegionOptions::default(),
            draws: 1,
            studies: 1,
            atoms: 10_000,
            seed: DEFAULT_SEED,
        }
    }
}

#[derive(Default, Serialize, JsonSchema)]
pub struct PriorFocusRow {
    /// The draw, from 0.
    pub draw: usize,
    /// The group, from 0.
    pub group: usize,
    /// The experiment, from 0 in each draw.
    pub study: usize,
    /// The focus in mm, left to right. An experiment with no foci has a row of nulls.
    pub x: Option<f64>,
    /// Back to front.
    pub y: Option<f64>,
    /// Bottom to top.
    pub z: Option<f64>,
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct PriorFieldRow {
    /// The draw, from 0.
    pub draw: usize,
    /// The group, or null for a field that all share.
    pub group: Option<usize>,
    /// The atoms that were drawn.
    pub atoms: usize,
    /// The sum of their jumps.
    pub mass: f64,
    /// A bound on a study's expected foci from all other atoms.
    pub truncation_error: f64,
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct PriorCountRow {
    /// The region. "all" is the whole mask.
    pub region: String,
    /// The group, from 0.
    pub group: usize,
    /// The prior mean of a study's number of foci there.
    pub mean: f64,
    /// Its prior standard deviation.
    pub sd: f64,
    /// Its mean over the simulated studies.
    pub simulated_mean: f64,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "GammaFieldPriorResult")]
pub struct Output {
    /// The simulated foci.
    pub foci: Table<PriorFocusRow>,
    /// Each simulated gamma field.
    pub fields: Table<PriorFieldRow>,
    /// The number of foci of one study, for each region and group.
    pub counts: Table<PriorCountRow>,
    /// The prior covariance of those numbers: a row and a column for each row of `counts`.
    pub covariance: Numbers,
    /// In the first draw, each group's expected foci per voxel and study.
    pub intensities: Vec<Map>,
    /// 1 in the window.
    pub mask: Map,
    /// 2 or 3.
    pub dimensions: usize,
    /// What deserves attention.
    pub warnings: Vec<Warning>,
}
