//! Tissue probabilities at any point, by a quadratic B-spline through their logarithms.

use std::array::from_fn;

use job::{Array, Result, refuse};
use numeric::elementary::{exp_f32, ln_f32};
use numeric::simd::vectorised;
use serde::Deserialize;
use space::Affine;

pub const MOST_TISSUES: usize = 32;
/// Tissues are interleaved in blocks of this many, so that one vector holds a voxel.
pub(crate) const BLOCK: usize = 8;
pub(crate) type Block = [f32; BLOCK];
/// Added before the logarithm, so that no tissue is impossible anywhere.
const FLOOR: f32 = 1e-4;
/// Voxels of the outside's values on every side. A point beyond them is clamped, and has no gradient.
const MARGIN: usize = 3;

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
    padded: [usize; 3],
    logs: Vec<Block>,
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
        let (padded, width) = (shape.map(|length| length + 2 * MARGIN), tissues.next_multiple_of(BLOCK));
        let mut logs = vec![[0.0; BLOCK]; padded.iter().product::<usize>() * width / BLOCK];
        for (cell, own) in logs.as_flattened_mut().chunks_exact_mut(width).enumerate() {
            let place = [cell % padded[0], cell / padded[0] % padded[1], cell / padded[0] / padded[1]];
            let (voxel, own) = (place.map(|index| index.wrapping_sub(MARGIN)), &mut own[..tissues]);
            if if rises { place[axis] < MARGIN } else { place[axis] > last + MARGIN } {
                own.copy_from_slice(&below);
            } else if !((0..3).all(|axis| voxel[axis] < shape[axis]) && given.shares(voxel, own)) {
                own.copy_from_slice(&outside);
            }
            own.iter_mut().for_each(|share| *share = ln_f32(*share + FLOOR));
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

    pub(crate) fn blocks(&self) -> usize {
        self.tissues.div_ceil(BLOCK)
    }

    /// A value per tissue, with zeros in the spare lanes.
    pub(crate) fn in_blocks(&self, value: impl Fn(usize) -> f32) -> impl Iterator<Item = Block> {
        let lane = move |tissue: usize| if tissue < self.tissues { value(tissue) } else { 0.0 };
        (0..self.blocks()).map(move |block| from_fn(|i| lane(block * BLOCK + i)))
    }

    /// The tissues' probabilities, which sum to 1, in planes.
    pub fn priors(&self, points: &[AtlasPoint], into: &mut [f32]) {
        let (count, into) = (points.len(), &mut into[..points.len() * self.tissues]);
        vectorised(
            #[inline(always)]
            || {
                let mut logs = [[0.0; BLOCK]; MOST_TISSUES / BLOCK];
                for (i, &point) in points.iter().enumerate() {
                    let taps = self.taps(point);
                    for block in 0..self.blocks() {
                        logs[block] = self.logs_at::<false>(&taps, block)[0];
                    }
                    for (tissue, &own) in logs.as_flattened()[..self.tissues].iter().enumerate() {
                        into[tissue * count + i] = own;
                    }
                }
                for first in (0..count).step_by(256) {
                    let (mut totals, length) = ([0.0; 256], (count - first).min(256));
                    for plane in into.chunks_exact_mut(count) {
                        for (own, total) in plane[first..][..length].iter_mut().zip(&mut totals) {
                            *own = exp_f32(*own);
                            *total += *own;
                        }
                    }
                    for plane in into.chunks_exact_mut(count) {
                        for (own, total) in plane[first..][..length].iter_mut().zip(&totals) {
                            *own /= total;
                        }
                    }
                }
            },
        );
    }

    /// ln(Σ L w τ / Σ w τ) for the tissues' likelihoods L and weights w; and, if wanted, its gradient per atlas voxel.
    #[inline(always)]
    pub(crate) fn score<const SLOPE: bool>(
        &self,
        point: AtlasPoint,
        likelihoods: &[Block],
        weights: &[Block],
    ) -> (f32, [f32; 3]) {
        let taps = self.taps(point);
        let (mut priors, mut joints) = ([[0.0; BLOCK]; 4], [[0.0; BLOCK]; 4]);
        for (block, (likelihood, weight)) in likelihoods.iter().zip(weights).enumerate() {
            let logs = self.logs_at::<SLOPE>(&taps, block);
            let (mut prior, mut joint) = ([0.0; BLOCK], [0.0; BLOCK]);
            for lane in 0..BLOCK {
                prior[lane] = weight[lane] * exp_f32(logs[0][lane]);
                joint[lane] = prior[lane] * likelihood[lane];
            }
            for order in 0..if SLOPE { 4 } else { 1 } {
                let factors = if order == 0 { [1.0; BLOCK] } else { logs[order] };
                for lane in 0..BLOCK {
                    priors[order][lane] += prior[lane] * factors[lane];
                    joints[order][lane] += joint[lane] * factors[lane];
                }
            }
        }
        let (prior, joint) = (total(priors[0]), total(joints[0]) + 1e-30);
        let slope =
            |order: usize| if SLOPE { total(joints[order]) / joint - total(priors[order]) / prior } else { 0.0 };
        (ln_f32(joint / prior), [slope(1), slope(2), slope(3)])
    }

    #[inline(always)]
    fn taps(&self, point: AtlasPoint) -> Taps {
        let mut taps = Taps { first: 0, weights: [[0.0; 3]; 3], slopes: [[0.0; 3]; 3] };
        for axis in [2, 1, 0] {
            // In this order, so that NaN is clamped too.
            let place = (point[axis] + MARGIN as f32).min((self.padded[axis] - 2) as f32).max(1.0);
            let centre = (place + 0.5) as u32;
            let (offset, before, after) =
                (place - centre as f32, centre as f32 + 0.5 - place, place + 0.5 - centre as f32);
            taps.first = taps.first * self.padded[axis] + centre as usize - 1;
            taps.weights[axis] = [0.5 * before * before, 0.75 - offset * offset, 0.5 * after * after];
            taps.slopes[axis] = [-before, -2.0 * offset, after];
        }
        taps
    }

    /// The value, and the derivatives along x, y and z.
    #[inline(always)]
    fn logs_at<const SLOPE: bool>(&self, Taps { first, weights, slopes }: &Taps, block: usize) -> [Block; 4] {
        let (mut whole, blocks) = ([[0.0; BLOCK]; 4], self.blocks());
        for z in 0..3 {
            let mut plane = [[0.0; BLOCK]; 3];
            for y in 0..3 {
                let row =
                    &self.logs[(first + (y + z * self.padded[1]) * self.padded[0]) * blocks + block..][..=2 * blocks];
                let own = [&row[0], &row[blocks], &row[2 * blocks]];
                let value = mixed(own, weights[0]);
                add(&mut plane[0], weights[1][y], &value);
                if SLOPE {
                    add(&mut plane[1], weights[1][y], &mixed(own, slopes[0]));
                    add(&mut plane[2], slopes[1][y], &value);
                }
            }
            for order in 0..if SLOPE { 3 } else { 1 } {
                add(&mut whole[order], weights[2][z], &plane[order]);
            }
            if SLOPE {
                add(&mut whole[3], slopes[2][z], &plane[0]);
            }
        }
        whole
    }
}

/// The 27 voxels around a point: the first, and each axis's weights with their derivatives.
struct Taps {
    first: usize,
    weights: [[f32; 3]; 3],
    slopes: [[f32; 3]; 3],
}

#[inline(always)]
fn mixed([a, b, c]: [&Block; 3], weights: [f32; 3]) -> Block {
    let mut sum = [0.0; BLOCK];
    for lane in 0..BLOCK {
        sum[lane] = weights[0] * a[lane] + weights[1] * b[lane] + weights[2] * c[lane];
    }
    sum
}

#[inline(always)]
fn add(sum: &mut Block, weight: f32, term: &Block) {
    for lane in 0..BLOCK {
        sum[lane] += weight * term[lane];
    }
}

#[inline(always)]
fn total([a, b, c, d, e, f, g, h]: Block) -> f32 {
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}
