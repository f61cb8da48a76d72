//! The first channel's corrected intensities beside the fitted densities.

use std::f64::consts::SQRT_2;

use schemars::JsonSchema;
use serde::Serialize;

use crate::model::Model;
use crate::samples::Samples;
use crate::{ByTissue, Mixture};

const BINS: usize = 100;
/// The share of the values that is left out at each end.
const CLIPPED: f64 = 2e-3;

/// A histogram of the first channel's corrected intensities, over the fitted voxels.
#[derive(Clone, Serialize, JsonSchema)]
pub struct IntensityFit {
    /// The centres of the bins.
    pub centres: Vec<f64>,
    /// The voxels in each.
    pub observed: Vec<f64>,
    /// The voxels that each tissue's Gaussians put there.
    pub expected: ByTissue<Vec<f64>>,
}

impl IntensityFit {
    pub(crate) fn new(model: &Model, samples: &Samples, mixture: &Mixture) -> Self {
        let mut values =
            Vec::from_iter(samples.seen().iter().flat_map(|own| (0..own.voxels.count).map(|i| own.value(0, i))));
        let [low, high] = [CLIPPED, 1.0 - CLIPPED].map(|share| {
            f64::from(*values.select_nth_unstable_by((share * samples.count as f64) as usize, f32::total_cmp).1)
        });
        let (width, mut observed) = ((high - low).max(1e-30) / BINS as f64, vec![0.0; BINS]);
        for place in
            values.into_iter().map(|own| (f64::from(own) - low) / width).filter(|own| (0.0..BINS as f64).contains(own))
        {
            observed[place as usize] += 1.0;
        }
        let mut expected = vec![vec![0.0; BINS]; samples.tissues];
        for (component, member) in mixture.components.iter().zip(&mixture.recipe.members) {
            let unit = SQRT_2 * component.covariance[(0, 0)].sqrt();
            let below = |edge: usize| 0.5 * libm::erf((low + edge as f64 * width - component.mean[0]) / unit);
            for (bin, own) in expected[component.tissue].iter_mut().enumerate() {
                *own += member.moments.count * (below(bin + 1) - below(bin));
            }
        }
        let centres = (0..BINS).map(|bin| low + (bin as f64 + 0.5) * width).collect();
        Self { centres, observed, expected: ByTissue::new(&model.names, expected) }
    }
}
