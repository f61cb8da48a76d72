//! The sums as users store them. This is a stored format: give a new field a default.

use job::{Array, Result, refuse};
use serde::{Deserialize, Serialize};

/// A record's first two numbers. The sums of y·bₖ follow, one for each column of the basis.
pub const SHIFT: usize = 0;
pub const SQUARES: usize = 1;
pub const PRODUCTS: usize = 2;

/// The length of a symmetric matrix's lower triangle, row after row. A new column only appends to it.
pub fn triangle(columns: usize) -> usize {
    columns * (columns + 1) / 2
}

/// Adds b·bᵀ to a triangle.
pub fn add_outer(sum: &mut [f64], row: &[f64]) {
    for (i, left) in row.iter().enumerate() {
        sum[triangle(i)..].iter_mut().zip(&row[..=i]).for_each(|(sum, right)| *sum += left * right);
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Saved {
    pub subjects: u32,
    /// Those of the basis, whose first is all ones.
    pub columns: usize,
    /// Σ b·bᵀ over all subjects.
    pub gram: Array<f64>,
    /// The searched locations at which some subject had data, ascending.
    pub locations: Array<u32>,
    /// For each of those, how many had.
    pub counts: Array<u32>,
    /// For each: its first value, and Σ y² and Σ y·b of its values less that one.
    pub records: Array<f64>,
    /// For each that lacks some subjects: Σ b·bᵀ over them.
    pub corrections: Array<f64>,
}

impl Saved {
    pub fn check(&self) -> Result<()> {
        let holds = |values: &[f64], items: usize, each: usize| {
            items.checked_mul(each) == Some(values.len()) && values.iter().all(|value| value.is_finite())
        };
        let incomplete = self.counts.iter().filter(|&&count| count < self.subjects).count();
        let is_whole = (1..=10_000).contains(&self.columns)
            && self.counts.len() == self.locations.len()
            && self.locations.is_sorted_by(|a, b| a < b)
            && self.counts.iter().all(|count| (1..=self.subjects).contains(count))
            && holds(&self.gram, 1, triangle(self.columns))
            && holds(&self.records, self.counts.len(), PRODUCTS + self.columns)
            && holds(&self.corrections, incomplete, triangle(self.columns));
        if is_whole { Ok(()) } else { damaged() }
    }

    /// Each location's count, record and correction.
    pub fn each(&self) -> impl Iterator<Item = (u32, &[f64], Option<&[f64]>)> {
        let mut corrections = self.corrections.chunks_exact(triangle(self.columns));
        let records = self.records.chunks_exact(PRODUCTS + self.columns);
        self.counts
            .iter()
            .zip(records)
            .map(move |(&count, record)| (count, record, if count < self.subjects { corrections.next() } else { None }))
    }
}

pub fn damaged<T>() -> Result<T> {
    refuse!(InvalidData, ["extend"], "The files of the saved state do not fit together. Copy the whole folder again.")
}
