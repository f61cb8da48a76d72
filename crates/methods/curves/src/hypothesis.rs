//! A linear hypothesis about varying coefficients.

use job::{Result, refuse};
use numeric::Matrix;
use numeric::basis::spanning;

use crate::Grid;
use dense::{inverse, mapped};

#[derive(Clone)]
pub enum Null {
    /// Cβ(s) = 0.
    Zero,
    /// Cβ(s) = c(s), with a row per row of C and a column per node.
    Equals(Matrix),
    /// Cβ(s) is the same at every s.
    Constant,
}

#[derive(Clone)]
pub struct Hypothesis {
    /// C: a column per coefficient.
    pub contrast: Matrix,
    pub null: Null,
}

impl Hypothesis {
    /// Refuses a contrast of deficient rank.
    pub fn new(name: &str, contrast: Matrix, null: Null) -> Result<Self> {
        let (rows, rank) = (contrast.rows(), spanning(&contrast).rows());
        if rank < rows.max(1) {
            refuse!(
                InvalidContrast,
                ["contrasts"],
                "The contrast \"{name}\" has rank {rank}, not {rows}: a row is zero, or follows from the others."
            );
        }
        Ok(Self { contrast, null })
    }

    /// d(s), by which the coefficients depart from the null: a row per row of C.
    pub fn departure(&self, coefficients: &Matrix, grid: &Grid) -> Matrix {
        let effect = self.contrast.times(coefficients);
        match &self.null {
            Null::Zero => effect,
            Null::Equals(values) => mapped(&effect, |j, m, own| own - values[(j, m)]),
            Null::Constant => centred_along(&effect, grid),
        }
    }

    /// C·V·C', for the covariance V of the coefficients.
    pub fn covariance(&self, of_coefficients: &Matrix) -> Matrix {
        self.contrast.times(of_coefficients).times(&self.contrast.transposed())
    }

    /// The least-squares coefficients under the null, from the free ones and (X'X)⁻¹ at each node.
    pub fn null_fit(&self, coefficients: &Matrix, grid: &Grid, covariance: impl Fn(usize) -> Matrix) -> Matrix {
        let (departure, mut fit) = (self.departure(coefficients, grid), coefficients.clone());
        for m in 0..grid.nodes() {
            let own = covariance(m);
            let Some(precision) = inverse(&self.covariance(&own)) else { continue };
            let pull = precision.times(&departure.with_columns(&[m]));
            let shift = own.times(&self.contrast.transposed().times(&pull));
            (0..fit.rows()).for_each(|a| fit[(a, m)] -= shift[(a, 0)]);
        }
        fit
    }
}

/// Each row less its mean along the curve.
pub(crate) fn centred_along(curves: &Matrix, grid: &Grid) -> Matrix {
    let means: Vec<f64> = curves.each_row().map(|row| grid.integral(row)).collect();
    mapped(curves, |j, _, own| own - means[j])
}
