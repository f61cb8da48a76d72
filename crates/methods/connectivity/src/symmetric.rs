//! Covariance matrices: their roots, sums and correlations.

use dense::{column_gram, mapped, quick_dot};
use numeric::Matrix;
use numeric::simd::vectorised;

/// A variable with less than this share of its variance left, given the others, depends on them.
const LEAST_SHARE: f64 = 1e-8;

/// Cholesky's lower factor L, with L·L′ the matrix.
pub struct Root(pub Matrix);

impl Root {
    /// None unless the matrix is positive definite.
    pub fn of(matrix: &Matrix) -> Option<Self> {
        let size = matrix.rows();
        // Rows of L′: each is the matrix's, less a combination of those above it.
        let (mut upper, mut row) = (Matrix::zeros(size, size), vec![0.0; size]);
        for i in 0..size {
            row.copy_from_slice(matrix.row(i));
            subtract_rows(&mut row, &upper, i, |k| upper[(k, i)], |_| i..size);
            if row[i].is_nan() || row[i] <= 0.0 {
                return None;
            }
            let scale = row[i].sqrt().recip();
            upper.row_mut(i)[i..].iter_mut().zip(&row[i..]).for_each(|(own, value)| *own = value * scale);
        }
        Some(Self(upper.transposed()))
    }

    pub fn ln_determinant(&self) -> f64 {
        (0..self.0.rows()).map(|i| 2.0 * libm::log(self.0[(i, i)])).sum()
    }

    /// L⁻¹.
    pub fn whitener(&self) -> Matrix {
        let size = self.0.rows();
        let (mut inverse, mut row) = (Matrix::zeros(size, size), vec![0.0; size]);
        for i in 0..size {
            row.fill(0.0);
            row[i] = 1.0;
            subtract_rows(&mut row, &inverse, i, |k| self.0[(i, k)], |last| 0..last + 1);
            let scale = self.0[(i, i)].recip();
            inverse.row_mut(i).iter_mut().zip(&row).for_each(|(own, value)| *own = value * scale);
        }
        inverse
    }
}

/// Subtracts multiples of the first `count` rows, four at a time, over the columns that the last of the four gives.
#[inline(always)]
fn subtract_rows(
    from: &mut [f64],
    rows: &Matrix,
    count: usize,
    factor: impl Fn(usize) -> f64,
    columns: impl Fn(usize) -> std::ops::Range<usize>,
) {
    vectorised(
        #[inline(always)]
        || {
            for first in (0..count).step_by(4) {
                let span = columns((first + 3).min(count - 1));
                let [f, g, h, k] = [0, 1, 2, 3].map(|i| if first + i < count { factor(first + i) } else { 0.0 });
                let [a, b, c, d] = [0, 1, 2, 3].map(|i| &rows.row((first + i).min(count - 1))[span.clone()]);
                for ((((own, a), b), c), d) in from[span].iter_mut().zip(a).zip(b).zip(c).zip(d) {
                    *own -= (f * a + g * b) + (h * c + k * d);
                }
            }
        },
    );
}

/// A covariance that is safely positive definite.
pub struct Inverted {
    pub whitener: Matrix,
    pub precision: Matrix,
    pub ln_determinant: f64,
}

impl Inverted {
    pub fn of(covariance: &Matrix) -> Option<Self> {
        let root = Root::of(covariance)?;
        let whitener = root.whitener();
        let precision = column_gram(&whitener);
        let is_safe = (0..precision.rows()).all(|i| LEAST_SHARE * precision[(i, i)] * covariance[(i, i)] < 1.0);
        is_safe.then(|| Self { whitener, precision, ln_determinant: root.ln_determinant() })
    }

    pub fn partial_correlation(&self) -> Matrix {
        mapped(&correlation(&self.precision), |i, j, own| if i == j { 1.0 } else { -own })
    }
}

pub fn add_scaled(into: &mut Matrix, factor: f64, from: &Matrix) {
    vectorised(
        #[inline(always)]
        || {
            for i in 0..into.rows() {
                into.row_mut(i).iter_mut().zip(from.row(i)).for_each(|(sum, value)| *sum += factor * value);
            }
        },
    );
}

pub fn scaled(matrix: &Matrix, factor: f64) -> Matrix {
    mapped(matrix, |_, _, own| factor * own)
}

/// With that share of each variance added to it.
pub fn ridged(matrix: &Matrix, ridge: f64) -> Matrix {
    mapped(matrix, |i, j, own| if i == j { own * (1.0 + ridge) } else { own })
}

pub fn trace(matrix: &Matrix) -> f64 {
    (0..matrix.rows()).map(|i| matrix[(i, i)]).sum()
}

/// tr(A·B), if either is symmetric.
pub fn inner(a: &Matrix, b: &Matrix) -> f64 {
    quick_dot(a.values(), b.values())
}

pub fn relative_change(new: &Matrix, old: &Matrix) -> f64 {
    let squares: f64 = new.values().iter().zip(old.values()).map(|(a, b)| (a - b) * (a - b)).sum();
    (squares / inner(new, new)).sqrt()
}

pub fn correlation(covariance: &Matrix) -> Matrix {
    let scales = Vec::from_iter((0..covariance.rows()).map(|i| covariance[(i, i)].sqrt().recip()));
    mapped(covariance, |i, j, own| if i == j { 1.0 } else { (own * (scales[i] * scales[j])).clamp(-1.0, 1.0) })
}

/// The pairs above the diagonal, row by row.
pub fn pairs(size: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..size).flat_map(move |i| (i + 1..size).map(move |j| (i, j)))
}

pub fn edges_of(matrix: &Matrix) -> Vec<f64> {
    pairs(matrix.rows()).map(|pair| matrix[pair]).collect()
}

/// NaN if there are no values.
pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn numbers(matrix: &Matrix) -> job::schema::Numbers {
    job::schema::Numbers::new(matrix.columns(), matrix.values())
}
