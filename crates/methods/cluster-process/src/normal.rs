//! Normal and inverse Wishart laws in three dimensions.

use std::array::from_fn;
use std::f64::consts::{LN_2, PI};
use std::ops::{Add, Mul};

use libm::{exp, lgamma, log};
use mcmc::Random;
use mcmc::draw::{gamma, normal};
use point_process::{Point, Window};

/// The row and column of each of a triangle's six entries.
const ENTRIES: [(usize, usize); 6] = [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2)];
/// (2π)^(−3/2).
const STANDARD_HEIGHT: f64 = 0.063_493_635_934_240_97;

pub fn minus(a: Point, b: Point) -> Point {
    from_fn(|i| a[i] - b[i])
}

pub fn plus(a: Point, b: Point) -> Point {
    from_fn(|i| a[i] + b[i])
}

pub fn squared([x, y, z]: Point) -> f64 {
    x * x + y * y + z * z
}

/// xx, xy, yy, xz, yz, zz.
#[derive(Clone, Copy, Default)]
pub struct Symmetric(pub [f64; 6]);

impl Add for Symmetric {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl Mul<f64> for Symmetric {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|own| own * factor))
    }
}

impl Symmetric {
    pub fn from_fn(entry: impl Fn(usize, usize) -> f64) -> Self {
        Self(ENTRIES.map(|(i, j)| entry(i, j)))
    }

    pub fn isotropic(variance: f64) -> Self {
        Self([variance, 0.0, variance, 0.0, 0.0, variance])
    }

    pub fn outer([x, y, z]: Point) -> Self {
        Self([x * x, x * y, y * y, x * z, y * z, z * z])
    }

    pub fn at(&self, i: usize, j: usize) -> f64 {
        self.0[i.max(j) * (i.max(j) + 1) / 2 + i.min(j)]
    }

    pub fn trace(&self) -> f64 {
        self.0[0] + self.0[2] + self.0[5]
    }

    /// The Cholesky factor. A pivot that rounding has taken below 0 is put just above it.
    pub fn root(&self) -> Lower {
        let ([xx, xy, yy, xz, yz, zz], least) = (self.0, 1e-14 * self.trace() + 1e-100);
        let a = xx.max(least).sqrt();
        let (b, d) = (xy / a, xz / a);
        let c = (yy - b * b).max(least).sqrt();
        let e = (yz - b * d) / c;
        Lower([a, b, c, d, e, (zz - d * d - e * e).max(least).sqrt()])
    }

    pub fn is_positive_definite(&self) -> bool {
        let ([a, _, c, _, _, f], trace) = (self.root().0, self.trace());
        trace > 0.0 && [a, c, f].iter().all(|pivot| pivot * pivot > 1e-10 * trace)
    }

    pub fn inverse(&self) -> Self {
        self.root().inverse().gram()
    }
}

/// A lower triangle, row after row.
#[derive(Clone, Copy)]
pub struct Lower(pub [f64; 6]);

impl Lower {
    pub fn times(&self, [x, y, z]: Point) -> Point {
        let [a, b, c, d, e, f] = self.0;
        [a * x, b * x + c * y, d * x + e * y + f * z]
    }

    fn after(&self, right: &Self) -> Self {
        let ([a, b, c, d, e, f], [g, h, i, j, k, l]) = (self.0, right.0);
        Self([a * g, b * g + c * h, c * i, d * g + e * h + f * j, e * i + f * k, f * l])
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self(self.0.map(|own| own * factor))
    }

    pub fn inverse(&self) -> Self {
        let [a, b, c, d, e, f] = self.0;
        let [x, y, z] = [1.0 / a, 1.0 / c, 1.0 / f];
        Self([x, -b * x * y, y, (b * e * y - d) * x * z, -e * y * z, z])
    }

    pub fn determinant(&self) -> f64 {
        self.0[0] * self.0[2] * self.0[5]
    }

    /// LL′.
    pub fn square(&self) -> Symmetric {
        let [a, b, c, d, e, f] = self.0;
        Symmetric([a * a, a * b, b * b + c * c, a * d, b * d + c * e, d * d + e * e + f * f])
    }

    /// L′L.
    pub fn gram(&self) -> Symmetric {
        let [a, b, c, d, e, f] = self.0;
        Symmetric([a * a + b * b + d * d, b * c + d * e, c * c + e * e, d * f, e * f, f * f])
    }

    /// A normal draw about 0 with this factor.
    #[inline]
    pub fn draw(&self, random: &mut Random) -> Point {
        self.times(from_fn(|_| normal(random)))
    }
}

#[derive(Clone, Copy)]
pub struct Normal {
    pub mean: Point,
    /// The Cholesky factor of the covariance, and its inverse.
    pub root: Lower,
    pub whitener: Lower,
}

impl Normal {
    pub fn new(mean: Point, root: Lower) -> Self {
        Self { mean, root, whitener: root.inverse() }
    }

    pub fn covariance(&self) -> Symmetric {
        self.root.square()
    }

    pub fn widened(&self, by: Symmetric) -> Self {
        Self::new(self.mean, (self.covariance() + by).root())
    }

    /// The density at the mean.
    pub fn height(&self) -> f64 {
        STANDARD_HEIGHT * self.whitener.determinant()
    }

    /// The squared Mahalanobis distance.
    pub fn distance(&self, point: Point) -> f64 {
        squared(self.whitener.times(minus(point, self.mean)))
    }

    /// 0 beyond 8 standard deviations.
    pub fn density(&self, point: Point) -> f64 {
        let distance = self.distance(point);
        if distance < 64.0 { self.height() * exp(-0.5 * distance) } else { 0.0 }
    }

    pub fn ln_density(&self, point: Point) -> f64 {
        log(self.height()) - 0.5 * self.distance(point)
    }

    #[inline]
    pub fn draw(&self, random: &mut Random) -> Point {
        plus(self.mean, self.root.draw(random))
    }
}

#[derive(Clone, Copy)]
pub struct InverseWishart {
    pub scale: Symmetric,
    pub freedom: f64,
    root: Lower,
}

impl InverseWishart {
    pub fn new(scale: Symmetric, freedom: f64) -> Self {
        Self { scale, freedom, root: scale.root() }
    }

    /// With this mean of the precision's inverse.
    pub fn about(covariance: Symmetric, freedom: f64) -> Self {
        Self::new(covariance * freedom, freedom)
    }

    /// The Cholesky factor of a draw, by Bartlett's decomposition.
    pub fn draw(&self, random: &mut Random) -> Lower {
        let [a, c, f] = from_fn(|i| gamma(0.5 * (self.freedom - 2.0 + i as f64), 0.5, random).sqrt());
        self.root.after(&Lower([a, normal(random), c, normal(random), normal(random), f]).inverse())
    }

    /// The logarithm of the factor that makes the density integrate to 1.
    fn ln_constant(&self) -> f64 {
        // The trivariate gamma function, with two of its factors joined by the duplication formula.
        let n = self.freedom;
        let ln_gamma = 2.0 * log(PI) + (2.0 - n) * LN_2 + lgamma(n - 1.0) + lgamma(0.5 * n - 1.0);
        n * (log(self.root.determinant()) - 1.5 * LN_2) - ln_gamma
    }

    /// At the covariance of `normal`.
    pub fn ln_density(&self, normal: &Normal) -> f64 {
        let trace: f64 = normal.whitener.after(&self.root).0.iter().map(|own| own * own).sum();
        self.ln_constant() - (self.freedom + 4.0) * log(normal.root.determinant()) - 0.5 * trace
    }

    fn given(&self, points: &Moments) -> Self {
        Self::new(self.scale + points.scatter(), self.freedom + points.count - 1.0)
    }

    /// A draw of the law of one or more points, under this prior on its covariance and a flat one on its mean.
    pub fn posterior_draw(&self, points: &Moments, random: &mut Random) -> Normal {
        let root = self.given(points).draw(random);
        Normal::new(plus(points.mean(), root.scaled(1.0 / points.count.sqrt()).draw(random)), root)
    }

    /// The same, or with no points a draw from the prior, anywhere in the window.
    pub fn posterior_or_prior_draw(&self, points: &Moments, window: &Window, random: &mut Random) -> Normal {
        if points.count > 0.0 {
            self.posterior_draw(points, random)
        } else {
            Normal::new(window.uniform(random), self.draw(random))
        }
    }

    /// The points' log density, with the mean and the covariance integrated out.
    pub fn ln_marginal(&self, points: &Moments) -> f64 {
        let normals = (points.count - 1.0) * log(STANDARD_HEIGHT) - 1.5 * log(points.count);
        normals + self.ln_constant() - self.given(points).ln_constant()
    }
}

/// Sums over points.
#[derive(Clone, Copy, Default)]
pub struct Moments {
    pub count: f64,
    sum: Point,
    squares: Symmetric,
}

impl Moments {
    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        let mut own = Self::default();
        points.into_iter().for_each(|point| own.add(point));
        own
    }

    pub fn add(&mut self, point: Point) {
        *self = Self {
            count: self.count + 1.0,
            sum: plus(self.sum, point),
            squares: self.squares + Symmetric::outer(point),
        };
    }

    pub fn joined(&self, other: &Self) -> Self {
        Self { count: self.count + other.count, sum: plus(self.sum, other.sum), squares: self.squares + other.squares }
    }

    pub fn mean(&self) -> Point {
        self.sum.map(|own| own / self.count)
    }

    /// The sum of squares about the mean.
    pub fn scatter(&self) -> Symmetric {
        self.squares + Symmetric::outer(self.sum) * (-1.0 / self.count)
    }
}
