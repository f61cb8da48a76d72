//! A function's value with its first two derivatives, and their arithmetic.

use std::array::from_fn;
use std::ops::{Add, Mul};

use super::Block;

#[derive(Clone, Copy, Default)]
pub struct Jet {
    pub value: f64,
    pub gradient: [f64; 3],
    pub hessian: [[f64; 3]; 3],
}

impl Jet {
    /// Of one of the fields that `Brick::at` gives.
    pub fn of_lane(blocks: &[Block; 10], lane: usize) -> Self {
        let [value, x, y, z, xx, xy, xz, yy, yz, zz] = from_fn(|i| f64::from(blocks[i].0[lane]));
        Self { value, gradient: [x, y, z], hessian: [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]] }
    }

    /// A function of this one, given that function's own value and derivatives here.
    #[must_use]
    pub fn through(self, [value, slope, bend]: [f64; 3]) -> Self {
        let hessian = from_fn(|i| from_fn(|j| slope * self.hessian[i][j] + bend * self.gradient[i] * self.gradient[j]));
        Self { value, gradient: self.gradient.map(|own| slope * own), hessian }
    }

    #[must_use]
    pub fn scaled(self, factor: f64) -> Self {
        self.through([factor * self.value, factor, 0.0])
    }

    #[must_use]
    pub fn power(self, exponent: f64) -> Self {
        let value = libm::pow(self.value, exponent);
        let slope = exponent * value / self.value;
        self.through([value, slope, (exponent - 1.0) * slope / self.value])
    }
}

impl Add for Jet {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            gradient: from_fn(|i| self.gradient[i] + other.gradient[i]),
            hessian: from_fn(|i| from_fn(|j| self.hessian[i][j] + other.hessian[i][j])),
        }
    }
}

#[allow(clippy::suspicious_arithmetic_impl, reason = "the product rule")]
impl Mul for Jet {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let cross = |i: usize, j: usize| self.gradient[i] * other.gradient[j] + self.gradient[j] * other.gradient[i];
        let bend =
            |i: usize, j: usize| self.hessian[i][j] * other.value + self.value * other.hessian[i][j] + cross(i, j);
        Self {
            value: self.value * other.value,
            gradient: from_fn(|i| self.gradient[i] * other.value + self.value * other.gradient[i]),
            hessian: from_fn(|i| from_fn(|j| bend(i, j))),
        }
    }
}
