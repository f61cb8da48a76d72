//! The voxels of the sub-grid on which the model is fitted, in batches whose sums are added in a fixed order.

use std::iter::repeat_n;

use job::{Result, map_each, quick_stream, refuse};
use numeric::decompose::symmetric_eigen;
use numeric::elementary::exp_f32;
use numeric::simd::vectorised;
use rand::RngExt;
use registration::{Atlas, Sampling, Warp};

use crate::expectation::{Sums, bias_slopes, by_tissue};
use crate::gaussian::{Moments, square};
use crate::mixture::LEAST_COUNT;
use crate::tile::{Densities, LANES, Row, Voxels};
use crate::{GivenScan, Mixture};

const BATCH: usize = 4096;

pub(crate) struct Batch {
    pub samples: Vec<u32>,
    /// Before correction. Empty for voxels with no signal.
    raw: Vec<Row>,
    pub voxels: Voxels,
}

pub(crate) struct Samples {
    pub sampling: Sampling,
    /// Those with signal come first.
    pub batches: Vec<Batch>,
    /// Of the voxels with signal.
    pub count: usize,
    pub channels: usize,
    pub tissues: usize,
}

/// The step between a channel's values if they are whole multiples of one, as a scanner's are; else 0.
pub(crate) fn intensity_step(scan: &GivenScan, channel: usize) -> f64 {
    let all = scan.channels[channel].iter().step_by((scan.voxels() / 50_000) | 1);
    let mut values = Vec::from_iter(all.filter(|own| own.is_finite() && **own != 0.0).map(|&own| f64::from(own)));
    let count = values.len();
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    let gaps = || values.windows(2).map(|pair| pair[1] - pair[0]);
    let step = gaps().fold(f64::INFINITY, f64::min);
    let is_whole = |gap: f64| gap > 8.0 * step || (gap / step - (gap / step).round()).abs() < 0.05;
    match values.len() {
        // A drawing with a few values has no step, but its Gaussians need a width too.
        2..16 => step.min((values[values.len() - 1] - values[0]) / 100.0),
        distinct @ 16.. if 2 * distinct < count && gaps().all(is_whole) => step,
        _ => 0.0,
    }
}

impl Samples {
    /// `steps` are the widths of the dither. The priors start flat.
    pub fn new(
        scan: &GivenScan,
        sampling: Sampling,
        [seen, blank]: [&[u32]; 2],
        tissues: usize,
        steps: &[f64],
        seed: u32,
    ) -> Self {
        let lists = seen.chunks(BATCH).map(|own| (own, steps.len())).chain(blank.chunks(BATCH).map(|own| (own, 0)));
        let batches = map_each(lists.enumerate().collect(), |(unit, (samples, channels))| {
            let (count, mut stream) = (samples.len(), quick_stream(seed, unit as u32));
            let raw = Voxels::planes(count, channels, |d, i| {
                scan.channels[d][sampling.position(samples[i] as usize)]
                    + steps[d] as f32 * (stream.random::<f32>() - 0.5)
            });
            let voxels = Voxels { count, values: raw.clone(), priors: Voxels::planes(count, tissues, |_, _| 1.0) };
            Batch { samples: samples.to_vec(), raw, voxels }
        });
        Self { sampling, batches, count: seen.len(), channels: steps.len(), tissues }
    }

    pub fn seen(&self) -> &[Batch] {
        &self.batches[..self.count.div_ceil(BATCH)]
    }

    pub fn indices(&self) -> Vec<u32> {
        self.batches.iter().flat_map(|batch| batch.samples.iter().copied()).collect()
    }

    pub fn place(&mut self, atlas: &Atlas, warp: &Warp) {
        map_each(self.batches.iter_mut().collect(), |Batch { samples, voxels, .. }| {
            let mut points = warp.points(samples);
            points.extend(repeat_n(points[0], voxels.rows() * LANES - samples.len()));
            atlas.priors(&points, voxels.priors.as_flattened_mut());
        });
    }

    /// Applies a correction, given by its logarithm on the whole sub-grid, and gives the sum of that over the samples.
    pub fn correct(&mut self, channel: usize, logs: &[f32]) -> f64 {
        let seen = &mut self.batches[..self.count.div_ceil(BATCH)];
        let sums = map_each(seen.iter_mut().collect(), |Batch { samples, raw, voxels }| {
            let rows = channel * voxels.rows()..(channel + 1) * voxels.rows();
            let (raw, values) = (raw[rows.clone()].as_flattened(), voxels.values[rows].as_flattened_mut());
            values[samples.len()..].fill(0.0);
            values.iter_mut().zip(&*samples).for_each(|(own, &sample)| *own = logs[sample as usize]);
            let sum = values.iter().map(|&own| f64::from(own)).sum::<f64>();
            vectorised(
                #[inline(always)]
                || {
                    for (own, raw) in values.iter_mut().zip(raw) {
                        *own = raw * exp_f32(*own);
                    }
                },
            );
            sum
        });
        sums.into_iter().sum()
    }

    fn each<T: Send>(&self, mixture: &Mixture, work: impl Fn(&Densities, &Voxels) -> T + Send + Sync) -> Vec<T> {
        let (seen, blank) = (Densities::new(mixture), Densities::blank(mixture));
        map_each(self.batches.iter().collect(), |own| {
            work(if own.raw.is_empty() { &blank } else { &seen }, &own.voxels)
        })
    }

    pub fn sums(&self, mixture: &Mixture) -> Sums {
        self.each(mixture, Sums::of).into_iter().fold(Sums::default(), Sums::plus)
    }

    /// In planes, in the order of `indices`.
    pub fn likelihoods(&self, mixture: &Mixture) -> Vec<f32> {
        let parts = self.each(mixture, by_tissue::<false>);
        let mut planes = Vec::with_capacity(self.tissues * self.batches.len() * BATCH);
        for tissue in 0..self.tissues {
            for (part, Batch { voxels, .. }) in parts.iter().zip(&self.batches) {
                planes.extend_from_slice(&part[tissue * voxels.rows()..].as_flattened()[..voxels.count]);
            }
        }
        planes
    }

    /// The gradient and the curvature by a channel's log correction, on the whole sub-grid.
    pub fn bias_slopes(&self, mixture: &Mixture, channel: usize) -> [Vec<f32>; 2] {
        let densities = Densities::new(mixture);
        let parts = map_each(self.seen().iter().collect(), |own| bias_slopes(&densities, &own.voxels, channel));
        [0, 1].map(|which| {
            let mut grid = vec![0.0; self.sampling.count()];
            for (part, batch) in parts.iter().zip(self.seen()) {
                batch.samples.iter().zip(part[which].as_flattened()).for_each(|(&at, &own)| grid[at as usize] = own);
            }
            grid
        })
    }

    /// Of the corrected values, with each voxel weighted by a function of its batch and its place there.
    pub fn moments(&self, weight: impl Fn(&Batch, usize) -> f32 + Sync) -> Moments {
        let size = self.channels;
        let parts = map_each(self.seen().iter().collect(), |batch| {
            let weights = Vec::from_iter((0..batch.voxels.count).map(|i| f64::from(weight(batch, i))));
            let count = weights.iter().sum::<f64>().max(LEAST_COUNT);
            let average =
                |of: &dyn Fn(usize) -> f64| weights.iter().enumerate().map(|(i, own)| own * of(i)).sum::<f64>() / count;
            let mean = Vec::from_iter((0..size).map(|d| average(&|i| batch.value(d, i).into())));
            let centred = |d: usize, i: usize| f64::from(batch.value(d, i)) - mean[d];
            let covariance = square(size, |d, e| average(&|i| centred(d, i) * centred(e, i)));
            Moments { count, mean, covariance }
        });
        parts[1..].iter().fold(parts[0].clone(), |all, part| all.merged(part))
    }

    /// The moments of all voxels. Refuses channels that say nothing of their own.
    pub fn checked_moments(&self, steps: &[f64]) -> Result<Moments> {
        let whole @ Moments { mean, covariance, .. } = &self.moments(|_, _| 1.0);
        let signal = |d: usize| covariance[(d, d)] - steps[d] * steps[d] / 12.0;
        for d in 0..self.channels {
            if !covariance[(d, d)].is_finite() || signal(d) <= (1e-6 * mean[d]).powi(2) + 0.01 * steps[d] * steps[d] {
                refuse!(InvalidData, ["data"], "Scan {} is constant where it is not 0, so it shows no tissues.", d + 1);
            }
        }
        let correlation =
            square(
                self.channels,
                |d, e| if d == e { 1.0 } else { covariance[(d, e)] / (signal(d) * signal(e)).sqrt() },
            );
        if symmetric_eigen(&correlation).is_none_or(|(values, _)| values[0] < 1e-4) {
            refuse!(
                InvalidData,
                ["data"],
                "One scan is a duplicate of another, or a sum of others. Give each contrast once."
            );
        }
        Ok(whole.clone())
    }
}

impl Batch {
    #[inline]
    pub fn value(&self, channel: usize, i: usize) -> f32 {
        self.voxels.values[channel * self.voxels.rows() + i / LANES][i % LANES]
    }

    #[inline]
    pub fn prior(&self, tissue: usize, i: usize) -> f32 {
        self.voxels.priors[tissue * self.voxels.rows() + i / LANES][i % LANES]
    }
}
