//! Gaussian smoothing of a whole array that has a margin, so that the result has no edge effect.

use std::f64::consts::LN_2;

use numeric::simd::LANES;

use crate::smoothing::{SmoothingKernel, SmoothingScratch, convolve};

/// A kernel that is 1 at its centre and reaches 4 σ, and the array that it is applied to.
pub struct Separable {
    shape: [usize; 3],
    /// The voxels that the input has beyond each end of an axis.
    margins: [usize; 3],
    weights: [Vec<f32>; 3],
}

fn deviation_of(fwhm: f64) -> f64 {
    fwhm / (8.0 * LN_2).sqrt()
}

impl Separable {
    /// The margin for a FWHM in voxels. In f64, so that sizes can be checked before anything is allocated.
    pub fn margin(fwhm: f64) -> f64 {
        (4.0 * deviation_of(fwhm)).ceil()
    }

    /// `fwhm` is in voxels, and 0 along an axis that is left alone. The input has the margins of `widest`.
    pub fn gaussian(shape: [usize; 3], fwhm: [f64; 3], widest: [f64; 3]) -> Self {
        let margins = widest.map(|fwhm| Self::margin(fwhm) as usize);
        let weights = [0, 1, 2].map(|axis| match deviation_of(fwhm[axis]) {
            0.0 => vec![1.0],
            deviation => SmoothingKernel::Sampled.weights(deviation, margins[axis]),
        });
        Self { shape, margins, weights }
    }

    pub fn margins(&self) -> [usize; 3] {
        self.margins
    }

    pub fn padded_shape(&self) -> [usize; 3] {
        [0, 1, 2].map(|axis| self.shape[axis] + 2 * self.margins[axis])
    }

    /// The padded array, x fastest, and some spare values that do not reach the result.
    pub fn input_length(&self) -> usize {
        self.padded_shape().iter().product::<usize>() + LANES
    }

    /// Σ K K′: the covariance at one voxel of the same white noise under the two kernels.
    pub fn overlap(&self, other: &Self) -> f64 {
        let along = |(own, theirs): (&Vec<f32>, &Vec<f32>)| {
            2.0 * own.iter().zip(theirs).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum::<f64>() - 1.0
        };
        self.weights.iter().zip(&other.weights).map(along).product()
    }

    /// Smooths, crops and scales. One plane at a time, so that the second and third passes stay in cache.
    pub fn apply(&self, input: &[f32], scale: f32, output: &mut [f32], scratch: &mut SmoothingScratch) {
        let ([nx, ny, _], [row, rows, _], [mx, my, mz]) = (self.shape, self.padded_shape(), self.margins);
        let (plane, [first, second]) = (row * rows, &mut scratch.0);
        first.resize(plane + LANES, 0.0);
        second.resize(plane + LANES, 0.0);
        let whole = |length: usize| length.next_multiple_of(LANES);
        for (z, slice) in output.chunks_exact_mut(nx * ny).enumerate() {
            convolve(input, &mut first[..whole(plane)], (z + mz) * plane, plane, &self.weights[2]);
            convolve(first, &mut second[..whole(row * ny)], my * row, row, &self.weights[1]);
            convolve(second, &mut first[..whole(row * ny - 2 * mx)], mx, 1, &self.weights[0]);
            for (cropped, smoothed) in slice.chunks_exact_mut(nx).zip(first.chunks(row)) {
                cropped.iter_mut().zip(smoothed).for_each(|(out, value)| *out = scale * value);
            }
        }
    }
}
