//! Products of a box of f32 values with one dense matrix for each axis.

use std::f64::consts::PI;

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

/// Takes the `columns` values along an axis to `rows` new ones.
#[derive(Clone)]
pub struct AxisMatrix {
    pub rows: usize,
    pub columns: usize,
    /// Row after row.
    pub values: Vec<f32>,
}

impl AxisMatrix {
    pub fn from_fn(rows: usize, columns: usize, value: impl Fn(usize, usize) -> f64) -> Self {
        Self { rows, columns, values: (0..rows * columns).map(|at| value(at / columns, at % columns) as f32).collect() }
    }

    pub fn identity(size: usize) -> Self {
        Self::from_fn(size, size, |i, j| f64::from(i == j))
    }

    /// From the first `terms` coefficients of the orthonormal cosine transform to the values at `points`.
    pub fn cosines(points: usize, terms: usize) -> Self {
        Self::from_fn(points, terms, |point, term| cosine(points, term, point as f64))
    }

    #[must_use]
    pub fn transposed(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |i, j| self.values[j * self.columns + i].into())
    }
}

/// A function of the orthonormal cosine basis on the points 0 to `points` − 1, at any position.
pub fn cosine(points: usize, term: usize, position: f64) -> f64 {
    let squared_norm = if term == 0 { 1.0 } else { 2.0 } / points as f64;
    squared_norm.sqrt() * libm::cos(PI * term as f64 * (position + 0.5) / points as f64)
}

/// Contracts the fastest axis of `from`, and makes the new axis the slowest of `into`.
pub fn turn(matrix: &AxisMatrix, from: &[f32], into: &mut Vec<f32>) {
    let rest = from.len() / matrix.columns;
    into.resize(rest * matrix.rows, 0.0);
    matmul(
        MatMut::from_column_major_slice_mut(into, rest, matrix.rows),
        Accum::Replace,
        MatRef::from_row_major_slice(from, rest, matrix.columns),
        MatRef::from_column_major_slice(&matrix.values, matrix.columns, matrix.rows),
        1.0,
        Par::Seq,
    );
}

/// Applies a matrix to each axis of a box whose first axis runs fastest.
pub fn transform_into(matrices: [&AxisMatrix; 3], from: &[f32], into: &mut Vec<f32>, scratch: &mut Vec<f32>) {
    debug_assert_eq!(from.len(), matrices.iter().map(|own| own.columns).product::<usize>());
    turn(matrices[0], from, into);
    turn(matrices[1], into, scratch);
    turn(matrices[2], scratch, into);
}

pub fn transform(matrices: &[AxisMatrix; 3], from: &[f32]) -> Vec<f32> {
    let mut into = Vec::new();
    transform_into(matrices.each_ref(), from, &mut into, &mut Vec::new());
    into
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_transform_is_the_triple_sum() {
        let matrices = [(4, 2), (3, 3), (2, 5)].map(|(rows, columns)| AxisMatrix::cosines(rows, columns));
        let from = Vec::from_iter((0..30).map(|i| libm::sinf(i as f32)));
        for (at, value) in transform(&matrices, &from).into_iter().enumerate() {
            let weight = |axis: usize, i: usize, j: usize| matrices[axis].values[i * matrices[axis].columns + j];
            let term =
                |j: usize| weight(0, at % 4, j % 2) * weight(1, at / 4 % 3, j / 2 % 3) * weight(2, at / 12, j / 6);
            assert!((value - (0..30).map(|j| term(j) * from[j]).sum::<f32>()).abs() < 1e-5);
        }
    }
}
