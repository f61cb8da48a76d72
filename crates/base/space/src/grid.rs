//! The analysed voxels of an image.

use job::{Array, Result, refuse};
use serde::Deserialize;

#[derive(Clone, Deserialize)]
pub struct Grid {
    pub shape: [usize; 3],
    /// From 0-based voxel indices to world mm.
    pub affine: [[f64; 4]; 4],
    /// The position of each location in the image, x fastest.
    pub voxels: Array<u32>,
}

impl Grid {
    pub fn check(&self) -> Result<()> {
        let size = self.shape.iter().map(|&length| length as f64).product::<f64>();
        if self.voxels.iter().any(|&voxel| f64::from(voxel) >= size) {
            refuse!(InvalidData, ["data"], "Some voxels of the data lie outside their volume.");
        }
        Ok(())
    }

    pub fn indices(&self, location: usize) -> [usize; 3] {
        let (voxel, [nx, ny, _]) = (self.voxels[location] as usize, self.shape);
        [voxel % nx, voxel / nx % ny, voxel / nx / ny]
    }

    pub fn world(&self, location: usize) -> [f64; 3] {
        let [i, j, k] = self.indices(location).map(|index| index as f64);
        std::array::from_fn(|axis| numeric::dot(&self.affine[axis], &[i, j, k, 1.0]))
    }

    /// The distance between neighbours along an axis, in mm.
    pub fn spacing(&self, axis: usize) -> f64 {
        numeric::norm(&[0, 1, 2].map(|row| self.affine[row][axis]))
    }

    /// In mm³.
    pub fn voxel_volume(&self) -> f64 {
        let [a, b, c, _] = self.affine;
        let minor = |i: usize, j: usize| b[i] * c[j] - b[j] * c[i];
        (a[0] * minor(1, 2) - a[1] * minor(0, 2) + a[2] * minor(0, 1)).abs()
    }

    /// The first voxel and the size of the smallest box around the locations.
    pub fn bounds(&self) -> ([usize; 3], [usize; 3]) {
        let (mut low, mut high) = (self.shape, [0; 3]);
        for location in 0..self.voxels.len() {
            for (axis, index) in self.indices(location).into_iter().enumerate() {
                (low[axis], high[axis]) = (low[axis].min(index), high[axis].max(index));
            }
        }
        (low, std::array::from_fn(|axis| high[axis] + 1 - low[axis]))
    }
}
