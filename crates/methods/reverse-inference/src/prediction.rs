//! Posterior predictive probabilities of the types: P(j | x) ∝ pⱼ Σₖ exp lⱼₖ(x), over the draws k.

use job::{Result, Watch, map_each, quick_stream, refuse};
use libm::{exp, log, log1p};
use numeric::distribution::normalise_logs;
use point_process::{Point, Posterior};

/// Runs of successive draws, which the jackknife leaves out in turn.
const BATCHES: usize = 10;

#[derive(Clone, Default)]
pub struct Prediction {
    pub ln_probabilities: Vec<f64>,
    /// Monte Carlo standard errors of the probabilities. NaN for a fit with a single draw.
    pub errors: Vec<f64>,
}

/// Equal by default.
pub fn checked_priors(given: Option<&[f64]>, names: &[String]) -> Result<Vec<f64>> {
    let Some(given) = given else { return Ok(vec![1.0 / names.len() as f64; names.len()]) };
    let total: f64 = given.iter().sum();
    if given.len() != names.len() {
        refuse!(InvalidOption, [], "`priors` needs a probability for each type, in this order: {}.", names.join(", "));
    } else if given.iter().any(|&own| own < 0.0) {
        refuse!(InvalidOption, [], "`priors` are probabilities, and cannot be negative.");
    } else if (total - 1.0).abs() > 1.001e-3 {
        refuse!(InvalidOption, [], "`priors` must sum to 1, not {total:.4}.");
    }
    Ok(given.iter().map(|own| own / total).collect())
}

/// ln(exp a + exp b).
pub fn ln_add(a: f64, b: f64) -> f64 {
    if a.min(b) == f64::NEG_INFINITY { a.max(b) } else { a.max(b) + log1p(exp(-(a - b).abs())) }
}

/// The draws of each batch.
pub fn batches(draws: usize) -> Vec<std::ops::Range<usize>> {
    let count = draws.min(BATCHES);
    (0..count).map(|batch| batch * draws / count..(batch + 1) * draws / count).collect()
}

impl Prediction {
    /// `ln_sum(batch, type)` is the logarithm of the likelihood, summed over the batch's draws.
    pub fn new(priors: &[f64], batches: usize, ln_sum: impl Fn(usize, usize) -> f64) -> Self {
        let without = |left_out: usize| {
            let kept = (0..batches).filter(move |&batch| batch != left_out);
            let of_type = |own: usize| kept.clone().map(|batch| ln_sum(batch, own)).fold(f64::NEG_INFINITY, ln_add);
            let logs = Vec::from_iter(priors.iter().enumerate().map(|(own, &prior)| log(prior) + of_type(own)));
            let total = normalise_logs(&mut logs.clone());
            // A pattern that no type could give says nothing about its type.
            let ln_probability = |(own, &prior): (&f64, &f64)| if total.is_finite() { own - total } else { log(prior) };
            Vec::from_iter(logs.iter().zip(priors).map(ln_probability))
        };
        let (replicates, count) = (Vec::from_iter((0..batches).map(without)), batches as f64);
        let error = |own: usize| {
            let values = replicates.iter().map(|logs| exp(logs[own]));
            let mean = values.clone().sum::<f64>() / count;
            let squares: f64 = values.map(|value| (value - mean).powi(2)).sum();
            if batches > 1 { (squares * (count - 1.0) / count).sqrt() } else { f64::NAN }
        };
        Self { errors: (0..priors.len()).map(error).collect(), ln_probabilities: without(batches) }
    }

    /// The first of the most probable types.
    pub fn best(&self) -> usize {
        let logs = &self.ln_probabilities;
        (1..logs.len()).fold(0, |best, own| if logs[own] > logs[best] { own } else { best })
    }

    pub fn flattened(all: &[Self]) -> Vec<f64> {
        all.iter().flat_map(|own| own.ln_probabilities.iter().chain(&own.errors).copied()).collect()
    }

    pub fn each_in(flat: &[f64], types: usize) -> impl Iterator<Item = Self> {
        flat.chunks_exact(2 * types)
            .map(move |own| Self { ln_probabilities: own[..types].to_vec(), errors: own[types..].to_vec() })
    }
}

/// One draw's log likelihoods: for each type, those of all patterns.
pub fn scores(posterior: &dyn Posterior, draw: usize, patterns: &[&[Point]], seed: u32) -> Vec<f64> {
    let mut random = quick_stream(seed, draw as u32);
    (0..posterior.groups()).flat_map(|own| posterior.ln_likelihoods(own, draw, patterns, &mut random)).collect()
}

pub fn predict(
    posterior: &dyn Posterior,
    patterns: &[&[Point]],
    priors: &[f64],
    seed: u32,
    watch: &Watch,
) -> Result<Vec<Prediction>> {
    let summed = |draws: std::ops::Range<usize>| {
        let mut sums = vec![f64::NEG_INFINITY; priors.len() * patterns.len()];
        for draw in draws {
            watch.check()?;
            let terms = scores(posterior, draw, patterns, seed);
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum = ln_add(*sum, term));
        }
        Ok(sums)
    };
    let sums = map_each(batches(posterior.draws()), summed).into_iter().collect::<Result<Vec<_>>>()?;
    let of = |study: usize| Prediction::new(priors, sums.len(), |batch, own| sums[batch][own * patterns.len() + study]);
    Ok((0..patterns.len()).map(of).collect())
}
