//! Family-wise error control from the p-values alone, under any dependence.

use crate::fdr::ascending;

pub fn bonferroni(p: &[f64]) -> Vec<f64> {
    p.iter().map(|own| (own * p.len() as f64).min(1.0)).collect()
}

pub fn holm(p: &[f64]) -> Vec<f64> {
    let (mut adjusted, mut largest) = (vec![1.0; p.len()], 0f64);
    for (rank, &test) in ascending(p).iter().enumerate() {
        largest = largest.max(p[test as usize] * (p.len() - rank) as f64);
        adjusted[test as usize] = largest.min(1.0);
    }
    adjusted
}
