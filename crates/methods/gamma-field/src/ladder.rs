//! K, a kernel's mass inside the window, tabulated at the voxels' corners for a ladder of standard deviations.

use std::array::from_fn;

use job::{Result, Watch};
use libm::{exp, log};
use numeric::simd::vectorised;
use point_process::Point;

use crate::blur::{Ticks, masses_in};
use crate::frame::Frame;

const RUNGS: usize = 16;
const STRATA: usize = 64;
const WHOLE: f32 = u16::MAX as f32;

/// K at one place, for each rung.
pub type Profile = [f32; RUNGS];

/// The weights that give K at one standard deviation, or its slope.
#[derive(Clone, Copy)]
pub struct Rung {
    first: usize,
    weights: [f32; 4],
}

impl Rung {
    #[inline(always)]
    pub fn of(&self, profile: &Profile) -> f64 {
        let ([a, b, c, d], near) = (self.weights, &profile[self.first..self.first + 4]);
        f64::from((a * near[0] + b * near[1]) + (c * near[2] + d * near[3]))
    }
}

/// Aligned, so that it lies in one cache line.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Corner([u16; RUNGS]);

pub struct Ladder {
    least: f64,
    /// Between the rungs' logarithms.
    step: f64,
    /// The last voxel along each axis, and the voxels in a unit of length.
    last: [usize; 3],
    density: [f64; 3],
    strides: [usize; 3],
    corners: Vec<Corner>,
    /// For means over the window: voxels of like depth, with their share and their mean profile.
    pub strata: Vec<(f64, Profile)>,
}

/// Lagrange's weights for the nodes 0 to 3.
fn cubic(t: f64) -> [f64; 4] {
    let [a, b, c, d] = [t, t - 1.0, t - 2.0, t - 3.0];
    [-b * c * d / 6.0, a * c * d / 2.0, -a * b * d / 2.0, a * b * c / 6.0]
}

impl Ladder {
    pub fn bytes(frame: &Frame) -> f64 {
        frame.shape.iter().map(|&length| length as f64 + 1.0).product::<f64>() * (2 * RUNGS + 8) as f64
    }

    pub fn new(frame: &Frame, [least, most]: [f64; 2], watch: &Watch) -> Result<Self> {
        let (step, [nx, ny, nz]) =
            ((log(most / least) / (RUNGS - 1) as f64).max(0.01), from_fn(|axis| Ticks::corners(frame, axis).count));
        let mut corners = vec![Corner([0; RUNGS]); nx * ny * nz];
        for rung in 0..RUNGS {
            watch.check()?;
            let masses = masses_in(frame, 0..frame.size(), least * exp(step * rung as f64), Ticks::corners);
            corners.iter_mut().zip(masses).for_each(|(own, mass)| own.0[rung] = (mass * WHOLE + 0.5) as u16);
        }
        let mut own = Self {
            least,
            step,
            last: frame.shape.map(|length| length - 1),
            density: frame.spacing.map(f64::recip),
            strides: from_fn(|axis| if frame.spans(axis) { [1, nx, nx * ny][axis] } else { 0 }),
            corners,
            strata: Vec::new(),
        };
        own.strata = own.stratified(frame);
        Ok(own)
    }

    fn stratified(&self, frame: &Frame) -> Vec<(f64, Profile)> {
        let profile = |location: usize| {
            let at = frame.window.brain.grid.indices(location);
            self.profile(from_fn(|axis| Ticks::centres(frame, axis).at(at[axis])))
        };
        let mut depths = Vec::from_iter((0..frame.size()).map(|own| (profile(own).iter().sum::<f32>(), own)));
        depths.sort_by(|a, b| a.0.total_cmp(&b.0));
        let stratum = |members: &[(f32, usize)]| {
            let mut sums = [0.0; RUNGS];
            for &(_, location) in members {
                sums.iter_mut().zip(profile(location)).for_each(|(sum, mass)| *sum += f64::from(mass));
            }
            (members.len() as f64 / frame.size() as f64, sums.map(|sum| (sum / members.len() as f64) as f32))
        };
        depths.chunks(frame.size().div_ceil(STRATA)).map(stratum).collect()
    }

    /// Linear between the corners of the point's voxel. Outside the window's box it means nothing.
    #[inline]
    pub fn profile(&self, point: Point) -> Profile {
        let (mut first, mut shares) = (0, [[0.0; 2]; 3]);
        for axis in 0..3 {
            let place = point[axis] * self.density[axis];
            let voxel = (place as usize).min(self.last[axis]);
            let share = (place - voxel as f64) as f32;
            (first, shares[axis]) = (first + voxel * self.strides[axis], [1.0 - share, share]);
        }
        let ([dx, dy, dz], [x, y, z]) = (self.strides, shares);
        // All are fetched before any is used, so that their cache misses overlap.
        let corners = [0, dx, dy, dx + dy, dz, dx + dz, dy + dz, dx + dy + dz].map(|step| self.corners[first + step].0);
        let weights: [f32; 8] = from_fn(|i| x[i & 1] * y[i >> 1 & 1] * z[i >> 2] * (1.0 / WHOLE));
        vectorised(
            #[inline(always)]
            move || {
                let mut sums = [0.0; RUNGS];
                for (masses, weight) in corners.iter().zip(weights) {
                    for rung in 0..RUNGS {
                        sums[rung] += weight * f32::from(masses[rung]);
                    }
                }
                sums
            },
        )
    }

    fn place(&self, sd: f64) -> (usize, f64) {
        let place = log(sd / self.least) / self.step;
        let first = ((place - 1.0) as usize).min(RUNGS - 4);
        (first, place - first as f64)
    }

    pub fn rung(&self, sd: f64) -> Rung {
        let (first, t) = self.place(sd);
        Rung { first, weights: cubic(t).map(|own| own as f32) }
    }

    /// In the logarithm of the standard deviation.
    pub fn slope(&self, sd: f64) -> Rung {
        let (first, t) = self.place(sd);
        let (above, below) = (cubic(t + 0.005), cubic(t - 0.005));
        Rung { first, weights: from_fn(|i| ((above[i] - below[i]) / (0.01 * self.step)) as f32) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blur::interval_mass;

    #[test]
    fn a_box_has_a_product_of_normal_masses() {
        let random = &mut job::quick_stream(0, 0);
        for shape in [[30, 24, 20], [40, 1, 30]] {
            let frame = Frame::of_box(shape, 2.0);
            let ladder = Ladder::new(&frame, [2.0, 45.0], &Watch::default()).unwrap();
            for sd in [2.0, 3.1, 6.5, 17.0, 45.0] {
                let (mut sum, rung) = (0.0, ladder.rung(sd));
                for point in (0..20_000).map(|_| frame.uniform(random)) {
                    let along = |axis| interval_mass(point[axis] - frame.side(axis) / 2.0, frame.side(axis), sd);
                    let exact: f64 = frame.axes().map(along).product();
                    // Linear interpolation errs by h² K″ / 8 along each axis, and K″ is at most 0.25 / σ².
                    assert!((rung.of(&ladder.profile(point)) - exact).abs() < 0.375 / (sd * sd) + 2e-4);
                    sum += exact;
                }
                let mean: f64 = ladder.strata.iter().map(|(share, profile)| share * rung.of(profile)).sum();
                assert!((mean - sum / 20_000.0).abs() < 0.06 / (sd * sd) + 0.004, "{sd}");
            }
        }
    }
}
