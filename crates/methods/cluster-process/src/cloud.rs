//! Normal densities at many points, or many at one, in vectors of single precision.

use std::array::from_fn;

use libm::log;
use numeric::elementary::{exp_f32, ln_f32};
use numeric::simd::vectorised;
use point_process::Point;

use crate::normal::Normal;

pub const WIDTH: usize = 16;
pub type Lane = [f32; WIDTH];
/// Where the points that fill the last lane are put.
const FAR: f32 = 1e9;

/// A weighted density: its mean, its whitener over √2, and the logarithm of its height.
type Bell = [f32; 10];

fn bell(normal: &Normal, weight: f64) -> Bell {
    let ([x, y, z], [a, b, c, d, e, f]) = (normal.mean, normal.whitener.scaled(0.5f64.sqrt()).0);
    [x, y, z, a, b, c, d, e, f, log(weight * normal.height())].map(|own| own as f32)
}

#[inline(always)]
fn exponent([mx, my, mz, a, b, c, d, e, f, ln_height]: Bell, x: f32, y: f32, z: f32) -> f32 {
    let (x, y, z) = (x - mx, y - my, z - mz);
    let (u, v, w) = (a * x, b * x + c * y, d * x + e * y + f * z);
    let exponent = ln_height - (u * u + v * v + w * w);
    // Subnormal numbers are slow.
    if exponent > -60.0 { exponent } else { -60.0 }
}

#[inline(always)]
fn total_of(lane: Lane) -> f64 {
    let half: [f32; 8] = from_fn(|i| lane[i] + lane[i + 8]);
    let quarter: [f32; 4] = from_fn(|i| half[i] + half[i + 4]);
    f64::from((quarter[0] + quarter[2]) + (quarter[1] + quarter[3]))
}

/// Points, by coordinate.
#[derive(Default)]
pub struct Cloud([Vec<f32>; 3]);

impl Cloud {
    pub fn set(&mut self, points: &[Point]) {
        for (axis, own) in self.0.iter_mut().enumerate() {
            own.clear();
            own.extend(points.iter().map(|point| point[axis] as f32));
            own.resize(points.len().next_multiple_of(WIDTH), FAR);
        }
    }

    pub fn of(points: &[Point]) -> Self {
        let mut own = Self::default();
        own.set(points);
        own
    }

    /// With the filling.
    pub fn length(&self) -> usize {
        self.0[0].len()
    }

    /// Overwrites `into` with the weighted density at each point.
    pub fn stamp(&self, normal: &Normal, weight: f64, into: &mut Vec<f32>) {
        into.resize(self.length(), 0.0);
        let (bell, [x, y, z]) = (bell(normal, weight), &self.0);
        vectorised(
            #[inline(always)]
            move || {
                for (((into, &x), &y), &z) in into.iter_mut().zip(x).zip(y).zip(z) {
                    *into = exponent(bell, x, y, z);
                }
                // Two short loops overlap their steps better than one long one.
                for own in into.iter_mut() {
                    *own = exp_f32(*own);
                }
            },
        );
    }
}

/// Adds `sign` times a stamp, and keeps rounding from taking a sum below `floor`.
pub fn add(totals: &mut [f32], stamp: &[f32], sign: f32, floor: f32) {
    vectorised(
        #[inline(always)]
        move || {
            for (total, own) in totals.iter_mut().zip(stamp) {
                let sum = *total + sign * own;
                *total = if sum > floor { sum } else { floor };
            }
        },
    );
}

pub fn sum(values: &[f32]) -> f64 {
    vectorised(
        #[inline(always)]
        move || {
            let mut sums = [0.0; WIDTH];
            for lane in values.as_chunks::<WIDTH>().0 {
                for i in 0..WIDTH {
                    sums[i] += lane[i];
                }
            }
            total_of(sums)
        },
    )
}

/// Σ ln(new / old).
pub fn ln_ratio(new: &[f32], old: &[f32], scratch: &mut Vec<f32>) -> f64 {
    scratch.resize(new.len(), 0.0);
    vectorised(
        #[inline(always)]
        || {
            for ((into, new), old) in scratch.iter_mut().zip(new).zip(old) {
                *into = ln_f32(new / old);
            }
        },
    );
    sum(scratch)
}

/// Adds to each point's owner the number of stamps that its level outlasts, and uses the levels up.
pub fn allocate(stamps: &[Vec<f32>], levels: &mut [f32], owners: &mut [u32]) {
    vectorised(
        #[inline(always)]
        move || {
            for stamp in stamps {
                for ((level, owner), own) in levels.iter_mut().zip(owners.iter_mut()).zip(stamp) {
                    *level -= own;
                    *owner += u32::from(*level > 0.0);
                }
            }
        },
    );
}

/// A sum of densities with one weight.
pub struct Mixture(Vec<[Lane; 10]>);

impl Mixture {
    pub fn new(normals: impl IntoIterator<Item = Normal>, weight: f64) -> Self {
        let bells = Vec::from_iter(normals.into_iter().map(|own| bell(&own, weight)));
        let entry =
            |own: &[Bell], i: usize, k: usize| own.get(i).map_or(if k == 9 { -99.0 } else { 0.0 }, |own| own[k]);
        Self(bells.chunks(WIDTH).map(|own| from_fn(|k| from_fn(|i| entry(own, i, k)))).collect())
    }

    pub fn at(&self, point: Point) -> f64 {
        let [x, y, z] = point.map(|own| own as f32);
        vectorised(
            #[inline(always)]
            move || {
                let mut sums = [0.0; WIDTH];
                for [mx, my, mz, a, b, c, d, e, f, height] in &self.0 {
                    for i in 0..WIDTH {
                        let bell = [mx[i], my[i], mz[i], a[i], b[i], c[i], d[i], e[i], f[i], height[i]];
                        sums[i] += exp_f32(exponent(bell, x, y, z));
                    }
                }
                total_of(sums)
            },
        )
    }
}
