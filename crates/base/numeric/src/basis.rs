//! Orthonormal bases, held as the rows of a matrix.

use crate::{Matrix, dot, norm};

/// A vector that keeps less than this share of its length outside a span lies in that span.
pub const IN_SPAN: f64 = 1e-9;

/// Removes from `vector` its part in the span of `basis`. The second pass repairs the rounding of the first.
pub fn project_out(vector: &mut [f64], basis: &Matrix) {
    for _ in 0..2 {
        for direction in basis.each_row() {
            let along = dot(direction, vector);
            vector.iter_mut().zip(direction).for_each(|(value, direction)| *value -= along * direction);
        }
    }
}

/// Projects `basis` out of `vector` and scales the rest to unit length; false, and zero, if nothing is left.
pub fn orthonormalise(vector: &mut [f64], basis: &Matrix) -> bool {
    let before = norm(vector);
    project_out(vector, basis);
    let after = norm(vector);
    let independent = after > IN_SPAN * before;
    let scale = if independent { 1.0 / after } else { 0.0 };
    vector.iter_mut().for_each(|value| *value *= scale);
    independent
}

/// The directions that `vectors` add to `basis`, in their order (Gram-Schmidt). Dependent vectors add none.
pub fn extension(basis: &Matrix, vectors: &Matrix) -> Matrix {
    let mut whole = basis.clone();
    for vector in vectors.each_row() {
        let mut vector = vector.to_vec();
        if orthonormalise(&mut vector, &whole) {
            whole.push_row(&vector);
        }
    }
    Matrix::from_rows(whole.columns(), whole.each_row().skip(basis.rows()))
}

/// An orthonormal basis of the span of `vectors`.
pub fn spanning(vectors: &Matrix) -> Matrix {
    extension(&Matrix::zeros(0, vectors.columns()), vectors)
}

/// An orthonormal basis of all that is orthogonal to `basis`, from the coordinate axes that lie furthest outside it.
pub fn complement(basis: &Matrix) -> Matrix {
    let size = basis.columns();
    let mut whole = basis.clone();
    while whole.rows() < size {
        let inside = |axis: usize| whole.each_row().map(|row| row[axis] * row[axis]).sum::<f64>();
        let shares: Vec<f64> = (0..size).map(inside).collect();
        let axis = (0..size).min_by(|&a, &b| shares[a].total_cmp(&shares[b])).unwrap_or(0);
        let mut vector: Vec<f64> = (0..size).map(|i| f64::from(i == axis)).collect();
        orthonormalise(&mut vector, &whole);
        whole.push_row(&vector);
    }
    Matrix::from_rows(size, whole.each_row().skip(basis.rows()))
}

/// What is left of the span of `whole` without `part`, which lies in it. Both are orthonormal.
pub fn remainder(whole: &Matrix, part: &Matrix) -> Matrix {
    complement(&part.times(&whole.transposed())).times(whole)
}

/// The share of `vector`'s length that lies outside the span of `basis`.
pub fn share_outside(vector: &[f64], basis: &Matrix) -> f64 {
    let mut rest = vector.to_vec();
    project_out(&mut rest, basis);
    norm(&rest) / norm(vector)
}
