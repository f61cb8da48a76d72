//! Symmetric matrices that are zero far from the diagonal: Cholesky's factor, and the inverse within the envelope.

use fearless_simd::{Level, dispatch, prelude::*};

use crate::simd::vectorised;

/// Rows that are factored together.
const BLOCK: usize = 32;
/// A pivot that keeps less than this share of its diagonal belongs to a column that depends on those before it.
const DEPENDENT: f64 = 1e-11;

/// Row i holds the columns from its first to i. A row never starts before the one above it.
#[derive(Clone)]
pub struct Envelope {
    first: Vec<usize>,
    /// Where each row's diagonal is in `values`.
    diagonals: Vec<usize>,
    pub values: Vec<f64>,
}

impl Envelope {
    /// `first` gives each row's first column that may not be 0.
    pub fn zeros(mut first: Vec<usize>) -> Self {
        (1..first.len()).rev().for_each(|row| first[row - 1] = first[row - 1].min(first[row]));
        let (mut diagonals, mut length) = (Vec::new(), 0);
        for (row, first) in first.iter().enumerate() {
            length += row + 1 - first;
            diagonals.push(length - 1);
        }
        Self { first, diagonals, values: vec![0.0; length] }
    }

    /// A full matrix. Only the lower triangle is asked for.
    pub fn from_fn(size: usize, mut value: impl FnMut(usize, usize) -> f64) -> Self {
        let mut own = Self::zeros(vec![0; size]);
        own.values = (0..size).flat_map(|i| (0..=i).map(move |j| (i, j))).map(|(i, j)| value(i, j)).collect();
        own
    }

    pub fn size(&self) -> usize {
        self.first.len()
    }

    /// Where an element of the envelope is in `values`.
    #[inline]
    pub fn position(&self, i: usize, j: usize) -> usize {
        debug_assert!(i.min(j) >= self.first[i.max(j)]);
        self.diagonals[i.max(j)] - i.abs_diff(j)
    }

    pub fn at(&self, i: usize, j: usize) -> f64 {
        self.values[self.position(i, j)]
    }

    /// A row from a column up to the diagonal, without it.
    #[inline(always)]
    fn before(&self, row: usize, from: usize) -> &[f64] {
        &self.values[self.diagonals[row] - (row - from)..self.diagonals[row]]
    }

    /// For a positive semi-definite matrix. Dependent columns are left out, as if their unknowns were fixed at 0.
    pub fn cholesky(mut self) -> Cholesky {
        let (size, mut scales, mut block) = (self.size(), Vec::new(), Vec::new());
        for top in (0..size).step_by(BLOCK) {
            let (rows, low) = (top..size.min(top + BLOCK), self.first[top]);
            block.clear();
            block.resize(rows.end - low, [0.0; BLOCK]);
            for i in rows.clone() {
                (self.first[i]..=i).for_each(|j| block[j - low][i - top] = self.at(i, j));
            }
            for j in low..rows.end {
                let from = low.max(self.first[j]);
                if j >= top {
                    let start = self.position(j, from);
                    (from..j).for_each(|k| self.values[start + k - from] = block[k - low][j - top]);
                }
                let (row, columns) = (self.before(j, from), &block[from - low..j - low]);
                let mut own = dispatch!(Level::new(), simd => eliminated(simd, block[j - low], row, columns));
                if j >= top {
                    let is_free = own[j - top] > DEPENDENT * self.at(j, j).abs();
                    scales.push(if is_free { own[j - top].sqrt().recip() } else { 0.0 });
                }
                own.iter_mut().for_each(|value| *value *= scales[j]);
                block[j - low] = own;
            }
        }
        Cholesky { lower: self, scales }
    }
}

/// `own` less the sum of `columns`, weighted by `row`.
#[inline(always)]
fn eliminated<S: Simd>(simd: S, mut own: [f64; BLOCK], row: &[f64], columns: &[[f64; BLOCK]]) -> [f64; BLOCK] {
    let width = S::f64s::LEN;
    for lanes in (0..BLOCK).step_by(4 * width) {
        let part = |values: &[f64; BLOCK], i: usize| S::f64s::from_slice(simd, &values[lanes + i * width..][..width]);
        let mut sums = [part(&own, 0), part(&own, 1), part(&own, 2), part(&own, 3)];
        for (factor, column) in row.iter().zip(columns) {
            let factor = S::f64s::splat(simd, -factor);
            (0..4).for_each(|i| sums[i] = factor.mul_add(part(column, i), sums[i]));
        }
        (0..4).for_each(|i| sums[i].store_slice(&mut own[lanes + i * width..][..width]));
    }
    own
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((whole, rest), (others, last), mut sums) = (a.as_chunks::<8>(), b[..a.len()].as_chunks::<8>(), [0.0; 8]);
    whole.iter().zip(others).for_each(|(a, b)| (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]));
    sums.iter().sum::<f64>() + crate::dot(rest, last)
}

#[inline(always)]
fn subtract(from: &mut [f64], factor: f64, row: &[f64]) {
    from.iter_mut().zip(row).for_each(|(own, value)| *own -= factor * value);
}

pub struct Cholesky {
    /// Below the diagonal.
    lower: Envelope,
    /// The reciprocals of the diagonal, and 0 for dependent columns.
    scales: Vec<f64>,
}

impl Cholesky {
    pub fn rank(&self) -> usize {
        self.scales.iter().filter(|&&scale| scale > 0.0).count()
    }

    pub fn first_dependent(&self) -> Option<usize> {
        self.scales.iter().position(|&scale| scale == 0.0)
    }

    pub fn ln_determinant(&self) -> f64 {
        self.scales.iter().filter(|&&scale| scale > 0.0).map(|&scale| -2.0 * libm::log(scale)).sum()
    }

    pub fn solve(&self, mut vector: Vec<f64>) -> Vec<f64> {
        let Self { lower, scales } = self;
        vectorised(
            #[inline(always)]
            || {
                for (i, &from) in lower.first.iter().enumerate() {
                    vector[i] = (vector[i] - dot(lower.before(i, from), &vector[from..])) * scales[i];
                }
                for (i, &from) in lower.first.iter().enumerate().rev() {
                    vector[i] *= scales[i];
                    let own = vector[i];
                    subtract(&mut vector[from..], own, lower.before(i, from));
                }
            },
        );
        vector
    }

    /// The inverse's elements within the envelope, by Takahashi's recurrence.
    pub fn inverse(&self) -> Envelope {
        let (mut inverse, mut column, mut product) = (self.lower.clone(), Vec::new(), Vec::new());
        for j in (0..inverse.size()).rev() {
            let (below, scale) = (j + 1..inverse.first.partition_point(|&first| first <= j), self.scales[j]);
            column.clear();
            column.extend(below.clone().map(|i| self.lower.at(i, j) * scale));
            product.clear();
            product.resize(below.len(), 0.0);
            vectorised(
                #[inline(always)]
                || {
                    for (k, i) in below.clone().enumerate() {
                        let row = inverse.before(i, j + 1);
                        product[k] -= dot(row, &column) + inverse.values[inverse.diagonals[i]] * column[k];
                        subtract(&mut product, column[k], row);
                    }
                },
            );
            for (i, &value) in below.zip(&product) {
                inverse.values[inverse.diagonals[i] - (i - j)] = value;
            }
            inverse.values[inverse.diagonals[j]] = scale * scale - dot(&column, &product);
        }
        inverse
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_band_is_solved_and_inverted() {
        let (size, mut matrix) = (70, Envelope::zeros((0..70usize).map(|i| i.saturating_sub(3 + i % 23)).collect()));
        let value = |i: usize, j: usize| match i.abs_diff(j) {
            0 => 30.0,
            apart if apart <= 3 + i.max(j) % 23 => ((i * j) as f64).sin(),
            _ => 0.0,
        };
        for (i, j) in (0..size).flat_map(|i| (0..=i).map(move |j| (i, j))).filter(|&(i, j)| value(i, j) != 0.0) {
            let at = matrix.position(i, j);
            matrix.values[at] = value(i, j);
        }
        let factor = matrix.cholesky();
        let inverse = factor.inverse();
        for j in 0..size {
            let column = factor.solve((0..size).map(|i| f64::from(i == j)).collect());
            for i in 0..size {
                assert!(((0..size).map(|k| value(i, k) * column[k]).sum::<f64>() - f64::from(i == j)).abs() < 1e-13);
                assert!(value(i, j) == 0.0 || (inverse.at(i, j) - column[i]).abs() < 1e-15);
            }
        }
    }

    #[test]
    fn a_dependent_column_is_left_out() {
        let factor = Envelope::from_fn(3, |i, j| [[2.0, 0.0, 0.0], [4.0, 8.0, 0.0], [1.0, 2.0, 3.0]][i][j]).cholesky();
        assert_eq!((factor.rank(), factor.first_dependent()), (2, Some(1)));
        assert!((factor.ln_determinant() - 5f64.ln()).abs() < 1e-14);
    }
}
