//! Which of the data's voxels make up each of the atlas's.

use std::array::from_fn;

use job::{Result, refuse};
use space::Affine;

use crate::options::Subjects;

/// Along each axis, the data's index at each position. The edge is repeated to fill the last block, and once more.
pub struct View([Vec<usize>; 3]);

pub struct Pooling {
    /// The data's voxels along each side of a block.
    pub factors: [usize; 3],
    pub shape: [usize; 3],
    pub affine: Affine,
    /// The subjects as they are, and perhaps mirrored.
    pub views: Vec<View>,
}

impl Pooling {
    pub fn new(subjects: &Subjects, voxel_size: f64, mirror: bool) -> Result<Self> {
        let (spacing, lengths) = (subjects.affine.spacing(), subjects.shape);
        let factors = from_fn(|axis| ((voxel_size / spacing[axis]).round() as usize).clamp(1, lengths[axis]));
        let shape: [usize; 3] = from_fn(|axis| lengths[axis].div_ceil(factors[axis]));
        let blocks = Affine::from_fn(|i, j| match j {
            3 => (factors[i] - 1) as f64 / 2.0,
            _ => f64::from(i == j) * factors[i] as f64,
        });
        let view = |flip: Option<(usize, usize)>| {
            View(from_fn(|axis| {
                let last = lengths[axis] - 1;
                let index = |position: usize| match flip {
                    Some((flipped, sum)) if flipped == axis => sum.saturating_sub(position.min(last)).min(last),
                    _ => position.min(last),
                };
                (0..=shape[axis] * factors[axis]).map(index).collect()
            }))
        };
        let mut views = vec![view(None)];
        if mirror {
            views.push(view(Some(midline(subjects)?)));
        }
        Ok(Self { factors, shape, affine: subjects.affine.after(&blocks), views })
    }

    pub fn voxels(&self) -> usize {
        self.shape.iter().product()
    }
}

/// The axis that runs from left to right, and the sum of any index along it and its mirror image's.
fn midline(Subjects { affine, shape, .. }: &Subjects) -> Result<(usize, usize)> {
    let (across, spacing) = (affine.0[0], affine.spacing());
    let is_square = |axis: usize| (0..3).all(|other| other == axis || across[other].abs() < 1e-4 * spacing[other]);
    let Some(axis) = (0..3).find(|&axis| is_square(axis) && across[axis].abs() > 0.9999 * spacing[axis]) else {
        refuse!(InvalidData, ["data"], "`mirror` needs a grid with an axis that runs along x, and this one is oblique.")
    };
    let (sum, last) = (-2.0 * across[3] / across[axis], (shape[axis] - 1) as f64);
    if (sum - last).abs() > 0.25 * last {
        let ends = [across[3], across[3] + last * across[axis]];
        refuse!(
            InvalidData,
            ["data"],
            "`mirror` reflects about x = 0, but the grid runs from x = {:.1} to {:.1} mm. Put the midline at x = 0.",
            ends[0],
            ends[1]
        );
    }
    Ok((axis, sum.round() as usize))
}

impl View {
    /// The row at the positions y and z of one subject's volume.
    pub fn row(&self, volume: &[u8], [nx, ny, _]: [usize; 3], y: usize, z: usize, into: &mut Vec<u8>) {
        let [xs, ys, zs] = &self.0;
        into.clear();
        let row = &volume[nx * (ys[y] + ny * zs[z])..][..nx];
        if xs[0] == 0 {
            into.extend_from_slice(row);
            into.resize(xs.len(), row[nx - 1]);
        } else {
            into.extend(xs.iter().map(|&x| row[x]));
        }
    }
}
