//! The chance that a peak above the threshold reaches a height: two limits, and the exact law by Kac and Rice.

use std::f64::consts::{SQRT_2, TAU};

use libm::{exp, log, pow};
use numeric::Matrix;
use numeric::decompose::symmetric_eigen;
use numeric::distribution::ln_upper_normal;
use rand_distr::{Distribution, StandardNormal};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use space::convolution::Jet;

use super::law::SizeLaw;

/// Each is used with both signs.
const HESSIAN_DRAWS: usize = 5000;

/// (z/u)^(D−1) exp(−(z² − u²)/2); its limit exp(−u(z − u)); or the Kac-Rice formula.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum PeakHeightLaw {
    Ratio,
    Exponential,
    Exact,
}

fn as_p(ln_p: f64) -> f64 {
    exp(ln_p).clamp(f64::MIN_POSITIVE, 1.0)
}

impl SizeLaw {
    pub fn exponential_p(self, height: f64) -> f64 {
        as_p(-self.threshold * (height - self.threshold))
    }

    /// None unless u² > D − 1, since it would rise with the height.
    pub fn ratio_p(self, height: f64) -> Option<f64> {
        let (u, power) = (self.threshold, (self.dimension - 1) as f64);
        (u * u > power).then(|| as_p(power * log(height / u) - 0.5 * (height * height - u * u)))
    }
}

/// The fields, each divided by the root of their sum of squares.
pub fn standardised(fields: &[Jet]) -> Vec<Jet> {
    let scale = fields.iter().fold(Jet::default(), |sum, &own| sum + own * own).power(-0.5);
    fields.iter().map(|&own| own * scale).collect()
}

/// Λ along `axes`, from standardised fields.
pub fn metric_along(unit: &[Jet], axes: &[usize]) -> Matrix {
    Matrix::from_fn(axes.len(), unit.len(), |i, n| unit[n].gradient[axes[i]]).gram()
}

/// A symmetric power, which is the same whichever eigenvectors a back end finds.
fn power_of(matrix: &Matrix, exponent: f64) -> Option<Matrix> {
    let ((values, vectors), size) = (symmetric_eigen(matrix)?, matrix.rows());
    let power = Matrix::from_fn(size, size, |i, k| vectors[(k, i)] * pow(values[k].max(0.0), exponent)).times(&vectors);
    power.values().iter().all(|own| own.is_finite()).then_some(power)
}

/// Where Λ = I, the Hessian at a critical point of height y is W − y I, and W is normal with mean 0.
pub struct Hessian {
    dimension: usize,
    /// A root of the covariance of W's upper triangle.
    root: Matrix,
}

pub fn upper_triangle(dimension: usize) -> Vec<[usize; 2]> {
    (0..dimension).flat_map(|i| (i..dimension).map(move |j| [i, j])).collect()
}

impl Hessian {
    /// Of a stationary field whose covariance has the shape of a Gaussian.
    pub fn of_gaussian_kernel(dimension: usize) -> Self {
        let deviations =
            Vec::from_iter(upper_triangle(dimension).iter().map(|[i, j]| if i == j { SQRT_2 } else { 1.0 }));
        let size = deviations.len();
        Self { dimension, root: Matrix::from_fn(size, size, |i, j| f64::from(i == j) * deviations[i]) }
    }

    /// Of the field Σ wₙ `unit`ₙ with white w. W is what the value and the gradient leave unexplained, so its covariance is
    /// Ω − vech Λ vech Λᵀ − Δ Λ⁻¹ Δᵀ. None if Λ is singular.
    pub fn of_fields(unit: &[Jet], axes: &[usize]) -> Option<Self> {
        let (dimension, count, pairs) = (axes.len(), unit.len(), upper_triangle(axes.len()));
        let whiten = power_of(&metric_along(unit, axes), -0.5)?;
        let slopes = whiten.times(&Matrix::from_fn(dimension, count, |i, n| unit[n].gradient[axes[i]]));
        let known = slopes.stacked(&Matrix::from_fn(1, count, |_, n| unit[n].value));
        let bends = Matrix::from_fn(pairs.len(), count, |pair, n| {
            let [i, j] = pairs[pair];
            let term = |a: usize, b: usize| whiten[(i, a)] * unit[n].hessian[axes[a]][axes[b]] * whiten[(b, j)];
            (0..dimension * dimension).map(|both| term(both / dimension, both % dimension)).sum()
        });
        let (all, explained) = (bends.gram(), bends.times(&known.transposed()).gram());
        let left = Matrix::from_fn(pairs.len(), pairs.len(), |i, j| all[(i, j)] - explained[(i, j)]);
        Some(Self { dimension, root: power_of(&left, 0.5)? })
    }

    /// I(z) / I(u), where I(a) is the integral from a of φ(y) E[det(y I − W), if that is positive definite].
    pub fn p(&self, height: f64, threshold: f64, seed: u32) -> f64 {
        let [above, all] = self.integrals([height, threshold], seed);
        as_p(log(above / all) - 0.5 * (height * height - threshold * threshold))
    }

    /// I(a) / φ(a) up to a factor, from one common set of draws.
    fn integrals(&self, levels: [f64; 2], seed: u32) -> [f64; 2] {
        if self.dimension == 1 {
            let spread = self.root[(0, 0)].max(1e-6);
            let whole = (1.0 + spread * spread).sqrt();
            let beyond = |a: f64| whole * exp(ln_upper_normal(a * whole / spread) + 0.5 * a * a);
            return levels.map(|a| exp(ln_upper_normal(-a / spread)) + beyond(a));
        }
        let (mut stream, mut sums, moments) = (job::stream(seed, u64::MAX), [0.0; 2], levels.map(tail_moments));
        let mut white = vec![0.0; self.root.rows()];
        for _ in 0..HESSIAN_DRAWS {
            white.fill_with(|| StandardNormal.sample(&mut stream));
            for sign in [1.0, -1.0] {
                let polynomial = self.characteristic(&white, sign);
                let first = largest_root(polynomial);
                for ((sum, level), moments) in sums.iter_mut().zip(levels).zip(&moments) {
                    *sum += if first <= level {
                        numeric::dot(&polynomial, moments)
                    } else {
                        numeric::dot(&polynomial, &tail_moments(first)) * exp(0.5 * (level * level - first * first))
                    };
                }
            }
        }
        sums
    }

    /// The coefficients of det(y I − W), from the constant up.
    fn characteristic(&self, white: &[f64], sign: f64) -> [f64; 4] {
        let entry = |i: usize| sign * numeric::dot(self.root.row(i), white);
        if self.dimension == 2 {
            let [xx, xy, yy] = std::array::from_fn(entry);
            return [xx * yy - xy * xy, -xx - yy, 1.0, 0.0];
        }
        let [xx, xy, xz, yy, yz, zz] = std::array::from_fn(entry);
        let determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
        [-determinant, xx * yy + xx * zz + yy * zz - xy * xy - xz * xz - yz * yz, -xx - yy - zz, 1.0]
    }
}

/// Of a monic quadratic or cubic whose roots are all real.
fn largest_root([a, b, c, cubic]: [f64; 4]) -> f64 {
    if cubic == 0.0 {
        return 0.5 * ((b * b - 4.0 * a).max(0.0).sqrt() - b);
    }
    let (radius, skew) =
        (((c * c - 3.0 * b) / 9.0).max(1e-100).sqrt(), (9.0 * b * c - 2.0 * c * c * c) / 54.0 - a / 2.0);
    2.0 * radius * libm::cos(libm::acos((skew / radius.powi(3)).clamp(-1.0, 1.0)) / 3.0) - c / 3.0
}

/// The integrals of yᵏ φ(y) from a, over φ(a).
fn tail_moments(a: f64) -> [f64; 4] {
    let mills = exp(ln_upper_normal(a) + 0.5 * a * a) * TAU.sqrt();
    [mills, 1.0, a + mills, a * a + 2.0]
}
