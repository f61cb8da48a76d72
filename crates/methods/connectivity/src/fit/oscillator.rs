//! A correlation in time of b·exp(−ah)·sin(ch + d) at lags h from 1.
//!
//! The valid ones are those of an ARMA(2, 2) process with complex roots, so the search is over a, c and two
//! moving-average coefficients, and meets no boundary.

use std::f64::consts::PI;

use dense::quick_dot;
use job::{Result, Warning, refuse};
use libm::{cos, exp, log, sin};
use numeric::Matrix;
use schemars::JsonSchema;
use serde::Serialize;

use super::alternation::{Alternated, alternate};
use super::autoregression::{self, Ar};
use super::lags::Lags;
use super::{Fit, Temporal, Whitening, least};
use crate::cohort::Cohort;
use crate::options::{Options, TemporalModel};

/// A smaller fall of the deviance per value is rounding.
const LEAST_GAIN: f64 = 1e-12;

/// The correlation at a lag of h ≥ 1 scans is amplitude · exp(−decay · h) · sin(frequency · h + phase).
#[derive(Clone, Copy, Serialize, JsonSchema)]
#[schemars(rename = "DampedOscillator")]
pub struct Oscillator {
    /// a, per scan.
    pub decay: f64,
    /// b.
    pub amplitude: f64,
    /// c, in radians per scan.
    pub frequency: f64,
    /// d, in radians.
    pub phase: f64,
}

impl Oscillator {
    /// From ln a, the logit of c / π, and the moving average.
    fn of_free(free: &[f64]) -> Self {
        let (decay, frequency, first, second) = (exp(free[0]), PI / (1.0 + exp(-free[1])), free[2], free[3]);
        let plain = Ar(2.0 * exp(-decay) * cos(frequency), -exp(-2.0 * decay)).autocorrelation(5);
        let [variance, one, two] = [0usize, 1, 2].map(|lag| {
            (1.0 + first * first + second * second) * plain[lag]
                + first * (1.0 + second) * (plain[lag + 1] + plain[lag.abs_diff(1)])
                + second * (plain[lag + 2] + plain[lag.abs_diff(2)])
        });
        let (one, two) = (one / variance * exp(decay), two / variance * exp(2.0 * decay));
        let even = 2.0 * one * cos(frequency) - two;
        let odd = (one - even * cos(frequency)) / sin(frequency);
        Self { decay, amplitude: libm::hypot(even, odd), frequency, phase: libm::atan2(even, odd) }
    }

    pub fn autocorrelation(&self, count: usize) -> Vec<f64> {
        let at = |lag: f64| self.amplitude * exp(-self.decay * lag) * sin(self.frequency * lag + self.phase);
        (0..count).map(|lag| if lag == 0 { 1.0 } else { at(lag as f64) }).collect()
    }

    fn whitening(&self, scans: usize) -> Result<Whitening> {
        let (correlation, mut whitener) = (self.autocorrelation(scans), Matrix::zeros(scans, scans));
        let Some(ln_determinant) = levinson(&correlation, |filter, variance| {
            let (row, scale) = (whitener.row_mut(filter.len() - 1), variance.sqrt().recip());
            row.iter_mut().zip(filter.iter().rev()).for_each(|(own, weight)| *own = weight * scale);
        }) else {
            refuse!(NoSolution, ["data"], "No damped oscillator fits these series. Set `temporal` to ar2.");
        };
        Ok(Whitening { covariance: toeplitz(&correlation), whitener, ln_determinant })
    }
}

pub fn toeplitz(correlation: &[f64]) -> Matrix {
    Matrix::from_fn(correlation.len(), correlation.len(), |i, j| correlation[i.abs_diff(j)])
}

/// Visits the prediction-error filter of each order, with its error's variance. Gives ln |Σ|, if Σ is positive definite.
fn levinson(correlation: &[f64], mut visit: impl FnMut(&[f64], f64)) -> Option<f64> {
    let (mut filter, mut variance, mut ln_determinant) = (vec![1.0], 1.0, 0.0);
    let backwards = Vec::from_iter(correlation.iter().rev().copied());
    visit(&filter, variance);
    for order in 1..correlation.len() {
        let reflection = -quick_dot(&filter, &backwards[correlation.len() - 1 - order..]) / variance;
        filter.push(0.0);
        for k in 0..=order / 2 {
            let (low, high) = (filter[k], filter[order - k]);
            (filter[k], filter[order - k]) = (low + reflection * high, high + reflection * low);
        }
        variance *= 1.0 - reflection * reflection;
        if variance.is_nan() || variance <= 0.0 {
            return None;
        }
        ln_determinant += log(variance);
        visit(&filter, variance);
    }
    Some(ln_determinant)
}

/// ln |Σ| / n + ln tr(Σ⁻¹T), with each row of Σ⁻¹ made from the one before it (Trench).
fn deviance(oscillator: Oscillator, products: &Matrix) -> f64 {
    let (scans, mut last) = (products.rows(), (Vec::new(), 0.0));
    let Some(ln_determinant) = levinson(&oscillator.autocorrelation(scans), |filter, variance| {
        if filter.len() == scans {
            last = (filter.to_vec(), variance);
        }
    }) else {
        return f64::INFINITY;
    };
    let (filter, variance) = last;
    let mirrored = Vec::from_iter([0.0].into_iter().chain(filter[1..].iter().rev().copied()));
    let (mut diagonals, mut trace) = (vec![0.0; scans], 0.0);
    for i in 0..scans {
        let steps = filter[i..].iter().zip(&mirrored[i..]);
        diagonals.iter_mut().zip(steps).for_each(|(own, (a, b))| *own += filter[i] * a - mirrored[i] * b);
        trace += 2.0 * quick_dot(&products.row(i)[i..], &diagonals) - products[(i, i)] * diagonals[0];
    }
    ln_determinant / scans as f64 + log(trace / variance)
}

/// The AR(2) fit if its roots are complex, and else least squares on the sample's autocorrelations.
fn start(Ar(first, second): Ar, sample: &[f64]) -> Vec<f64> {
    if first * first + 4.0 * second < 0.0 {
        let frequency = libm::acos(first / (2.0 * (-second).sqrt()));
        return vec![log(-log(-second) / 2.0), log(frequency / (PI - frequency)), 0.0, 0.0];
    }
    // The small penalty keeps the start away from degenerate values, which white noise would favour.
    let squares = |free: &[f64]| {
        let fitted = Oscillator::of_free(free).autocorrelation(sample.len());
        fitted.iter().zip(sample).map(|(a, b)| (a - b).powi(2)).sum::<f64>() + 1e-4 * numeric::dot(free, free)
    };
    least(squares, &[-0.5, -1.0, 0.0, 0.0], 1e-4, 1e-4).point
}

pub fn fit(cohort: &Cohort, lags: &Lags, options: &Options) -> Result<Fit> {
    let length = cohort.common_length("The oscillator")?;
    let Temporal::Ar(ar) = autoregression::fit(TemporalModel::Ar2, lags, options, cohort.watch)?.temporal else {
        unreachable!("an autoregression was fitted")
    };
    let mut free = start(ar, &lags.autocorrelation);
    let first = Oscillator::of_free(&free).whitening(length)?;
    let Alternated { spatial, time, log_likelihood, scans, rounds, converged } =
        alternate(cohort, first, options, |products| {
            let before = deviance(Oscillator::of_free(&free), products);
            let found = least(|free| deviance(Oscillator::of_free(free), products), &free, 1e-5, 1e-6);
            if found.value < before - LEAST_GAIN {
                free = found.point;
            }
            Oscillator::of_free(&free).whitening(length)
        })?;
    let oscillator = Oscillator::of_free(&free);
    let message =
        "The series do not oscillate, so the oscillator's amplitude and phase mean nothing. Set `temporal` to ar2.";
    let warnings = Vec::from_iter((sin(oscillator.frequency) < 0.01).then(|| Warning::new("NO_OSCILLATION", message)));
    Ok(Fit {
        model: TemporalModel::Oscillator,
        spatial,
        temporal: Temporal::Oscillator(oscillator, time),
        log_likelihood,
        temporal_parameters: 4,
        scans,
        rounds,
        converged,
        warnings,
    })
}
