//! Autoregressive noise: Yule-Walker estimates, and products with the exact inverse covariance.
//!
//! A filter is 1, −φ₁, …, −φₚ. All inverse covariances are for innovations of unit variance.

use numeric::simd::vectorised;
use numeric::{Matrix, dot};

use crate::lanes::{Row, ZERO, inner, lanes, packed};

pub const MOST_LAGS: usize = 20;
/// Partial autocorrelations are held below this, which keeps a model stationary.
const MOST_PARTIAL: f64 = 0.999;

/// Levinson's recursion. Gives the variance of the innovations. With `frames`, the order is that of least AIC.
pub fn yule_walker(covariances: &[f64], frames: Option<f64>, coefficients: &mut [f64]) -> f64 {
    let (mut current, mut variance) = ([0.0; MOST_LAGS], covariances[0]);
    let score =
        |variance: f64, order: usize| frames.map_or(-(order as f64), |n| n * libm::log(variance) + 2.0 * order as f64);
    let mut best = (score(variance, 0), variance);
    coefficients.fill(0.0);
    for k in 0..coefficients.len() {
        let predicted: f64 = (0..k).map(|j| current[j] * covariances[k - j]).sum();
        let partial = ((covariances[k + 1] - predicted) / variance).clamp(-MOST_PARTIAL, MOST_PARTIAL);
        let before = current;
        (0..k).for_each(|j| current[j] -= partial * before[k - 1 - j]);
        current[k] = partial;
        variance *= 1.0 - partial * partial;
        if score(variance, k + 1) < best.0 {
            best = (score(variance, k + 1), variance);
            coefficients[..=k].copy_from_slice(&current[..=k]);
        }
    }
    best.1
}

/// Levinson's recursion backwards.
pub fn is_stationary(coefficients: &[f64]) -> bool {
    let mut current = coefficients.to_vec();
    while let Some(partial) = current.pop() {
        if partial.abs() > MOST_PARTIAL {
            return false;
        }
        let pairs = current.iter().zip(current.iter().rev());
        current = pairs.map(|(own, mirrored)| (own + partial * mirrored) / (1.0 - partial * partial)).collect();
    }
    true
}

/// x'Σ⁻¹y = Σᵢⱼ aᵢ aⱼ Σₜ x[t + i] y[t + j], with t below T − i − j. So the whitened products of the basis are a fixed
/// matrix, with a row for each pair of its vectors, times the products of pairs of the filter's terms.
pub fn lagged_products(basis: &Matrix, order: usize) -> Matrix {
    let pairs = |size: usize| (0..size).flat_map(|i| (0..=i).map(move |j| (i, j)));
    let frames = basis.columns();
    let rows = pairs(basis.rows()).map(|(x, y)| {
        let product = |i: usize, j: usize| dot(&basis.row(x)[i..frames - j], &basis.row(y)[j..frames - i]);
        Vec::from_iter(
            pairs(order + 1).map(|(i, j)| if i == j { product(i, i) } else { product(i, j) + product(j, i) }),
        )
    });
    Matrix::from_rows(packed(order + 1), rows)
}

/// Σ⁻¹ = A'A − H'H, where A applies the filter and H corrects for the first p frames (Gohberg and Semencul).
pub fn times_inverse(filter: &[Row], series: &[Row], out: &mut Vec<Row>) {
    let order = filter.len() - 1;
    out.resize(series.len(), ZERO);
    vectorised(
        #[inline(always)]
        || {
            for t in 0..series.len() {
                out[t] = inner(filter, series[..=t].iter().rev());
            }
            for t in 0..series.len() {
                out[t] = inner(filter, &out[t..]);
            }
            for r in 0..order {
                let head = inner(&filter[order - r..], series);
                for s in 0..=r {
                    out[s] = lanes(|lane| out[s][lane] - filter[order - r + s][lane] * head[lane]);
                }
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_covariances_give_back_their_model() {
        let (first, second) = (0.5, 0.3);
        let mut covariances = vec![1.0, first / (1.0 - second)];
        (2..5).for_each(|k| covariances.push(first * covariances[k - 1] + second * covariances[k - 2]));
        let mut found = [0.0; 4];
        yule_walker(&covariances, None, &mut found);
        assert!(found.iter().zip([first, second, 0.0, 0.0]).all(|(own, true_one)| (own - true_one).abs() < 1e-12));
        assert!(is_stationary(&found) && !is_stationary(&[0.8, 0.3]));
    }
}
