//! The scans of one head, as the SDK gives them.

use job::{Array, Result, refuse};
use registration::Scan;
use serde::Deserialize;
use space::Affine;

pub const MOST_CHANNELS: usize = 6;

#[derive(Clone, Deserialize)]
pub struct GivenScan {
    pub shape: [usize; 3],
    /// From voxels to world mm.
    pub affine: Affine,
    /// A volume for each contrast, x fastest.
    pub channels: Vec<Array<f32>>,
    /// Not 0 where a voxel may be used.
    #[serde(default)]
    pub mask: Option<Array<u8>>,
}

impl GivenScan {
    pub fn voxels(&self) -> usize {
        self.shape.iter().product()
    }

    /// Of a voxel.
    pub fn millilitres(&self) -> f64 {
        self.affine.determinant().abs() / 1000.0
    }

    pub fn channel(&self, channel: usize) -> Scan<'_> {
        Scan { shape: self.shape, affine: self.affine, values: &self.channels[channel] }
    }

    #[inline]
    pub fn is_in_mask(&self, voxel: usize) -> bool {
        self.mask.as_ref().is_none_or(|mask| mask[voxel] != 0)
    }

    /// In the mask, and neither 0 nor a gap in any channel.
    #[inline]
    pub fn is_usable(&self, voxel: usize) -> bool {
        self.is_in_mask(voxel) && self.channels.iter().map(|own| own[voxel]).all(|own| own != 0.0 && own.is_finite())
    }

    pub(crate) fn check(&self) -> Result<()> {
        let (count, voxels) = (self.channels.len(), self.shape.iter().map(|&n| n as f64).product::<f64>());
        if !(1..=MOST_CHANNELS).contains(&count) {
            refuse!(LimitExceeded, ["data"], "Give 1 to {MOST_CHANNELS} scans of one head, not {count}.");
        }
        let mut lengths = self.channels.iter().map(|own| own.len()).chain(self.mask.as_ref().map(|own| own.len()));
        if voxels == 0.0 || lengths.any(|length| length as f64 != voxels) {
            refuse!(SizeMismatch, ["data"], "The scan's values do not fill its shape.");
        }
        if self.affine.inverse().is_none() {
            refuse!(InvalidData, ["data"], "The scan's header has a singular affine.");
        }
        if self.mask.as_ref().is_some_and(|mask| mask.iter().all(|&own| own == 0)) {
            refuse!(InvalidData, ["mask"], "The mask is empty.");
        }
        Ok(())
    }
}
