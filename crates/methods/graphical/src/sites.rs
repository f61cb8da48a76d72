//! Single-site priors under a field, and the covariances that couplings give them: linear response and adaptive TAP.

use std::f64::consts::{LN_2, TAU};

use libm::{exp, log};
use numeric::distribution::{ln_upper_normal, normalise_logs};
use numeric::{Envelope, Matrix};

/// Variances are held above this, since adaptive TAP divides by them.
const LEAST_VARIANCE: f64 = 1e-10;

#[derive(Clone)]
pub enum Prior {
    /// ±1, each with weight 1.
    Spin,
    /// Standard normal.
    Gaussian,
    /// Of rate 1, on one side or on both.
    Exponential,
    Laplace,
    /// Values with the logarithms of their weights. A quadrature rule gives any other prior.
    Points(Vec<[f64; 2]>),
}

/// Of a prior times exp(−½ λ s² + γ s).
#[derive(Clone, Copy, Default)]
pub struct Tilted {
    pub ln_z: f64,
    pub mean: f64,
    pub variance: f64,
}

/// Over s > 0, with a flat prior.
fn half_line(field: f64, precision: f64) -> Tilted {
    let (scale, xi) = (precision.sqrt().recip(), field / precision.sqrt());
    if xi < -6.0 {
        // Mills's ratio by its continued fraction, whose tails are the moments without their cancelling parts.
        let tail = |from: u32| (from..60).rev().fold(0.0, |rest, k| f64::from(k) / (rest - xi));
        let (mean, next) = (tail(1), tail(2));
        return Tilted {
            ln_z: log(scale / (mean - xi)),
            mean: scale * mean,
            variance: scale * scale * mean * (next - mean),
        };
    }
    let ln_mills = ln_upper_normal(-xi) + 0.5 * (xi * xi + log(TAU));
    let ratio = exp(-ln_mills);
    Tilted {
        ln_z: ln_mills + log(scale),
        mean: scale * (xi + ratio),
        variance: scale * scale * (1.0 - ratio * (xi + ratio)),
    }
}

fn mixture(parts: &[Tilted]) -> Tilted {
    let mut weights = Vec::from_iter(parts.iter().map(|part| part.ln_z));
    let ln_z = normalise_logs(&mut weights);
    let mean = parts.iter().zip(&weights).map(|(part, weight)| weight * part.mean).sum::<f64>();
    Tilted {
        ln_z,
        mean,
        variance: parts
            .iter()
            .zip(&weights)
            .map(|(part, weight)| weight * (part.variance + (part.mean - mean).powi(2)))
            .sum(),
    }
}

impl Prior {
    /// The λ above which the tilted law can be normalised under any field.
    pub fn least_precision(&self) -> f64 {
        match self {
            Self::Spin | Self::Points(_) => f64::NEG_INFINITY,
            Self::Gaussian => -1.0,
            Self::Exponential | Self::Laplace => 0.0,
        }
    }

    pub fn tilted(&self, field: f64, precision: f64) -> Tilted {
        match self {
            Self::Spin => {
                let small = exp(-2.0 * field.abs());
                let (ln_z, mean) = (field.abs() + libm::log1p(small) - precision / 2.0, libm::tanh(field));
                Tilted { ln_z, mean, variance: 4.0 * small / (1.0 + small).powi(2) }
            }
            Self::Gaussian => {
                let variance = (1.0 + precision).recip();
                Tilted { ln_z: 0.5 * (log(variance) + field * field * variance), mean: field * variance, variance }
            }
            Self::Exponential => half_line(field - 1.0, precision),
            Self::Laplace => {
                let (above, below) = (half_line(field - 1.0, precision), half_line(-field - 1.0, precision));
                let own = mixture(&[above, Tilted { mean: -below.mean, ..below }]);
                Tilted { ln_z: own.ln_z - LN_2, ..own }
            }
            Self::Points(points) => {
                let part = |&[at, ln_weight]: &[f64; 2]| Tilted {
                    ln_z: ln_weight + at * (field - 0.5 * precision * at),
                    mean: at,
                    variance: 0.0,
                };
                mixture(&Vec::from_iter(points.iter().map(part)))
            }
        }
    }
}

/// χ = (diag(1 / c + V) − J)⁻¹, held as B⁻¹ with B = I + √c (V − J) √c, so that a variance may be 0.
pub struct Response {
    roots: Vec<f64>,
    inverse: Envelope,
    /// ln det χ − Σ ln c.
    pub ln_ratio: f64,
}

impl Response {
    /// None unless χ is positive definite. `coupling` is J − V.
    pub fn new(variances: impl Iterator<Item = f64>, coupling: impl Fn(usize, usize) -> f64) -> Option<Self> {
        let roots = Vec::from_iter(variances.map(|own| own.max(LEAST_VARIANCE).sqrt()));
        let factor =
            Envelope::from_fn(roots.len(), |i, j| f64::from(i == j) - roots[i] * roots[j] * coupling(i, j)).cholesky();
        (factor.rank() == roots.len()).then(|| Self {
            inverse: factor.inverse(),
            ln_ratio: -factor.ln_determinant(),
            roots,
        })
    }

    pub fn covariances(&self) -> Matrix {
        Matrix::from_fn(self.roots.len(), self.roots.len(), |i, j| {
            self.roots[i] * self.roots[j] * self.inverse.at(i, j)
        })
    }

    /// Adaptive TAP's change of a site's V, 1 / c − 1 / χ, which is 0 once the two variances agree.
    pub fn reaction_step(&self, site: usize) -> f64 {
        (1.0 - self.inverse.at(site, site).recip()) / self.roots[site].powi(2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn closed_forms_equal_quadrature() {
        let grid = |from: i32, density: fn(f64) -> f64| {
            let point = |i: i32| [(f64::from(i) + 0.5) * 1e-4, density((f64::from(i) + 0.5) * 1e-4) + log(1e-4)];
            Prior::Points((from..200_000).map(point).collect())
        };
        let pairs = [
            (Prior::Gaussian, grid(-200_000, |s| -0.5 * (s * s + log(TAU)))),
            (Prior::Laplace, grid(-200_000, |s| -s.abs() - LN_2)),
            (Prior::Exponential, grid(0, |s| -s)),
            (Prior::Spin, Prior::Points(vec![[-1.0, 0.0], [1.0, 0.0]])),
        ];
        for ((closed, summed), field) in
            pairs.iter().flat_map(|pair| [0.7, -4.0, -9.0, 12.0].map(|field| (pair, field)))
        {
            let [a, b] = [closed, summed].map(|prior| prior.tilted(field, 1.3));
            assert!((a.ln_z - b.ln_z).abs().max((a.mean - b.mean).abs()).max((a.variance - b.variance).abs()) < 1e-7);
        }
    }
}
