//! A known peak in smooth noise of unit variance, so that the mean and Cohen's d peak at one place.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, PI};

use job::{QuickStream, Result, quick_stream, refuse};
use numeric::{Matrix, dot};
use rand::RngExt;
use rand_distr::StandardNormal;
use space::convolution::Jet;
use space::{Grid, Lattice, Point};

use super::options::{Noise, Options, Shape};
use crate::climb::Terrain;
use crate::fields::along_curve;
use crate::fields::gaussian::{Cut, Gaussian, deviation_of};
use crate::square::{Square, apply};

/// The Beta densities' support, on voxels 0 to 9.
const SUPPORT: [f64; 2] = [1.5, 9.0];
const BUMP_CENTRE: Point = [2.2, 1.9, 2.1];
const BUMP_PRECISION: Square = [[0.3, 0.08, 0.04], [0.08, 0.2, -0.05], [0.04, -0.05, 0.25]];

pub struct World {
    pub terrain: Terrain,
    pub peak: Point,
    /// The climb starts at the highest of these.
    pub grid: Vec<Point>,
    shape: Shape,
    height: f64,
    noise: Noise,
    /// Over the noise's lattice, which has a margin so that the edges do not show.
    kernel: Gaussian,
    margin: Point,
    /// For non-stationary noise: a subject's lattice is a sum of these rows, with independent normal weights.
    patterns: Option<Matrix>,
}

impl World {
    pub fn new(options: &Options) -> Result<Self> {
        let (shape, dimension) = (options.peak, options.dimensions.clamp(1, 3) as usize);
        if dimension > 1 && (shape != Shape::Bump || options.noise == Noise::NonStationary) {
            let needed = if shape == Shape::Bump { "another `noise`" } else { "a `peak` of bump" };
            refuse!(InvalidOption, [], "More `dimensions` than one need {needed}.");
        }
        let side = if shape == Shape::Bump { 5 } else { 10 };
        let lattice = Lattice::new(&Grid {
            shape: from_fn(|axis| if axis < dimension { side } else { 1 }),
            affine: from_fn(|i| from_fn(|j| f64::from(i == j))),
            voxels: (0..side.pow(dimension as u32) as u32).collect(),
        });
        let deviations = lattice.axes.map(|axis| axis.map_or(0.0, |_| deviation_of(options.fwhm)));
        let margin = deviations.map(|own| (4.0 * own).ceil());
        let kernel = Gaussian { deviations, size: from_fn(|axis| lattice.size[axis] + 2 * margin[axis] as usize) };
        let terrain = Terrain::new(lattice, 0.0, false);
        let peak = match beta_power(shape) {
            Some(power) => [0.0, 0.0, SUPPORT[0] + (SUPPORT[1] - SUPPORT[0]) * 0.5 / (0.5 + power)],
            None => terrain.moved([0.0; 3], &BUMP_CENTRE),
        };
        let (spacing, count) = [(0.25, 4 * side - 3), (1.0, side), (2.0, 3)][dimension - 1];
        let node = |code: usize| from_fn(|i| spacing * (code / count.pow(i as u32) % count) as f64);
        let grid = (0..count.pow(dimension as u32)).map(|code| terrain.moved([0.0; 3], &node(code))).collect();
        let random = &mut quick_stream(options.seed, u32::MAX);
        let patterns = (options.noise == Noise::NonStationary)
            .then(|| Matrix::from_fn(kernel.size[2], kernel.size[2], |_, _| random.sample(StandardNormal)));
        Ok(Self { terrain, peak, grid, shape, height: options.height, noise: options.noise, kernel, margin, patterns })
    }

    pub fn voxels(&self) -> usize {
        self.kernel.size.iter().product()
    }

    /// Fills `noise` with each subject's lattice.
    pub fn draw(&self, subjects: usize, random: &mut QuickStream, noise: &mut Vec<f64>) {
        noise.clear();
        noise.extend((0..subjects * self.voxels()).map(|_| random.sample::<f64, _>(StandardNormal)));
        if let Some(patterns) = &self.patterns {
            let mixed = Matrix::from_rows(self.voxels(), noise.chunks(self.voxels())).times(patterns);
            noise.copy_from_slice(mixed.values());
        }
    }

    fn mean_at(&self, point: Point) -> Jet {
        let log = match beta_power(self.shape) {
            Some(_) if point[2] <= SUPPORT[0] || point[2] >= SUPPORT[1] => return Jet::default(),
            Some(power) => {
                let (left, right) = (point[2] - SUPPORT[0], SUPPORT[1] - point[2]);
                let value = 0.5 * libm::log(left / (self.peak[2] - SUPPORT[0]))
                    + power * libm::log(right / (SUPPORT[1] - self.peak[2]));
                along_curve([value, 0.5 / left - power / right, -0.5 / (left * left) - power / (right * right)])
            }
            None => {
                let offset: Point = from_fn(|axis| point[axis] - self.peak[axis]);
                let pull = apply(&BUMP_PRECISION, &offset);
                let hessian = BUMP_PRECISION.map(|row| row.map(|own| -own));
                Jet { value: -0.5 * dot(&offset, &pull), gradient: pull.map(|own| -own), hessian }
            }
        };
        log.through([self.height * libm::exp(log.value); 3])
    }

    pub fn subjects_at(&self, noise: &[f64], point: Point, cut: Cut) -> Vec<Jet> {
        let (mean, whole) = (self.mean_at(point), self.kernel.whole());
        let mut window = self.kernel.window(from_fn(|axis| point[axis] + self.margin[axis]), cut);
        let variance = match &self.patterns {
            Some(all) => {
                all.each_row().map(|row| window.jet(row, &whole)).fold(Jet::default(), |sum, own| sum + own * own)
            }
            None => {
                // The integral of the squared kernel. Its sum over voxels is within 0.2% of that from a FWHM of 2.
                let each = self.terrain.axes.iter().map(|&axis| 0.5 / (PI.sqrt() * self.kernel.deviations[axis]));
                Jet { value: each.product(), ..Jet::default() }
            }
        };
        let scale = variance.power(-0.5);
        let subject = |image: &[f64]| {
            let own = window.jet(image, &whole) * scale;
            let square = [own.value * own.value - 1.0, 2.0 * own.value, 2.0].map(|term| term * FRAC_1_SQRT_2);
            mean + if self.noise == Noise::ChiSquare { own.through(square) } else { own }
        };
        noise.chunks(self.voxels()).map(subject).collect()
    }
}

/// The density is in proportion to √x (1 − x) to this power.
fn beta_power(shape: Shape) -> Option<f64> {
    match shape {
        Shape::Narrow => Some(2.0),
        Shape::Wide => Some(1.0),
        Shape::Bump => None,
    }
}
