//! A scan, and the sub-grid of it on which models are fitted.

use std::array::from_fn;
use std::f64::consts::{LN_2, PI};

use space::{Affine, Point};

#[derive(Clone, Copy)]
pub struct Scan<'a> {
    pub shape: [usize; 3],
    /// From voxels to world mm. It must be invertible.
    pub affine: Affine,
    /// x fastest.
    pub values: &'a [f32],
}

/// Every so-manieth voxel along each axis. A sample's index counts these, x fastest.
#[derive(Clone, Copy)]
pub struct Sampling {
    pub shape: [usize; 3],
    /// In voxels.
    pub steps: [usize; 3],
    pub scan_shape: [usize; 3],
    /// In mm.
    pub voxel_size: Point,
}

impl Sampling {
    /// With steps as near to `distance` mm as whole voxels allow.
    pub fn new(scan_shape: [usize; 3], affine: &Affine, distance: f64) -> Self {
        let voxel_size = affine.spacing();
        // A tie, as between 2 mm and 4 mm for 3 mm, goes to the coarser.
        let steps = voxel_size.map(|size| ((distance / size + 0.501) as usize).max(1));
        Self { shape: from_fn(|axis| scan_shape[axis].div_ceil(steps[axis])), steps, scan_shape, voxel_size }
    }

    pub fn count(&self) -> usize {
        self.shape.iter().product()
    }

    #[inline(always)]
    pub fn voxel(&self, sample: usize) -> [usize; 3] {
        let ([nx, ny, _], [x, y, z]) = (self.shape, self.steps);
        [sample % nx * x, sample / nx % ny * y, sample / nx / ny * z]
    }

    /// Where a sample is among the scan's values.
    #[inline(always)]
    pub fn position(&self, sample: usize) -> usize {
        let [x, y, z] = self.voxel(sample);
        x + self.scan_shape[0] * (y + self.scan_shape[1] * z)
    }

    /// In mm.
    pub fn spacing(&self) -> Point {
        from_fn(|axis| self.voxel_size[axis] * self.steps[axis] as f64)
    }

    /// Multiplies penalties, since neighbouring samples share noise that is a voxel wide.
    pub fn dependence(&self) -> f64 {
        self.dependence_at(self.voxel_size.iter().sum::<f64>() / 3.0)
    }

    /// The same for a scan that was thinned from voxels of this size.
    pub fn dependence_at(&self, voxel_size: f64) -> f64 {
        let deviation = voxel_size / (8.0 * LN_2).sqrt();
        self.spacing().iter().map(|step| 1.0 + 4.0 * PI * (deviation / step).powi(2)).product::<f64>().sqrt()
    }
}
