//! Distributions fitted to the null maxima, which give small p-values from few shuffles.

use libm::{exp, log, log1p};
use numeric::distribution::{ln_complement, ln_upper_gamma, ln_upper_normal};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A generalised Pareto distribution for the tail, or a gamma (Pearson III) distribution for the whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Approximation {
    Tail,
    Gamma,
}

/// The tail's fit replaces counts below this p.
const TAIL_P: f64 = 0.1;
const FEWEST_EXCESSES: usize = 10;
const SMALLEST_P: f64 = 1e-30;

/// The 5% points of the Anderson-Darling statistic by the shape k, when both parameters are estimated
/// (Choulakian and Stephens 2001).
const CRITICAL_VALUES: [(f64, f64); 10] = [
    (-0.9, 0.771),
    (-0.5, 0.830),
    (-0.2, 0.903),
    (-0.1, 0.935),
    (0.0, 0.974),
    (0.1, 1.020),
    (0.2, 1.074),
    (0.3, 1.140),
    (0.4, 1.221),
    (0.5, 1.321),
];

pub(crate) struct Fit {
    shape: Shape,
    /// A distribution with an upper end would give 0 beyond it. There p stops at 1 / shuffles².
    least_p: f64,
}

enum Shape {
    Pareto { start: f64, share: f64, excesses: Pareto },
    Gamma { mean: f64, deviation: f64, skewness: f64 },
}

impl Approximation {
    pub(crate) fn fit(self, ascending: &[f64]) -> Option<Fit> {
        let shape = match self {
            Self::Tail => (75..100).find_map(|percentile| tail_above(ascending, percentile))?,
            Self::Gamma => pearson(ascending)?,
        };
        let is_bounded = match &shape {
            Shape::Pareto { excesses, .. } => excesses.shape > 0.0,
            Shape::Gamma { skewness, .. } => *skewness < 0.0,
        };
        Some(Fit { shape, least_p: if is_bounded { (ascending.len() as f64).powi(-2) } else { SMALLEST_P } })
    }
}

impl Fit {
    pub(crate) fn p(&self, observed: f64, counted: f64) -> f64 {
        let p = match self.shape {
            Shape::Pareto { start, share, ref excesses } if counted < TAIL_P && observed > start => {
                share * exp(excesses.ln_upper(observed - start))
            }
            Shape::Pareto { .. } => counted,
            Shape::Gamma { mean, deviation, skewness } => {
                exp(ln_upper_pearson((observed - mean) / deviation, skewness))
            }
        };
        p.max(self.least_p)
    }
}

fn mean_and_variance(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (mean, values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() as f64 - 1.0))
}

fn pearson(maxima: &[f64]) -> Option<Shape> {
    let ((mean, variance), count) = (mean_and_variance(maxima), maxima.len() as f64);
    let cubes: f64 = maxima.iter().map(|value| ((value - mean) / variance.sqrt()).powi(3)).sum();
    let skewness = cubes * count / ((count - 1.0) * (count - 2.0));
    let varies = maxima[0] < maxima[maxima.len() - 1];
    (varies && skewness.is_finite()).then_some(Shape::Gamma { mean, deviation: variance.sqrt(), skewness })
}

fn ln_upper_pearson(standardised: f64, skewness: f64) -> f64 {
    if skewness.abs() < 1e-3 {
        return ln_upper_normal(standardised);
    }
    let shape = 4.0 / (skewness * skewness);
    let beyond = ln_upper_gamma(shape + 2.0 * standardised / skewness, shape);
    if skewness > 0.0 { beyond } else { ln_complement(beyond) }
}

/// The fit to the maxima above a percentile, if the Anderson-Darling test accepts it.
fn tail_above(ascending: &[f64], percentile: usize) -> Option<Shape> {
    let below = ascending.len() * percentile / 100;
    let start = ascending[below.checked_sub(1)?].midpoint(ascending[below]);
    let excesses: Vec<f64> = ascending.iter().map(|value| value - start).filter(|&excess| excess > 0.0).collect();
    if excesses.len() < FEWEST_EXCESSES {
        return None;
    }
    let (mean, variance) = mean_and_variance(&excesses);
    let ratio = mean * mean / variance;
    let fitted = Pareto { scale: mean * (ratio + 1.0) / 2.0, shape: (ratio - 1.0) / 2.0 };
    let share = excesses.len() as f64 / ascending.len() as f64;
    let is_accepted = fitted.anderson_darling(&excesses) < critical_value(fitted.shape);
    is_accepted.then_some(Shape::Pareto { start, share, excesses: fitted })
}

fn critical_value(shape: f64) -> f64 {
    let shape = shape.clamp(CRITICAL_VALUES[0].0, CRITICAL_VALUES[9].0);
    let upper = CRITICAL_VALUES.partition_point(|&(knot, _)| knot < shape).max(1);
    let [(from, low), (to, high)] = [CRITICAL_VALUES[upper - 1], CRITICAL_VALUES[upper]];
    low + (high - low) * (shape - from) / (to - from)
}

/// P(Y > y) = (1 − k y / a)^(1/k), with scale a and shape k.
struct Pareto {
    scale: f64,
    shape: f64,
}

impl Pareto {
    fn ln_upper(&self, excess: f64) -> f64 {
        let scaled = excess / self.scale;
        if self.shape == 0.0 { -scaled } else { log1p((-self.shape * scaled).max(-1.0)) / self.shape }
    }

    fn anderson_darling(&self, ascending: &[f64]) -> f64 {
        let count = ascending.len() as f64;
        let term = |(i, (&low, &high)): (usize, (&f64, &f64))| {
            (2 * i + 1) as f64 * (log(1.0 - exp(self.ln_upper(low))) + self.ln_upper(high))
        };
        -count - ascending.iter().zip(ascending.iter().rev()).enumerate().map(term).sum::<f64>() / count
    }
}
