//! What turns a subject's profiles into factors. A stored format: give a new field a default.

use curves::{Grid, Smoother};
use dense::{inverse, mapped, row_products, zero_filled};
use job::{Array, Result, refuse};
use numeric::{Matrix, dot};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub const FORMAT: u32 = 1;
/// Keeps the equations of a subject who has few tracts solvable.
const MARGIN: f64 = 1e-8;

/// All that is needed to score new subjects. It holds nothing of any one subject.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "TractFactorModel")]
pub struct Model {
    /// The version of this format.
    pub format: u32,
    /// The degree of the local polynomials.
    pub order: u32,
    /// What gives each tract's scores.
    pub tracts: Vec<StoredTract>,
    /// What gives the factors from those.
    pub basis: Basis,
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
pub struct StoredTract {
    /// The tract's.
    pub name: String,
    /// The position of each node.
    pub grid: Array<f64>,
    /// Is subtracted from a profile.
    pub mean: Array<f64>,
    /// Divides the rest.
    pub scale: f64,
    /// Smooths that, in the positions' units.
    pub bandwidth: f64,
    /// The mean of the smooth curves.
    pub centre: Array<f64>,
    /// One after another.
    pub eigenfunctions: Array<f64>,
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "TractFactorBasis")]
pub struct Basis {
    /// The means of the joined scores.
    pub centre: Array<f64>,
    /// The eigenvalue of each factor.
    pub eigenvalues: Array<f64>,
    /// Their eigenvectors, one after another.
    pub vectors: Array<f64>,
    /// The mean of the other eigenvalues.
    pub noise: f64,
}

impl Model {
    /// Refuses a later format, and parts that do not fit together.
    pub fn check(&self) -> Result<()> {
        if self.format != FORMAT {
            refuse!(InvalidData, ["model"], "The model has format {}, which needs a later voxstat.", self.format);
        }
        let Basis { centre, eigenvalues, vectors, .. } = &self.basis;
        let is_whole = |StoredTract { grid, mean, centre, eigenfunctions, scale, bandwidth, .. }: &StoredTract| {
            let has_nodes = !grid.is_empty() && mean.len() == grid.len() && centre.len() == grid.len();
            has_nodes && eigenfunctions.len().is_multiple_of(grid.len()) && *scale > 0.0 && *bandwidth >= 0.0
        };
        let is_sound = self.order <= 10
            && !centre.is_empty()
            && self.tracts.iter().all(is_whole)
            && self.tracts.iter().map(|own| own.eigenfunctions.len() / own.grid.len()).sum::<usize>() == centre.len()
            && eigenvalues.len().checked_mul(centre.len()) == Some(vectors.len())
            && eigenvalues.iter().all(|&own| own > 0.0);
        if !is_sound {
            refuse!(InvalidData, ["model"], "The model is damaged: its parts do not fit together. Fit it again.");
        }
        Ok(())
    }
}

impl StoredTract {
    /// `profiles` has a row per subject. One who has no node gets NaN.
    pub fn scores(&self, profiles: &Matrix, order: usize) -> Result<Matrix> {
        let grid = Grid::new(&self.grid)?;
        let residuals = mapped(profiles, |_, m, own| (own - self.mean[m]) / self.scale);
        let smooth = Smoother::new(&grid, order, self.bandwidth / grid.length).apply(&residuals);
        let functions = Matrix::from_rows(grid.nodes(), self.eigenfunctions.chunks(grid.nodes()));
        Ok(row_products(&mapped(&smooth, |_, m, own| (own - self.centre[m]) * grid.weights[m]), &functions))
    }
}

/// The tracts' scores side by side.
pub fn joined(each: &[Matrix]) -> Matrix {
    let rows = (0..each[0].rows()).map(|i| Vec::from_iter(each.iter().flat_map(|own| own.row(i)).copied()));
    Matrix::from_rows(each.iter().map(Matrix::columns).sum(), rows)
}

impl Basis {
    /// V', with a row per factor.
    pub fn directions(&self) -> Matrix {
        Matrix::from_rows(self.centre.len(), self.vectors.chunks(self.centre.len()))
    }

    /// F = ξ V T^(−1/2), of scores with no gaps.
    pub fn factors(&self, scores: &Matrix) -> Matrix {
        let along = row_products(&mapped(scores, |_, k, own| own - self.centre[k]), &self.directions());
        mapped(&along, |_, j, own| own / self.eigenvalues[j].sqrt())
    }

    /// Fills each gap with its expectation under probabilistic PCA: V_gap (D⁻¹ − V_gap'V_gap)⁻¹ V_seen' ξ_seen, where
    /// D = 1 − noise / T.
    pub fn completed(&self, scores: &Matrix) -> Matrix {
        let (directions, mut completed) = (self.directions(), scores.clone());
        let along = row_products(&zero_filled(&mapped(scores, |_, k, own| own - self.centre[k])), &directions);
        let shrinkage = |j: usize| (1.0 - self.noise / self.eigenvalues[j]).clamp(MARGIN, 1.0 - MARGIN);
        for (i, row) in scores.each_row().enumerate() {
            let gaps = Vec::from_iter((0..row.len()).filter(|&k| row[k].is_nan()));
            if gaps.is_empty() {
                continue;
            }
            let unseen = directions.with_columns(&gaps);
            let system = mapped(&unseen.gram(), |a, b, own| f64::from(a == b) / shrinkage(a) - own);
            let solver = inverse(&system).unwrap_or_else(|| Matrix::zeros(system.rows(), system.rows()));
            let expected = Vec::from_iter(solver.each_row().map(|own| dot(own, along.row(i))));
            for (&k, weights) in gaps.iter().zip(unseen.transposed().each_row()) {
                completed[(i, k)] = self.centre[k] + dot(weights, &expected);
            }
        }
        completed
    }
}
