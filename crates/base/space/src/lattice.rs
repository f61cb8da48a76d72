//! A mask as a union of closed voxel boxes, and the finer grids on it.
//!
//! Coordinates are in voxels from the first of the mask's box. Axes along which the mask is one voxel thick do not
//! count. The others keep their order, and the last of them is always axis 2, by whose planes work is divided.

use std::ops::Range;

use crate::Grid;

pub type Point = [f64; 3];

const OUTSIDE: u32 = u32::MAX;

#[derive(Clone)]
pub struct Lattice {
    pub size: [usize; 3],
    /// The image's axis for each of these, or None for one that does not count.
    pub axes: [Option<usize>; 3],
    /// The image's indices of the first voxel.
    first: [usize; 3],
    locations: Vec<u32>,
    pub grid: Grid,
}

impl Lattice {
    pub fn new(grid: &Grid) -> Self {
        let (first, extent) = grid.bounds();
        let axes = match (0..3).filter(|&axis| extent[axis] > 1).collect::<Vec<_>>()[..] {
            [x, y, z] => [Some(x), Some(y), Some(z)],
            [x, y] => [Some(x), None, Some(y)],
            [x] => [None, None, Some(x)],
            _ => [None, None, Some(0)],
        };
        let size = axes.map(|axis| axis.map_or(1, |axis| extent[axis]));
        let mut lattice =
            Self { size, axes, first, locations: vec![OUTSIDE; size.iter().product()], grid: grid.clone() };
        for location in 0..grid.voxels.len() {
            let [x, y, z] = lattice.voxel(location);
            lattice.locations[x + size[0] * (y + size[1] * z)] = location as u32;
        }
        lattice
    }

    pub fn dimension(&self) -> usize {
        self.axes.iter().flatten().count()
    }

    pub fn voxel(&self, location: usize) -> [usize; 3] {
        let indices = self.grid.indices(location);
        self.axes.map(|axis| axis.map_or(0, |axis| indices[axis] - self.first[axis]))
    }

    /// None outside the mask. An index of −1 may be given as `usize::MAX`.
    #[inline]
    pub fn location(&self, [x, y, z]: [usize; 3]) -> Option<u32> {
        let [nx, ny, nz] = self.size;
        (x < nx && y < ny && z < nz).then(|| self.locations[x + nx * (y + ny * z)]).filter(|&own| own != OUTSIDE)
    }

    /// The voxels of the mask whose boxes hold a point.
    pub fn voxels_at(&self, point: Point) -> impl Iterator<Item = [usize; 3]> {
        let ends = point.map(|x| [(x - 0.5).ceil(), (x + 0.5).floor()].map(|index| index as isize as usize));
        let is_new = move |corner: &usize| (0..3).all(|axis| corner >> axis & 1 == 0 || ends[axis][0] != ends[axis][1]);
        let voxel = move |corner: usize| std::array::from_fn(|axis| ends[axis][corner >> axis & 1]);
        (0..8).filter(is_new).map(voxel).filter(|&voxel| self.location(voxel).is_some())
    }

    /// Puts a value per axis back in the image's order, with `others` for the axes that do not count.
    pub fn by_image_axis<T: Copy>(&self, values: [T; 3], others: T) -> [T; 3] {
        std::array::from_fn(|axis| {
            self.axes.iter().position(|&own| own == Some(axis)).map_or(others, |own| values[own])
        })
    }

    /// A point's voxel indices in the image.
    pub fn indices(&self, point: Point) -> Point {
        let offsets = self.by_image_axis(point, 0.0);
        std::array::from_fn(|axis| self.first[axis] as f64 + offsets[axis])
    }

    pub fn point_of(&self, indices: Point) -> Point {
        self.axes.map(|axis| axis.map_or(0.0, |axis| indices[axis] - self.first[axis] as f64))
    }

    /// In mm.
    pub fn world(&self, point: Point) -> Point {
        let [i, j, k] = self.indices(point);
        std::array::from_fn(|axis| numeric::dot(&self.grid.affine[axis], &[i, j, k, 1.0]))
    }

    /// Of the union of the boxes. At one point between voxels there is a point for each corner, edge, face and box.
    pub fn euler_characteristic(&self) -> i64 {
        let fine = FineGrid::new(self, 1);
        let sign = |at: [usize; 3]| 1 - 2 * (at.iter().sum::<usize>() % 2) as i64;
        (0..fine.len()).map(|index| fine.at(index)).filter(|&at| fine.octants(self, at) != 0).map(sign).sum()
    }
}

/// A grid with `resolution` points between neighbouring voxels. If that is odd it reaches the faces of the boxes; if
/// it is 0 it is the voxels' centres.
#[derive(Clone)]
pub struct FineGrid {
    pub size: [usize; 3],
    /// Points per voxel.
    pub steps: usize,
    /// For each axis and index, the voxels just before and just after the point.
    sides: [Vec<[usize; 2]>; 3],
}

impl FineGrid {
    pub fn new(lattice: &Lattice, resolution: usize) -> Self {
        let steps = resolution + 1;
        let sides: [Vec<_>; 3] = std::array::from_fn(|axis| match lattice.axes[axis] {
            Some(_) if steps > 1 => {
                (0..=lattice.size[axis] * steps).map(|i| [i.div_ceil(steps).wrapping_sub(1), i / steps]).collect()
            }
            _ => (0..lattice.size[axis]).map(|i| [i, i]).collect(),
        });
        Self { size: [0, 1, 2].map(|axis| sides[axis].len()), steps, sides }
    }

    #[allow(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.size.iter().product()
    }

    #[inline]
    pub fn index(&self, [x, y, z]: [usize; 3]) -> usize {
        x + self.size[0] * (y + self.size[1] * z)
    }

    #[inline]
    pub fn at(&self, index: usize) -> [usize; 3] {
        [index % self.size[0], index / self.size[0] % self.size[1], index / (self.size[0] * self.size[1])]
    }

    fn half(&self, axis: usize) -> usize {
        if self.size[axis] > 1 { self.steps / 2 } else { 0 }
    }

    pub fn coordinate(&self, axis: usize, index: usize) -> f64 {
        (index as f64 - self.half(axis) as f64) / self.steps as f64
    }

    pub fn point(&self, index: usize) -> Point {
        let at = self.at(index);
        std::array::from_fn(|axis| self.coordinate(axis, at[axis]))
    }

    pub fn centre(&self, voxel: [usize; 3]) -> usize {
        self.index(std::array::from_fn(|axis| voxel[axis] * self.steps + self.half(axis)))
    }

    /// The points of a voxel's closed box.
    pub fn in_box(&self, voxel: [usize; 3]) -> impl Iterator<Item = usize> {
        let along = move |axis: usize| voxel[axis] * self.steps..=voxel[axis] * self.steps + 2 * self.half(axis);
        along(2).flat_map(move |z| along(1).flat_map(move |y| along(0).map(move |x| self.index([x, y, z]))))
    }

    /// This grid's planes that belong to some of the lattice's.
    pub fn planes(&self, planes: Range<usize>) -> Range<usize> {
        let end = planes.end * self.steps;
        planes.start * self.steps..if end + 1 == self.size[2] && self.steps > 1 { end + 1 } else { end }
    }

    /// Which of the eight cells around a point are in the domain. Bit 1 of a cell's number says that it lies after the
    /// point on axis 0, bit 2 on axis 1, and bit 4 on axis 2.
    #[inline]
    pub fn octants(&self, lattice: &Lattice, at: [usize; 3]) -> u8 {
        let [x, y, z] = [0, 1, 2].map(|axis| self.sides[axis][at[axis]]);
        (0..8).fold(0, |bits, cell| {
            bits | u8::from(lattice.location([x[cell & 1], y[cell >> 1 & 1], z[cell >> 2]]).is_some()) << cell
        })
    }

    /// A point's share of the domain by the trapezoid rule, in voxels.
    pub fn weight(&self, lattice: &Lattice, octants: u8) -> f64 {
        f64::from(octants.count_ones()) / 8.0 / self.steps.pow(lattice.dimension() as u32) as f64
    }

    /// The points above `floor` that no neighbour exceeds. Of equal neighbours the first counts, and NaN is outside.
    pub fn local_maxima(&self, height: impl Fn(usize) -> f32, floor: f32) -> Vec<usize> {
        let is_peak = |&index: &usize| {
            let (at, own) = (self.at(index), height(index));
            let along = |axis: usize| at[axis].saturating_sub(1)..self.size[axis].min(at[axis] + 2);
            let mut around =
                along(2).flat_map(|z| along(1).flat_map(move |y| along(0).map(move |x| self.index([x, y, z]))));
            !around.any(|other| height(other) > own || (height(other) == own && other < index))
        };
        (0..self.len()).filter(|&index| height(index) > floor).filter(is_peak).collect()
    }
}
