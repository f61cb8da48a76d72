//! An atlas, checked and laid out for sampling.

use job::{Array, Result, refuse};
use numeric::elementary::ln_f32;
use serde::Deserialize;
use space::Affine;

pub const MOST_TISSUES: usize = 32;
/// Tissues are interleaved in blocks of this many, so that one vector holds a voxel.
pub(crate) const BLOCK: usize = 8;
pub(crate) type Block = [f32; BLOCK];
/// Added before the logarithm, so that no tissue is impossible anywhere.
const FLOOR: f32 = 1e-4;
/// Voxels of the outside's values on every side. A point beyond them is clamped, and has no gradient.
pub(crate) const MARGIN: usize = 3;

/// In the atlas's voxels.
pub type AtlasPoint = [f32; 3];

#[derive(Clone, Deserialize)]
pub struct GivenAtlas {
    /// The last axis is the tissues'.
    pub shape: [usize; 4],
    pub affine: Affine,
    /// On any scale: each voxel is divided by its sum. One that sums to 0 is taken for the outside.
    pub values: Array<f32>,
}

pub struct Atlas {
    pub shape: [usize; 3],
    /// From its voxels to its world, and back.
    pub affine: Affine,
    pub inverse: Affine,
    pub tissues: usize,
    /// The tissue that surrounds the head.
    pub background: usize,
    /// The voxel axis that is nearest to vertical, and whether it rises.
    vertical: (usize, bool),
    pub(crate) padded: [usize; 3],
    /// The whole padded grid for one block of tissues, and then for the next.
    pub(crate) logs: Vec<Block>,
}

impl GivenAtlas {
    fn check(&self) -> Result<Affine> {
        let tissues = self.shape[3];
        if !(2..=MOST_TISSUES).contains(&tissues) {
            refuse!(
                InvalidData,
                ["atlas"],
                "An atlas has a volume for each of 2 to {MOST_TISSUES} tissues, not {tissues}."
            );
        }
        if self.values.is_empty() || self.shape.iter().map(|&n| n as f64).product::<f64>() != self.values.len() as f64 {
            refuse!(SizeMismatch, ["atlas"], "The atlas's values do not fill its shape.");
        }
        if let Some(at) = self.values.iter().position(|value| !(0.0..f32::INFINITY).contains(value)) {
            let (value, volume) = (self.values[at], at / (self.values.len() / tissues) + 1);
            refuse!(InvalidData, ["atlas"], "Volume {volume} of the atlas holds {value}, which is no probability.");
        }
        let Some(inverse) = self.affine.inverse() else {
            refuse!(InvalidData, ["atlas"], "The atlas's header has a singular affine.")
        };
        Ok(inverse)
    }

    /// False if they are all 0.
    fn shares(&self, [x, y, z]: [usize; 3], into: &mut [f32]) -> bool {
        let [nx, ny, nz, _] = self.shape;
        into.iter_mut().enumerate().for_each(|(t, own)| *own = self.values[x + nx * (y + ny * (z + nz * t))]);
        normalise(into)
    }

    fn slice_mean(&self, axis: usize, index: usize) -> Vec<f32> {
        let (mut mean, mut shares) = (vec![0.0; self.shape[3]], vec![0.0; self.shape[3]]);
        let [across, along] = [1, 2].map(|step| (axis + step) % 3);
        for at in 0..self.shape[across] * self.shape[along] {
            let mut voxel = [index; 3];
            (voxel[across], voxel[along]) = (at % self.shape[across], at / self.shape[across]);
            self.shares(voxel, &mut shares);
            mean.iter_mut().zip(&shares).for_each(|(sum, share)| *sum += share);
        }
        if !normalise(&mut mean) {
            mean.fill(1.0 / self.shape[3] as f32);
        }
        mean
    }
}

fn normalise(values: &mut [f32]) -> bool {
    let total: f32 = values.iter().sum();
    values.iter_mut().filter(|_| total > 0.0).for_each(|own| *own /= total);
    total > 0.0
}

impl Atlas {
    pub fn new(given: &GivenAtlas) -> Result<Self> {
        let (inverse, [nx, ny, nz, tissues]) = (given.check()?, given.shape);
        let (shape, spacing, up) = ([nx, ny, nz], given.affine.spacing(), given.affine.0[2]);
        let axis =
            (0..3).max_by(|&a, &b| (up[a] / spacing[a]).abs().total_cmp(&(up[b] / spacing[b]).abs())).unwrap_or(2);
        let (rises, last) = (up[axis] > 0.0, shape[axis] - 1);
        let [outside, mut below] =
            (if rises { [last, 0] } else { [0, last] }).map(|index| given.slice_mean(axis, index));
        // Of the usual six tissues, only bone, soft tissue and air go on into the neck.
        if tissues == 6 && below[3..].iter().any(|&share| share > 0.0) {
            below[..3].fill(0.0);
            normalise(&mut below);
        }
        let (padded, mut own) = (shape.map(|length| length + 2 * MARGIN), vec![0.0; tissues]);
        let cells: usize = padded.iter().product();
        let mut logs = vec![[0.0; BLOCK]; cells * tissues.div_ceil(BLOCK)];
        for cell in 0..cells {
            let place = [cell % padded[0], cell / padded[0] % padded[1], cell / padded[0] / padded[1]];
            let voxel = place.map(|index| index.wrapping_sub(MARGIN));
            if if rises { place[axis] < MARGIN } else { place[axis] > last + MARGIN } {
                own.copy_from_slice(&below);
            } else if !((0..3).all(|axis| voxel[axis] < shape[axis]) && given.shares(voxel, &mut own)) {
                own.copy_from_slice(&outside);
            }
            for (tissue, share) in own.iter().enumerate() {
                // Whatever shows in the air around a head, such as a wrapped neck, is no brain.
                let room = if tissues == 6 && tissue < 3 { (1.0 - own[5]).max(FLOOR) } else { 1.0 };
                logs[tissue / BLOCK * cells + cell][tissue % BLOCK] = ln_f32(share + room * FLOOR);
            }
        }
        let background = (0..tissues).max_by(|&a, &b| outside[a].total_cmp(&outside[b])).unwrap_or_default();
        Ok(Self { shape, affine: given.affine, inverse, tissues, background, vertical: (axis, rises), padded, logs })
    }

    /// In mm above the centres of the lowest slice. Negative in the neck, which the atlas does not reach.
    pub fn height(&self, point: AtlasPoint) -> f32 {
        let (axis, rises) = self.vertical;
        let slices = if rises { point[axis] } else { (self.shape[axis] - 1) as f32 - point[axis] };
        slices * self.affine.spacing()[axis] as f32
    }
}
