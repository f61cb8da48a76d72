//! A checked model: x₀ ~ N(μ₀, Σ₀), xₜ = A xₜ₋₁ + N(0, Q), and readings of B xₜ + offset.

use job::{Result, refuse};
use numeric::Matrix;

use crate::algebra::{diagonal, diagonal_of, inverted};

/// R. A diagonal one is never expanded, so that there may be very many channels.
#[derive(Clone)]
pub enum Noise {
    Diagonal(Vec<f64>),
    Full(Matrix),
}

impl Noise {
    pub fn variances(&self) -> Vec<f64> {
        match self {
            Self::Diagonal(variances) => variances.clone(),
            Self::Full(matrix) => diagonal_of(matrix),
        }
    }

    pub fn matrix(&self) -> Matrix {
        match self {
            Self::Diagonal(variances) => diagonal(variances),
            Self::Full(matrix) => matrix.clone(),
        }
    }
}

#[derive(Clone)]
pub enum Prior {
    Covariance(Matrix),
    /// Zero in the directions where the prior is flat.
    Precision(Matrix),
}

#[derive(Clone)]
pub struct Model {
    pub transition: Matrix,
    pub transition_covariance: Matrix,
    /// None where each step brings its own weights.
    pub observation: Option<Matrix>,
    /// None unless the likelihood is Gaussian.
    pub noise: Option<Noise>,
    pub offset: Vec<f64>,
    pub initial_mean: Vec<f64>,
    pub prior: Prior,
}

/// What is known of the state at one step.
#[derive(Clone, Default)]
pub struct Belief {
    pub mean: Vec<f64>,
    pub covariance: Vec<f64>,
}

impl Model {
    pub fn states(&self) -> usize {
        self.initial_mean.len()
    }

    pub fn channels(&self) -> usize {
        self.offset.len()
    }

    pub fn initial(&self) -> Result<Belief> {
        let covariance = match &self.prior {
            Prior::Covariance(covariance) => covariance.values().to_vec(),
            Prior::Precision(precision) => match inverted(precision) {
                Some((covariance, _)) => covariance.values().to_vec(),
                None => refuse!(
                    InvalidData,
                    ["model"],
                    "A singular initialPrecision is a flat prior, which needs `form` to be information."
                ),
            },
        };
        Ok(Belief { mean: self.initial_mean.clone(), covariance })
    }
}
