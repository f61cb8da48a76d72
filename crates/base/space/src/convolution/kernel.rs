//! A separable smoothing kernel and its first two derivatives.

use std::f64::consts::{LN_2, TAU};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Region;
use crate::{Lattice, Point};

/// A Gaussian, or (1 − x²)⁴, which ends and still has three continuous derivatives.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum KernelShape {
    Gaussian,
    Quadweight,
}

#[derive(Clone, Copy)]
pub struct Kernel {
    shape: KernelShape,
    /// In voxels, and 0 on an axis that does not count.
    pub fwhm: [f64; 3],
    /// Where a Gaussian is cut, in standard deviations.
    cut: f64,
    size: [usize; 3],
}

/// The weights of consecutive voxels at one coordinate, with their first and second derivatives.
pub(super) struct Taps {
    pub first: usize,
    pub weights: Vec<[f32; 3]>,
}

impl Kernel {
    /// `fwhm` is in mm, for each of the image's axes.
    pub fn new(lattice: &Lattice, shape: KernelShape, fwhm: [f64; 3]) -> Self {
        let fwhm = lattice.axes.map(|axis| axis.map_or(0.0, |axis| fwhm[axis] / lattice.grid.spacing(axis)));
        Self { shape, fwhm, cut: 4.0, size: lattice.size }
    }

    /// Cut so far out that the jumps cannot stall Newton's method.
    #[must_use]
    pub fn precise(self) -> Self {
        Self { cut: 6.0, ..self }
    }

    /// The standard deviation, or the half-width.
    fn width(&self, axis: usize) -> f64 {
        self.fwhm[axis]
            / match self.shape {
                KernelShape::Gaussian => (8.0 * LN_2).sqrt(),
                KernelShape::Quadweight => 2.0 * (1.0 - 0.5f64.sqrt().sqrt()).sqrt(),
            }
    }

    pub fn reach(&self, axis: usize) -> f64 {
        if self.shape == KernelShape::Gaussian { (self.cut * self.width(axis)).ceil() } else { self.width(axis) }
    }

    /// The voxels that matter to the points between two corners.
    pub fn region(&self, low: Point, high: Point) -> Region {
        std::array::from_fn(|axis| {
            let end = ((high[axis] + self.reach(axis)).floor() + 1.0) as usize;
            ((low[axis] - self.reach(axis)).ceil() as usize).min(self.size[axis])..end.min(self.size[axis])
        })
    }

    /// With unit integral.
    fn at(&self, axis: usize, offset: f64) -> [f64; 3] {
        let width = self.width(axis);
        let (x, rest) = (offset / width, 1.0 - (offset / width).powi(2));
        let (height, factors) = match self.shape {
            _ if width == 0.0 => return [1.0, 0.0, 0.0],
            KernelShape::Gaussian => (libm::exp(-0.5 * x * x) / TAU.sqrt(), [1.0, -x, -rest]),
            KernelShape::Quadweight => {
                (rest * rest * 315.0 / 256.0, [rest * rest, -8.0 * x * rest, 48.0 * x * x - 8.0 * rest])
            }
        };
        [
            height * factors[0] / width,
            height * factors[1] / (width * width),
            height * factors[2] / (width * width * width),
        ]
    }

    pub(super) fn taps(&self, axis: usize, coordinate: f64) -> Taps {
        let voxels = self.region([coordinate; 3], [coordinate; 3])[axis].clone();
        let weights = voxels.clone().map(|voxel| self.at(axis, coordinate - voxel as f64).map(|own| own as f32));
        Taps { first: voxels.start, weights: weights.collect() }
    }
}
