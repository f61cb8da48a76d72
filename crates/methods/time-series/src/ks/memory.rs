//! The lag-1 autocorrelation of a series, and what follows from it.

use std::ops::Range;

use crate::runs::{sum_over, varies};

/// Thinning keeps values whose correlation is below this.
const FORGOTTEN: f64 = 0.01;

#[derive(Clone, Copy, Default)]
pub struct Memory {
    /// The sample autocorrelation.
    pub fitted: f64,
    /// What the test takes, from 0 to under 1.
    pub rho: f64,
}

impl Memory {
    pub fn new(fitted: f64, known: Option<f64>, corrects_bias: bool, scans: usize) -> Self {
        let size = scans as f64;
        let estimate = fitted + f64::from(corrects_bias) * (1.0 + 4.0 * fitted) / size;
        Self { fitted, rho: known.unwrap_or(estimate.min(1.0 - 1.0 / size)).max(0.0) }
    }

    pub fn thinning(self) -> usize {
        if self.rho < FORGOTTEN { 1 } else { (libm::log(FORGOTTEN) / libm::log(self.rho) + 1e-12) as usize + 1 }
    }

    /// The independent values whose mean is as precise as that of so many: exactly, and in the limit.
    pub fn sizes_for_a_mean(self, count: usize) -> [f64; 2] {
        let (size, rho) = (count as f64, self.rho);
        let (limit, shortfall) =
            ((1.0 + rho) / (1.0 - rho), 2.0 * rho * (1.0 - rho.powi(count as i32)) / (1.0 - rho).powi(2));
        [size / (limit - shortfall / size), size / limit]
    }
}

/// Of `values` about their mean, from neighbours within a run. None if they are no more than the rounding of `raw`.
pub fn autocorrelation(values: &[f64], runs: &[Range<usize>], raw: &[f64]) -> Option<f64> {
    let mean = sum_over(values.len(), |t| values[t]) / values.len() as f64;
    let squares = sum_over(values.len(), |t| (values[t] - mean).powi(2));
    let lagged = runs.iter().map(|run| {
        let (earlier, later) = (&values[run.start..run.end - 1], &values[run.start + 1..run.end]);
        sum_over(earlier.len(), |t| (earlier[t] - mean) * (later[t] - mean))
    });
    varies(squares, raw).then(|| lagged.sum::<f64>() / squares)
}

/// Removes from each scan the mean of those with its label.
pub fn without_means(values: &[f64], labels: &[u8], into: &mut Vec<f64>) {
    let (mut sums, mut counts) = ([0.0; 3], [0.0; 3]);
    for (value, &label) in values.iter().zip(labels) {
        sums[usize::from(label)] += value;
        counts[usize::from(label)] += 1.0;
    }
    into.clear();
    into.extend(
        values.iter().zip(labels).map(|(value, &label)| value - sums[usize::from(label)] / counts[usize::from(label)]),
    );
}
