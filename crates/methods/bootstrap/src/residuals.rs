//! A matrix E whose unit columns have the null's correlation, E'E. It is made a tile at a time, and never stored.

use linear::{Design, ResidualTile, Responses};
use numeric::Matrix;
use numeric::simd::{LANES, Lanes};

use crate::fit::Fit;
use crate::yeo_johnson::Logs;

pub struct Residuals {
    pub data: Responses,
    removed: Matrix,
    has_intercept: bool,
    lambdas: Option<Vec<Lanes<f64>>>,
    is_tested: Vec<bool>,
}

impl Residuals {
    /// Of the full model.
    pub fn new(data: Responses, design: &Design, fit: &Fit) -> Self {
        let (removed, has_intercept) = (design.basis().clone(), design.spans_intercept());
        Self { data, removed, has_intercept, lambdas: fit.lambdas.clone(), is_tested: fit.is_tested.clone() }
    }

    /// Any factor of the correlation, with a column per location.
    pub fn of_factor(factor: &Matrix, fit: &Fit) -> Self {
        let (data, removed) = (Responses::of_matrix(factor), Matrix::zeros(0, factor.rows()));
        Self { data, removed, has_intercept: false, lambdas: None, is_tested: fit.is_tested.clone() }
    }

    /// The number of rows.
    pub fn depth(&self) -> usize {
        self.data.subjects
    }

    /// A location that is not tested gets zeros, so it is never a maximum.
    pub fn load(&self, index: usize, tile: &mut ResidualTile) {
        self.data.read(index, &mut tile.residuals);
        if let Some(lambdas) = &self.lambdas {
            Logs::new(&tile.residuals, self.has_intercept).transform(&lambdas[index], &mut tile.residuals);
        }
        for lane in (0..self.data.width(index)).filter(|lane| !self.is_tested[index * LANES + lane]) {
            tile.residuals.iter_mut().for_each(|row| row[lane] = 0.0);
        }
        tile.residualise(&self.removed, &[]);
    }
}
