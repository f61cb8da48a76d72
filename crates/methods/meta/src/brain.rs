//! The mask in one orientation (x falling, y and z rising), so that nothing depends on how its file was stored.

use std::array::from_fn;

use job::{Array, Map, Result, refuse};
use space::{Affine, Grid};

const MAX_BOX: f64 = 2e8;
pub const OUTSIDE: u32 = u32::MAX;

#[derive(Clone)]
pub struct Brain {
    /// The box around the mask. Its locations are this crate's, in the box's order.
    pub grid: Grid,
    /// For each voxel of the box, its location or `OUTSIDE`.
    pub locations: Vec<u32>,
    /// Where the SDK has each location.
    stored: Vec<u32>,
    /// From mm to the box's indices.
    pub inverse: Affine,
}

impl Brain {
    pub fn new(given: &Grid) -> Result<Self> {
        given.check()?;
        if given.voxels.is_empty() || given.voxel_volume() == 0.0 {
            refuse!(InvalidData, ["mask"], "The mask is empty, or its voxels have no size.");
        }
        let fit =
            |axes: &[usize; 3]| (0..3).map(|i| given.affine[i][axes[i]].abs() / given.spacing(axes[i])).sum::<f64>();
        let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        let axes = orders.into_iter().max_by(|a, b| fit(a).total_cmp(&fit(b))).unwrap_or(orders[0]);
        let is_flipped: [bool; 3] = from_fn(|i| (given.affine[i][axes[i]] > 0.0) == (i == 0));
        let (low, extent) = given.bounds();
        let shape = axes.map(|axis| extent[axis]);
        if shape.iter().map(|&length| length as f64).product::<f64>() > MAX_BOX {
            refuse!(LimitExceeded, ["mask"], "The box around the mask has over {MAX_BOX:e} voxels. Use larger voxels.");
        }
        let first: [usize; 3] = from_fn(|i| low[axes[i]] + if is_flipped[i] { shape[i] - 1 } else { 0 });
        let mut affine = given.affine;
        for (row, own) in affine.iter_mut().zip(&given.affine).take(3) {
            for i in 0..3 {
                row[i] = if is_flipped[i] { -own[axes[i]] } else { own[axes[i]] };
                row[3] += own[axes[i]] * first[i] as f64;
            }
        }

        let mut locations = vec![OUTSIDE; shape.iter().product()];
        for location in 0..given.voxels.len() {
            let at = given.indices(location);
            let [x, y, z] = from_fn(|i| at[axes[i]].abs_diff(first[i]));
            locations[x + shape[0] * (y + shape[1] * z)] = location as u32;
        }
        let (mut voxels, mut stored) = (Vec::new(), Vec::new());
        for (voxel, location) in (0..).zip(&mut locations).filter(|own| *own.1 != OUTSIDE) {
            stored.push(std::mem::replace(location, voxels.len() as u32));
            voxels.push(voxel);
        }
        let Some(inverse) = Affine(affine).inverse() else {
            refuse!(InvalidData, ["mask"], "The mask's affine is singular.")
        };
        Ok(Self { grid: Grid { shape, affine, voxels: voxels.into() }, locations, stored, inverse })
    }

    pub fn size(&self) -> usize {
        self.stored.len()
    }

    pub fn voxel(&self, [x, y, z]: [usize; 3]) -> usize {
        x + self.grid.shape[0] * (y + self.grid.shape[1] * z)
    }

    /// The nearest voxel, if it is in the mask. Ties go towards −x, +y and +z, or with `truncate` the index is cut.
    pub fn locate(&self, world: [f64; 3], truncate: bool) -> Option<u32> {
        let at = self.inverse.apply(world).map(|own| (own + if truncate { 1e-6 } else { 0.5 + 1e-6 }).floor());
        let is_inside = (0..3).all(|i| (0.0..self.grid.shape[i] as f64).contains(&at[i]));
        is_inside.then(|| self.locations[self.voxel(at.map(|own| own as usize))]).filter(|&own| own != OUTSIDE)
    }

    /// A value per location, in the SDK's order.
    pub fn laid_out(&self, values: impl IntoIterator<Item = f64>) -> Array<f64> {
        let mut all = vec![0.0; self.size()];
        self.stored.iter().zip(values).for_each(|(&at, value)| all[at as usize] = value);
        all.into()
    }

    /// The reverse: values in the SDK's order, by location.
    pub fn gathered<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.stored.iter().map(|&at| values[at as usize]).collect()
    }

    pub fn plain(&self, values: impl IntoIterator<Item = f64>) -> Map {
        Map::plain(self.laid_out(values))
    }

    pub fn p(&self, values: impl IntoIterator<Item = f64>) -> Map {
        Map::p(self.laid_out(values))
    }

    pub fn z(&self, values: impl IntoIterator<Item = f64>) -> Map {
        Map::statistic(self.laid_out(values), "z", &[])
    }

    pub fn labels(&self, labels: impl IntoIterator<Item = u32>) -> Map {
        Map::statistic(self.laid_out(labels.into_iter().map(f64::from)), "label", &[])
    }

    pub fn mask(&self) -> Map {
        self.labels(std::iter::repeat(1))
    }
}
