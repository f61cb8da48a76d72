//! A cluster's normal-inverse-Wishart distribution over its mean and covariance.

use std::f64::consts::LN_2;

use libm::{lgamma, log};
use numeric::Envelope;
use numeric::distribution::digamma;

use crate::symmetric::{add, add_outer, diagonal, minus, quadratic, trace_of_product};

/// A subject's clustered parameters.
#[derive(Clone)]
pub struct Moments {
    pub mean: Vec<f64>,
    pub covariance: Envelope,
}

#[derive(Clone)]
pub struct Cluster {
    /// The Dirichlet parameter of its weight, α.
    pub concentration: f64,
    /// m, τ, ν and S.
    pub mean: Vec<f64>,
    pub strength: f64,
    pub df: f64,
    pub scatter: Envelope,
    /// The expected precision, ν S⁻¹.
    pub precision: Envelope,
    ln_determinant: f64,
    /// The terms of `ln_weight` that are the same for all subjects.
    offset: f64,
}

impl Cluster {
    /// `variance` is that which is expected of each parameter among the cluster's subjects.
    pub fn prior(mean: Vec<f64>, strength: f64, df: f64, variance: f64) -> Self {
        let scatter = diagonal(mean.len(), |_| variance * (df - mean.len() as f64 - 1.0));
        Self::new(1.0, mean, strength, df, scatter)
    }

    fn new(concentration: f64, mean: Vec<f64>, strength: f64, df: f64, scatter: Envelope) -> Self {
        let factor = scatter.clone().cholesky();
        let (mut precision, ln_determinant) = (factor.inverse(), factor.ln_determinant());
        precision.values.iter_mut().for_each(|value| *value *= df);
        let expected: f64 = halves(df, mean.len()).map(digamma).sum();
        let offset = (expected - ln_determinant - mean.len() as f64 / strength) / 2.0 + digamma(concentration);
        Self { concentration, mean, strength, df, scatter, precision, ln_determinant, offset }
    }

    /// The posterior that this prior gives, for subjects with their probabilities of belonging. No sum is divided by the
    /// cluster's size, so an empty one keeps the prior.
    pub fn given(&self, members: &[(f64, &Moments)]) -> Self {
        let size: f64 = members.iter().map(|(share, _)| share).sum();
        let (strength, mut mean, mut scatter) = (self.strength + size, self.mean.clone(), self.scatter.clone());
        members.iter().for_each(|(share, own)| add(&mut mean, share / strength, &minus(&own.mean, &self.mean)));
        add_outer(&mut scatter, self.strength, &minus(&mean, &self.mean));
        for (share, own) in members.iter().filter(|(share, _)| *share > 1e-30) {
            add(&mut scatter.values, *share, &own.covariance.values);
            add_outer(&mut scatter, *share, &minus(&own.mean, &mean));
        }
        Self::new(self.concentration + size, mean, strength, self.df + size, scatter)
    }

    /// The logarithm of a subject's probability of belonging, up to a constant.
    pub fn ln_weight(&self, subject: &Moments) -> f64 {
        let distance = quadratic(&self.precision, &minus(&subject.mean, &self.mean));
        self.offset - (distance + trace_of_product(&self.precision, &subject.covariance)) / 2.0
    }

    /// Its terms of the free energy are this, less the same of the prior.
    pub fn ln_normaliser(&self) -> f64 {
        let (size, gammas) = (self.mean.len() as f64, halves(self.df, self.mean.len()).map(lgamma).sum::<f64>());
        lgamma(self.concentration)
            + gammas
            + (self.df * (size * LN_2 - self.ln_determinant) - size * log(self.strength)) / 2.0
    }

    /// The degrees of freedom of the Student t that each element of the mean follows.
    pub fn mean_df(&self) -> f64 {
        self.df - self.mean.len() as f64 + 1.0
    }

    pub fn mean_scale(&self, i: usize) -> f64 {
        (self.scatter.at(i, i) / (self.strength * self.mean_df())).sqrt()
    }

    /// The expected covariance of its subjects.
    pub fn covariance(&self, i: usize, j: usize) -> f64 {
        self.scatter.at(i, j) / (self.mean_df() - 2.0)
    }
}

/// The arguments of the multivariate gamma function's factors.
fn halves(df: f64, size: usize) -> impl Iterator<Item = f64> {
    (0..size).map(move |i| (df - i as f64) / 2.0)
}
