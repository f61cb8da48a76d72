//! The local tissue correlation map: how often each pair of tissues meets, by place and direction.

use job::{Array, Result, refuse};
use serde::{Deserialize, Serialize};
use space::Affine;

job::inputs! {
    /// A result of `buildAtlas`, as a value, a folder or a zip. The engine is given its `LocalTcm`.
    LocalTcmInput "file";
}

/// On the atlas's grid. A voxel counts the label volumes' pairs of face neighbours whose first voxel lies in it and whose
/// second is one step further along an axis of the grid. The three opposite directions are the transposes.
#[derive(Clone, Serialize, Deserialize)]
pub struct LocalTcm {
    pub shape: [usize; 3],
    pub affine: Affine,
    pub tissues: usize,
    /// Each voxel's commonest tissue. A voxel with no entries has only pairs of this tissue with itself.
    pub commonest: Array<u8>,
    /// Where each voxel's entries begin, and where the last one's end.
    pub starts: Array<u32>,
    /// Packed `Pair`s, in the order of axis, first and second.
    pub entries: Array<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    pub axis: usize,
    /// The tissues at the lower and the higher index.
    pub first: usize,
    pub second: usize,
    pub count: u32,
}

impl Pair {
    pub const MOST_TISSUES: usize = 32;
    pub const MOST_COUNT: u32 = (1 << 20) - 1;

    /// From the top: 2 bits for the axis, 5 for each tissue, and 20 for the count.
    pub fn packed(self) -> u32 {
        ((self.axis << 10 | self.first << 5 | self.second) as u32) << 20 | self.count
    }

    #[inline(always)]
    pub fn unpacked(entry: u32) -> Self {
        let code = (entry >> 20) as usize;
        Self { axis: code >> 10, first: code >> 5 & 31, second: code & 31, count: entry & Self::MOST_COUNT }
    }
}

impl LocalTcm {
    /// Call this on a map from outside, before any other method. `option` is blamed.
    pub fn check(&self, option: &'static str) -> Result<()> {
        let fits = |pair: Pair| pair.axis < 3 && pair.first.max(pair.second) < self.tissues && pair.count > 0;
        let is_whole = (2..=Pair::MOST_TISSUES).contains(&self.tissues)
            && self.shape.iter().map(|&length| length as f64).product::<f64>() == self.commonest.len() as f64
            && self.starts.len() == self.commonest.len() + 1
            && self.starts.is_sorted()
            && self.starts.last().is_some_and(|&end| end as usize == self.entries.len())
            && self.commonest.iter().all(|&tissue| usize::from(tissue) < self.tissues)
            && self.entries.iter().all(|&entry| fits(Pair::unpacked(entry)));
        if !is_whole {
            refuse!(
                InvalidData,
                [option],
                "The local tissue correlation map is damaged. Make it again with buildAtlas."
            );
        }
        Ok(())
    }

    /// The one tissue that all subjects have in this voxel and next to it, if there is one.
    #[inline(always)]
    pub fn agreed(&self, voxel: usize) -> Option<usize> {
        (self.starts[voxel] == self.starts[voxel + 1]).then(|| self.commonest[voxel].into())
    }

    /// None where all subjects agree. Otherwise each axis's counts have the same sum, and C(first, second) is a count
    /// over that sum. At the grid's far faces a voxel is its own neighbour.
    #[inline(always)]
    pub fn pairs(&self, voxel: usize) -> impl Iterator<Item = Pair> + Clone {
        let own = &self.entries[self.starts[voxel] as usize..self.starts[voxel + 1] as usize];
        own.iter().map(|&entry| Pair::unpacked(entry))
    }
}
