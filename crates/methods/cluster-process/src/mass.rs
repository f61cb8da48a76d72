//! The mass of a normal law inside the mask, Φ, from fixed sets of points, so that it is the same at every call.

use std::array::from_fn;

use libm::log;
use numeric::distribution::z_of_ln_p;
use numeric::simd::vectorised;
use point_process::{Point, Window};
use space::Affine;

use crate::normal::{Normal, squared};
use crate::priors::Model;

const BLOCK: usize = 64;
/// The rough rule errs by less than this.
pub const ROUGH_ERROR: f64 = 0.08;

/// Standard normal points, the nearest to 0 first.
struct Rule {
    blocks: Vec<[[f32; BLOCK]; 3]>,
    /// The squared radius of each block's last point.
    reaches: Vec<f64>,
}

impl Rule {
    /// The first two coordinates of Sobol's sequence beside an even grid, which is the best net in three dimensions.
    fn new(bits: u32) -> Self {
        let count = 1u32 << bits;
        let quantiles = Vec::from_iter((0..count).map(|i| z_of_ln_p(log((f64::from(i) + 0.5) / f64::from(count)))));
        let mut points = Vec::from_iter((0..count).map(|i| {
            let (mut second, mut direction) = (0, count >> 1);
            for bit in 0..bits {
                second ^= direction * (i >> bit & 1);
                direction ^= direction >> 1;
            }
            // A digital shift keeps the net, and takes its first point out of the corner.
            let shifted = [i, (i.reverse_bits() >> (32 - bits)) ^ (count / 3), second ^ (count / 5 * 3)];
            shifted.map(|own| quantiles[own as usize])
        }));
        points.sort_by(|a, b| squared(*a).total_cmp(&squared(*b)));
        Self {
            blocks: points.chunks(BLOCK).map(|own| from_fn(|axis| from_fn(|i| own[i][axis] as f32))).collect(),
            reaches: points.chunks(BLOCK).map(|own| squared(own[BLOCK - 1])).collect(),
        }
    }
}

pub struct Masses {
    /// Of the mask's box with a border of one voxel.
    shape: [usize; 3],
    to_indices: Affine,
    inside: Vec<u8>,
    /// The squared distance, in voxels, from any part of a voxel to the outside; at most 255.
    depths: Vec<u8>,
    /// Of 256, 512, … 4,096 points.
    rules: [Rule; 5],
}

fn depths_of(inside: &[u8], shape: [usize; 3]) -> Vec<u8> {
    let mut depths = Vec::from_iter(inside.iter().map(|own| own * u8::MAX));
    for stride in [1, shape[0], shape[0] * shape[1]] {
        let before = depths.clone();
        // A step that wraps into another row has passed the border, which is nearer.
        for (gap, step) in
            (0..16u8).map(|gap| (gap, (usize::from(gap) + 1) * stride)).filter(|own| own.1 < before.len())
        {
            let lower = |(own, other): (&mut u8, &u8)| *own = other.saturating_add(gap * gap).min(*own);
            depths.iter_mut().zip(&before[step..]).for_each(lower);
            depths[step..].iter_mut().zip(&before).for_each(lower);
        }
    }
    depths
}

impl Masses {
    pub fn new(window: &Window) -> Self {
        let grid = &window.brain.grid;
        let shape = grid.shape.map(|own| own + 2);
        let mut inside = vec![0; shape.iter().product()];
        for [x, y, z] in (0..window.brain.size()).map(|location| grid.indices(location)) {
            inside[x + 1 + shape[0] * (y + 1 + shape[1] * (z + 1))] = 1;
        }
        let (to_indices, depths) = (Affine::shift([1.0; 3]).after(&window.brain.inverse), depths_of(&inside, shape));
        Self { shape, to_indices, inside, depths, rules: from_fn(|i| Rule::new(8 + i as u32)) }
    }

    /// The voxel of a point, or the nearest of the border.
    #[inline]
    fn voxel(&self, indices: Point) -> usize {
        let [x, y, z] = from_fn(|i| ((indices[i] + 0.5) as u32 as usize).min(self.shape[i] - 1));
        x + self.shape[0] * (y + self.shape[1] * z)
    }

    /// As `Window::locate` says, but quicker.
    #[inline]
    pub fn contains(&self, point: Point) -> bool {
        self.inside[self.voxel(self.to_indices.apply(point))] > 0
    }

    /// From 256 points: enough for a study centre, whose few foci multiply the error.
    pub fn rough(&self, normal: &Normal) -> f64 {
        self.by(&self.rules[0], normal)
    }

    /// From 4,096 points.
    pub fn fine(&self, normal: &Normal) -> f64 {
        self.by(&self.rules[4], normal)
    }

    /// Of a population centre. Its size multiplies the error, so a small one needs fewer points.
    pub fn of_cluster(&self, normal: &Normal, model: &Model) -> f64 {
        match [6.0, 12.0, 24.0].iter().position(|&most| model.size < most && model.size_shape.is_none()) {
            Some(rule) => self.by(&self.rules[1 + rule], normal),
            None => self.fine(normal),
        }
    }

    fn by(&self, rule: &Rule, normal: &Normal) -> f64 {
        let ([a, b, c, d, e, f], centre) = (normal.root.0, self.to_indices.apply(normal.mean));
        let rows: [[f64; 3]; 3] = from_fn(|i| {
            let [x, y, z, _] = self.to_indices.0[i];
            [x * a + y * b + z * d, y * c + z * e, z * f]
        });
        // Gershgorin's bound on the largest variance says which points cannot reach the outside.
        let covariance = |i: usize, j: usize| (0..3).map(|k| rows[i][k] * rows[j][k]).sum::<f64>().abs();
        let widest = (0..3).map(|i| (0..3).map(|j| covariance(i, j)).sum()).fold(0.0, f64::max);
        let depth = f64::from(self.depths[self.voxel(centre)]);
        let safe = rule.reaches.partition_point(|reach| reach * widest < depth);
        let rows = from_fn(|i| [rows[i][0], rows[i][1], rows[i][2], centre[i]].map(|own| own as f32));
        (safe * BLOCK + self.count_inside(&rule.blocks[safe..], rows)) as f64 / (rule.blocks.len() * BLOCK) as f64
    }

    fn count_inside(&self, blocks: &[[[f32; BLOCK]; 3]], rows: [[f32; 4]; 3]) -> usize {
        /// Adding this rounds to a whole number, which then stands in the low bits.
        const ROUNDER: f32 = (1u32 << 23) as f32;
        let (ends, [width, length, _]) = (self.shape.map(|own| (own - 1) as f32), self.shape.map(|own| own as u32));
        let inside = &self.inside[..];
        vectorised(
            #[inline(always)]
            move || {
                let mut count = 0;
                for [x, y, z] in blocks {
                    let mut voxels = [0u32; BLOCK];
                    for i in 0..BLOCK {
                        let index = |axis: usize| {
                            let [a, b, c, shift] = rows[axis];
                            let at = a * x[i] + b * y[i] + c * z[i] + shift;
                            let at = if at > 0.0 { at } else { 0.0 };
                            (if at < ends[axis] { at } else { ends[axis] } + ROUNDER).to_bits() & 0x7f_ffff
                        };
                        voxels[i] = index(0) + width * (index(1) + length * index(2));
                    }
                    count += voxels.iter().map(|&voxel| usize::from(inside[voxel as usize])).sum::<usize>();
                }
                count
            },
        )
    }
}
