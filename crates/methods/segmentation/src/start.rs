//! The first mixture.

use crate::gaussian::{Factors, GaussianWishart, Moments, square};
use crate::mixture::{LEAST_COUNT, Member, Recipe};
use crate::model::Model;
use crate::priors::Priors;
use crate::samples::{Batch, Samples};

/// The voxels of each tissue that are imagined for each real one, to hold the atlas's weights near each other. With far
/// fewer, a tissue of several Gaussians swallows its neighbour wherever the atlas fits badly.
const WEIGHT_PRIOR: f64 = 0.05;
const ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

pub(crate) fn core_weight(model: &Model, batch: &Batch, i: usize) -> f32 {
    (0..model.names.len()).filter(|&tissue| model.is_core(tissue)).map(|tissue| batch.prior(tissue, i)).sum()
}

/// The mean intensities of the core tissues.
pub(crate) fn typical(model: &Model, samples: &Samples) -> Vec<f64> {
    samples.moments(|batch, i| core_weight(model, batch, i)).mean
}

/// Weighted by the atlas; or, with none, of equal parts of the first channel's range of ranks.
fn tissue_moments(model: &Model, samples: &Samples) -> Vec<Moments> {
    let tissues = 0..samples.tissues;
    if model.atlas.is_some() {
        return tissues.map(|tissue| samples.moments(|batch, i| batch.prior(tissue, i))).collect();
    }
    let mut values =
        Vec::from_iter(samples.seen().iter().flat_map(|own| (0..own.voxels.count).map(|i| own.value(0, i))));
    values.sort_unstable_by(f32::total_cmp);
    let edge = |class: usize| values[((values.len() - 1) as f64 * class as f64 / samples.tissues as f64) as usize];
    let of_class =
        |class| samples.moments(|own, i| f32::from((edge(class)..=edge(class + 1)).contains(&own.value(0, i))));
    tissues.map(of_class).collect()
}

fn recipe(model: &Model, samples: &Samples, members: Vec<Member>) -> Recipe {
    let blank = &samples.batches[samples.seen().len()..];
    let blanks = |tissue: usize| {
        blank.iter().flat_map(|own| (0..own.voxels.count).map(move |i| f64::from(own.prior(tissue, i)))).sum::<f64>()
    };
    Recipe {
        estimator: model.plan.estimator,
        members,
        blanks: (0..samples.tissues).map(blanks).collect(),
        weights: vec![1.0; samples.tissues],
        weight_prior: if model.atlas.is_some() { WEIGHT_PRIOR * samples.count as f64 } else { 0.0 },
        scale: vec![1.0; samples.channels],
        fits_scale: false,
    }
}

/// One Gaussian for each tissue, all with the pooled covariance.
pub(crate) fn weak_start(model: &Model, samples: &Samples, whole: &Moments) -> Recipe {
    let all = tissue_moments(model, samples);
    let total: f64 = all.iter().map(|own| own.count).sum();
    let pooled =
        square(samples.channels, |i, j| all.iter().map(|own| own.count * own.covariance[(i, j)]).sum::<f64>() / total);
    let member = |(tissue, own): (usize, Moments)| Member {
        tissue,
        moments: Moments { covariance: pooled.clone(), ..own },
        prior: GaussianWishart::weak(whole),
    };
    recipe(model, samples, all.into_iter().enumerate().map(member).collect())
}

/// The two edges between three clusters of ascending values, by k-means.
fn three_means(values: &[f32]) -> [f32; 2] {
    let mut edges = [0.2, 0.6].map(|share| values[(share * values.len() as f64) as usize]);
    for _ in 0..20 {
        let [first, second] = edges.map(|edge| values.partition_point(|&own| own < edge));
        let [low, middle, high] = [&values[..first], &values[first..second], &values[second..]]
            .map(|own| (own.iter().map(|&own| f64::from(own)).sum::<f64>() / own.len() as f64) as f32);
        edges = [0.5 * (low + middle), 0.5 * (middle + high)];
    }
    edges
}

/// Another start: GM, WM and CSF are the first channel's three clusters in the brain, named by the atlas.
pub(crate) fn clustered_start(samples: &Samples, weak: &Recipe) -> Option<Recipe> {
    let is_brain = |batch: &Batch, i: usize| (0..3).map(|tissue| batch.prior(tissue, i)).sum::<f32>() > 0.9;
    let brain = || {
        samples
            .seen()
            .iter()
            .flat_map(|own| (0..own.voxels.count).map(move |i| (own, i)))
            .filter(|own| is_brain(own.0, own.1))
    };
    let mut values = Vec::from_iter(brain().map(|(batch, i)| batch.value(0, i)));
    values.sort_unstable_by(f32::total_cmp);
    let edges =
        Some(&values).filter(|own| !own.is_empty()).map(|own| three_means(own)).filter(|own| own[0] < own[1])?;
    let cluster = |batch: &Batch, i: usize| edges.iter().filter(|&&edge| batch.value(0, i) >= edge).count();
    let mut overlaps = [[0.0; 3]; 3];
    for (batch, i) in brain() {
        (0..3).for_each(|tissue| overlaps[tissue][cluster(batch, i)] += f64::from(batch.prior(tissue, i)));
    }
    let agreement = |order: &[usize; 3]| (0..3).map(|tissue| overlaps[tissue][order[tissue]]).product::<f64>();
    let order = ORDERS.into_iter().max_by(|a, b| agreement(a).total_cmp(&agreement(b)))?;
    let mut recipe = weak.clone();
    for (Member { moments, .. }, wanted) in recipe.members.iter_mut().zip(order) {
        let own = samples.moments(|batch, i| f32::from(is_brain(batch, i) && cluster(batch, i) == wanted));
        *moments = Moments { count: moments.count, ..own };
    }
    Some(recipe)
}

/// The priors' own Gaussians, at the scan's brightness.
pub(crate) fn learned_start(model: &Model, samples: &Samples, priors: &Priors) -> Recipe {
    let ratios = typical(model, samples).into_iter().zip(&priors.typical).map(|(own, theirs)| own / theirs);
    let scale = Vec::from_iter(ratios.map(|ratio| if ratio > 0.0 && ratio.is_finite() { ratio } else { 1.0 }));
    let mut members = Vec::new();
    for (tissue, Moments { count, .. }) in tissue_moments(model, samples).into_iter().enumerate() {
        members.extend(priors.of_tissue(tissue).map(|own| {
            let moments = own.law().moments((count * own.share).max(LEAST_COUNT)).scaled(&scale);
            Member { tissue, moments, prior: own.law() }
        }));
    }
    Recipe { scale, fits_scale: true, ..recipe(model, samples, members) }
}

/// Gives each tissue its full number of Gaussians.
pub(crate) fn split(model: &Model, samples: &Samples, recipe: &Recipe) -> Recipe {
    let parts = recipe.members.iter().flat_map(|own| {
        let count = model.gaussians[own.tissue];
        let mut parts = own.moments.split(count);
        // Bone's one Gaussian is its dark shell, and no part of that would reach the marrow.
        if model.is_usual() && own.tissue == 3 && count > 1 {
            let shell =
                Factors::new(&own.moments.covariance).map(|factors| factors.inverse()[(0, 0)]).unwrap_or_default();
            let is_apart = |value: f32| (f64::from(value) - own.moments.mean[0]).powi(2) * shell > 9.0;
            let marrow = samples.moments(|batch, i| f32::from(batch.prior(3, i) > 0.6 && is_apart(batch.value(0, i))));
            if marrow.count > 0.01 * own.moments.count + 10.0 {
                parts = [own.moments.split(count - 1), vec![marrow]].concat();
            }
        }
        parts.into_iter().map(|moments| Member { moments, ..own.clone() })
    });
    Recipe { members: parts.collect(), ..recipe.clone() }
}
