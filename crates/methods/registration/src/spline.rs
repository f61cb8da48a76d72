//! The atlas at any point, by a quadratic B-spline through its logarithms. A vector holds a block of tissues.

use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use numeric::elementary::{exp_f32, ln_f32};
use numeric::simd::vectorised;

use crate::atlas::{Atlas, AtlasPoint, BLOCK, Block, MARGIN};

/// Points that go through each step together, so that every step is a plain vector loop.
const BATCH: usize = 64;

/// For each point of a batch: the first of its 27 voxels, and its offset from the middle one along each axis.
struct Taps {
    first: [u32; BATCH],
    offsets: [[f32; BATCH]; 3],
}

/// The logarithms of a block of tissues, and then their derivatives along x, y and z; each in planes over a batch.
type Planes = [[[f32; BATCH]; BLOCK]; 4];

/// Of a batch of points.
pub(crate) struct Scores {
    /// The sum of ln(Σ L w τ / Σ w τ), for the tissues' likelihoods L and weights w.
    pub sum: f64,
    /// Each term's gradient per atlas voxel.
    pub slopes: Vec<[f32; 3]>,
}

impl Atlas {
    /// The tissues' probabilities, which sum to 1, in planes.
    pub fn priors(&self, points: &[AtlasPoint], into: &mut [f32]) {
        let (count, mut logs) = (points.len(), [[[0.0; BATCH]; BLOCK]; 4]);
        let into = &mut into[..count * self.tissues];
        for (first, batch) in (0..).step_by(BATCH).zip(points.chunks(BATCH)) {
            let (taps, mut totals) = (self.taps(batch), [0.0; BATCH]);
            for (block, planes) in into.chunks_mut(BLOCK * count).enumerate() {
                dispatch!(Level::new(), simd => self.interpolate::<_, false>(simd, &taps, block, &mut logs));
                vectorised(
                    #[inline(always)]
                    || {
                        for (plane, logs) in planes.chunks_exact_mut(count).zip(&logs[0]) {
                            for ((own, total), &log) in plane[first..].iter_mut().zip(&mut totals).zip(logs) {
                                *own = exp_f32(log);
                                *total += *own;
                            }
                        }
                    },
                );
            }
            for plane in into.chunks_exact_mut(count) {
                plane[first..].iter_mut().zip(&totals).for_each(|(own, total)| *own /= total);
            }
        }
    }

    /// `likelihoods(tissue, first, into)` fills in a tissue's for the points from `first` on. Slopes come only if wanted.
    pub(crate) fn scores<const SLOPE: bool>(
        &self,
        points: &[AtlasPoint],
        weights: &[f64],
        likelihoods: impl Fn(usize, usize, &mut [f32]),
    ) -> Scores {
        let (mut logs, mut own) = ([[[0.0; BATCH]; BLOCK]; 4], [0.0; BATCH]);
        let mut scores = Scores { sum: 0.0, slopes: Vec::with_capacity(if SLOPE { points.len() } else { 0 }) };
        for (first, batch) in (0..).step_by(BATCH).zip(points.chunks(BATCH)) {
            let (taps, mut sums) = (self.taps(batch), [[[0.0; BATCH]; 4]; 2]);
            for (tissue, &weight) in weights.iter().enumerate() {
                if tissue % BLOCK == 0 {
                    dispatch!(Level::new(), simd => self.interpolate::<_, SLOPE>(simd, &taps, tissue / BLOCK, &mut logs));
                }
                likelihoods(tissue, first, &mut own[..batch.len()]);
                vectorised(
                    #[inline(always)]
                    || accumulate::<SLOPE>(&logs, tissue % BLOCK, weight as f32, &own, &mut sums),
                );
            }
            let [values, x, y, z] = vectorised(
                #[inline(always)]
                || ratios::<SLOPE>(&sums),
            );
            scores.sum += values[..batch.len()].iter().map(|&own| f64::from(own)).sum::<f64>();
            if SLOPE {
                scores.slopes.extend((0..batch.len()).map(|i| [x[i], y[i], z[i]]));
            }
        }
        scores
    }

    fn taps(&self, points: &[AtlasPoint]) -> Taps {
        let mut taps = Taps { first: [0; BATCH], offsets: [[0.0; BATCH]; 3] };
        for axis in [2, 1, 0] {
            let (length, last) = (self.padded[axis] as u32, (self.padded[axis] - 2) as f32);
            for ((first, offset), point) in taps.first.iter_mut().zip(&mut taps.offsets[axis]).zip(points) {
                // Written so that NaN is clamped too.
                let place = point[axis] + MARGIN as f32;
                let place = if place > 1.0 { place } else { 1.0 };
                let place = if place < last { place } else { last };
                // Adding 2²³ rounds, and leaves the whole number in the low bits.
                let rounded = place + 8_388_608.0;
                *first = *first * length + (rounded.to_bits() & 0x7f_ffff) - 1;
                *offset = place - (rounded - 8_388_608.0);
            }
        }
        taps
    }

    #[inline(always)]
    fn interpolate<S: Simd, const SLOPE: bool>(&self, simd: S, taps: &Taps, block: usize, into: &mut Planes) {
        let (zero, [nx, ny, nz]) = (f32x8::splat(simd, 0.0), self.padded);
        let logs = &self.logs[block * nx * ny * nz..];
        for i in 0..BATCH {
            let (along_x, along_y, along_z) =
                (weights(taps.offsets[0][i]), weights(taps.offsets[1][i]), weights(taps.offsets[2][i]));
            let mut whole = [zero; 4];
            for z in 0..3 {
                let mut plane = [zero; 3];
                for y in 0..3 {
                    let row = &logs[taps.first[i] as usize + (y + z * ny) * nx..][..3];
                    let value = mixed(simd, row, along_x[0]);
                    plane[0] = value.mul_add(along_y[0][y], plane[0]);
                    if SLOPE {
                        plane[1] = mixed(simd, row, along_x[1]).mul_add(along_y[0][y], plane[1]);
                        plane[2] = value.mul_add(along_y[1][y], plane[2]);
                    }
                }
                whole[0] = plane[0].mul_add(along_z[0][z], whole[0]);
                if SLOPE {
                    whole[1] = plane[1].mul_add(along_z[0][z], whole[1]);
                    whole[2] = plane[2].mul_add(along_z[0][z], whole[2]);
                    whole[3] = plane[0].mul_add(along_z[1][z], whole[3]);
                }
            }
            for order in 0..if SLOPE { 4 } else { 1 } {
                let own = whole[order].to_array();
                for lane in 0..BLOCK {
                    into[order][lane][i] = own[lane];
                }
            }
        }
    }
}

/// The three voxels' weights, and their derivatives.
#[inline(always)]
fn weights(offset: f32) -> [[f32; 3]; 2] {
    let (before, after) = (0.5 - offset, 0.5 + offset);
    [[0.5 * before * before, 0.75 - offset * offset, 0.5 * after * after], [-before, -2.0 * offset, after]]
}

#[inline(always)]
fn mixed<S: Simd>(simd: S, row: &[Block], weights: [f32; 3]) -> f32x8<S> {
    let first = f32x8::from_slice(simd, &row[0]) * weights[0];
    f32x8::from_slice(simd, &row[2]).mul_add(weights[2], f32x8::from_slice(simd, &row[1]).mul_add(weights[1], first))
}

/// Adds a tissue to the sums of the priors and of the joint probabilities, and to their derivatives.
#[inline(always)]
fn accumulate<const SLOPE: bool>(
    logs: &Planes,
    lane: usize,
    weight: f32,
    likelihoods: &[f32; BATCH],
    [priors, joints]: &mut [[[f32; BATCH]; 4]; 2],
) {
    for i in 0..BATCH {
        let prior = weight * exp_f32(logs[0][lane][i]);
        // A product below the normal range would be slow.
        let joint = prior * if likelihoods[i] > 1e-20 { likelihoods[i] } else { 1e-20 };
        priors[0][i] += prior;
        joints[0][i] += joint;
        for order in 1..if SLOPE { 4 } else { 1 } {
            priors[order][i] += prior * logs[order][lane][i];
            joints[order][i] += joint * logs[order][lane][i];
        }
    }
}

#[inline(always)]
fn ratios<const SLOPE: bool>([priors, joints]: &[[[f32; BATCH]; 4]; 2]) -> [[f32; BATCH]; 4] {
    let mut all = [[0.0; BATCH]; 4];
    for i in 0..BATCH {
        all[0][i] = ln_f32(joints[0][i] / priors[0][i]);
        for order in 1..if SLOPE { 4 } else { 1 } {
            all[order][i] = joints[order][i] / joints[0][i] - priors[order][i] / priors[0][i];
        }
    }
    all
}
