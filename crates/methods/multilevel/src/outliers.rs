//! Down-weights outlying inputs at one location: a mixture of two between-input variances, fitted by EM.

use libm::{exp, log};

use crate::weighted::{Fit, Sample, median};

/// An outlier's typical variance is at least this many times that of the others.
const SEPARATION: f64 = 9.0;
const LARGEST_SHARE: f64 = 0.25;
const MOST_STEPS: usize = 500;
/// The median of χ² with one degree of freedom.
const MEDIAN_SQUARE: f64 = 0.4549;

pub struct Outliers {
    /// That of the ordinary inputs.
    pub variance: f64,
    /// For each input, the probability that it is an outlier.
    pub probabilities: Vec<f64>,
    /// The factor by which doubt about who is an outlier widens the covariance.
    pub inflation: f64,
    /// The degrees of freedom of `variance`, after the outliers and that doubt.
    pub df: f64,
    pub is_settled: bool,
}

/// None unless the mixture beats the one `variance` by the Bayesian information criterion. Leaves its weights in `fit`.
pub fn find(sample: &Sample<f64>, fit: &mut Fit<f64>, variance: f64) -> Option<Outliers> {
    let present = Vec::from_iter((0..sample.effects.len()).filter(|&k| sample.variances[k].is_finite()));
    let (count, typical) = (present.len() as f64, sample.median_variance());
    fit.at(sample, variance);
    let plain = fit.ln_likelihood(|&own| own);
    let squares = Vec::from_iter(present.iter().map(|&k| fit.residuals[k] * fit.residuals[k]));
    let largest = squares.iter().copied().fold(0.0, f64::max);
    let mut variances = [(median(squares) / MEDIAN_SQUARE - typical).clamp(0.0, variance), largest];
    let (mut share, mut probabilities) = (1.0 / count.max(1.0 / LARGEST_SHARE), vec![0.0; sample.effects.len()]);
    let (mut row, mut expected) = (vec![0.0; sample.columns], vec![0.0; sample.effects.len()]);
    let (mut bound, mut is_settled) = (f64::NEG_INFINITY, false);

    for _ in 0..MOST_STEPS {
        variances[1] = variances[1].max(SEPARATION * (variances[0] + typical) - typical);
        // A lower bound on the restricted likelihood, with the coefficients normal about the present fit.
        let mut next = 0.5 * (sample.columns as f64 + fit.covariance.diagonal.iter().map(|&own| log(own)).sum::<f64>());
        for &k in &present {
            row.iter_mut().enumerate().for_each(|(i, own)| *own = sample.column(i)[k]);
            expected[k] = fit.residuals[k] * fit.residuals[k] + fit.covariance.quadratic(&row);
            let [narrow, wide] = variances.map(|own| 1.0 / (sample.variances[k] + own));
            let ordinary = 0.5 * (log(narrow * (1.0 - share) * (1.0 - share)) - narrow * expected[k]);
            let outlying = 0.5 * (log(wide * share * share) - wide * expected[k]);
            let lesser = exp(-(ordinary - outlying).abs());
            probabilities[k] = if outlying > ordinary { 1.0 } else { lesser } / (1.0 + lesser);
            next += ordinary.max(outlying) + log(1.0 + lesser);
            fit.weights[k] = narrow + probabilities[k] * (wide - narrow);
        }
        fit.solve(sample);
        (is_settled, bound) = ((next - bound).abs() < 1e-5, next);
        if is_settled {
            break;
        }
        share = (probabilities.iter().sum::<f64>() / count).clamp(0.1 / count, LARGEST_SHARE);
        for (component, variance) in variances.iter_mut().enumerate() {
            let (mut excess, mut information) = (0.0, f64::MIN_POSITIVE);
            for &k in &present {
                let membership = if component == 1 { probabilities[k] } else { 1.0 - probabilities[k] };
                let weight = membership / (sample.variances[k] + *variance).powi(2);
                (excess, information) = (excess + weight * (expected[k] - sample.variances[k]), information + weight);
            }
            // Half of a scoring step, since whole ones can swing to and fro.
            *variance = (*variance + excess / information).max(0.0) / 2.0;
        }
    }
    // Louis's observed information: each weight, less the variance of its input's score over the two components.
    let lost = |&k: &usize| {
        let [narrow, wide] = variances.map(|own| 1.0 / (sample.variances[k] + own));
        probabilities[k] * (1.0 - probabilities[k]) * ((narrow - wide) * fit.residuals[k]).powi(2)
    };
    let inflation = 1.0 / (1.0 - present.iter().map(lost).sum::<f64>() / fit.weights.iter().sum::<f64>()).max(0.25);
    let spare = count - sample.columns as f64 - probabilities.iter().sum::<f64>();
    // The same for the ordinary variance's logarithm, in which an input's information is ½ and its score (w r² − 1) / 2.
    let doubt = |&k: &usize| {
        let square = fit.residuals[k] * fit.residuals[k] / (sample.variances[k] + variances[0]);
        probabilities[k] * (1.0 - probabilities[k]) * (square - 1.0).powi(2) / 2.0
    };
    let df = (spare - present.iter().map(doubt).sum::<f64>()).max(spare / 4.0).max(1.0);
    (bound - plain > log(count) && spare >= 1.0).then_some(Outliers {
        variance: variances[0],
        probabilities,
        inflation,
        df,
        is_settled,
    })
}
