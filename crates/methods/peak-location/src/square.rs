//! Closed forms for symmetric matrices of up to three rows. A smaller one is padded with the identity.

use std::array::from_fn;

use numeric::dot;
use space::Point;

pub type Square = [[f64; 3]; 3];

#[inline]
pub fn padded(dimension: usize, entry: impl Fn(usize, usize) -> f64) -> Square {
    from_fn(|i| from_fn(|j| if i < dimension && j < dimension { entry(i, j) } else { f64::from(i == j) }))
}

/// The determinant and the inverse, if the matrix is positive definite.
#[inline]
pub fn inverted(&[[a, b, c], [_, d, e], [_, _, f]]: &Square) -> Option<(f64, Square)> {
    let (xx, xy, xz, yy, yz, zz) =
        (d * f - e * e, c * e - b * f, b * e - c * d, a * f - c * c, b * c - a * e, a * d - b * b);
    let determinant = a * xx + b * xy + c * xz;
    let adjugate = [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]];
    let reciprocal = 1.0 / determinant;
    (a > 0.0 && zz > 0.0 && determinant > 0.0)
        .then(|| (determinant, from_fn(|i| from_fn(|j| adjugate[i][j] * reciprocal))))
}

#[inline]
pub fn apply(matrix: &Square, vector: &Point) -> Point {
    from_fn(|i| dot(&matrix[i], vector))
}

/// vᵀ M v.
#[inline]
pub fn form(matrix: &Square, vector: &Point) -> f64 {
    dot(vector, &apply(matrix, vector))
}

pub fn times(left: &Square, right: &Square) -> Square {
    from_fn(|i| from_fn(|j| (0..3).map(|k| left[i][k] * right[k][j]).sum()))
}

/// The entries on and below the diagonal, by rows. A smaller matrix has the first of them.
pub const TRIANGLE: [(usize, usize); 6] = [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2)];

pub fn triangle(dimension: usize) -> &'static [(usize, usize)] {
    &TRIANGLE[..dimension * (dimension + 1) / 2]
}
