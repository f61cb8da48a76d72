//! Leaving a publication out without refitting: each draw is weighted by one over its likelihood of that publication.

use libm::log;
use mcmc::pareto_smoothed;

use crate::prediction::{Prediction, batches, ln_add};

/// Above it the weights' variance is too large for any practical number of draws.
pub const MOST_K_HAT: f64 = 0.7;

/// The predictions of a publication's studies, and the Pareto k-hat of its weights. Each of `scores` is a draw's.
pub fn left_out(
    scores: &[&[f64]],
    studies: &[usize],
    type_of: &[usize],
    priors: &[f64],
    smooths: bool,
) -> (Vec<Prediction>, f64) {
    let score = |draw: usize, own: usize, study: usize| scores[draw][own * type_of.len() + study];
    let raw = |draw: usize| -studies.iter().map(|&study| score(draw, type_of[study], study)).sum::<f64>();
    let (mut ln_weights, batches) = (Vec::from_iter((0..scores.len()).map(raw)), batches(scores.len()));
    let smoothed = pareto_smoothed(&ln_weights);
    if smooths {
        ln_weights = smoothed.weights.into_iter().map(log).collect();
    }
    let of = |&study: &usize| {
        let ln_sums = Vec::from_iter(batches.iter().flat_map(|draws| {
            let (ln_weights, score) = (&ln_weights, &score);
            (0..priors.len()).map(move |own| {
                draws.clone().map(|draw| ln_weights[draw] + score(draw, own, study)).fold(f64::NEG_INFINITY, ln_add)
            })
        }));
        Prediction::new(priors, batches.len(), |batch, own| ln_sums[batch * priors.len() + own])
    };
    (studies.iter().map(of).collect(), smoothed.k_hat)
}
