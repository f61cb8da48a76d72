//! Matrix factorisations, by faer.

use faer::Mat;

use crate::Matrix;

fn to_faer(matrix: &Matrix) -> Mat<f64> {
    Mat::from_fn(matrix.rows(), matrix.columns(), |i, j| matrix[(i, j)])
}

/// `matrix = left' · diag(values) · right`: the singular vectors are rows.
pub struct Singular {
    pub left: Matrix,
    pub values: Vec<f64>,
    pub right: Matrix,
}

/// The singular triples whose values exceed `tolerance` times the largest. None if the iteration fails.
pub fn singular(matrix: &Matrix, tolerance: f64) -> Option<Singular> {
    let svd = to_faer(matrix).thin_svd().ok()?;
    let all: Vec<f64> = svd.S().column_vector().iter().copied().collect();
    let values: Vec<f64> = all.iter().copied().take_while(|&value| value > tolerance * all[0]).collect();
    Some(Singular {
        left: Matrix::from_fn(values.len(), matrix.rows(), |k, i| svd.U()[(i, k)]),
        right: Matrix::from_fn(values.len(), matrix.columns(), |k, j| svd.V()[(j, k)]),
        values,
    })
}

/// Eigenvalues, ascending, and eigenvectors, as rows, of a symmetric matrix. None if the iteration fails.
pub fn symmetric_eigen(matrix: &Matrix) -> Option<(Vec<f64>, Matrix)> {
    let eigen = to_faer(matrix).self_adjoint_eigen(faer::Side::Lower).ok()?;
    let vectors = Matrix::from_fn(matrix.rows(), matrix.rows(), |k, i| eigen.U()[(i, k)]);
    Some((eigen.S().column_vector().iter().copied().collect(), vectors))
}
