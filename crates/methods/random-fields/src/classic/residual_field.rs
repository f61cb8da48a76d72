//! FSL's cluster inference for z maps that another method fitted, from that method's standardised residuals.

use job::{Result, Room, Warning, Watch};
use linear::Responses;
use resampling::{Law, Tail};
use schemars::JsonSchema;
use serde::Serialize;
use space::Grid;

use super::fields::Support;
use super::smoothness::{Smoothness, SmoothnessMethod, Summary};
use super::tables::{Scored, TableOptions, Tables};
use super::theory::{RftConvention, Search, Theory, TheoryOptions};
use crate::expected::Field;

pub struct ResidualField {
    support: Support,
    smoothness: Smoothness,
    theory: TheoryOptions,
    table: TableOptions,
    pub warnings: Vec<Warning>,
}

/// The clusters of a z map, by random field theory under FSL's convention.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ZClusters {
    #[serde(flatten)]
    smoothness: Summary,
    #[serde(flatten)]
    tables: Tables,
}

impl ResidualField {
    /// Locations whose residuals are all 0 are not searched. Clusters form above `threshold`.
    pub fn new(
        residuals: &Responses,
        grid: &Grid,
        df: f64,
        (threshold, alpha, connectivity): (f64, f64, u32),
        room: Room,
        watch: &Watch,
    ) -> Result<Self> {
        let mut support = Support::of_residuals(residuals, grid, Some(df), room, watch)?;
        let (gradients, df) = support.gradients.take().expect("residuals give gradients");
        let smoothness = SmoothnessMethod::Fsl.estimate(&gradients, df)?;
        let theory = TheoryOptions {
            convention: RftConvention::Fsl,
            alpha,
            cluster_threshold: Some(threshold),
            ..TheoryOptions::default()
        };
        let table = TableOptions { connectivity: Some(connectivity), ..TableOptions::default() };
        Ok(Self { warnings: Vec::from_iter(smoothness.warning()), support, smoothness, theory, table })
    }

    pub fn clusters(&mut self, z: &[f64], tail: Tail) -> Result<ZClusters> {
        let (Support { grid, usable, complex, .. }, smoothness) = (&self.support, &self.smoothness);
        let (voxels, dimension, resel_size) = (complex.points as f64, smoothness.axes.len(), smoothness.resel_size());
        let resels = std::array::from_fn(|d| if d == dimension { voxels / resel_size } else { 0.0 });
        let search = Search { resels, dimension, voxels: Some(voxels) };
        let theory = Theory::new(Field { law: Law::Normal, minimum_of: 1 }, tail, RftConvention::Fsl, &search)?;
        let law = theory.clusters(theory.forming(&self.theory)?, smoothness.dlh(), None)?;
        self.warnings.extend(law.warning().filter(|own| !self.warnings.contains(own)));

        let signs = Vec::from_iter(z.iter().map(|&own| if tail.orient(own) == own { 1.0 } else { -1.0 }));
        let height = |at: usize| theory.of_height(if usable[at] { signs[at] * z[at] } else { 0.0 });
        let heights = Vec::from_iter((0..z.len()).map(height));
        let voxel_volume = smoothness.axes.iter().map(|&axis| grid.spacing(axis)).product();
        let scored = Scored { grid, statistic: z, signs: &signs, heights: &heights, voxel_volume, resel_size };
        let tables = scored.tables(&theory, &law, &self.table, &self.theory)?;
        Ok(ZClusters { smoothness: smoothness.summary(self.support.spacing(), resels), tables })
    }
}
