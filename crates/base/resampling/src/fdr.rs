//! False-discovery-rate adjustment.

/// Adjusted p-values: rejecting those at most q controls the rate at q (Benjamini and Hochberg 1995).
pub fn benjamini_hochberg(p: &[f64]) -> Vec<f64> {
    let mut order: Vec<u32> = (0..p.len() as u32).collect();
    order.sort_unstable_by(|&a, &b| p[a as usize].total_cmp(&p[b as usize]));
    let (mut adjusted, mut least) = (vec![1.0; p.len()], 1f64);
    for (rank, &test) in order.iter().enumerate().rev() {
        least = least.min(p[test as usize] * (p.len() as f64 / (rank + 1) as f64));
        adjusted[test as usize] = least;
    }
    adjusted
}
