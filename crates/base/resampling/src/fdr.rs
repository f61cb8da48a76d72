//! False-discovery-rate adjustment.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Benjamini and Hochberg (1995), or the adaptive multiple-stage test of Benjamini, Krieger and Yekutieli (2006).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum FdrMethod {
    Bh,
    Bky,
}

impl FdrMethod {
    /// Adjusted p-values: rejecting those at most q controls the rate at q.
    pub fn adjust(self, p: &[f64]) -> Vec<f64> {
        match self {
            Self::Bh => benjamini_hochberg(p),
            Self::Bky => multiple_stage(p),
        }
    }
}

pub(crate) fn ascending(p: &[f64]) -> Vec<u32> {
    let mut order: Vec<u32> = (0..p.len() as u32).collect();
    order.sort_unstable_by(|&a, &b| p[a as usize].total_cmp(&p[b as usize]));
    order
}

pub fn benjamini_hochberg(p: &[f64]) -> Vec<f64> {
    let (mut adjusted, mut least) = (vec![1.0; p.len()], 1f64);
    for (rank, &test) in ascending(p).iter().enumerate().rev() {
        least = least.min(p[test as usize] * (p.len() as f64 / (rank + 1) as f64));
        adjusted[test as usize] = least;
    }
    adjusted
}

/// Holds under any dependence between the tests.
pub fn benjamini_yekutieli(p: &[f64]) -> Vec<f64> {
    let harmonic: f64 = (1..=p.len()).map(|k| 1.0 / k as f64).sum();
    benjamini_hochberg(p).iter().map(|adjusted| (adjusted * harmonic).min(1.0)).collect()
}

/// Of m tests, the k-th is rejected if for every i ≤ k some j ≥ i has p₍ⱼ₎ ≤ q j / (m + 1 − i (1 − q)).
fn multiple_stage(p: &[f64]) -> Vec<f64> {
    let order = ascending(p);
    // The least q for i falls as j / p₍ⱼ₎ rises, so a running maximum from the end finds the best j.
    let (mut ratios, mut best) = (vec![0.0; p.len()], 0f64);
    for (rank, &test) in order.iter().enumerate().rev() {
        best = best.max((rank + 1) as f64 / p[test as usize]);
        ratios[rank] = best;
    }
    let (mut adjusted, mut needed) = (vec![1.0; p.len()], 0f64);
    for (rank, &test) in order.iter().enumerate() {
        let room = ratios[rank] - (rank + 1) as f64;
        needed = needed.max(if room > 0.0 { (p.len() - rank) as f64 / room } else { 1.0 });
        adjusted[test as usize] = needed.min(1.0);
    }
    adjusted
}
