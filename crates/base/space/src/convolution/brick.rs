//! Lattice values of many fields in a box of voxels, and their convolutions.

use std::ops::Range;

use numeric::simd::vectorised;

use super::kernel::{Kernel, Taps};
use crate::{FineGrid, Lattice, Point};

pub const BLOCK: usize = 16;

/// A value for each of sixteen fields.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Block(pub [f32; BLOCK]);

pub type Region = [Range<usize>; 3];

#[derive(Default)]
pub struct Brick {
    region: Region,
    /// Blocks per voxel.
    pub depth: usize,
    pub blocks: Vec<Block>,
}

/// The points of one row of a fine grid that lie in the domain.
pub struct FineRow<'a> {
    /// Each one's index in the grid, and its octants.
    pub points: &'a [(usize, u8)],
    /// For each point and block: the fields, and their derivatives along the three axes.
    pub values: &'a [[Block; 4]],
}

/// The first `ORDERS` derivatives of the filter over blocks that lie `stride` apart.
#[inline(always)]
fn filtered<const ORDERS: usize>(blocks: &[Block], stride: usize, taps: &Taps) -> [Block; ORDERS] {
    let mut sums = [Block::default(); ORDERS];
    for (tap, weights) in taps.weights.iter().enumerate() {
        let block = blocks[tap * stride];
        for order in 0..ORDERS {
            for lane in 0..BLOCK {
                sums[order].0[lane] += weights[order] * block.0[lane];
            }
        }
    }
    sums
}

impl Brick {
    /// Fills a region with zeros, and lists its voxels in the mask as (location, first block), by ascending location.
    pub fn clear(&mut self, lattice: &Lattice, region: Region, depth: usize) -> Vec<(u32, usize)> {
        let ([xs, ys, zs], mut listed) = (&region, Vec::new());
        let voxels = zs.clone().flat_map(|z| ys.clone().flat_map(move |y| xs.clone().map(move |x| [x, y, z])));
        voxels
            .enumerate()
            .for_each(|(cell, voxel)| listed.extend(lattice.location(voxel).map(|own| (own, cell * depth))));
        self.blocks.clear();
        self.blocks.resize(xs.len() * ys.len() * zs.len() * depth, Block::default());
        (self.region, self.depth) = (region, depth);
        listed
    }

    pub fn holds(&self, region: &Region) -> bool {
        self.region.iter().zip(region).all(|(own, other)| own.start <= other.start && other.end <= own.end)
    }

    /// Hands over some planes of a fine grid, a row at a time. The brick must hold whole planes of the lattice.
    pub fn sweep(
        &self,
        lattice: &Lattice,
        fine: &FineGrid,
        kernel: &Kernel,
        planes: Range<usize>,
        visit: &mut dyn FnMut(FineRow),
    ) {
        let taps =
            |axis: usize| Vec::from_iter((0..fine.size[axis]).map(|i| kernel.taps(axis, fine.coordinate(axis, i))));
        let (x_taps, y_taps, depth) = (taps(0), taps(1), self.depth);
        let (row, plane) = (lattice.size[0] * depth, lattice.size[0] * lattice.size[1] * depth);
        let (mut after_z, mut after_y) =
            ([(); 2].map(|()| vec![Block::default(); plane]), [(); 3].map(|()| vec![Block::default(); row]));
        let (mut points, mut values) = (Vec::new(), Vec::new());
        for z in planes {
            let z_taps = kernel.taps(2, fine.coordinate(2, z));
            let blocks = &self.blocks[(z_taps.first - self.region[2].start) * plane..];
            vectorised(
                #[inline(always)]
                || {
                    for i in 0..plane {
                        [after_z[0][i], after_z[1][i]] = filtered(&blocks[i..], plane, &z_taps);
                    }
                },
            );
            for (y, y_taps) in y_taps.iter().enumerate() {
                let start = fine.index([0, y, z]);
                points.clear();
                points.extend(
                    (0..fine.size[0]).map(|x| (start + x, fine.octants(lattice, [x, y, z]))).filter(|own| own.1 != 0),
                );
                let (Some(first), Some(last)) = (points.first(), points.last()) else { continue };
                let (first, last) = (&x_taps[first.0 - start], &x_taps[last.0 - start]);
                values.resize(points.len() * depth, [Block::default(); 4]);
                vectorised(
                    #[inline(always)]
                    || {
                        for i in first.first * depth..(last.first + last.weights.len()) * depth {
                            [after_y[0][i], after_y[1][i]] =
                                filtered(&after_z[0][y_taps.first * row + i..], row, y_taps);
                            [after_y[2][i]] = filtered(&after_z[1][y_taps.first * row + i..], row, y_taps);
                        }
                        for (&(index, _), values) in points.iter().zip(values.chunks_mut(depth)) {
                            let taps = &x_taps[index - start];
                            for (i, values) in (taps.first * depth..).zip(values) {
                                let [field, along_x] = filtered(&after_y[0][i..], depth, taps);
                                let [along_y] = filtered(&after_y[1][i..], depth, taps);
                                let [along_z] = filtered(&after_y[2][i..], depth, taps);
                                *values = [field, along_x, along_y, along_z];
                            }
                        }
                    },
                );
                visit(FineRow { points: &points, values: &values });
            }
        }
    }

    /// For each block at a point: the fields, their three first derivatives, and the second ones in the order xx, xy,
    /// xz, yy, yz, zz.
    pub fn at(&self, kernel: &Kernel, point: Point) -> Vec<[Block; 10]> {
        let (taps, depth) = ([0, 1, 2].map(|axis| kernel.taps(axis, point[axis])), self.depth);
        let (row, [x, y, z]) =
            (self.region[0].len() * depth, [0, 1, 2].map(|axis| taps[axis].first - self.region[axis].start));
        let (rows, planes) = (taps[1].weights.len(), taps[2].weights.len());
        let (mut after_x, mut after_y) =
            (vec![Block::default(); 3 * rows * depth], vec![Block::default(); 6 * planes * depth]);
        let mut all = Vec::with_capacity(depth);
        vectorised(
            #[inline(always)]
            || {
                for plane in 0..planes {
                    let blocks = &self.blocks[((z + plane) * self.region[1].len() + y) * row + x * depth..];
                    for (own, block) in (0..rows).flat_map(|own| (0..depth).map(move |block| (own, block))) {
                        let sums: [_; 3] = filtered(&blocks[own * row + block..], depth, &taps[0]);
                        after_x[3 * (own * depth + block)..][..3].copy_from_slice(&sums);
                    }
                    for block in 0..depth {
                        let [field, y, yy] = filtered(&after_x[3 * block..], 3 * depth, &taps[1]);
                        let [x, xy] = filtered(&after_x[3 * block + 1..], 3 * depth, &taps[1]);
                        let [xx] = filtered(&after_x[3 * block + 2..], 3 * depth, &taps[1]);
                        after_y[6 * (plane * depth + block)..][..6].copy_from_slice(&[field, x, y, xx, xy, yy]);
                    }
                }
                for block in 0..depth {
                    let (from, stride, taps) = (&after_y[6 * block..], 6 * depth, &taps[2]);
                    let [field, z, zz] = filtered(from, stride, taps);
                    let ([x, xz], [y, yz]) = (filtered(&from[1..], stride, taps), filtered(&from[2..], stride, taps));
                    let ([xx], [xy]) = (filtered(&from[3..], stride, taps), filtered(&from[4..], stride, taps));
                    let [yy] = filtered(&from[5..], stride, taps);
                    all.push([field, x, y, z, xx, xy, xz, yy, yz, zz]);
                }
            },
        );
        all
    }
}
