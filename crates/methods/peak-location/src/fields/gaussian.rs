//! A box of voxels under a Gaussian kernel. In f64, which the last Newton steps need and `space::convolution` lacks.

use std::array::from_fn;
use std::f64::consts::{LN_2, TAU};

use numeric::simd::vectorised;
use space::Point;
use space::convolution::{Jet, Region};

/// Where the kernel ends, in standard deviations.
#[derive(Clone, Copy, PartialEq)]
pub enum Cut {
    Rough = 4,
    Precise = 6,
}

#[derive(Clone, Copy)]
pub struct Gaussian {
    /// In voxels, and 0 on an axis that does not count.
    pub deviations: [f64; 3],
    /// Of the box.
    pub size: [usize; 3],
}

/// The weights of the voxels around a point, with their first and second derivatives.
pub struct Window {
    pub region: Region,
    weights: [Vec<[f64; 3]>; 3],
    /// Three rows of sums.
    rows: Vec<f64>,
}

pub fn deviation_of(fwhm: f64) -> f64 {
    fwhm / (8.0 * LN_2).sqrt()
}

impl Gaussian {
    pub fn reach(&self, axis: usize, cut: Cut) -> usize {
        ((f64::from(cut as u8) * self.deviations[axis]).ceil() as usize).min(self.size[axis] - 1)
    }

    /// With unit integral.
    fn weight(&self, axis: usize, offset: f64) -> [f64; 3] {
        let deviation = self.deviations[axis];
        if deviation == 0.0 {
            return [1.0, 0.0, 0.0];
        }
        let x = offset / deviation;
        let height = libm::exp(-0.5 * x * x) / (TAU.sqrt() * deviation);
        [height, -height * x / deviation, height * (x * x - 1.0) / (deviation * deviation)]
    }

    /// The sum of the weights over an endless lattice. It differs from 1 only for a kernel narrower than a voxel.
    pub fn mass(&self, point: Point) -> Jet {
        let along = |axis: usize| {
            let (mut jet, offset) = (Jet::default(), point[axis] - point[axis].round());
            if self.deviations[axis] == 0.0 || self.deviations[axis] > 1.2 {
                return Jet { value: 1.0, ..jet };
            }
            for [value, slope, bend] in (-8..=8).map(|step| self.weight(axis, offset - f64::from(step))) {
                jet.value += value;
                jet.gradient[axis] += slope;
                jet.hessian[axis][axis] += bend;
            }
            jet
        };
        along(0) * along(1) * along(2)
    }

    pub fn window(&self, point: Point, cut: Cut) -> Window {
        let region: Region = from_fn(|axis| {
            let (centre, reach) = ((point[axis].round() as usize).min(self.size[axis] - 1), self.reach(axis, cut));
            centre.saturating_sub(reach)..self.size[axis].min(centre + reach + 1)
        });
        let weights =
            from_fn(|axis| region[axis].clone().map(|voxel| self.weight(axis, point[axis] - voxel as f64)).collect());
        Window { rows: vec![0.0; 3 * region[0].len()], region, weights }
    }

    /// The field of a whole box at its voxels' centres.
    pub fn smoothed(&self, image: &[f64]) -> Vec<f64> {
        let (mut from, mut into, mut stride) = (image.to_vec(), vec![0.0; image.len()], 1);
        for axis in 0..3 {
            let (reach, span) = (self.reach(axis, Cut::Precise), stride * self.size[axis]);
            let weights = Vec::from_iter((0..=reach).map(|step| self.weight(axis, step as f64)[0]));
            vectorised(
                #[inline(always)]
                || {
                    for (from, into) in from.chunks(span).zip(into.chunks_mut(span)) {
                        into.iter_mut().zip(from).for_each(|(sum, value)| *sum = weights[0] * value);
                        for (step, &weight) in weights.iter().enumerate().skip(1) {
                            into[step * stride..].iter_mut().zip(from).for_each(|(sum, value)| *sum += weight * value);
                            into.iter_mut().zip(&from[step * stride..]).for_each(|(sum, value)| *sum += weight * value);
                        }
                    }
                },
            );
            std::mem::swap(&mut from, &mut into);
            stride = span;
        }
        from
    }

    pub fn whole(&self) -> Region {
        self.size.map(|size| 0..size)
    }
}

impl Window {
    /// The field of an image that covers `held`, by one separable contraction.
    pub fn jet(&mut self, image: &[f64], held: &Region) -> Jet {
        let ([x, y, z], row) = (from_fn(|axis| self.region[axis].start - held[axis].start), held[0].len());
        let (plane, [along_x, along_y, along_z]) = (row * held[1].len(), &self.weights);
        let (image, width) = (&image[x + y * row + z * plane..], along_x.len());
        // By the order of the derivative along z, then y, then x.
        let mut sums = [[[0.0; 3]; 3]; 3];
        if plane == 1 && along_x[0] == [1.0, 0.0, 0.0] && along_y[0] == [1.0, 0.0, 0.0] {
            for (weights, value) in along_z.iter().zip(image) {
                (0..3).for_each(|order| sums[order][0][0] += weights[order] * value);
            }
        } else {
            let rows = &mut self.rows;
            vectorised(
                #[inline(always)]
                || {
                    for (y, y_weights) in along_y.iter().enumerate() {
                        let image = &image[y * row..];
                        // The last four columns may overlap those before them.
                        for x in (0..width).step_by(if width < 4 { 1 } else { 4 }) {
                            if width < 4 {
                                through_planes::<1>(image, plane, along_z, x, rows);
                            } else {
                                through_planes::<4>(image, plane, along_z, x.min(width - 4), rows);
                            }
                        }
                        for (z_order, own) in rows.chunks_exact(width).enumerate() {
                            let mut after_x = [0.0; 3];
                            for (weights, value) in along_x.iter().zip(own) {
                                (0..3).for_each(|order| after_x[order] += weights[order] * value);
                            }
                            for (sums, weight) in sums[z_order].iter_mut().zip(y_weights) {
                                (0..3).for_each(|order| sums[order] += weight * after_x[order]);
                            }
                        }
                    }
                },
            );
        }
        let derivative = |axes: &[usize]| {
            let order = |axis: usize| axes.iter().filter(|&&own| own == axis).count();
            sums[order(2)][order(1)][order(0)]
        };
        Jet {
            value: sums[0][0][0],
            gradient: from_fn(|i| derivative(&[i])),
            hessian: from_fn(|i| from_fn(|j| derivative(&[i, j]))),
        }
    }
}

/// Filters `N` columns from `x` across the planes, into the three rows of `rows`.
#[inline(always)]
fn through_planes<const N: usize>(image: &[f64], plane: usize, weights: &[[f64; 3]], x: usize, rows: &mut [f64]) {
    let (mut sums, width) = ([[0.0; N]; 3], rows.len() / 3);
    for (z, weights) in weights.iter().enumerate() {
        let values = &image[x + z * plane..][..N];
        for order in 0..3 {
            for lane in 0..N {
                sums[order][lane] += weights[order] * values[lane];
            }
        }
    }
    for order in 0..3 {
        rows[order * width + x..][..N].copy_from_slice(&sums[order]);
    }
}
