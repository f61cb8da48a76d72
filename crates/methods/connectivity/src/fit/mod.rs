//! Maximum likelihood, by updating the spatial and the temporal covariance in turn.

mod alternation;
pub mod autoregression;
pub mod lags;
pub mod oscillator;
mod unstructured;

use std::f64::consts::TAU;

use job::{Result, Warning, refuse};
use numeric::Matrix;
use numeric::lbfgs::{Minimum, minimise};

use crate::cohort::{Cohort, Run};
use crate::options::{Options, TemporalModel};
use crate::symmetric::{Inverted, inner, ridged, scaled};
use autoregression::Ar;
use lags::Lags;
use oscillator::Oscillator;

/// The fit has converged once neither factor changes by this share.
const TOLERANCE: f64 = 1e-8;
/// The trial points in a row that may bring no gain.
const MOST_IDLE: usize = 40;

/// The covariance in time, with a mean variance of 1.
pub enum Temporal {
    Ar(Ar),
    Oscillator(Oscillator, Whitening),
    Unstructured(Whitening),
}

pub struct Whitening {
    pub covariance: Matrix,
    /// A row for each direction in time that is modelled.
    pub whitener: Matrix,
    pub ln_determinant: f64,
}

impl Temporal {
    /// At the lags from 0 to `count` − 1.
    pub fn autocorrelation(&self, count: usize) -> Vec<f64> {
        match self {
            Self::Ar(ar) => ar.autocorrelation(count),
            Self::Oscillator(oscillator, _) => oscillator.autocorrelation(count),
            Self::Unstructured(Whitening { covariance, .. }) => {
                let scans = covariance.rows();
                let at = |lag| (lag..scans).map(|t| covariance[(t, t - lag)]).sum::<f64>() / (scans - lag) as f64;
                (0..count).map(at).collect()
            }
        }
    }

    /// Up to a constant factor.
    pub fn whiten(&self, run: &Run) -> Matrix {
        match self {
            Self::Ar(ar) => ar.whiten(run),
            Self::Oscillator(_, own) | Self::Unstructured(own) => dense::product(&own.whitener, &run.values),
        }
    }
}

pub struct Spatial {
    pub covariance: Matrix,
    pub inverted: Inverted,
}

impl Spatial {
    /// From the products of `scans` whitened scans.
    fn new(scatter: &Matrix, scans: f64, ridge: f64) -> Result<Self> {
        let covariance = ridged(&scaled(scatter, scans.recip()), ridge);
        let Some(inverted) = Inverted::of(&covariance) else {
            refuse!(
                NoSolution,
                ["data"],
                "The covariance of the {} regions is singular: there are too few scans, fewer still in effect if they were band-passed, or a region is a sum of others. Add subjects, use fewer regions, or state a `ridge` such as 0.01.",
                scatter.rows()
            );
        };
        Ok(Self { covariance, inverted })
    }

    /// `ln_determinant` is that of the covariance in time, summed over the runs.
    fn log_likelihood(&self, scatter: &Matrix, scans: f64, ln_determinant: f64) -> f64 {
        let regions = scatter.rows() as f64;
        -0.5 * (scans * (regions * libm::log(TAU) + self.inverted.ln_determinant)
            + regions * ln_determinant
            + inner(&self.inverted.precision, scatter))
    }
}

pub struct Fit {
    pub model: TemporalModel,
    pub spatial: Spatial,
    pub temporal: Temporal,
    pub log_likelihood: f64,
    pub temporal_parameters: usize,
    /// The scans, or directions in time, of all runs.
    pub scans: usize,
    pub rounds: usize,
    pub converged: bool,
    pub warnings: Vec<Warning>,
}

impl Fit {
    pub fn new(model: TemporalModel, cohort: &Cohort, lags: &Lags, options: &Options) -> Result<Self> {
        match model {
            TemporalModel::Oscillator => oscillator::fit(cohort, lags, options),
            TemporalModel::Unstructured => unstructured::fit(cohort, options),
            _ => autoregression::fit(model, lags, options, cohort.watch),
        }
    }
}

/// The minimum of a smooth function of a few numbers, by central differences of width `step`. Where rounding keeps
/// the slopes above `tolerance`, it stops once the values no longer fall.
pub fn least(function: impl Fn(&[f64]) -> f64, start: &[f64], step: f64, tolerance: f64) -> Minimum {
    let mut best = Minimum { point: start.to_vec(), value: f64::INFINITY, iterations: 0, converged: false };
    let mut idle = 0;
    let mut objective = |at: &[f64]| {
        let moved = |axis: usize, by: f64| {
            let mut point = at.to_vec();
            point[axis] += by;
            function(&point)
        };
        let slopes = Vec::from_iter((0..at.len()).map(|axis| (moved(axis, step) - moved(axis, -step)) / (2.0 * step)));
        let value = if slopes.iter().all(|own| own.is_finite()) { function(at) } else { f64::INFINITY };
        idle = if value < best.value - 1e-9 { 0 } else { idle + 1 };
        if value < best.value {
            (best.point, best.value) = (at.to_vec(), value);
        }
        if idle > MOST_IDLE { Err(()) } else { Ok((value, slopes)) }
    };
    minimise(&mut objective, start.to_vec(), tolerance, 200).unwrap_or(best)
}
