//! One Gaussian: what its voxels amount to, and the Gaussian-Wishart law of its mean and precision.

use std::f64::consts::{LN_2, PI};

use numeric::decompose::symmetric_eigen;
use numeric::distribution::digamma;
use numeric::{Matrix, dot};

pub(crate) fn square(size: usize, entry: impl Fn(usize, usize) -> f64) -> Matrix {
    Matrix::from_fn(size, size, entry)
}

pub(crate) fn applied(matrix: &Matrix, vector: &[f64]) -> Vec<f64> {
    matrix.each_row().map(|row| dot(row, vector)).collect()
}

/// (a − b)ᵀ Λ (a − b).
pub(crate) fn squared_distance(precision: &Matrix, a: &[f64], b: &[f64]) -> f64 {
    let gap = Vec::from_iter(a.iter().zip(b).map(|(a, b)| a - b));
    dot(&gap, &applied(precision, &gap))
}

/// Of a covariance Σ.
#[derive(Clone)]
pub(crate) struct Factors {
    /// U, with U Σ Uᵀ = I.
    pub whitener: Matrix,
    /// U⁻¹. Its last column is the direction of most variance, once the channels are standardised.
    pub root: Matrix,
    pub ln_determinant: f64,
}

impl Factors {
    /// None unless the covariance is positive definite.
    pub fn new(covariance: &Matrix) -> Option<Self> {
        let size = covariance.rows();
        // Channels may differ in unit by many powers of ten.
        let units = Vec::from_iter((0..size).map(|i| covariance[(i, i)].sqrt()));
        let correlation = square(size, |i, j| covariance[(i, j)] / units[i] / units[j]);
        if !correlation.values().iter().all(|own| own.is_finite()) {
            return None;
        }
        let (values, vectors) = symmetric_eigen(&correlation)?;
        (values[0] > 0.0).then(|| Self {
            whitener: square(size, |k, i| vectors[(k, i)] / values[k].sqrt() / units[i]),
            root: square(size, |i, k| vectors[(k, i)] * values[k].sqrt() * units[i]),
            ln_determinant: (0..size).map(|i| libm::log(values[i] * units[i] * units[i])).sum(),
        })
    }

    pub fn inverse(&self) -> Matrix {
        self.whitener.transposed().gram()
    }
}

/// The weighted count, mean and covariance of some voxels.
#[derive(Clone)]
pub(crate) struct Moments {
    pub count: f64,
    pub mean: Vec<f64>,
    pub covariance: Matrix,
}

impl Moments {
    pub fn merged(&self, other: &Self) -> Self {
        let (count, size) = (self.count + other.count, self.mean.len());
        let share = other.count / count;
        let gap = Vec::from_iter((0..size).map(|i| other.mean[i] - self.mean[i]));
        let entry = |i: usize, j: usize| {
            (1.0 - share) * (self.covariance[(i, j)] + share * gap[i] * gap[j]) + share * other.covariance[(i, j)]
        };
        Self {
            count,
            mean: (0..size).map(|i| self.mean[i] + share * gap[i]).collect(),
            covariance: square(size, entry),
        }
    }

    /// Equal parts in a row along the direction of most variance, which together have these moments.
    pub fn split(&self, parts: usize) -> Vec<Self> {
        let Some(Factors { root, .. }) = Factors::new(&self.covariance).filter(|_| parts > 1) else {
            return vec![Self { count: self.count / parts as f64, ..self.clone() }; parts];
        };
        let size = self.mean.len();
        let way = |i: usize| root[(i, size - 1)] * root[(0, size - 1)].signum();
        // Half of that variance goes between the parts.
        let step = (6.0 / (parts * parts - 1) as f64).sqrt();
        let part = |part: usize| Self {
            count: self.count / parts as f64,
            mean: (0..size).map(|i| self.mean[i] + step * (part as f64 - (parts - 1) as f64 / 2.0) * way(i)).collect(),
            covariance: square(size, |i, j| self.covariance[(i, j)] - 0.5 * way(i) * way(j)),
        };
        (0..parts).map(part).collect()
    }

    pub fn scaled(&self, scale: &[f64]) -> Self {
        Self {
            count: self.count,
            mean: self.mean.iter().zip(scale).map(|(own, factor)| own * factor).collect(),
            covariance: square(scale.len(), |i, j| self.covariance[(i, j)] * scale[i] * scale[j]),
        }
    }
}

/// Λ is Wishart with ν degrees of freedom and scale W, and the mean is normal about m with precision βΛ.
#[derive(Clone)]
pub(crate) struct GaussianWishart {
    pub mean: Vec<f64>,
    /// β.
    pub mean_weight: f64,
    /// ν.
    pub df: f64,
    /// The inverse of the expected precision: (νW)⁻¹.
    pub covariance: Matrix,
}

/// E ln|Λ| − ln|E Λ|.
pub(crate) fn wishart_gap(df: f64, size: usize) -> f64 {
    (0..size).map(|d| digamma((df - d as f64) / 2.0) - libm::log(df / 2.0)).sum()
}

impl GaussianWishart {
    pub fn weak(data: &Moments) -> Self {
        let size = data.mean.len();
        let df = size as f64 - 0.9;
        let covariance = square(size, |i, j| data.covariance[(i, j)] / df);
        Self { mean: data.mean.clone(), mean_weight: 0.1, df, covariance }
    }

    pub fn moments(&self, count: f64) -> Moments {
        Moments { count, mean: self.mean.clone(), covariance: self.covariance.clone() }
    }

    pub fn scaled(&self, scale: &[f64]) -> Self {
        let Moments { mean, covariance, .. } = self.moments(0.0).scaled(scale);
        Self { mean, covariance, ..*self }
    }

    pub fn updated(&self, data: &Moments) -> Self {
        let (size, mean_weight, df) = (self.mean.len(), self.mean_weight + data.count, self.df + data.count);
        let (gap, pull) = (|i: usize| data.mean[i] - self.mean[i], data.count / mean_weight);
        let scatter = |i: usize, j: usize| {
            self.df * self.covariance[(i, j)]
                + data.count * data.covariance[(i, j)]
                + self.mean_weight * pull * gap(i) * gap(j)
        };
        let mean = (0..size).map(|i| self.mean[i] + pull * gap(i)).collect();
        Self { mean, mean_weight, df, covariance: square(size, |i, j| scatter(i, j) / df) }
    }

    /// ln B(W, ν), the Wishart's normaliser, without its constant power of π.
    fn ln_normaliser(&self, factors: &Factors) -> f64 {
        let size = self.mean.len();
        0.5 * self.df * (factors.ln_determinant + size as f64 * (libm::log(self.df) - LN_2))
            - (0..size).map(|d| libm::lgamma((self.df - d as f64) / 2.0)).sum::<f64>()
    }

    /// What uncertainty takes from a voxel's expected log density.
    pub fn doubt(&self) -> f64 {
        0.5 * (self.mean.len() as f64 / self.mean_weight - wishart_gap(self.df, self.mean.len()))
    }

    /// Kullback-Leibler, from the prior.
    pub fn divergence(&self, factors: &Factors, prior: &Self) -> Option<f64> {
        let (size, precision, ratio) =
            (self.mean.len() as f64, factors.inverse(), prior.mean_weight / self.mean_weight);
        let ln_precision = wishart_gap(self.df, self.mean.len()) - factors.ln_determinant;
        let of_mean = size * (ratio - 1.0 - libm::log(ratio))
            + prior.mean_weight * squared_distance(&precision, &self.mean, &prior.mean);
        let of_precision = (self.df - prior.df) * ln_precision
            + prior.df * dot(prior.covariance.values(), precision.values())
            - self.df * size;
        let normalisers = self.ln_normaliser(factors) - prior.ln_normaliser(&Factors::new(&prior.covariance)?);
        Some(0.5 * (of_mean + of_precision) + normalisers)
    }
}

/// The log density at the mean.
pub(crate) fn ln_peak(factors: &Factors, channels: usize) -> f64 {
    -0.5 * (factors.ln_determinant + channels as f64 * libm::log(2.0 * PI))
}
