//! How much successive draws depend on each other.

use numeric::dot;

/// Quantities followed over the same draws. Their autocovariances are pooled.
pub struct Series {
    centred: Vec<Vec<f64>>,
    draws: usize,
}

impl Series {
    pub fn new(mut series: Vec<Vec<f64>>) -> Self {
        for values in &mut series {
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            values.iter_mut().for_each(|value| *value -= mean);
        }
        Self { draws: series.first().map_or(0, Vec::len), centred: series }
    }

    fn covariance(&self, lag: usize) -> f64 {
        self.centred.iter().map(|values| dot(&values[lag..], &values[..self.draws - lag])).sum()
    }

    /// From lag 0. Empty if nothing varies.
    pub fn autocorrelation(&self, last_lag: usize) -> Vec<f64> {
        let variance = self.covariance(0);
        let lags = if variance > 0.0 { self.draws.min(last_lag + 1) } else { 0 };
        (0..lags).map(|lag| self.covariance(lag) / variance).collect()
    }

    /// The effective sample size per draw, at most 1, by Geyer's initial positive sequence. None if nothing varies.
    pub fn efficiency(&self) -> Option<f64> {
        let variance = self.covariance(0);
        let pairs = (0..self.draws / 2).map(|pair| self.covariance(2 * pair) + self.covariance(2 * pair + 1));
        (variance > 0.0)
            .then(|| 1.0 / (2.0 * pairs.take_while(|&sum| sum > 0.0).sum::<f64>() / variance - 1.0).max(1.0))
    }
}
