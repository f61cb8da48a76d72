//! Affine maps of space.

use std::array::from_fn;

use numeric::{dot, norm};
use serde::{Deserialize, Serialize};

use crate::Point;

/// It crosses to the SDK as four rows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Affine(pub [[f64; 4]; 4]);

impl Affine {
    pub const IDENTITY: Self =
        Self([[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]]);

    /// From the entries of the first three rows.
    pub fn from_fn(entry: impl Fn(usize, usize) -> f64) -> Self {
        Self(from_fn(|i| from_fn(|j| if i < 3 { entry(i, j) } else { f64::from(j == 3) })))
    }

    pub fn shift(by: Point) -> Self {
        Self::from_fn(|i, j| if j == 3 { by[i] } else { f64::from(i == j) })
    }

    #[inline(always)]
    pub fn apply(&self, [x, y, z]: Point) -> Point {
        from_fn(|i| self.0[i][0] * x + self.0[i][1] * y + self.0[i][2] * z + self.0[i][3])
    }

    /// This map, applied to what `first` gives.
    #[must_use]
    pub fn after(&self, first: &Self) -> Self {
        Self::from_fn(|i, j| dot(&self.0[i], &first.0.map(|row| row[j])))
    }

    fn cofactor(&self, i: usize, j: usize) -> f64 {
        let at = |down: usize, right: usize| self.0[(i + down) % 3][(j + right) % 3];
        at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1)
    }

    pub fn determinant(&self) -> f64 {
        (0..3).map(|j| self.0[0][j] * self.cofactor(0, j)).sum()
    }

    /// None if the map is singular or not finite.
    pub fn inverse(&self) -> Option<Self> {
        let determinant = self.determinant();
        let linear = Self::from_fn(|i, j| if j < 3 { self.cofactor(j, i) / determinant } else { 0.0 });
        let inverse = linear.after(&Self::shift(from_fn(|i| -self.0[i][3])));
        inverse.0.as_flattened().iter().all(|entry| entry.is_finite()).then_some(inverse)
    }

    /// The length of a unit step along each axis.
    pub fn spacing(&self) -> Point {
        from_fn(|axis| norm(&[0, 1, 2].map(|row| self.0[row][axis])))
    }
}
