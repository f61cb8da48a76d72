//! A fitted response as a function of the covariates: what a stored result keeps, and what cross-validation tries.

use job::Array;
use numeric::dot;
use serde::Deserialize;

/// A stored format. Its keys are those of a response in the result.
#[derive(Deserialize)]
pub struct Predictor {
    pub coefficients: Vec<Array<f64>>,
    pub index: Vec<f64>,
    pub link: LinkTable,
}

/// Empty if the model has no index.
#[derive(Default, Deserialize)]
pub struct LinkTable {
    /// Ascending values of Zβ.
    pub at: Vec<f64>,
    pub values: Vec<f64>,
}

impl LinkTable {
    /// By straight lines between the entries, and level beyond them.
    fn value(&self, score: f64) -> f64 {
        let Self { at, values } = self;
        match at.partition_point(|&own| own <= score) {
            0 => values.first().copied().unwrap_or(0.0),
            next if next == at.len() => values[next - 1],
            next => {
                values[next - 1]
                    + (values[next] - values[next - 1]) * (score - at[next - 1]) / (at[next] - at[next - 1])
            }
        }
    }

    /// The subjects at the two ends count as inside, whatever the rounding.
    pub fn excludes(&self, score: f64) -> bool {
        let [first, .., last] = self.at[..] else { return false };
        let slack = 1e-9 * (last - first);
        score < first - slack || score > last + slack
    }
}

impl Predictor {
    pub fn score(&self, indexed: &[f64]) -> f64 {
        dot(&self.index, indexed)
    }

    /// Writes X'α(s) + g(Z'β).
    pub fn curve(&self, varying: &[f64], indexed: &[f64], curve: &mut [f64]) {
        curve.fill(self.link.value(self.score(indexed)));
        for (value, coefficient) in varying.iter().zip(&self.coefficients) {
            curve.iter_mut().zip(coefficient.iter()).for_each(|(sum, own)| *sum += value * own);
        }
    }
}
