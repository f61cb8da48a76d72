//! The E-step for a row of voxels at a time, in plain loops that the compiler turns into vectors.

use numeric::elementary::exp_f32;

use crate::gaussian::{Factors, ln_peak, square};
use crate::{MOST_CHANNELS, Mixture};

/// Enough that the loops are vectorised as loops, and not unrolled first.
pub(crate) const LANES: usize = 128;
pub(crate) type Row = [f32; LANES];
/// No likelihood falls further below a voxel's largest, which keeps products clear of the slow subnormal numbers.
const LEAST_LOG: f32 = -40.0;

#[inline(always)]
pub(crate) fn row(value: impl Fn(usize) -> f32) -> Row {
    let mut own = [0.0; LANES];
    for lane in 0..LANES {
        own[lane] = value(lane);
    }
    own
}

#[inline(always)]
pub(crate) fn add(sum: &mut Row, term: impl Fn(usize) -> f32) {
    for lane in 0..LANES {
        sum[lane] += term(lane);
    }
}

/// A Gaussian as the loops read it.
pub(crate) struct Density {
    pub tissue: usize,
    pub mean: [f32; MOST_CHANNELS],
    pub whitener: [[f32; MOST_CHANNELS]; MOST_CHANNELS],
    ln_peak: f32,
}

pub(crate) struct Densities {
    pub each: Vec<Density>,
    pub channels: usize,
    pub weights: Vec<f32>,
}

impl Densities {
    pub fn new(mixture: &Mixture) -> Self {
        Self::marginal(mixture, u8::MAX)
    }

    /// For voxels that have only the channels whose bits are set.
    pub fn marginal(mixture: &Mixture, present: u8) -> Self {
        let (channels, has) = (mixture.channels(), |d: usize| present >> d & 1 == 1);
        let count = (0..channels).filter(|&d| has(d)).count();
        let each = mixture.components.iter().map(|own| {
            let kept =
                square(channels, |i, j| if has(i) && has(j) { own.covariance[(i, j)] } else { f64::from(i == j) });
            let partial = (count < channels).then(|| Factors::new(&kept)).flatten();
            let factors = partial.as_ref().unwrap_or(&own.factors);
            let ln_peak = (libm::log(own.share) + ln_peak(factors, count) - own.doubt) as f32;
            let mut density = Density { ln_peak, ..Density::flat(own.tissue, 1.0) };
            for d in (0..channels).filter(|&d| has(d)) {
                density.mean[d] = own.mean[d] as f32;
                (0..channels).for_each(|e| density.whitener[e][d] = factors.whitener[(e, d)] as f32);
            }
            density
        });
        Self { each: each.collect(), channels, weights: mixture.weights.iter().map(|&own| own as f32).collect() }
    }

    /// For voxels with no signal: one for each tissue.
    pub fn blank(mixture: &Mixture) -> Self {
        let each = mixture.blank_shares.iter().enumerate().map(|(tissue, &share)| Density::flat(tissue, share));
        Self { each: each.collect(), channels: 0, ..Self::new(mixture) }
    }
}

impl Density {
    fn flat(tissue: usize, height: f64) -> Self {
        let (mean, ln_peak) = ([0.0; MOST_CHANNELS], libm::log(height.max(1e-30)) as f32);
        Self { tissue, mean, whitener: [mean; MOST_CHANNELS], ln_peak }
    }
}

/// Some voxels' values, in planes that are filled up to whole rows.
#[derive(Clone, Default)]
pub(crate) struct Voxels {
    pub count: usize,
    /// Corrected, by channel.
    pub values: Vec<Row>,
    /// By tissue.
    pub priors: Vec<Row>,
}

impl Voxels {
    pub fn rows(&self) -> usize {
        self.count.div_ceil(LANES)
    }

    /// The spare lanes of each plane repeat its last voxel.
    pub fn planes(count: usize, planes: usize, mut value: impl FnMut(usize, usize) -> f32) -> Vec<Row> {
        let mut rows = vec![[0.0; LANES]; planes * count.div_ceil(LANES)];
        for (plane, own) in rows.chunks_exact_mut(count.div_ceil(LANES).max(1)).enumerate() {
            let own = own.as_flattened_mut();
            (0..count).for_each(|i| own[i] = value(plane, i));
            let last = own[count - 1];
            own[count..].fill(last);
        }
        rows
    }
}

pub(crate) struct Tile {
    /// For each Gaussian, and in it each channel.
    pub whitened: Vec<Row>,
    /// For each Gaussian, over the voxel's largest.
    pub likelihoods: Vec<Row>,
    pub ln_largest: Row,
    /// Weighted, for each tissue.
    pub priors: Vec<Row>,
    pub prior_total: Row,
    pub joint_total: Row,
}

impl Tile {
    pub fn new(densities: &Densities) -> Self {
        let (zeros, count) = ([0.0; LANES], densities.each.len());
        Self {
            whitened: vec![zeros; count * densities.channels],
            likelihoods: vec![zeros; count],
            ln_largest: zeros,
            priors: vec![zeros; densities.weights.len()],
            prior_total: zeros,
            joint_total: zeros,
        }
    }

    #[inline(always)]
    pub fn fill(&mut self, densities: &Densities, voxels: &Voxels, at: usize) {
        let (rows, channels) = (voxels.rows(), densities.channels);
        let (mut largest, mut prior_total, mut joint_total) = ([f32::MIN; LANES], [0.0; LANES], [0.0; LANES]);
        for (k, density) in densities.each.iter().enumerate() {
            let mut log = [density.ln_peak; LANES];
            for d in 0..channels {
                let mut whitened = [0.0; LANES];
                for e in 0..channels {
                    let (values, mean, factor) =
                        (&voxels.values[e * rows + at], density.mean[e], density.whitener[d][e]);
                    add(
                        &mut whitened,
                        #[inline(always)]
                        |i| factor * (values[i] - mean),
                    );
                }
                add(
                    &mut log,
                    #[inline(always)]
                    |i| -0.5 * whitened[i] * whitened[i],
                );
                self.whitened[k * channels + d] = whitened;
            }
            largest = row(
                #[inline(always)]
                |i| if log[i] > largest[i] { log[i] } else { largest[i] },
            );
            self.likelihoods[k] = log;
        }
        for (tissue, &weight) in densities.weights.iter().enumerate() {
            let own = &voxels.priors[tissue * rows + at];
            let weighted = row(
                #[inline(always)]
                |i| weight * own[i],
            );
            add(
                &mut prior_total,
                #[inline(always)]
                |i| weighted[i],
            );
            self.priors[tissue] = weighted;
        }
        for (density, own) in densities.each.iter().zip(&mut self.likelihoods) {
            let likelihood = row(
                #[inline(always)]
                |i| {
                    let log = own[i] - largest[i];
                    exp_f32(if log > LEAST_LOG { log } else { LEAST_LOG })
                },
            );
            let prior = &self.priors[density.tissue];
            add(
                &mut joint_total,
                #[inline(always)]
                |i| likelihood[i] * prior[i],
            );
            *own = likelihood;
        }
        (self.ln_largest, self.prior_total, self.joint_total) = (largest, prior_total, joint_total);
    }

    /// A Gaussian's responsibility, given 1 over `joint_total`.
    #[inline(always)]
    pub fn responsibility(&self, k: usize, tissue: usize, normaliser: &Row) -> Row {
        let (likelihood, prior) = (&self.likelihoods[k], &self.priors[tissue]);
        row(
            #[inline(always)]
            |i| likelihood[i] * normaliser[i] * prior[i],
        )
    }
}
