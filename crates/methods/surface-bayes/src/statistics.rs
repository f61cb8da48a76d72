//! All that the model needs of one person's runs. A result stores it, so that a group needs no time series.

use job::{Array, Result, refuse};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The sufficient statistics of one person.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "SurfaceStatistics")]
pub struct Statistics {
    /// Where each analysed location is among all of the input's.
    pub positions: Array<u32>,
    /// One per hemisphere.
    pub sheets: Vec<SheetGeometry>,
    /// One per run.
    pub runs: Vec<RunStatistics>,
    /// The number of vertices that the meshes were resampled to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub resample: Option<usize>,
}

/// A hemisphere's mesh, and the consecutive locations that lie on it.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "SurfaceSheet")]
pub struct SheetGeometry {
    /// The anatomical structure, or "Surface".
    pub structure: String,
    /// x, y and z of each vertex, in mm.
    pub vertices: Array<f32>,
    /// Three vertices per triangle.
    pub faces: Array<u32>,
    /// Its first location.
    pub first: usize,
    /// The vertex of each of its locations.
    pub nodes: Array<u32>,
}

/// Sums over the whitened frames of a run, at each location.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "SurfaceRunStatistics")]
pub struct RunStatistics {
    /// X'X.
    pub cross: Array<f64>,
    /// X'y.
    pub projection: Array<f64>,
    /// y'y, which is 0 where there are no usable data.
    pub total: Array<f64>,
    /// The frames, less the rank of the nuisance.
    pub df: f64,
    /// Whether the run has each task.
    pub present: Vec<bool>,
}

impl RunStatistics {
    pub fn cross_at(&self, location: usize) -> &[f64] {
        let size = self.present.len() * self.present.len();
        &self.cross[location * size..][..size]
    }

    pub fn projection_at(&self, location: usize) -> &[f64] {
        &self.projection[location * self.present.len()..][..self.present.len()]
    }
}

impl Statistics {
    pub fn check(&self, tasks: usize) -> Result<()> {
        let locations = self.positions.len();
        let run_fits = |run: &RunStatistics| {
            [run.present.len(), run.total.len(), run.projection.len(), run.cross.len()]
                == [tasks, locations, locations * tasks, locations * tasks * tasks]
        };
        let sheet_fits = |sheet: &SheetGeometry| {
            sheet.first.saturating_add(sheet.nodes.len()) <= locations
                && sheet.nodes.iter().all(|&node| (node as usize) < sheet.vertices.len() / 3)
        };
        if tasks == 0 || self.runs.is_empty() || !self.runs.iter().all(run_fits) || !self.sheets.iter().all(sheet_fits)
        {
            refuse!(InvalidData, ["data"], "The stored statistics do not fit together. Fit that subject again.");
        }
        if self.resample.is_some_and(|count| count < 50) {
            refuse!(InvalidOption, ["resample"], "`resample` must be at least 50 vertices.");
        }
        Ok(())
    }

    /// Whether each location lies on a mesh and has data in every run.
    pub fn usable(&self) -> Vec<bool> {
        let mut usable = vec![false; self.positions.len()];
        for location in self.sheets.iter().flat_map(|sheet| sheet.first..sheet.first + sheet.nodes.len()) {
            usable[location] = self.runs.iter().all(|run| run.total[location] > 0.0);
        }
        usable
    }

    /// Each task's weight in each run, in the average over the runs that have it.
    pub fn average(&self, run: usize, task: usize) -> f64 {
        let having = self.runs.iter().filter(|run| run.present[task]).count();
        if self.runs[run].present[task] { 1.0 / having as f64 } else { 0.0 }
    }
}
