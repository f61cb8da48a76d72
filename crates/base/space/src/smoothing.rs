//! Gaussian smoothing within a mask: smooth(map · mask) / smooth(mask).

use std::f64::consts::{SQRT_2, TAU};

use numeric::simd::{LANES, vectorised};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Grid;

/// A Gaussian sampled at the voxels' centres, out to 4 σ; or applied to their linear interpolation, out to 6 σ.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum SmoothingKernel {
    Sampled,
    Interpolated,
}

impl SmoothingKernel {
    /// The weights from the centre, where it is 1, outwards. `deviation` is in voxels.
    pub(crate) fn weights(self, deviation: f64, most: usize) -> Vec<f32> {
        let bell = |x: f64| libm::exp(-0.5 * (x / deviation).powi(2));
        // The Gaussian integrated twice, whose second difference is its mean under a triangle.
        let ramp = |x: f64| deviation * bell(x) / TAU.sqrt() - 0.5 * x * libm::erfc(x / deviation / SQRT_2);
        let weight =
            |x: f64| if self == Self::Sampled { bell(x) } else { ramp(x - 1.0) - 2.0 * ramp(x) + ramp(x + 1.0) };
        let radius = if self == Self::Sampled { (4.0 * deviation).ceil() } else { (6.0 * deviation).round() };
        (0..=most.min(radius as usize)).map(|step| (weight(step as f64) / weight(0.0)) as f32).collect()
    }
}

/// Works on the mask's box, with each row, plane and the whole padded by the kernel's radius.
pub struct Smoother {
    cells: Vec<u32>,
    length: usize,
    margin: usize,
    /// For each axis, the distance between neighbours and the weights from the centre outwards.
    axes: [(usize, Vec<f32>); 3],
    normalisers: Vec<f32>,
}

#[derive(Default)]
pub struct SmoothingScratch(pub(crate) [Vec<f32>; 2]);

impl Smoother {
    pub fn new(grid: &Grid, fwhm: f64, kernel: SmoothingKernel) -> Self {
        let (first, size) = grid.bounds();
        let mut stride = 1;
        let axes = [0, 1, 2].map(|axis| {
            let deviation = fwhm / (8.0 * std::f64::consts::LN_2).sqrt() / grid.spacing(axis);
            let weights = kernel.weights(deviation, size[axis] - 1);
            let padded = stride * (size[axis] + weights.len() - 1);
            (std::mem::replace(&mut stride, padded), weights)
        });
        let margin = axes.iter().map(|(stride, weights)| stride * (weights.len() - 1)).max().unwrap_or(0);
        let cell = |location| {
            let indices = grid.indices(location);
            (margin + (0..3).map(|axis| (indices[axis] - first[axis]) * axes[axis].0).sum::<usize>()) as u32
        };
        let (cells, length) =
            ((0..grid.voxels.len()).map(cell).collect(), (axes[2].0 * size[2]).next_multiple_of(LANES));
        let mut smoother = Self { cells, length, margin, axes, normalisers: vec![1.0; grid.voxels.len()] };
        let mut coverage = smoother.normalisers.clone();
        smoother.smooth(&mut coverage, &mut SmoothingScratch::default());
        smoother.normalisers = coverage.iter().map(|weight| 1.0 / weight).collect();
        smoother
    }

    pub fn smooth(&self, map: &mut [f32], SmoothingScratch([from, into]): &mut SmoothingScratch) {
        for buffer in [&mut *from, &mut *into] {
            buffer.clear();
            buffer.resize(self.length + 2 * self.margin, 0.0);
        }
        self.cells.iter().zip(&*map).for_each(|(&cell, &value)| from[cell as usize] = value);
        for (stride, weights) in &self.axes {
            convolve(from, &mut into[self.margin..][..self.length], self.margin, *stride, weights);
            std::mem::swap(from, into);
        }
        for ((value, &cell), normaliser) in map.iter_mut().zip(&self.cells).zip(&self.normalisers) {
            *value = from[cell as usize] * normaliser;
        }
    }
}

pub(crate) fn convolve(from: &[f32], into: &mut [f32], margin: usize, stride: usize, weights: &[f32]) {
    vectorised(
        #[inline(always)]
        || {
            for (start, out) in (margin..).step_by(LANES).zip(into.as_chunks_mut::<LANES>().0) {
                let mut sums = [0.0; LANES];
                sums.copy_from_slice(&from[start..][..LANES]);
                for (step, &weight) in weights.iter().enumerate().skip(1) {
                    let before = &from[start - step * stride..][..LANES];
                    let after = &from[start + step * stride..][..LANES];
                    (0..LANES).for_each(|lane| sums[lane] += weight * (before[lane] + after[lane]));
                }
                *out = sums;
            }
        },
    );
}
