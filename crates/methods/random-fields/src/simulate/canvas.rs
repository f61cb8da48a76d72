//! The grid that fields are simulated on, and its mask.

use std::ops::Range;

use job::{Array, Result, refuse};
use numeric::simd::vectorised;
use resampling::Tail;
use serde::Deserialize;
use space::{Grid, Separable};

const MAX_PADDED: f64 = (1 << 28) as f64;

#[derive(Deserialize)]
pub struct Canvas {
    pub shape: [usize; 3],
    pub affine: [[f64; 4]; 4],
    /// How many axes the user's grid has.
    pub axes: usize,
    /// The first voxel of each run of the mask, and the one after its last.
    runs: Array<u32>,
}

impl Canvas {
    /// The whole image of a grid.
    pub fn around(grid: &Grid) -> Self {
        let runs = vec![0, grid.shape.iter().product::<usize>() as u32].into();
        Self { shape: grid.shape, affine: grid.affine, axes: 3, runs }
    }

    pub fn size(&self) -> usize {
        self.shape.iter().product()
    }

    pub fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        self.runs.chunks_exact(2).map(|run| run[0] as usize..run[1] as usize)
    }

    pub fn inside(&self) -> impl Iterator<Item = usize> {
        self.runs().flatten()
    }

    pub fn indices(&self, voxel: usize) -> [usize; 3] {
        let [nx, ny, _] = self.shape;
        [voxel % nx, voxel / nx % ny, voxel / nx / ny]
    }

    /// One width in mm for each axis, from an option that gives one for all or for each.
    pub fn per_axis(&self, widths: &[f64], option: &str) -> Result<[f64; 3]> {
        let needed = self.shape.iter().rposition(|&length| length > 1).map_or(1, |axis| axis + 1);
        if widths.len() != 1 && !(needed..=self.axes).contains(&widths.len()) {
            let given = widths.len();
            refuse!(InvalidOption, [], "`{option}` has {given} numbers. Give one, or one for each of {needed} axes.");
        }
        Ok([0, 1, 2].map(|axis| widths[axis.min(widths.len() - 1)]))
    }

    /// Widths in voxels. An axis of one voxel is not smoothed.
    pub fn in_voxels(&self, mm: [f64; 3]) -> [f64; 3] {
        let spacing = |axis: usize| numeric::norm(&[0, 1, 2].map(|row| self.affine[row][axis]));
        [0, 1, 2].map(|axis| if self.shape[axis] > 1 { mm[axis] / spacing(axis) } else { 0.0 })
    }

    /// The voxels of the grid with the margin of a kernel.
    pub fn padded_size(&self, fwhm: [f64; 3], option: &str) -> Result<f64> {
        let margins = self.in_voxels(fwhm).map(Separable::margin);
        let size: f64 = (0..3).map(|axis| self.shape[axis] as f64 + 2.0 * margins[axis]).product();
        if size.is_nan() || size > MAX_PADDED {
            refuse!(
                LimitExceeded,
                [],
                "With the kernel's margin the grid has {size:.1e} voxels, and the limit is 2²⁸. Check that `{option}` \
                 is in mm, or use a smaller grid."
            );
        }
        Ok(size)
    }

    pub fn clear_outside(&self, map: &mut [f32]) {
        let mut end = 0;
        for run in self.runs() {
            map[end..run.start].fill(0.0);
            end = run.end;
        }
        map[end..].fill(0.0);
    }

    /// The largest value in the mask, as the tail orients it.
    pub fn maximum(&self, map: &[f32], tail: Tail) -> f64 {
        let (least, most) = vectorised(
            #[inline(always)]
            || {
                // Floats order as these integers do, and a reduction of integers is vectorised.
                let key = |bits: i32| bits ^ (bits >> 31 & i32::MAX);
                let (mut least, mut most) = (i32::MAX, i32::MIN);
                for run in self.runs() {
                    for value in &map[run] {
                        let own = key(value.to_bits() as i32);
                        (least, most) = (least.min(own), most.max(own));
                    }
                }
                (f32::from_bits(key(least) as u32), f32::from_bits(key(most) as u32))
            },
        );
        tail.orient(least.into()).max(tail.orient(most.into()))
    }
}
