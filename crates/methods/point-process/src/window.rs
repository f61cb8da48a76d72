//! Point patterns, and the part of space in which they lie.

use job::Result;
use mcmc::Random;
use mcmc::draw::{index, uniform};
use meta::brain::Brain;
use meta::corpus::Corpus;
use space::{Affine, Grid};

/// In mm.
pub type Point = [f64; 3];

/// One study's foci, which may be none.
#[derive(Clone)]
pub struct Pattern {
    pub points: Vec<Point>,
    pub group: usize,
}

impl Pattern {
    pub fn all_of(corpus: &Corpus) -> Vec<Self> {
        corpus.studies.iter().map(|study| Self { points: study.points.clone(), group: study.group }).collect()
    }
}

/// The union of a mask's voxels.
#[derive(Clone)]
pub struct Window {
    pub brain: Brain,
}

impl Window {
    /// A box of cubic voxels, with a corner at the origin.
    pub fn of_box(shape: [usize; 3], spacing: f64) -> Result<Self> {
        let affine = Affine::from_fn(|i, j| spacing * if j == 3 { 0.5 } else { f64::from(i == j) }).0;
        let voxels = (0..shape.iter().product::<usize>() as u32).collect();
        Ok(Self { brain: Brain::new(&Grid { shape, affine, voxels })? })
    }

    /// In mm³.
    pub fn volume(&self) -> f64 {
        self.brain.size() as f64 * self.brain.grid.voxel_volume()
    }

    #[inline]
    pub fn locate(&self, point: Point) -> Option<usize> {
        self.brain.locate(point, false).map(|own| own as usize)
    }

    /// A uniform draw from one voxel.
    pub fn point_in(&self, location: usize, random: &mut Random) -> Point {
        let grid = &self.brain.grid;
        Affine(grid.affine).apply(grid.indices(location).map(|own| own as f64 + 0.9999 * (uniform(random) - 0.5)))
    }

    pub fn uniform(&self, random: &mut Random) -> Point {
        self.point_in(index(self.brain.size(), random), random)
    }
}
