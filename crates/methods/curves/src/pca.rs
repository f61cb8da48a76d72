//! Functional principal components.

use job::{Code, Error, Result};
use numeric::decompose::symmetric_eigen;
use numeric::{Matrix, dot};

use dense::{mapped, product, row_products, smaller_gram};

/// An eigenvalue under this share of the first is rounding.
const NEGLIGIBLE: f64 = 1e-12;

#[derive(Clone)]
pub struct Pca {
    /// The mean curve, which was removed.
    pub mean: Vec<f64>,
    /// τ, descending: the variances of the scores, with the divisor n. All that are above zero.
    pub eigenvalues: Vec<f64>,
    /// φ: a row per component, with ∫φ² = 1 and ∫φ ≥ 0.
    pub functions: Matrix,
    /// The quadrature weights.
    pub weights: Vec<f64>,
}

impl Pca {
    /// Of curves with no gaps. Several responses may stand side by side, with their weights likewise; and with weights
    /// of 1 this is the ordinary PCA of the columns.
    pub fn new(curves: &Matrix, weights: &[f64]) -> Result<Self> {
        let subjects = curves.rows() as f64;
        let mean = Matrix::from_fn(1, curves.rows(), |_, _| 1.0 / subjects).times(curves).values().to_vec();
        Self::around(mean, curves, weights)
    }

    /// Of the second moments around zero, as for the residuals of a model that may lack an intercept.
    pub fn uncentred(curves: &Matrix, weights: &[f64]) -> Result<Self> {
        Self::around(vec![0.0; curves.columns()], curves, weights)
    }

    fn around(mean: Vec<f64>, curves: &Matrix, weights: &[f64]) -> Result<Self> {
        let subjects = curves.rows() as f64;
        let roots: Vec<f64> = weights.iter().map(|own| own.sqrt()).collect();
        let scaled = mapped(curves, |_, m, own| (own - mean[m]) * roots[m]);
        let failure = || Error::new(Code::NoSolution, "The curves' covariance could not be decomposed.").about("data");
        let (ascending, vectors) = symmetric_eigen(&smaller_gram(&scaled)).ok_or_else(failure)?;
        let floor = NEGLIGIBLE * ascending[ascending.len() - 1];
        let squares: Vec<f64> = ascending.into_iter().rev().take_while(|&own| own > floor.max(0.0)).collect();
        let mut vectors = Matrix::from_rows(vectors.columns(), vectors.each_row().rev().take(squares.len()));
        if scaled.rows() < scaled.columns() {
            vectors = mapped(&product(&vectors, &scaled), |l, _, own| own / squares[l].sqrt());
        }
        let signs: Vec<f64> = vectors.each_row().map(|own| sign_of(own, &roots)).collect();
        Ok(Self {
            mean,
            eigenvalues: squares.iter().map(|own| own / subjects).collect(),
            functions: mapped(&vectors, |l, m, own| signs[l] * own / roots[m]),
            weights: weights.to_vec(),
        })
    }

    /// The first eigenfunctions.
    pub fn leading(&self, count: usize) -> Matrix {
        Matrix::from_rows(self.mean.len(), self.functions.each_row().take(count))
    }

    /// ξ = ∫(curve − mean) φ: a row per curve, and a column for each of the first components.
    pub fn scores(&self, curves: &Matrix, count: usize) -> Matrix {
        row_products(&mapped(curves, |_, m, own| (own - self.mean[m]) * self.weights[m]), &self.leading(count))
    }

    /// The scores over their standard deviations: the factors T^(−1/2) V'y of a factor model.
    pub fn factors(&self, curves: &Matrix, count: usize) -> Matrix {
        mapped(&self.scores(curves, count), |_, l, own| own / self.eigenvalues[l].sqrt())
    }

    /// Each component's share of the variance.
    pub fn shares(&self) -> Vec<f64> {
        let total: f64 = self.eigenvalues.iter().sum();
        self.eigenvalues.iter().map(|own| own / total).collect()
    }
}

/// That of the integral or, where it vanishes, of the first value that does not.
fn sign_of(vector: &[f64], roots: &[f64]) -> f64 {
    let integral = dot(vector, roots) / numeric::norm(roots);
    std::iter::once(&integral).chain(vector).find(|own| own.abs() > 1e-8).map_or(1.0, |own| own.signum())
}
