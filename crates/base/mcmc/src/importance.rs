//! Pareto-smoothed importance sampling (Vehtari and colleagues, 2024).

use libm::{exp, expm1, log, log1p};
use numeric::distribution::normalise_logs;

pub struct Smoothed {
    /// They sum to 1.
    pub weights: Vec<f64>,
    /// The shape of their tail. Above 0.7 the estimate cannot be trusted. Infinite if too few draws are in the tail.
    pub k_hat: f64,
}

/// The shape and scale of a generalised Pareto law, by Zhang and Stephens's (2009) posterior mean.
fn pareto_fit(ascending: &[f64]) -> (f64, f64) {
    let (count, points) = (ascending.len() as f64, 30 + ascending.len().isqrt());
    let (quartile, largest) = (ascending[(count / 4.0 + 0.5) as usize - 1], ascending[ascending.len() - 1]);
    let shape_at = |rate: f64| ascending.iter().map(|own| log1p(-rate * own)).sum::<f64>() / count;
    let rate_at = |i: usize| (1.0 - (points as f64 / (i as f64 + 0.5)).sqrt()) / (3.0 * quartile) + 1.0 / largest;
    let profile = |rate: f64| count * (log(-rate / shape_at(rate)) - shape_at(rate) - 1.0);
    let mut weights = Vec::from_iter((0..points).map(rate_at).map(profile));
    normalise_logs(&mut weights);
    let rate: f64 = weights.iter().enumerate().map(|(i, weight)| weight * rate_at(i)).sum();
    // A weak prior draws the shape towards ½.
    ((count * shape_at(rate) + 5.0) / (count + 10.0), -shape_at(rate) / rate)
}

/// Replaces the largest weights by the quantiles of a Pareto law that is fitted to them.
pub fn pareto_smoothed(ln_weights: &[f64]) -> Smoothed {
    let (draws, most) = (ln_weights.len(), ln_weights.iter().copied().fold(f64::NEG_INFINITY, f64::max));
    let mut weights = Vec::from_iter(ln_weights.iter().map(|own| own - most));
    let mut order = Vec::from_iter(0..draws);
    order.sort_by(|&a, &b| weights[a].total_cmp(&weights[b]));
    let length = (draws as f64 / 5.0).min(3.0 * (draws as f64).sqrt()).ceil() as usize;
    let cut = weights[order[draws.saturating_sub(length + 1)]].max(log(f64::MIN_POSITIVE));
    let tail = &order[order.partition_point(|&draw| weights[draw] <= cut)..];
    let mut k_hat = if weights[order[0]] == 0.0 && draws > 1 { 0.0 } else { f64::INFINITY };
    if tail.len() > 4 {
        let (shape, scale) = pareto_fit(&Vec::from_iter(tail.iter().map(|&draw| exp(weights[draw]) - exp(cut))));
        if shape.is_finite() {
            k_hat = shape;
            for (rank, &draw) in tail.iter().enumerate() {
                let excess = scale * expm1(-shape * log1p(-(rank as f64 + 0.5) / tail.len() as f64)) / shape;
                weights[draw] = log(excess + exp(cut)).min(0.0);
            }
        }
    }
    normalise_logs(&mut weights);
    Smoothed { weights, k_hat }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::convergence::tests::chains;

    #[test]
    fn agrees_with_arviz() {
        for (spread, shape, largest) in [(1.0, -0.0344261879, 0.00440693493), (8.0, 1.724028, 0.19787273)] {
            let Smoothed { weights, k_hat } =
                pareto_smoothed(&Vec::from_iter(chains(0.9, 0.0).concat().iter().map(|own| spread * own)));
            assert!((k_hat - shape).abs() < 1e-6, "{k_hat}");
            assert!((weights.iter().copied().fold(0.0, f64::max) / largest - 1.0).abs() < 1e-6);
        }
    }

    #[test]
    fn equal_weights_are_left_alone() {
        let Smoothed { weights, k_hat } = pareto_smoothed(&[3.0; 64]);
        assert!(k_hat == 0.0 && weights.iter().all(|own| (64.0 * own - 1.0).abs() < 1e-12));
    }
}
