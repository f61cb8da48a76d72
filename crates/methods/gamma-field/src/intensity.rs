//! A sum of kernels, and its expected foci in each voxel.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use numeric::elementary::exp_f32;
use numeric::simd::vectorised;
use point_process::Point;

use crate::blur::{Band, REACH, Ticks, blurred, interval_mass};
use crate::frame::Frame;

/// The spacing of the coarse grid, in standard deviations. Its error is 2 exp(−π² / 2h²), about 10⁻⁴.
const COARSE: f64 = 0.7;
/// No stamp is wider.
const TAPS: usize = 16;
/// Lighter kernels, in foci, are not drawn.
const NEGLIGIBLE: f64 = 1e-10;

#[derive(Clone)]
pub struct Intensity {
    pub sd: f64,
    /// Each kernel's centre and mass.
    pub atoms: Vec<(Point, f64)>,
    /// The foci that are spread evenly over the window.
    pub background: f64,
}

/// How kernels are stamped along one axis. A wide one is the convolution of two of half its variance: the first is
/// stamped on a coarse grid, and the second takes all stamps from there to the voxels at once.
enum Stamp {
    Flat,
    Voxels(Ticks, f64),
    Coarse(Ticks, f64),
}

impl Stamp {
    fn new(frame: &Frame, axis: usize, sd: f64) -> Self {
        let (step, half) = (COARSE * sd, FRAC_1_SQRT_2 * sd);
        if !frame.spans(axis) {
            Self::Flat
        } else if step <= frame.spacing[axis] {
            Self::Voxels(Ticks::centres(frame, axis), sd)
        } else {
            let count = ((frame.side(axis) + 2.0 * REACH * half) / step) as usize + 1;
            Self::Coarse(Ticks { first: -REACH * half, step, count }, half)
        }
    }

    fn length(&self) -> usize {
        match self {
            Self::Flat => 1,
            Self::Voxels(ticks, _) | Self::Coarse(ticks, _) => ticks.count,
        }
    }

    /// The first tick, their number, and their weights, which are 0 from there on.
    #[inline(always)]
    fn at(&self, centre: f64) -> (usize, usize, [f32; TAPS]) {
        let mut weights = [0.0; TAPS];
        let near = match *self {
            Self::Flat => {
                weights[0] = 1.0;
                0..1
            }
            Self::Voxels(ticks, sd) => {
                let near = ticks.within(centre, REACH * sd + ticks.step / 2.0);
                for (weight, tick) in weights.iter_mut().zip(near.clone()) {
                    *weight = interval_mass(ticks.at(tick) - centre, ticks.step, sd) as f32;
                }
                near
            }
            Self::Coarse(ticks, sd) => {
                let near = ticks.within(centre, REACH * sd);
                let (first, step) = (((ticks.at(near.start) - centre) / sd) as f32, (ticks.step / sd) as f32);
                for tap in 0..TAPS {
                    let z = first + tap as f32 * step;
                    let weight = step / TAU.sqrt() as f32 * exp_f32(-0.5 * (z * z).min(60.0));
                    weights[tap] = if tap < near.len() { weight } else { 0.0 };
                }
                near
            }
        };
        (near.start, near.len().min(TAPS), weights)
    }
}

impl Intensity {
    /// Adds its expected foci to each of the window's voxels.
    pub fn add_to(&self, frame: &Frame, into: &mut [f32]) {
        let stamps: [Stamp; 3] = from_fn(|axis| Stamp::new(frame, axis, self.sd));
        let [nx, ny, nz] = from_fn(|axis| stamps[axis].length());
        let mut grid = vec![0.0f32; nx * ny * nz + TAPS];
        vectorised(
            #[inline(always)]
            || {
                for &([x, y, z], mass) in self.atoms.iter().filter(|own| own.1 > NEGLIGIBLE) {
                    let ((x, _, row), (y, rows, down), (z, planes, deep)) =
                        (stamps[0].at(x), stamps[1].at(y), stamps[2].at(z));
                    for j in 0..rows {
                        for k in 0..planes {
                            let (scale, start) = (mass as f32 * down[j] * deep[k], x + nx * (y + j + ny * (z + k)));
                            grid[start..start + TAPS].iter_mut().zip(row).for_each(|(sum, own)| *sum += scale * own);
                        }
                    }
                }
            },
        );
        grid.truncate(nx * ny * nz);
        let bands = from_fn(|axis| match stamps[axis] {
            Stamp::Coarse(ticks, sd) => Some(Band::new(ticks, Ticks::centres(frame, axis), frame.spacing[axis], sd)),
            _ => None,
        });
        let (all, even) = (blurred(grid, [nx, ny, nz], &bands), (self.background / frame.size() as f64) as f32);
        for (sum, &voxel) in into.iter_mut().zip(frame.window.brain.grid.voxels.iter()) {
            *sum += all[voxel as usize] + even;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_voxel_gets_the_kernels_mass_in_it() {
        let random = &mut job::quick_stream(0, 0);
        for shape in [[14, 12, 10], [30, 20, 1], [1, 20, 25]] {
            let frame = Frame::of_box(shape, 2.0);
            for sd in [1.0, 2.85, 2.9, 7.0, 60.0] {
                let atoms = Vec::from_iter((1..6).map(|mass| (frame.uniform(random), f64::from(mass))));
                let mut ours = vec![0.0; frame.size()];
                Intensity { sd, atoms: atoms.clone(), background: 0.5 }.add_to(&frame, &mut ours);
                let most = ours.iter().copied().fold(0.0, f32::max);
                for (location, &value) in ours.iter().enumerate() {
                    let at = frame.window.brain.grid.indices(location);
                    let share =
                        |centre: Point, axis| interval_mass(2.0 * at[axis] as f64 + 1.0 - centre[axis], 2.0, sd);
                    let kernels =
                        atoms.iter().map(|&(centre, mass)| frame.axes().fold(mass, |m, i| m * share(centre, i)));
                    let exact = kernels.sum::<f64>() + 0.5 / frame.size() as f64;
                    assert!((exact as f32 - value).abs() < 5e-4 * most, "{shape:?} {sd}");
                }
            }
        }
    }
}
