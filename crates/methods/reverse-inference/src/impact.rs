//! Single focus impact maps: how one more focus at a voxel changes each type's probability.

use job::{Result, Watch, map_each, quick_stream};
use libm::log;
use numeric::distribution::normalise_logs;
use point_process::{Point, Posterior, evenly_spaced};

use crate::prediction::scores;

const DRAWS: usize = 50;
/// Simulated, over all draws and types.
const PATTERNS: usize = 2000;
/// The voxels of all types that stay in cache while a draw's patterns are gone through.
const BLOCK: usize = 512;
/// Of a type's weight, the share below which a draw is not rendered.
const NEGLIGIBLE: f64 = 1e-6;

/// Adds each type's probability after a focus at each voxel. `weights` has a pattern's share, then its probabilities.
fn add_block(maps: &[Vec<f32>], first: usize, weights: &[Vec<f32>], sums: &mut [[f64; BLOCK]]) {
    let length = BLOCK.min(maps[0].len() - first);
    let mut own_sums = vec![[0.0f32; BLOCK]; maps.len()];
    for pattern in weights {
        let mut totals = [1e-30f32; BLOCK];
        for (map, &weight) in maps.iter().zip(&pattern[1..]) {
            totals.iter_mut().zip(&map[first..][..length]).for_each(|(total, value)| *total += weight * value);
        }
        totals.iter_mut().for_each(|total| *total = pattern[0] / *total);
        for (sum, &weight) in own_sums.iter_mut().zip(&pattern[1..]) {
            sum.iter_mut().zip(&totals).for_each(|(own, inverse)| *own += weight * inverse);
        }
    }
    for ((sum, own), map) in sums.iter_mut().zip(&own_sums).zip(maps) {
        sum.iter_mut().zip(own).zip(&map[first..]).for_each(|((sum, own), value)| *sum += f64::from(own * value));
    }
}

/// Scales the types' values at each voxel to sum to 1, and subtracts the probabilities without the focus.
fn changes(mut maps: Vec<Vec<f64>>, before: &[f64]) -> Vec<Vec<f64>> {
    for at in 0..maps[0].len() {
        let total: f64 = maps.iter().map(|map| map[at]).sum();
        for (map, before) in maps.iter_mut().zip(before) {
            map[at] = if total > 0.0 { map[at] / total - before } else { 0.0 };
        }
    }
    maps
}

/// For each type, averaged over studies that are simulated from the fit.
pub fn average_impact(posterior: &dyn Posterior, priors: &[f64], seed: u32, watch: &Watch) -> Result<Vec<Vec<f64>>> {
    let (types, locations) = (priors.len(), posterior.window().brain.size());
    let draws = evenly_spaced(posterior.draws(), DRAWS);
    let each = PATTERNS.div_ceil(draws.len() * types);
    let (mut maps, mut before) = (vec![vec![0.0; locations]; types], vec![0.0; types]);
    let mut sums = vec![vec![[0.0; BLOCK]; types]; locations.div_ceil(BLOCK)];
    for draw in draws {
        watch.check()?;
        let simulated = map_each(maps.iter_mut().enumerate().collect(), |(own, map)| {
            posterior.render(own, draw, map);
            map.iter_mut().for_each(|value| *value = value.max(1e-20));
            posterior.simulate(own, draw, map, each, &mut quick_stream(!seed, (draw * types + own) as u32))
        });
        let patterns = Vec::from_iter(simulated.iter().flatten().map(Vec::as_slice));
        let scores = scores(posterior, draw, &patterns, seed);
        let weights = Vec::from_iter((0..patterns.len()).map(|i| {
            let mut own = Vec::from_iter((0..types).map(|j| log(priors[j]) + scores[j * patterns.len() + i]));
            let share = if normalise_logs(&mut own).is_finite() { priors[i / each] } else { 0.0 };
            // Subnormal products are slow.
            own.iter_mut().for_each(|weight| *weight = if *weight > 1e-12 { *weight } else { 0.0 });
            before.iter_mut().zip(&own).for_each(|(sum, weight)| *sum += share * weight);
            Vec::from_iter([share].into_iter().chain(own).map(|value| value as f32))
        }));
        map_each(sums.iter_mut().enumerate().collect(), |(block, own)| add_block(&maps, block * BLOCK, &weights, own));
    }
    // The simulated studies' mean probabilities miss the priors by chance, and dividing by them takes that noise out.
    let rescaled = |own: usize| {
        let factor = if before[own] > 0.0 { priors[own] / before[own] } else { 0.0 };
        sums.iter().flat_map(|block| &block[own]).take(locations).map(|sum| factor * sum).collect()
    };
    Ok(changes((0..types).map(rescaled).collect(), priors))
}

/// For each type, P(type | the study and one more focus) − P(type | the study).
pub fn study_impact(
    posterior: &dyn Posterior,
    study: &[Point],
    priors: &[f64],
    seed: u32,
    watch: &Watch,
) -> Result<Vec<Vec<f64>>> {
    let (types, locations) = (priors.len(), posterior.window().brain.size());
    let mut weights = Vec::from_iter((0..posterior.draws()).flat_map(|draw| {
        scores(posterior, draw, &[study], seed).into_iter().zip(priors).map(|(score, &prior)| score + log(prior))
    }));
    normalise_logs(&mut weights);
    let before = Vec::from_iter((0..types).map(|own| weights[own..].iter().step_by(types).sum::<f64>()));
    let joint = |own: usize| {
        let (mut sums, mut map) = (vec![0.0; locations], vec![0.0; locations]);
        let draws = weights[own..].iter().step_by(types).enumerate();
        for (draw, weight) in draws.filter(|&(_, &weight)| weight > NEGLIGIBLE * before[own]) {
            watch.check()?;
            posterior.render(own, draw, &mut map);
            sums.iter_mut().zip(&map).for_each(|(sum, &value)| *sum += weight * f64::from(value));
        }
        Ok(sums)
    };
    Ok(changes(map_each((0..types).collect(), joint).into_iter().collect::<Result<_>>()?, &before))
}
