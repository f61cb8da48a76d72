//! One subject's variational posterior: normal for the parameters, and gamma for each region's noise precision.

use std::f64::consts::TAU;
use std::sync::Arc;

use job::{Result, refuse};
use libm::{lgamma, log};
use numeric::{Cholesky, Envelope, dot};

use crate::network::Network;
use crate::priors::{Gaussian, Priors};
use crate::subject::{Linearised, Subject};
use crate::symmetric::{add, apply, diagonal, minus, quadratic, trace_of_product};

const MOST_HALVINGS: usize = 12;
/// A step of less than this squared length, in posterior standard deviations, measures a local slope.
const LOCAL: f64 = 1.0;

struct Step {
    direction: Vec<f64>,
    /// Of the log joint density.
    gradient: Vec<f64>,
    /// In posterior standard deviations.
    squared_length: f64,
}

/// What one subject is fitted with.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub network: &'a Network,
    pub priors: &'a Priors,
    pub subject: &'a Subject,
}

#[derive(Clone)]
pub struct Posterior {
    /// Shared by all the fits that have not moved this subject.
    pub linearised: Arc<Linearised>,
    pub mean: Vec<f64>,
    pub covariance: Envelope,
    ln_determinant: f64,
    /// The gradient of half the precision's log determinant, along the last step that was tried. Gauss-Newton leaves
    /// this cost out, and would keep proposing steps that the free energy rejects.
    narrowing: Vec<f64>,
    pub noise_shape: f64,
    pub noise_rates: Vec<f64>,
}

impl Posterior {
    /// None if the system is unstable there.
    pub fn at(start: Vec<f64>, Problem { network, priors, subject }: Problem) -> Option<Self> {
        let linearised = Arc::new(subject.linearised(network, start.clone())?);
        Some(Self {
            covariance: diagonal(start.len(), |_| 0.0),
            narrowing: vec![0.0; start.len()],
            mean: start,
            ln_determinant: 0.0,
            noise_shape: priors.noise_shape + subject.scans() as f64 / 2.0,
            noise_rates: linearised.regions.iter().map(|sums| priors.noise_rate + sums.squares / 2.0).collect(),
            linearised,
        })
    }

    pub fn at_prior(problem: Problem) -> Result<Self> {
        let Problem { network, priors, subject } = problem;
        match Self::at(priors.mean.clone(), problem)
            .filter(|_| network.decays(&priors.mean, subject.timeline.convention))
        {
            Some(own) => Ok(own),
            None => refuse!(
                NoSolution,
                [],
                "The model \"{}\" is unstable at its start for {}. Give a `priorMean` with weaker connections, or smaller inputs.",
                network.name,
                subject.id
            ),
        }
    }

    pub fn noise_precisions(&self) -> impl Iterator<Item = f64> {
        self.noise_rates.iter().map(|rate| self.noise_shape / rate)
    }

    fn precision(&self, at: &Linearised, prior: &Gaussian) -> Cholesky {
        let mut precision = prior.precision.clone();
        self.noise_precisions()
            .zip(&at.regions)
            .for_each(|(weight, sums)| add(&mut precision.values, weight, &sums.curvature.values));
        precision.cholesky()
    }

    /// The Gauss-Newton step from the point of linearisation.
    fn step(&self, precision: &Cholesky, prior: &Gaussian) -> Step {
        let Linearised { point, regions } = &*self.linearised;
        let mut gradient = minus(&prior.shift, &apply(&prior.precision, point));
        self.noise_precisions().zip(regions).for_each(|(weight, sums)| add(&mut gradient, weight, &sums.gradient));
        let direction = precision.solve(gradient.clone());
        Step { squared_length: dot(&direction, &gradient), direction, gradient }
    }

    /// The share of a step at which the free energy peaks, as far as `narrowing` tells.
    fn best_share(&self, step: &Step) -> f64 {
        (1.0 - dot(&self.narrowing, &step.direction) / step.squared_length.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
    }

    /// Up to a constant. With the covariance at its best, the free energy is this less half the precision's log determinant.
    fn ln_joint(&self, at: &Linearised, prior: &Gaussian) -> f64 {
        let misfit: f64 = self.noise_precisions().zip(&at.regions).map(|(weight, sums)| weight * sums.squares).sum();
        dot(&prior.shift, &at.point) - (misfit + quadratic(&prior.precision, &at.point)) / 2.0
    }

    /// Updates everything as if the model were linear, which needs no integration.
    pub fn update_linearly(&mut self, prior: &Gaussian, priors: &Priors) {
        let precision = self.precision(&self.linearised, prior);
        let step = self.step(&precision, prior);
        let share = self.best_share(&step);
        self.mean.clone_from(&self.linearised.point);
        add(&mut self.mean, share, &step.direction);
        self.settle(&precision, priors);
    }

    /// Steps, backtracking until the free energy rises, and linearises anew. A gain below `least` is not tried for.
    /// Returns the gain.
    pub fn update(&mut self, prior: &Gaussian, problem: Problem, least: f64) -> f64 {
        let mut precision = self.precision(&self.linearised, prior);
        let (step, before) = (self.step(&precision, prior), self.ln_joint(&self.linearised, prior));
        let (mut share, mut gained) = (self.best_share(&step), 0.0);
        for _ in 0..MOST_HALVINGS {
            let squared_length = share * share * step.squared_length;
            if squared_length / 2.0 < least {
                break;
            }
            let mut point = self.linearised.point.clone();
            add(&mut point, share, &step.direction);
            if let Some(trial) = problem.subject.linearised(problem.network, point) {
                let trial_precision = self.precision(&trial, prior);
                let narrowed = (trial_precision.ln_determinant() - precision.ln_determinant()) / 2.0;
                let slope = if squared_length < LOCAL { narrowed / (share * step.squared_length) } else { 0.0 };
                self.narrowing = step.gradient.iter().map(|value| slope * value).collect();
                let gain = self.ln_joint(&trial, prior) - before - narrowed;
                if gain > 0.0 && trial_precision.first_dependent().is_none() {
                    (self.linearised, precision, gained) = (Arc::new(trial), trial_precision, gain);
                    break;
                }
            }
            share = self.best_share(&step).min(share / 2.0);
        }
        self.mean.clone_from(&self.linearised.point);
        self.settle(&precision, problem.priors);
        gained
    }

    /// The covariance, then the noise.
    fn settle(&mut self, precision: &Cholesky, priors: &Priors) {
        (self.covariance, self.ln_determinant) = (precision.inverse(), -precision.ln_determinant());
        let offset = minus(&self.mean, &self.linearised.point);
        for (rate, sums) in self.noise_rates.iter_mut().zip(&self.linearised.regions) {
            let squares = sums.squares - 2.0 * dot(&sums.gradient, &offset) + quadratic(&sums.curvature, &offset);
            *rate = priors.noise_rate + (squares.max(0.0) + trace_of_product(&sums.curvature, &self.covariance)) / 2.0;
        }
    }

    /// This subject's terms of the free energy, less those of the clustered parameters' prior.
    pub fn free_energy(&self, priors: &Priors) -> f64 {
        let (shape, prior_shape) = (self.noise_shape, priors.noise_shape);
        let each = prior_shape * log(priors.noise_rate) - lgamma(prior_shape) + lgamma(shape)
            - (shape - prior_shape) * log(TAU);
        let noise: f64 = self.noise_rates.iter().map(|&rate| each - shape * log(rate)).sum();
        let surprise = |(i, variance): (usize, &Option<f64>)| {
            variance.map(|own| log(own) + (self.covariance.at(i, i) + (self.mean[i] - priors.mean[i]).powi(2)) / own)
        };
        let fixed: f64 = priors.variances.iter().enumerate().filter_map(surprise).sum();
        noise + (self.mean.len() as f64 + self.ln_determinant - fixed) / 2.0
    }
}
