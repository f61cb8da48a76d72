//! EM for the hyperparameters, accelerated by Newton steps on the average information.

use std::f64::consts::PI;

use job::Result;
use numeric::{Envelope, Matrix, dot};

use crate::expectation::{Expectation, Problem};
use crate::posterior::Theta;
use crate::sheet::add;
use job::map_each;

/// The most that a logarithm of a hyperparameter moves in one step.
const LONGEST_STEP: f64 = 2.0;

pub struct Fit {
    pub theta: Theta,
    pub log_likelihood: f64,
    pub iterations: usize,
    pub converged: bool,
    /// For each task, whether the data say too little to give its field a variance and a range.
    pub is_weak: Vec<bool>,
}

impl Problem<'_> {
    /// Of log κ²: ranges from twice the side of a square of the mesh's area, down to half its spacing.
    fn kappa_bounds(&self) -> [f64; 2] {
        let area: f64 = self.elements.mass.iter().sum();
        [2.0 / area, 32.0 * self.elements.nodes() as f64 / area].map(libm::log)
    }

    /// The M-step. `fields` is the number of fields that each task's moments sum over; log κ² is found to `precision`.
    pub fn maximise(&self, moments: &[[f64; 3]], fields: f64, noise: f64, precision: f64) -> Result<Theta> {
        let nodes = self.elements.nodes() as f64;
        let pairs = map_each(moments.to_vec(), |[a, g, c]| {
            let form = |kappa_squared: f64| (kappa_squared * a + 2.0 * g + c / kappa_squared).max(1e-100);
            let [mut low, mut high] = self.kappa_bounds();
            while high - low > precision {
                let middle = (low + high) / 2.0;
                let at = libm::exp(middle);
                let slope =
                    self.elements.factor_operator(at, self.watch)?.1 / nodes - 0.5 - 0.5 * (at * a - c / at) / form(at);
                *(if slope > 0.0 { &mut low } else { &mut high }) = middle;
            }
            let best = (low + high) / 2.0;
            Ok([best, libm::log(form(libm::exp(best)) / (4.0 * PI * nodes * fields))])
        });
        let pairs = pairs.into_iter().collect::<Result<Vec<_>>>()?;
        Ok(Theta(pairs.into_iter().flatten().chain([libm::log(noise)]).collect()))
    }

    pub fn em_step(&self, at: &Expectation) -> Result<Theta> {
        let observations: f64 = self.runs.iter().map(|run| run.observations).sum();
        self.maximise(&at.moments, self.runs.len() as f64, at.squares / observations, 1e-6)
    }

    /// Stops once a further step promises less than `tolerance` in log likelihood.
    pub fn fit(&self, mut theta: Theta, tolerance: f64, most: usize) -> Result<Fit> {
        let bounds = Vec::from_iter(theta.0.iter().enumerate().map(|(i, start)| {
            if i % 2 == 0 && i + 1 < theta.0.len() { self.kappa_bounds() } else { [start - 25.0, start + 25.0] }
        }));
        let (mut here, mut iterations) = (self.expect(&theta)?, 0);
        let mut curvature = here.information.clone();
        let converged = loop {
            let step = newton_step(&theta, &here.gradient, &curvature, &bounds);
            if dot(&step, &here.gradient) < 2.0 * tolerance || iterations == most {
                break dot(&step, &here.gradient) < 2.0 * tolerance;
            }
            iterations += 1;
            let Some((next, there)) = self.climb(&theta, &here, &step, &bounds)? else { break false };
            curvature =
                with_secant(&there.information, &less(&next.0, &theta.0), &less(&here.gradient, &there.gradient));
            (theta, here) = (next, there);
        };
        let is_weak = |task: usize| {
            let ([low, high], at) = (bounds[2 * task], theta.0[2 * task]);
            here.information.row(2 * task + 1)[2 * task + 1] < 2.0 || at <= low || at >= high
        };
        let is_weak = (0..theta.tasks()).map(is_weak).collect();
        Ok(Fit { theta, log_likelihood: here.log_likelihood, iterations, converged, is_weak })
    }

    /// The first of ever shorter steps that raises the likelihood, or else a step of plain EM.
    fn climb(
        &self,
        from: &Theta,
        here: &Expectation,
        step: &[f64],
        bounds: &[[f64; 2]],
    ) -> Result<Option<(Theta, Expectation)>> {
        for length in [1.0, 0.3, 0.1, 0.02] {
            let moved = |i: usize| (from.0[i] + length * step[i]).clamp(bounds[i][0], bounds[i][1]);
            let next = Theta((0..step.len()).map(moved).collect());
            let there = self.expect(&next)?;
            // Probes give no likelihood, so its rise is taken from the slopes at both ends.
            let taken = less(&next.0, &from.0);
            let rise = match self.probes {
                None => there.log_likelihood - here.log_likelihood,
                Some(_) => dot(&taken, &here.gradient) + dot(&taken, &there.gradient),
            };
            if rise > 0.0 {
                return Ok(Some((next, there)));
            }
        }
        if self.probes.is_some() {
            return Ok(None);
        }
        let next = self.em_step(here)?;
        let there = self.expect(&next)?;
        Ok((there.log_likelihood > here.log_likelihood).then_some((next, there)))
    }
}

fn less(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// Damping by each slope keeps a flat direction from swamping the step, and vanishes at the maximum.
fn newton_step(theta: &Theta, gradient: &[f64], curvature: &Matrix, bounds: &[[f64; 2]]) -> Vec<f64> {
    let is_held = |i: usize| if gradient[i] < 0.0 { theta.0[i] <= bounds[i][0] } else { theta.0[i] >= bounds[i][1] };
    let damped = Envelope::from_fn(gradient.len(), |i, j| match (i == j, is_held(i) || is_held(j)) {
        (true, _) => curvature.row(i)[i].max(0.0) + gradient[i].abs() / (2.0 * LONGEST_STEP) + 1e-9,
        (false, true) => 0.0,
        (false, false) => curvature.row(i)[j],
    });
    let step =
        damped.cholesky().solve((0..gradient.len()).map(|i| if is_held(i) { 0.0 } else { gradient[i] }).collect());
    let longest = step.iter().fold(LONGEST_STEP, |longest, own| own.abs().max(longest));
    step.iter().map(|own| own * LONGEST_STEP / longest).collect()
}

/// The average information is the curvature only if the model is true. Near the maximum, a BFGS update makes it agree
/// with the fall in the gradient over the last step.
fn with_secant(information: &Matrix, step: &[f64], fall: &[f64]) -> Matrix {
    let expected = Vec::from_iter(information.each_row().map(|row| dot(row, step)));
    let (seen, promised, mut updated) = (dot(step, fall), dot(step, &expected), information.clone());
    if step.iter().all(|own| own.abs() < 0.5) && promised > 0.0 && seen > 0.1 * promised {
        for i in 0..step.len() {
            add(updated.row_mut(i), fall[i] / seen, fall);
            add(updated.row_mut(i), -expected[i] / promised, &expected);
        }
    }
    updated
}
