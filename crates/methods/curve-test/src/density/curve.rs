//! The log quantile density of one sample: ψ(t) = −ln f(Q(t)).

use std::f64::consts::TAU;

/// Values are shared between points so many to a bandwidth.
const STEPS: f64 = 10.0;
/// In bandwidths. Beyond it the kernel is under 2e-8.
const REACH: f64 = 6.0;

/// Silverman's rule, for ascending values. Where over half are tied it goes by their deviation alone.
pub fn usual_bandwidth(sorted: &[f64]) -> f64 {
    let count = sorted.len() as f64;
    let mean = sorted.iter().sum::<f64>() / count;
    let deviation = (sorted.iter().map(|own| (own - mean) * (own - mean)).sum::<f64>() / (count - 1.0)).sqrt();
    let spread = (quantile(sorted, 0.75) - quantile(sorted, 0.25)) / 1.34;
    0.9 * if spread > 0.0 { spread.min(deviation) } else { deviation } * libm::pow(count, -0.2)
}

/// Always one of the values, so that the density there is above 0.
fn quantile(sorted: &[f64], level: f64) -> f64 {
    sorted[((level * sorted.len() as f64) as usize).min(sorted.len() - 1)]
}

/// f is a Gaussian kernel estimate, reflected at both ends of `support`.
pub fn log_quantile_density(sorted: &[f64], levels: &[f64], bandwidth: f64, support: [f64; 2]) -> Vec<f64> {
    let median = quantile(sorted, 0.5);
    let place = |value: f64| (value - median) / bandwidth;
    let points = binned(sorted.iter().map(|&own| place(own)));
    let sum_at = |at: f64| -> f64 {
        let near =
            points[points.partition_point(|own| own.0 < at - REACH)..].iter().take_while(|own| own.0 <= at + REACH);
        near.map(|&(own, weight)| weight * libm::exp(-0.5 * (own - at) * (own - at))).sum()
    };
    let at_level = |&level: &f64| {
        let at = place(quantile(sorted, level));
        let sum = sum_at(at) + support.iter().map(|&end| sum_at(2.0 * place(end) - at)).sum::<f64>();
        libm::log(sorted.len() as f64 * bandwidth * TAU.sqrt() / sum)
    };
    levels.iter().map(at_level).collect()
}

/// Ascending places, as weights on an even lattice. Only points with weight are kept, so an outlier costs nothing.
fn binned(places: impl Iterator<Item = f64>) -> Vec<(f64, f64)> {
    let mut points: Vec<(f64, f64)> = Vec::new();
    for place in places {
        let below = (place * STEPS).floor();
        let share = place * STEPS - below;
        for (point, weight) in [(below / STEPS, 1.0 - share), ((below + 1.0) / STEPS, share)] {
            match points.iter_mut().rev().take(2).find(|own| own.0 == point) {
                Some(own) => own.1 += weight,
                None => points.push((point, weight)),
            }
        }
    }
    points
}
