//! A local tissue correlation map, carried onto the scan by the warp. It stays sparse, and on the atlas's grid.

use std::array::from_fn;

use atlas::{LocalTcm, Pair};
use numeric::Matrix;
use numeric::elementary::ln_f32;
use registration::AtlasPoint;
use space::Affine;

use crate::board::in_steps;
use crate::run::{Run, WIDTH, ZEROS, add};

const LOG_STEP: f32 = -1.0 / 4096.0;
const OFF_THE_MAP: u32 = u32::MAX;

pub struct LocalField {
    map: LocalTcm,
    /// For each entry, ln P(first | second) and ln P(second | first), in multiples of `LOG_STEP`.
    conditionals: Vec<[u16; 2]>,
    shape: [usize; 3],
    /// The map's voxel for each of the scan's.
    cells: Vec<u32>,
    /// For each axis of the scan, the map's nearest axis, and whether the two run the same way.
    axes: [(usize, bool); 3],
    log_floor: f32,
    /// J where the map does not reach.
    beyond: Matrix,
    is_symmetric: bool,
}

/// The voxel of a grid that holds a point.
pub fn cell(shape: [usize; 3], point: AtlasPoint) -> u32 {
    if !(0..3).all(|axis| point[axis] >= -0.5 && point[axis] + 0.5 < shape[axis] as f32) {
        return OFF_THE_MAP;
    }
    let [x, y, z] = point.map(|own| (own + 0.5) as usize);
    (x + shape[0] * (y + shape[1] * z)) as u32
}

fn nearest_axes(to_map: &Affine) -> [(usize, bool); 3] {
    let agreement = |order: &[usize; 3]| (0..3).map(|axis| to_map.0[order[axis]][axis].abs()).product::<f64>();
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    let order = orders.into_iter().max_by(|a, b| agreement(a).total_cmp(&agreement(b))).unwrap_or([0, 1, 2]);
    from_fn(|axis| (order[axis], to_map.0[order[axis]][axis] > 0.0))
}

fn conditionals(map: &LocalTcm) -> Vec<[u16; 2]> {
    let (mut all, mut totals) = (Vec::with_capacity(map.entries.len()), [[[0.0; 2]; Pair::MOST_TISSUES]; 3]);
    for pairs in (0..map.commonest.len()).map(|voxel| map.pairs(voxel)) {
        for Pair { axis, first, second, .. } in pairs.clone() {
            (totals[axis][second][0], totals[axis][first][1]) = (0.0, 0.0);
        }
        for Pair { axis, first, second, count } in pairs.clone() {
            totals[axis][second][0] += count as f32;
            totals[axis][first][1] += count as f32;
        }
        all.extend(pairs.map(|Pair { axis, first, second, count }| {
            [totals[axis][second][0], totals[axis][first][1]]
                .map(|total| in_steps(ln_f32(count as f32 / total), LOG_STEP))
        }));
    }
    all
}

impl LocalField {
    /// `to_map` takes the scan's voxels to the map's, without the displacements.
    pub fn new(
        map: &LocalTcm,
        shape: [usize; 3],
        cells: Vec<u32>,
        to_map: &Affine,
        floor: f64,
        beyond: Matrix,
        is_symmetric: bool,
    ) -> Self {
        let (conditionals, axes, log_floor) = (conditionals(map), nearest_axes(to_map), libm::log(floor) as f32);
        Self { map: map.clone(), conditionals, shape, cells, axes, log_floor, beyond, is_symmetric }
    }

    pub fn set_floor(&mut self, floor: f64, beyond: Matrix) {
        (self.log_floor, self.beyond) = (libm::log(floor) as f32, beyond);
    }

    /// Adds to the field of the run that starts at a voxel. The neighbours come before and after it along x, y and z.
    /// `first_slice` is where the board begins in the scan.
    pub fn add(
        &self,
        [x, y, z]: [usize; 3],
        first_slice: usize,
        six: [&[Run]; 6],
        weights: [f32; 3],
        field: &mut [Run],
    ) {
        let ([nx, ny, _], z) = (self.shape, z + first_slice);
        let strides = [1, nx, nx * ny];
        for (lane, x) in (x..nx).step_by(2).take(WIDTH).enumerate() {
            let (voxel, at) = ([x, y, z], x + nx * (y + ny * z));
            for (side, theirs) in six.iter().enumerate() {
                let (axis, is_after) = (side / 2, side % 2 == 1);
                if voxel[axis] == if is_after { self.shape[axis] - 1 } else { 0 } {
                    continue;
                }
                // An edge is listed under the voxel that comes first along the map's axis.
                let (is_first, other) =
                    (is_after == self.axes[axis].1, if is_after { at + strides[axis] } else { at - strides[axis] });
                let cell = self.cells[if is_first { at } else { other }];
                self.add_edge(cell, self.axes[axis].0, is_first, |ours, their_tissue, above_floor| {
                    field[ours][lane] += weights[axis] * above_floor * theirs[their_tissue][lane];
                });
            }
        }
        for (side, theirs) in six.iter().enumerate() {
            let mut whole = ZEROS;
            theirs.iter().for_each(|own| add(&mut whole, 1.0, own));
            field.iter_mut().for_each(|own| add(own, weights[side / 2] * self.log_floor, &whole));
        }
    }

    /// Calls `term` with our tissue, the neighbour's, and J less the floor, for each pair that was ever seen.
    #[inline(always)]
    fn add_edge(&self, cell: u32, axis: usize, is_first: bool, mut term: impl FnMut(usize, usize, f32)) {
        if cell == OFF_THE_MAP {
            for (ours, row) in self.beyond.each_row().enumerate() {
                row.iter().enumerate().for_each(|(theirs, &own)| term(ours, theirs, own as f32 - self.log_floor));
            }
            return;
        }
        if let Some(tissue) = self.map.agreed(cell as usize) {
            return term(tissue, tissue, -self.log_floor);
        }
        let conditionals = &self.conditionals[self.map.starts[cell as usize] as usize..];
        for (pair, logs) in self.map.pairs(cell as usize).zip(conditionals).filter(|(pair, _)| pair.axis == axis) {
            let logs = logs.map(|own| LOG_STEP * f32::from(own));
            let log = if self.is_symmetric { 0.5 * (logs[0] + logs[1]) } else { logs[usize::from(!is_first)] };
            let (ours, theirs) = if is_first { (pair.first, pair.second) } else { (pair.second, pair.first) };
            term(ours, theirs, (log - self.log_floor).max(0.0));
        }
    }
}
