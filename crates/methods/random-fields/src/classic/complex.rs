//! The cubical complex of a mask: its points, edges, squares and cubes. A kind of cell is a set of axes, as bits.

use job::{Result, refuse};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use space::Grid;

/// What a mask stands for: the lattice that joins its voxels' centres, or the union of the voxels' closed boxes.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum VoxelDomain {
    #[default]
    Centres,
    Boxes,
}

pub struct Complex {
    /// Those along which the mask is more than one voxel thick.
    pub axes: Vec<usize>,
    pub points: usize,
    /// For each voxel of the mask's box, padded along `axes`: its location plus 1, or 0 outside the mask.
    occupants: Vec<u32>,
    /// 0 along the other axes.
    strides: [usize; 3],
    /// Each location's place in that box.
    places: Vec<u32>,
}

impl Complex {
    /// `inside` must hold some location.
    pub fn new(grid: &Grid, inside: &[bool]) -> Result<Self> {
        let kept: Vec<usize> = (0..inside.len()).filter(|&location| inside[location]).collect();
        let own = Grid { voxels: kept.iter().map(|&location| grid.voxels[location]).collect(), ..grid.clone() };
        let (first, size) = own.bounds();
        let axes: Vec<usize> = (0..3).filter(|&axis| size[axis] > 1).collect();
        if axes.iter().map(|&axis| size[axis] as f64 + 2.0).product::<f64>() > f64::from(1 << 28) {
            refuse!(LimitExceeded, ["mask"], "The box around the mask holds over 2²⁸ voxels, too many for a field.");
        }
        let (mut strides, mut length) = ([0; 3], 1);
        for &axis in &axes {
            (strides[axis], length) = (length, length * (size[axis] + 2));
        }
        let (mut occupants, mut places) = (vec![0; length], vec![0; inside.len()]);
        for &location in &kept {
            let indices = grid.indices(location);
            let place: usize = (0..3).map(|axis| (indices[axis] - first[axis] + 1) * strides[axis]).sum();
            (occupants[place], places[location]) = (location as u32 + 1, place as u32);
        }
        Ok(Self { axes, points: kept.len(), occupants, strides, places })
    }

    pub fn whole(grid: &Grid) -> Result<Self> {
        Self::new(grid, &vec![true; grid.voxels.len()])
    }

    /// The next location along one of `axes`, and the one before, of a location in the mask.
    pub fn beside(&self, location: usize, axis: usize) -> [Option<usize>; 2] {
        let (place, stride) = (self.places[location] as usize, self.strides[axis]);
        [place + stride, place - stride].map(|other| (self.occupants[other] as usize).checked_sub(1))
    }

    /// Visits each cell with its kind and the key at which it enters an excursion set. Keys must be above 0.
    ///
    /// A block of voxels is a cell of the centres' lattice if all are in. What their boxes share is a cell if any is.
    #[inline(always)]
    fn each_cell(&self, domain: VoxelDomain, key: impl Fn(usize) -> u64, mut visit: impl FnMut(usize, u64)) {
        let spanned: usize = self.axes.iter().map(|axis| 1 << axis).sum();
        let offsets: [usize; 8] =
            std::array::from_fn(|corner| (0..3).map(|axis| (corner >> axis & 1) * self.strides[axis]).sum());
        let of_centres = domain == VoxelDomain::Centres;
        for corners in self.occupants.windows(offsets[7] + 1) {
            if corners[0] == 0 && (of_centres || offsets.iter().all(|&offset| corners[offset] == 0)) {
                continue;
            }
            let mut blocks = offsets.map(|offset| (corners[offset] as usize).checked_sub(1).map_or(0, &key));
            for bit in [1, 2, 4] {
                for block in (0..8).filter(|block| block & bit != 0) {
                    let (own, other) = (blocks[block], blocks[block ^ bit]);
                    blocks[block] = if of_centres { own.min(other) } else { own.max(other) };
                }
            }
            for block in (0..8).filter(|&block| block & !spanned == 0 && blocks[block] > 0) {
                visit(if of_centres { block } else { spanned ^ block }, blocks[block]);
            }
        }
    }

    /// R₀ to R₃, for a FWHM in voxels. An open cell with sides r adds ∏(r x − 1) to the polynomial Σ R_d xᵈ.
    pub fn resels(&self, domain: VoxelDomain, fwhm: [f64; 3]) -> [f64; 4] {
        let (mut counts, mut resels) = ([0i64; 8], [0.0; 4]);
        self.each_cell(domain, |_| 1, |kind, _| counts[kind] += 1);
        for face in 0..8usize {
            let around = (0..8).filter(|kind| kind & face == face);
            let count: i64 = around.map(|kind| i64::from(sign(kind ^ face)) * counts[kind]).sum();
            let sides = self.axes.iter().filter(|&axis| face >> axis & 1 == 1);
            resels[face.count_ones() as usize] += count as f64 / sides.map(|&axis| fwhm[axis]).product::<f64>();
        }
        resels
    }

    /// What each location adds to the Euler characteristic when a falling threshold reaches it.
    pub fn changes(&self, domain: VoxelDomain, heights: &[f64]) -> Vec<i32> {
        let key = |(location, &height): (usize, &f64)| {
            let bits = (height as f32).to_bits();
            u64::from(if bits >> 31 == 0 { bits | 1 << 31 } else { !bits }) << 32 | location as u64
        };
        let (keys, mut changes) = (Vec::from_iter(heights.iter().enumerate().map(key)), vec![0; heights.len()]);
        self.each_cell(domain, |location| keys[location], |kind, key| changes[key as u32 as usize] += sign(kind));
        changes
    }
}

fn sign(kind: usize) -> i32 {
    1 - 2 * (kind.count_ones() as i32 & 1)
}
