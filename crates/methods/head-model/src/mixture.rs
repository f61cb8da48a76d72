//! The tissues' Gaussians: their likelihoods, their moments and the M-step.

use std::f64::consts::TAU;

use numeric::Matrix;
use numeric::decompose::symmetric_eigen;
use numeric::elementary::ln_f32;

use crate::run::{Run, ZEROS, add, add_product, exp_or_zero, lanes, larger, total};

#[derive(Clone)]
pub struct Gaussian {
    pub tissue: usize,
    /// Within its tissue.
    pub share: f64,
    pub mean: Vec<f64>,
    pub covariance: Matrix,
}

#[derive(Clone, Default)]
pub struct Mixture {
    /// In the order of their tissues.
    pub gaussians: Vec<Gaussian>,
    /// Each channel's variance of rounding. The M-step adds it, and the likelihood is averaged over it to match.
    pub rounding: Vec<f64>,
}

/// Sums about 0, for each Gaussian in turn: of 1, of each channel, and of the products in the lower triangle.
pub type Moments = Vec<f64>;

/// A Gaussian as a sweep needs it.
struct Bell {
    log_height: f32,
    mean: Vec<f32>,
    /// Rows that turn deviations into independent ones of variance ½.
    whitening: Vec<f32>,
}

pub struct Likelihood {
    /// By tissue.
    bells: Vec<Vec<Bell>>,
    channels: usize,
}

fn moments_each(channels: usize) -> usize {
    (channels + 1) * (channels + 2) / 2
}

/// The rows and columns of a lower triangle.
#[inline(always)]
fn triangle(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(|a| (0..=a).map(move |b| (a, b)))
}

impl Mixture {
    pub fn likelihood(&self, tissues: usize) -> Likelihood {
        let channels = self.rounding.len();
        let bell = |Gaussian { share, mean, covariance, .. }: &Gaussian| {
            let (variances, axes) = symmetric_eigen(covariance)?;
            let least = 1e-12 * variances[channels - 1];
            let whitening =
                Matrix::from_fn(channels, channels, |a, b| axes[(a, b)] / (2.0 * variances[a].max(least)).sqrt());
            let log_volume: f64 = variances.iter().map(|own| 0.5 * libm::log(TAU * own.max(least))).sum();
            let blur: f64 =
                whitening.each_row().flat_map(|row| row.iter().zip(&self.rounding)).map(|(w, own)| w * w * own).sum();
            Some(Bell {
                log_height: (libm::log(share.max(1e-30)) - log_volume - blur) as f32,
                mean: mean.iter().map(|&own| own as f32).collect(),
                whitening: whitening.values().iter().map(|&own| own as f32).collect(),
            })
        };
        let nowhere =
            || Bell { log_height: -1e6, mean: vec![0.0; channels], whitening: vec![0.0; channels * channels] };
        let of_tissue = |tissue: usize| {
            let own = self.gaussians.iter().filter(|own| own.tissue == tissue);
            own.map(|own| bell(own).filter(|own| own.log_height.is_finite()).unwrap_or_else(nowhere)).collect()
        };
        Likelihood { bells: (0..tissues).map(of_tissue).collect(), channels }
    }

    /// A Gaussian that holds less than a voxel keeps its shape.
    pub fn refit(&mut self, moments: &[f64]) {
        let channels = self.rounding.len();
        let all: Vec<&[f64]> = moments.chunks_exact(moments_each(channels)).collect();
        let tissues: Vec<usize> = self.gaussians.iter().map(|own| own.tissue).collect();
        for (gaussian, own) in self.gaussians.iter_mut().zip(&all) {
            let in_tissue: f64 =
                all.iter().zip(&tissues).filter(|&(_, &t)| t == gaussian.tissue).map(|(own, _)| own[0]).sum();
            if in_tissue > 0.0 {
                gaussian.share = own[0] / in_tissue;
            }
            if own[0] < 1.0 {
                continue;
            }
            gaussian.mean = own[1..=channels].iter().map(|sum| sum / own[0]).collect();
            for ((a, b), sum) in triangle(channels).zip(&own[1 + channels..]) {
                let scatter = sum / own[0] - gaussian.mean[a] * gaussian.mean[b];
                let entry = if a == b { scatter.max(0.0) + self.rounding[a] } else { scatter };
                (gaussian.covariance[(a, b)], gaussian.covariance[(b, a)]) = (entry, entry);
            }
        }
    }
}

impl Likelihood {
    pub fn gaussians(&self) -> usize {
        self.bells.iter().map(Vec::len).sum()
    }

    pub fn moments(&self) -> usize {
        self.gaussians() * moments_each(self.channels)
    }

    /// Gives each tissue's log likelihood, and each Gaussian's part of its tissue's likelihood.
    #[inline(always)]
    pub fn evaluate(&self, intensities: &[Run], logs: &mut [Run], mut parts: &mut [Run]) {
        for (bells, log) in self.bells.iter().zip(logs) {
            let (own, rest) = parts.split_at_mut(bells.len());
            parts = rest;
            // The bound keeps a wild intensity finite.
            let mut highest = lanes!(_i => -1e6);
            for (bell, part) in bells.iter().zip(own.iter_mut()) {
                let mut log = lanes!(_i => bell.log_height);
                for row in 0..self.channels {
                    let mut white = ZEROS;
                    for (channel, &values) in intensities.iter().enumerate() {
                        let mean = bell.mean[channel];
                        add(&mut white, bell.whitening[row * self.channels + channel], &lanes!(i => values[i] - mean));
                    }
                    log = lanes!(i => log[i] - white[i] * white[i]);
                }
                *part = larger(log, lanes!(_i => -1e6));
                highest = larger(log, highest);
            }
            *log = highest;
            if let [only] = own {
                *only = lanes!(_i => 1.0);
                continue;
            }
            let mut sum = ZEROS;
            for part in own.iter_mut() {
                let log = *part;
                *part = lanes!(i => exp_or_zero(log[i] - highest[i]));
                add(&mut sum, 1.0, part);
            }
            let scale = lanes!(i => 1.0 / sum[i]);
            for part in own {
                let before = *part;
                *part = lanes!(i => before[i] * scale[i]);
            }
            *log = lanes!(i => highest[i] + ln_f32(sum[i]));
        }
    }

    /// Adds the `present` voxels to sums about the current means, which keeps f32 accurate.
    #[inline(always)]
    pub fn gather(&self, intensities: &[Run], posteriors: &[Run], parts: &[Run], present: Run, sums: &mut [Run]) {
        let (mut k, each) = (0, moments_each(self.channels));
        for (bells, &posterior) in self.bells.iter().zip(posteriors) {
            let posterior = lanes!(i => posterior[i] * present[i]);
            for bell in bells {
                let (part, own) = (parts[k], &mut sums[k * each..][..each]);
                let weight = lanes!(i => posterior[i] * part[i]);
                add(&mut own[0], 1.0, &weight);
                let mut next = 1 + self.channels;
                for a in 0..self.channels {
                    let (values, mean) = (intensities[a], bell.mean[a]);
                    let weighted = lanes!(i => weight[i] * (values[i] - mean));
                    add(&mut own[1 + a], 1.0, &weighted);
                    for b in 0..=a {
                        let (values, mean) = (intensities[b], bell.mean[b]);
                        add_product(&mut own[next], &weighted, &lanes!(i => values[i] - mean));
                        next += 1;
                    }
                }
                k += 1;
            }
        }
    }

    /// From what `gather` summed.
    pub fn uncentred(&self, sums: &[Run]) -> Moments {
        let mut moments: Moments = sums.iter().map(total).collect();
        for (bell, own) in self.bells.iter().flatten().zip(moments.chunks_exact_mut(moments_each(self.channels))) {
            let mean = |channel: usize| f64::from(bell.mean[channel]);
            for (at, (a, b)) in triangle(self.channels).enumerate() {
                own[1 + self.channels + at] += mean(a) * own[1 + b] + mean(b) * own[1 + a] + mean(a) * mean(b) * own[0];
            }
            for a in 0..self.channels {
                own[1 + a] += mean(a) * own[0];
            }
        }
        moments
    }
}
