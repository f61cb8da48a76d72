//! The null laws of the Kolmogorov-Smirnov distance for independent values.

use std::f64::consts::{PI, TAU};

use libm::{exp, lgamma, log};

/// Above these the limit stands for the exact law, with a correction that leaves an error of order 1/n.
const MOST_EXACT: usize = 10_000;
const MOST_PATH_POINTS: f64 = 2.5e7;

/// Kolmogorov's limit: the chance that √n·D exceeds x.
pub fn limit_p(x: f64) -> f64 {
    if x < 1.0 {
        let term = |odd: f64| exp(-(odd * PI / x).powi(2) / 8.0);
        return if x > 0.1 { 1.0 - TAU.sqrt() / x * (term(1.0) + term(3.0) + term(5.0)) } else { 1.0 };
    }
    // The terms are the 1st, 4th, 9th and 16th powers of the first.
    let first = exp(-2.0 * x * x);
    (2.0 * (first - first.powi(4) + first.powi(9) - first.powi(16))).max(f64::MIN_POSITIVE)
}

fn corrected_limit_p(distance: f64, size: f64) -> f64 {
    let x = distance * size.sqrt();
    limit_p(x + 1.0 / (6.0 * size.sqrt()) + (x - 1.0) / (4.0 * size))
}

/// The chance that the distance of so many values from their own distribution reaches `distance`.
pub fn one_sample_p(distance: f64, count: usize) -> f64 {
    let size = count as f64;
    let p = match () {
        () if size * distance <= 0.5 => 1.0,
        // Crossing both bounds is then impossible, or under 1e-9 of the chance of crossing one.
        () if distance >= 0.5 || size * distance * distance > 3.5 => 2.0 * one_sided_p(distance, count),
        () if count > MOST_EXACT => corrected_limit_p(distance, size),
        () => 1.0 - within(distance, count),
    };
    p.clamp(f64::MIN_POSITIVE, 1.0)
}

/// Birnbaum and Tingey's sum.
fn one_sided_p(distance: f64, count: usize) -> f64 {
    let size = count as f64;
    let term = |j: f64| {
        let (ln_ways, reached) = (lgamma(size + 1.0) - lgamma(j + 1.0) - lgamma(size - j + 1.0), distance + j / size);
        exp(ln_ways + (size - j) * log(1.0 - reached) + (j - 1.0) * log(reached))
    };
    distance * (0..count).map(|j| j as f64).take_while(|j| distance + j / size < 1.0).map(term).sum::<f64>()
}

/// Durbin's matrix for the chance of staying within `distance`, applied to a vector once for each value.
fn within(distance: f64, count: usize) -> f64 {
    // 1/20! is below the rounding of the sums.
    const REACH: usize = 20;
    let size = count as f64;
    let middle = (size * distance).ceil();
    let (gap, order) = (middle - size * distance, 2 * middle as usize - 1);
    let poisson: [f64; REACH] = std::array::from_fn(|k| exp(-1.0 - lgamma(k as f64 + 1.0)));
    let cut: [f64; REACH] = std::array::from_fn(|k| gap.powi(k as i32));
    let (mut chances, mut next) = (vec![0.0; order], vec![0.0; order]);
    chances[order / 2] = 1.0;
    for _ in 0..count {
        for (i, sum) in next.iter_mut().enumerate() {
            let is_last = i + 1 == order;
            let weight = |j: usize, k: usize| match (j == 0, is_last) {
                (false, false) => 1.0,
                (true, true) => 1.0 - 2.0 * cut[k] + (2.0 * gap - 1.0).max(0.0).powi(k as i32),
                _ => 1.0 - cut[k],
            };
            let reach = (i + 2).saturating_sub(REACH)..order.min(i + 2);
            *sum = reach.map(|j| chances[j] * poisson[i + 1 - j] * weight(j, i + 1 - j)).sum();
        }
        std::mem::swap(&mut chances, &mut next);
    }
    chances[order / 2] * exp(lgamma(size + 1.0) + size - size * log(size))
}

/// The chance that the distance between two samples of one continuous distribution reaches `distance`.
pub fn two_sample_p(distance: f64, [first, second]: [usize; 2]) -> f64 {
    let (m, n) = (first as f64, second as f64);
    if m * n > MOST_PATH_POINTS {
        return corrected_limit_p(distance, m * n / (m + n));
    }
    // The share of the paths to (i, j) that have touched the bound. It keeps its digits however small it is.
    let (bound, mut touched) = (distance * m * n - 1e-6, vec![0.0; second + 1]);
    for i in 0..=first {
        for j in 0..=second {
            let (x, y) = (i as f64, j as f64);
            touched[j] = match () {
                () if (x * n - y * m).abs() >= bound => 1.0,
                () if j == 0 => touched[0],
                () => (x * touched[j] + y * touched[j - 1]) / (x + y),
            };
        }
    }
    touched[second].max(f64::MIN_POSITIVE)
}
