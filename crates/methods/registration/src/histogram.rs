//! How intensities go with tissues, learned from the scan itself, so that any contrast can be aligned.

use std::array::from_fn;

use space::Point;

use crate::{Atlas, Sampling, Scan};

const BINS: usize = 256;
/// The standard deviation of the histogram's smoothing, in bins.
const SMOOTHING: f32 = 3.0;
/// The share of the values that is clipped at each end.
const CLIPPED: f64 = 1e-3;
/// Keeps a tissue possible in a bin where it has not been seen.
const LEAST_RATIO: f32 = 1e-3;

/// A scan's samples. Zeros and gaps are kept, in the lowest bin: they outline a skull-stripped brain.
pub struct Binned {
    /// In the scan's world.
    pub points: Vec<Point>,
    pub bins: Vec<u8>,
    /// Of each sample, in mm³.
    pub volume: f64,
}

impl Binned {
    pub fn new(scan: &Scan, distance: f64) -> Self {
        let sampling = Sampling::new(scan.shape, &scan.affine, distance);
        let values = Vec::from_iter((0..sampling.count()).map(|sample| scan.values[sampling.position(sample)]));
        let mut finite = Vec::from_iter(values.iter().copied().filter(|value| value.is_finite()));
        let [low, high] = [CLIPPED, 1.0 - CLIPPED].map(|share| match finite.len() {
            0 => 0.0,
            count => *finite.select_nth_unstable_by((share * count as f64) as usize, f32::total_cmp).1,
        });
        let bin = |value: &f32| if *value == 0.0 { 0 } else { ((value - low) / (high - low) * BINS as f32) as u8 };
        let world = |sample: usize| scan.affine.apply(sampling.voxel(sample).map(|index| index as f64));
        Self {
            points: (0..values.len()).map(world).collect(),
            bins: values.iter().map(bin).collect(),
            volume: sampling.spacing().iter().product(),
        }
    }
}

/// For each tissue and bin, P(bin | tissue) / P(bin).
#[derive(Clone)]
pub struct Histogram {
    pub ratios: Vec<[f32; BINS]>,
    /// The tissues after these were cut out of the scan, and lie in the lowest bin.
    shown: usize,
}

impl Histogram {
    pub fn flat(atlas: &Atlas, shown: usize) -> Self {
        Self { ratios: vec![[1.0; BINS]; atlas.tissues], shown }
    }

    /// One step of EM, given the atlas's `priors` at the samples.
    pub fn refit(&mut self, bins: &[u8], priors: &[f32]) {
        let (mut totals, planes) = (vec![1e-30; bins.len()], || priors.chunks_exact(bins.len()).zip(&self.ratios));
        for (plane, ratios) in planes() {
            for ((total, prior), &bin) in totals.iter_mut().zip(plane).zip(bins) {
                *total += prior * ratios[usize::from(bin)];
            }
        }
        let counts = Vec::from_iter(planes().enumerate().map(|(tissue, (plane, ratios))| {
            // Neighbours often share a bin, and would wait for each other's sum.
            let mut sums = [[0.0; 4]; BINS];
            for (i, ((total, prior), &bin)) in totals.iter().zip(plane).zip(bins).enumerate() {
                sums[usize::from(bin)][i % 4] += f64::from(prior / total);
            }
            let is_possible = |bin: usize| f32::from(bin == 0 || tissue < self.shown);
            smoothed(&from_fn(|bin| sums[bin].iter().sum::<f64>() as f32 * ratios[bin] * is_possible(bin)))
        }));
        let marginal: [f32; BINS] = from_fn(|bin| counts.iter().map(|own| own[bin]).sum::<f32>() + 1e-12);
        let all: f32 = marginal.iter().sum();
        for (ratios, own) in self.ratios.iter_mut().zip(&counts) {
            let share = (own.iter().sum::<f32>() + 1e-9) / all;
            *ratios = from_fn(|bin| (own[bin] / marginal[bin] / share).max(LEAST_RATIO));
        }
    }
}

fn smoothed(counts: &[f32; BINS]) -> [f32; BINS] {
    const REACH: usize = 3 * SMOOTHING as usize;
    let weights: [f32; REACH + 1] = from_fn(|step| libm::expf(-0.5 * (step as f32 / SMOOTHING).powi(2)));
    from_fn(|bin| {
        (bin.saturating_sub(REACH)..BINS.min(bin + REACH + 1))
            .map(|from| weights[from.abs_diff(bin)] * counts[from])
            .sum()
    })
}
