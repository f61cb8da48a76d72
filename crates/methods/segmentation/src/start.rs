//! The first mixture.

use crate::gaussian::{GaussianWishart, Moments, square};
use crate::mixture::{LEAST_COUNT, Member, Recipe};
use crate::model::Model;
use crate::priors::Priors;
use crate::samples::{Batch, Samples};

/// The voxels of each tissue that are imagined, to hold the atlas's weights near each other.
const WEIGHT_PRIOR: f64 = 100.0;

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
        weight_prior: if model.atlas.is_some() { WEIGHT_PRIOR } else { 0.0 },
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
pub(crate) fn split(model: &Model, recipe: &Recipe) -> Recipe {
    let parts = recipe.members.iter().flat_map(|own| {
        own.moments.split(model.gaussians[own.tissue]).into_iter().map(|moments| Member { moments, ..own.clone() })
    });
    Recipe { members: parts.collect(), ..recipe.clone() }
}
