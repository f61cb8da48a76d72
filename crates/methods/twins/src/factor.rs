//! Cholesky's factor of a small matrix, in a buffer that serves one location after another.

use numeric::dot;

/// A column that keeps less than this share of its square depends on those before it.
const DEPENDENT: f64 = 1e-11;

#[derive(Default)]
pub struct Factor {
    size: usize,
    /// Row-major, with reciprocals on the diagonal, and 0 there for a dependent column.
    lower: Vec<f64>,
}

impl Factor {
    /// Whether `matrix` is positive definite. If not, its dependent columns are left out of all that follows.
    pub fn set(&mut self, matrix: &[f64], size: usize) -> bool {
        self.size = size;
        self.lower.clear();
        self.lower.extend_from_slice(&matrix[..size * size]);
        let (lower, mut is_definite) = (&mut self.lower, true);
        for j in 0..size {
            let (diagonal, row) = (j * size + j, j * size..j * size + j);
            let left = lower[diagonal] - dot(&lower[row.clone()], &lower[row.clone()]);
            let is_free = left > DEPENDENT * lower[diagonal].abs();
            is_definite &= is_free;
            lower[diagonal] = if is_free { 1.0 / left.sqrt() } else { 0.0 };
            for i in j + 1..size {
                let known = dot(&lower[i * size..][..j], &lower[row.clone()]);
                lower[i * size + j] = (lower[i * size + j] - known) * lower[diagonal];
            }
        }
        is_definite
    }

    /// x' M⁻¹ x. Leaves L⁻¹x in `vector`.
    #[inline]
    pub fn squared_length(&self, vector: &mut [f64]) -> f64 {
        let mut sum = 0.0;
        for j in 0..self.size {
            let row = &self.lower[j * self.size..][..=j];
            vector[j] = (vector[j] - dot(&row[..j], vector)) * row[j];
            sum += vector[j] * vector[j];
        }
        sum
    }

    pub fn solve(&self, vector: &mut [f64]) {
        self.squared_length(vector);
        for j in (0..self.size).rev() {
            let row = &self.lower[j * self.size..][..=j];
            vector[j] *= row[j];
            (0..j).for_each(|i| vector[i] -= row[i] * vector[j]);
        }
    }

    pub fn invert(&self, into: &mut [f64]) {
        for j in 0..self.size {
            let row = &mut into[j * self.size..][..self.size];
            row.fill(0.0);
            row[j] = 1.0;
            self.solve(row);
        }
    }

    pub fn ln_determinant(&self) -> f64 {
        -2.0 * (0..self.size).map(|j| libm::log(self.lower[j * self.size + j])).sum::<f64>()
    }
}

/// x' M y, for a row-major M.
#[inline]
pub fn bilinear(x: &[f64], matrix: &[f64], y: &[f64]) -> f64 {
    x.iter().enumerate().map(|(i, own)| own * dot(&matrix[i * y.len()..][..y.len()], y)).sum()
}

/// Adds `weight` · x y' to a row-major matrix.
#[inline]
pub fn add_outer(matrix: &mut [f64], weight: f64, x: &[f64], y: &[f64]) {
    x.iter().enumerate().for_each(|(i, own)| add_scaled(&mut matrix[i * y.len()..], weight * own, y));
}

#[inline(always)]
pub fn add_scaled(into: &mut [f64], weight: f64, values: &[f64]) {
    into.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
}
