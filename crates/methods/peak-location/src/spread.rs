//! The covariance of a peak's position, from the subjects' derivatives there.

use std::array::from_fn;
use std::f64::consts::PI;

use numeric::{Matrix, dot};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use space::Point;
use space::convolution::Jet;

use crate::climb::{Reason, Terrain};
use crate::model::Model;
use crate::square::{Square, form, inverted, padded, times, triangle};

/// A standard error under 1e-9 voxel is rounding.
const MOST_PRECISION: f64 = 1e18;

/// How the region is sized.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "PeakRegionMethod")]
pub enum Method {
    Asymptotic,
    MonteCarlo,
    Robust,
}

/// The covariance, over subjects, of the gradient (Λ) followed by the Hessian's triangle (Ω).
pub fn moments(terrain: &Terrain, residuals: &[Jet], df: f64) -> Matrix {
    let (axes, entries) = (&terrain.axes, triangle(terrain.dimension()));
    let derivative = |row: usize, subject: usize| match row.checked_sub(axes.len()) {
        None => residuals[subject].gradient[axes[row]],
        Some(entry) => residuals[subject].hessian[axes[entries[entry].0]][axes[entries[entry].1]],
    };
    Matrix::from_fn(axes.len() + entries.len(), residuals.len(), |row, subject| derivative(row, subject) / df.sqrt())
        .gram()
}

pub struct Recipe<'a> {
    pub terrain: &'a Terrain,
    pub model: &'a Model,
    pub is_d: bool,
    pub method: Method,
    /// Moments to use in place of those at the peak.
    pub pooled: Option<&'a Matrix>,
}

/// All in voxels, and packed.
pub struct Spread {
    pub dimension: usize,
    /// Minus the field's Hessian, turned so that the peak is a maximum.
    pub curvature: Square,
    /// The covariance of the field's own derivatives, as `moments` orders them.
    pub errors: Matrix,
    /// Σ / N, and its inverse.
    pub covariance: Square,
    pub precision: Square,
    determinant: f64,
    /// The standard error of the curvature, as a share of it.
    pub curvature_error: f64,
}

impl Recipe<'_> {
    /// Overwrites the subjects.
    pub fn spread(&self, subjects: &mut [Jet], sign: f64) -> Result<Spread, Reason> {
        let (Self { terrain, model, .. }, dimension) = (self, self.terrain.dimension());
        let field = model.field(subjects, self.is_d);
        if self.is_d {
            // The covariance of these standardised residuals' gradients is Λ / σ² − ΓΓᵀ / σ⁴.
            let scale = model.variance(subjects).power(-0.5);
            subjects.iter_mut().for_each(|own| *own = *own * scale);
        } else {
            model.residualise(subjects);
        }
        let d = if self.is_d { field.value } else { 0.0 };
        // (1 + d²) / N for one sample.
        let factor = dot(&model.weights, &model.weights) + d * d / (model.df + 1.0);
        let own = self.pooled.cloned().unwrap_or_else(|| moments(terrain, subjects, model.df));
        let errors = Matrix::from_fn(own.rows(), own.rows(), |i, j| factor * own[(i, j)]);
        let slope_error = match self.method {
            Method::Robust => self.sandwich(subjects, d),
            _ => padded(dimension, |i, j| errors[(i, j)]),
        };
        let curvature = terrain.curvature(&field.scaled(sign));
        let (_, inverse) = inverted(&curvature).ok_or(Reason::Flat)?;
        let product = times(&times(&inverse, &slope_error), &inverse);
        let covariance = padded(dimension, |i, j| (product[i][j] + product[j][i]) / 2.0);
        let (determinant, precision) = inverted(&covariance)
            .filter(|(_, own)| (0..dimension).all(|i| own[i][i] < MOST_PRECISION))
            .ok_or(Reason::NoVariation)?;
        let relative_square = |residual: &Jet| {
            let ratio = times(&inverse, &terrain.curvature(residual));
            (0..dimension).map(|i| (0..dimension).map(|j| ratio[i][j] * ratio[j][i]).sum::<f64>()).sum::<f64>()
        };
        let squares = subjects.iter().map(relative_square).sum::<f64>().max(0.0);
        let curvature_error = (factor * squares / model.df / dimension as f64).sqrt();
        Ok(Spread { dimension, curvature, errors, covariance, precision, determinant, curvature_error })
    }

    /// The covariance of the field's gradient, from each subject's influence on it: (1 − d z) ∇z / N for one sample.
    fn sandwich(&self, residuals: &[Jet], d: f64) -> Square {
        let (model, count) = (self.model, residuals.len() as f64);
        let influence = |(own, weight): (&Jet, &f64)| {
            self.terrain.packed(&own.gradient).map(|slope| (weight - d * own.value / (model.df + 1.0)) * slope)
        };
        let all: Vec<Point> = residuals.iter().zip(&model.weights).map(influence).collect();
        let mean: Point = from_fn(|i| all.iter().map(|own| own[i]).sum::<f64>() / count);
        padded(self.terrain.dimension(), |i, j| {
            all.iter().map(|own| (own[i] - mean[i]) * (own[j] - mean[j])).sum::<f64>() * count / model.df
        })
    }
}

/// Of the ball of radius 1.
pub fn ball_volume(dimension: usize) -> f64 {
    [2.0, PI, 4.0 * PI / 3.0][dimension - 1]
}

impl Spread {
    /// The squared Mahalanobis length of a packed offset from the peak.
    pub fn distance(&self, offset: &Point) -> f64 {
        form(&self.precision, offset)
    }

    pub fn volume(&self, critical_value: f64) -> f64 {
        ball_volume(self.dimension) * (critical_value.powi(self.dimension as i32) * self.determinant).sqrt()
    }
}
