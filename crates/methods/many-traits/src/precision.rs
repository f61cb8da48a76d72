//! The transform of the traits by the inverse of their correlation matrix.

use job::{Result, refuse};
use numeric::Matrix;
use numeric::decompose::singular;

/// (R + ridge·I)⁻¹Y for standardised traits in rows, by their SVD, so that no traits × traits matrix is formed.
pub fn transformed(traits: &Matrix, df: f64, ridge: Option<f64>) -> Result<Matrix> {
    let ridge = ridge.unwrap_or(traits.rows() as f64 / df);
    let Some(svd) = singular(traits, 1e-8).filter(|svd| ridge > 0.0 || svd.values.len() == traits.rows()) else {
        refuse!(InvalidOption, ["data"], "The traits' correlation matrix has no inverse. Set `ridge` above 0.")
    };
    let gains: Vec<f64> = svd.values.iter().map(|value| value / (value * value / df + ridge)).collect();
    Ok(Matrix::from_fn(traits.rows(), gains.len(), |j, k| svd.left[(k, j)] * gains[k]).times(&svd.right))
}
