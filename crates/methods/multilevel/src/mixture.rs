//! The posterior of one contrast, as a mixture of normals.

use std::collections::BTreeMap;

use libm::{exp, log};
use numeric::distribution::{ln_upper_normal, normalise_logs, z_of_ln_p};

use crate::bidet::{Student, degrees_of_freedom};

/// The trapezoid rule for a normal: its step in standard deviations, and its points on each side.
const STEP: f64 = 0.75;
const REACH: usize = 8;
/// A mixture with more components than this is thinned before it meets another.
const MOST_COMPONENTS: usize = 300;

#[derive(Clone, Copy)]
pub struct Component {
    /// The weights add to 1.
    pub ln_weight: f64,
    pub mean: f64,
    pub variance: f64,
}

#[derive(Clone, Default)]
pub struct Mixture(pub Vec<Component>);

impl Mixture {
    /// The law of the sum of independent variables.
    pub fn plus(self, other: Self) -> Self {
        let (own, other) = (self.thinned(), other.thinned());
        let sum = |a: &Component, b: &Component| Component {
            ln_weight: a.ln_weight + b.ln_weight,
            mean: a.mean + b.mean,
            variance: a.variance + b.variance,
        };
        Self(own.0.iter().flat_map(|a| other.0.iter().map(move |b| sum(a, b))).collect())
    }

    /// Merges the components whose variances agree to 5%, keeping their mean and variance.
    fn thinned(self) -> Self {
        if self.0.len() <= MOST_COMPONENTS {
            return self;
        }
        let mut bins = BTreeMap::<i32, Self>::new();
        for own in &self.0 {
            bins.entry((20.0 * log(own.variance / self.0[0].variance)).floor() as i32).or_default().0.push(*own);
        }
        Self(bins.values().map(|bin| bin.merged().0).collect())
    }

    /// One normal with the same moments, and each component's share.
    fn merged(&self) -> (Component, Vec<f64>) {
        let mut shares = Vec::from_iter(self.0.iter().map(|own| own.ln_weight));
        let ln_weight = normalise_logs(&mut shares);
        let average =
            |of: &dyn Fn(&Component) -> f64| self.0.iter().zip(&shares).map(|(own, share)| share * of(own)).sum();
        let mean: f64 = average(&|own| own.mean);
        let variance = average(&|own| own.variance + (own.mean - mean).powi(2));
        (Component { ln_weight, mean, variance }, shares)
    }

    /// The normal deviate of the probability of exceeding `level`. `centre` says which tail is the small one.
    pub fn z_above(&self, level: f64, centre: f64) -> f64 {
        let sign = 1f64.copysign(centre - level);
        let tail = |own: &Component| own.ln_weight + ln_upper_normal(sign * (own.mean - level) / own.variance.sqrt());
        sign * z_of_ln_p(normalise_logs(&mut Vec::from_iter(self.0.iter().map(tail))))
    }

    pub fn student(&self) -> Student {
        let (Component { mean, variance, .. }, shares) = self.merged();
        let rule: [(f64, f64); 2 * REACH + 1] = std::array::from_fn(|i| {
            let at = STEP * (i as f64 - REACH as f64);
            (at, STEP * exp(-at * at / 2.0) / std::f64::consts::TAU.sqrt())
        });
        let mut points = Vec::with_capacity(rule.len() * shares.len());
        for (own, share) in
            self.0.iter().zip(shares).filter(|(own, share)| share * (variance + own.variance) > 1e-9 * variance)
        {
            let (offset, spread) = ((own.mean - mean) / variance.sqrt(), (own.variance / variance).sqrt());
            points.extend(rule.map(|(at, weight)| (share * weight, (offset + spread * at).powi(2))));
        }
        let df = degrees_of_freedom(&points, 1);
        let scale = variance * (df - 2.0) / df;
        Student { mean, scale, f: mean * mean / scale, df }
    }
}
