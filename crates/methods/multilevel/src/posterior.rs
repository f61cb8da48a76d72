//! The posterior of one variance group at one location, and its integration over the between-input variance.

use job::QuickStream;
use libm::{exp, log};
use numeric::distribution::normalise_logs;
use numeric::dot;
use rand::seq::SliceRandom;
use rand_distr::{Distribution, StandardNormal};

use crate::mixture::{Component, Mixture};
use crate::options::VariancePrior;
use crate::weighted::{Fit, Sample, variance_bound};

/// The positive half of the six-point Gauss-Legendre rule.
const RULE: [(f64, f64); 3] = [
    (0.238_619_186_083_196_9, 0.467_913_934_572_691),
    (0.661_209_386_466_264_5, 0.360_761_573_048_138_6),
    (0.932_469_514_203_152, 0.171_324_492_379_170_4),
];
/// The integrand is followed until its logarithm has fallen by this.
const DECAY: f64 = 14.0;

pub struct Posterior<'a> {
    pub sample: &'a Sample<f64>,
    pub prior: VariancePrior,
    /// The least σ² of the cut prior.
    pub floor: f64,
    /// The group's part of each t contrast.
    pub contrasts: &'a [&'a [f64]],
}

/// What is known of a group's coefficients. Either may be empty.
#[derive(Default)]
pub struct Knowledge {
    /// For each t contrast.
    pub mixtures: Vec<Mixture>,
    /// One draw after another.
    pub draws: Vec<f64>,
}

impl Knowledge {
    /// Adds the normal posterior of the coefficients given the variances.
    pub fn add(&mut self, fit: &Fit<f64>, contrasts: &[&[f64]], ln_weight: f64) {
        self.mixtures.resize(contrasts.len(), Mixture::default());
        for (mixture, weights) in self.mixtures.iter_mut().zip(contrasts) {
            let (mean, variance) = (dot(weights, &fit.coefficients), fit.covariance.between(weights, weights));
            mixture.0.push(Component { ln_weight, mean, variance });
        }
    }
}

pub fn normal(random: &mut QuickStream) -> f64 {
    StandardNormal.sample(random)
}

/// Appends a draw of the coefficients given the variances.
pub fn draw_coefficients(fit: &Fit<f64>, random: &mut QuickStream, into: &mut Vec<f64>) {
    let start = into.len();
    into.extend(&fit.coefficients);
    for (i, variance) in fit.covariance.diagonal.iter().enumerate() {
        let along = variance.sqrt() * normal(random);
        into[start..].iter_mut().zip(fit.covariance.row(i)).for_each(|(own, row)| *own += along * row);
    }
}

impl Posterior<'_> {
    /// The log prior density of σ².
    pub fn ln_prior(&self, variance: f64) -> f64 {
        match self.prior {
            VariancePrior::Cut if variance < self.floor => f64::NEG_INFINITY,
            VariancePrior::Cut => -log(variance),
            VariancePrior::Reference => 0.5 * log(self.sample.present().map(|own| (own + variance).powi(-2)).sum()),
        }
    }

    /// Values of σ² and their widths: Gauss-Legendre panels in ln σ², or in ln(σ² + min s) if the prior reaches 0.
    fn nodes(&self) -> Vec<(f64, f64)> {
        let sample = self.sample;
        let df = (sample.present().count() - sample.columns) as f64;
        let (least, most) = (sample.present().fold(f64::MAX, f64::min), sample.present().fold(0.0, f64::max));
        let (start, offset) = if self.prior == VariancePrior::Cut { (self.floor, 0.0) } else { (least, least) };
        // Squares about 0, not about the fit: a far tail of a contrast lies at the variance that explains its effect away.
        let top = variance_bound(dot(&sample.effects, &sample.effects) / df, most - least).max(most).max(start);
        let beyond = 2.0 * DECAY / (df - 2.0) + (4.0 * DECAY / (df - 2.0)).sqrt().min(1.0);
        let width = (4.0 * (2.0 / df).sqrt()).min(2.0);
        let mut nodes = Vec::new();
        for panel in 0..((log(top / start) + beyond) / width).ceil() as usize {
            for (at, weight) in RULE.into_iter().flat_map(|(at, weight)| [(-at, weight), (at, weight)]) {
                let total = start * exp(width * (panel as f64 + (1.0 + at) / 2.0));
                nodes.push((total - offset, weight * total));
            }
        }
        nodes
    }

    /// Takes the inputs' variances as exact. Also makes `draws` independent draws.
    pub fn by_quadrature(&self, fit: &mut Fit<f64>, draws: usize, random: &mut QuickStream) -> Knowledge {
        let (nodes, mut known, mut shares) = (self.nodes(), Knowledge::default(), Vec::new());
        for &(variance, width) in &nodes {
            fit.at(self.sample, variance);
            let ln_weight = log(width) + self.ln_prior(variance) + fit.ln_likelihood(|&own| own);
            known.add(fit, self.contrasts, ln_weight);
            shares.push(ln_weight);
        }
        let ln_total = normalise_logs(&mut shares);
        known.mixtures.iter_mut().flat_map(|own| &mut own.0).for_each(|own| own.ln_weight -= ln_total);
        if draws == 0 {
            return known;
        }
        // Each node gets its share of the draws, at shuffled places so that groups stay independent.
        let (columns, mut places) = (self.sample.columns, Vec::from_iter(0..draws));
        places.shuffle(random);
        known.draws = vec![0.0; draws * columns];
        let (mut reached, mut done, mut one) = (0.0, 0, Vec::new());
        for (&(variance, _), share) in nodes.iter().zip(shares) {
            reached += share * draws as f64;
            let end = (reached.round() as usize).clamp(done, draws);
            fit.at(self.sample, variance);
            for place in &places[done..end] {
                one.clear();
                draw_coefficients(fit, random, &mut one);
                known.draws[place * columns..][..columns].copy_from_slice(&one);
            }
            done = end;
        }
        known
    }
}
