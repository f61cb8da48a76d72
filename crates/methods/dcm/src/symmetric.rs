//! Products with full symmetric matrices, which an `Envelope` holds as their lower triangles, row after row.

use numeric::{Envelope, dot};

fn rows(matrix: &Envelope) -> impl Iterator<Item = (usize, &[f64])> {
    (0..matrix.size()).map(|i| (i, &matrix.values[i * (i + 1) / 2..][..=i]))
}

pub fn diagonal(size: usize, value: impl Fn(usize) -> f64) -> Envelope {
    Envelope::from_fn(size, |i, j| if i == j { value(i) } else { 0.0 })
}

pub fn add(sum: &mut [f64], factor: f64, values: &[f64]) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

pub fn add_outer(sum: &mut Envelope, factor: f64, vector: &[f64]) {
    for (i, value) in vector.iter().enumerate() {
        add(&mut sum.values[i * (i + 1) / 2..][..=i], factor * value, vector);
    }
}

pub fn minus(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

pub fn apply(matrix: &Envelope, vector: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; vector.len()];
    for (i, row) in rows(matrix) {
        product[i] = dot(row, vector);
        add(&mut product[..i], vector[i], row);
    }
    product
}

pub fn quadratic(matrix: &Envelope, vector: &[f64]) -> f64 {
    rows(matrix).map(|(i, row)| vector[i] * (2.0 * dot(&row[..i], vector) + row[i] * vector[i])).sum()
}

pub fn trace_of_product(a: &Envelope, b: &Envelope) -> f64 {
    rows(a).zip(rows(b)).map(|((i, a), (_, b))| 2.0 * dot(&a[..i], b) + a[i] * b[i]).sum()
}
