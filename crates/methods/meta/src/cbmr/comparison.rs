//! The four models side by side.

use libm::log;
use schemars::JsonSchema;
use serde::Serialize;
use space::Grid;

use super::covariates::chi_square_p;
use super::fit::{Fit, Sample};
use super::options::CountDistribution;

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CountModelRow {
    /// The model.
    distribution: CountDistribution,
    /// Its α, averaged over any groups, or the quasi-Poisson θ.
    pub dispersion: Option<f64>,
    /// Its number of parameters, less what a penalty takes.
    parameters: f64,
    /// That of the table of experiments by voxels. The quasi-Poisson model has none.
    log_likelihood: Option<f64>,
    /// Akaike's criterion: lower is better.
    aic: Option<f64>,
    /// Schwarz's, with n the experiments times the voxels.
    bic: Option<f64>,
    /// Twice the gain in log likelihood over the Poisson model.
    lrt: Option<f64>,
    /// Its p, which allows for α = 0 being on the boundary.
    p: Option<f64>,
    /// The relative bias of the fitted number of foci.
    bias_total: f64,
    /// That of their standard deviation along x.
    bias_x: f64,
    /// Along y.
    bias_y: f64,
    /// Along z.
    bias_z: f64,
    /// That of the variance of an experiment's count at a voxel, summed over voxels.
    bias_variance: f64,
}

impl CountModelRow {
    pub fn new(fit: &Fit, poisson: &Fit, sample: &Sample, grid: &Grid) -> Self {
        let (groups, distribution) = (fit.shapes.len(), fit.distribution);
        let alpha = (0..groups).map(|group| fit.alpha(sample, group)).sum::<f64>() / groups as f64;
        let (dispersions, dispersion) = match distribution {
            CountDistribution::Poisson => (0, None),
            CountDistribution::NegativeBinomial => (groups, Some(alpha)),
            CountDistribution::ClusteredNegativeBinomial => (1, Some(alpha)),
            CountDistribution::QuasiPoisson => (1, Some(fit.inflation)),
        };
        let parameters = fit.shapes.iter().map(|shape| shape.freedom).sum::<f64>()
            + (sample.design.rows() - groups + dispersions) as f64;
        let log_likelihood = (distribution != CountDistribution::QuasiPoisson).then(|| fit.log_likelihood(sample));
        let lrt = log_likelihood
            .filter(|_| dispersions > 0)
            .map(|own| (2.0 * (own - poisson.log_likelihood(sample))).max(0.0));
        let cells = sample.foci.len() as f64 * grid.voxels.len() as f64;
        let [bias_total, bias_x, bias_y, bias_z, bias_variance] = biases(fit, sample, grid);
        Self {
            distribution,
            dispersion,
            parameters,
            log_likelihood,
            aic: log_likelihood.map(|own| 2.0 * (parameters - own)),
            bic: log_likelihood.map(|own| parameters * log(cells) - 2.0 * own),
            lrt,
            p: lrt.map(|own| boundary_p(own, dispersions)),
            bias_total,
            bias_x,
            bias_y,
            bias_z,
            bias_variance,
        }
    }
}

/// Each of some independent dispersions is estimated as 0 half of the time.
fn boundary_p(lrt: f64, dispersions: usize) -> f64 {
    let (mut share, mut p) = (0.5f64.powi(dispersions as i32), 0.0);
    for free in 1..=dispersions {
        share *= (dispersions + 1 - free) as f64 / free as f64;
        p += share * chi_square_p(lrt, free as f64);
    }
    if lrt > 1e-6 { p.max(f64::MIN_POSITIVE) } else { 1.0 }
}

fn biases(fit: &Fit, sample: &Sample, grid: &Grid) -> [f64; 5] {
    // For the model and for the data: the total, the first and second moments along each axis, and the variance.
    let mut sums = [[0.0; 8]; 2];
    for (group, (shape, counts)) in fit.shapes.iter().zip(&sample.voxel_totals).enumerate() {
        let rates = Vec::from_iter(sample.members(group).map(|study| fit.levels.means[study] / sample.totals[group]));
        let ([sum, squares], studies) =
            ([1, 2].map(|power| rates.iter().map(|own| own.powi(power)).sum::<f64>()), rates.len() as f64);
        let spread = (1.0 + fit.alpha(sample, group)) * squares - sum * sum / studies;
        for (at, (&mean, &count)) in shape.fit.means.iter().zip(counts).enumerate() {
            let (world, variances) =
                (grid.world(at), [fit.inflation * mean * sum + mean * mean * spread, count * (1.0 - count / studies)]);
            for ((sums, weight), variance) in sums.iter_mut().zip([mean * sum, count]).zip(variances) {
                let terms = [1.0, world[0], world[1], world[2], world[0].powi(2), world[1].powi(2), world[2].powi(2)];
                sums.iter_mut().zip(terms).for_each(|(own, term)| *own += weight * term);
                sums[7] += variance;
            }
        }
    }
    let [model, data] = sums.map(|own| {
        let [x, y, z] = [1, 2, 3].map(|axis| (own[axis + 3] / own[0] - (own[axis] / own[0]).powi(2)).max(0.0).sqrt());
        [own[0], x, y, z, own[7]]
    });
    std::array::from_fn(|i| if data[i] > 1e-4 { model[i] / data[i] - 1.0 } else { 0.0 })
}

/// The overlap of two sets of voxels, by Dice's coefficient. None if both are empty.
pub fn dice(first: &[f64], second: &[f64], alpha: f64) -> Option<f64> {
    let both = first.iter().zip(second).filter(|(a, b)| a.max(**b) <= alpha).count();
    let sizes = first.iter().chain(second).filter(|&&p| p <= alpha).count();
    (sizes > 0).then(|| 2.0 * both as f64 / sizes as f64)
}
