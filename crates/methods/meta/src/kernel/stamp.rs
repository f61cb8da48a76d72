//! What one focus adds to its study's map.

use std::f64::consts::{FRAC_2_PI, LN_2};

use job::{Result, refuse};
use libm::{exp, expm1, log1p};

use crate::corpus::{Corpus, Study};

const MAX_VALUES: f64 = 2e8;

#[derive(Clone, Copy)]
pub enum Kernel {
    /// Of unit sum. Without a FWHM, its width follows the sample size.
    Gaussian { fwhm: Option<f64> },
    /// 1 within a radius, times the study's weight.
    Sphere { radius: f64, is_weighted: bool },
}

pub struct Stamp {
    /// In voxels, on each side of the focus.
    pub reach: [usize; 3],
    /// x fastest.
    pub values: Vec<f32>,
}

impl Stamp {
    pub fn width(&self) -> usize {
        2 * self.reach[0] + 1
    }

    /// Each row along x, with its y and z from the stamp's corner.
    pub fn rows(&self) -> impl Iterator<Item = (usize, usize, &[f32])> {
        let height = 2 * self.reach[1] + 1;
        self.values
            .chunks_exact(self.width())
            .enumerate()
            .map(move |(row, values)| (row % height, row / height, values))
    }

    pub fn peak(&self) -> f32 {
        self.values[self.values.len() / 2]
    }

    #[inline]
    pub fn at(&self, offset: [i32; 3]) -> f32 {
        let [x, y, z] = [0, 1, 2].map(|axis| (offset[axis] + self.reach[axis] as i32) as usize);
        let is_within = (x <= 2 * self.reach[0]) & (y <= 2 * self.reach[1]) & (z <= 2 * self.reach[2]);
        if is_within { self.values[x + self.width() * (y + (2 * self.reach[1] + 1) * z)] } else { 0.0 }
    }
}

/// The offsets, in voxels, of MKDA's sphere.
pub fn sphere_offsets(radius: f64, spacing: [f64; 3]) -> Vec<[isize; 3]> {
    let stamp = Kernel::Sphere { radius, is_weighted: false }.stamp(1.0, spacing);
    let inside = stamp.rows().flat_map(|(y, z, row)| (0..row.len()).filter(|&x| row[x] > 0.0).map(move |x| [x, y, z]));
    inside.map(|at| [0, 1, 2].map(|axis| at[axis] as isize - stamp.reach[axis] as isize)).collect()
}

/// One stamp for each size of kernel, or for each weight.
pub struct Stamps {
    pub all: Vec<Stamp>,
    /// Which one each study has.
    pub of_study: Vec<usize>,
}

impl Kernel {
    /// σ in mm, or the weight.
    fn size(self, study: &Study) -> f64 {
        match self {
            Self::Gaussian { fwhm: Some(fwhm) } => fwhm / (8.0 * LN_2).sqrt(),
            Self::Gaussian { fwhm: None } => {
                (5.7 * 5.7 + 11.6 * 11.6 / study.subjects).sqrt() / (2.0 * FRAC_2_PI.sqrt())
            }
            Self::Sphere { is_weighted: false, .. } => 1.0,
            Self::Sphere { .. } => study.subjects.sqrt() * if study.is_fixed_effects { 0.75 } else { 1.0 },
        }
    }

    pub fn stamps(self, corpus: &Corpus) -> Result<Stamps> {
        let own = Vec::from_iter(corpus.studies.iter().map(|study| self.size(study)));
        if own.iter().any(|size| size.is_nan()) {
            refuse!(InvalidData, ["foci"], "This kernel needs every experiment's sample size.");
        }
        let mut sizes = own.clone();
        sizes.sort_by(f64::total_cmp);
        sizes.dedup();
        let spacing = [0, 1, 2].map(|axis| corpus.brain.grid.spacing(axis));
        let widest = self.reach(sizes[sizes.len() - 1], spacing);
        let padded: f64 = (0..3).map(|axis| corpus.brain.grid.shape[axis] as f64 + 2.0 * widest[axis]).product();
        if padded.max(sizes.len() as f64 * widest.iter().map(|reach| 2.0 * reach + 1.0).product::<f64>()) > MAX_VALUES {
            refuse!(LimitExceeded, ["mask"], "The kernel is too wide for these voxels. Sizes are in mm.");
        }
        let all = Vec::from_iter(sizes.iter().map(|&size| self.stamp(size, spacing)));
        if all.iter().any(|stamp| stamp.values.len() == 1 && stamp.peak().is_infinite()) {
            refuse!(InvalidOption, [], "The kernel is far narrower than a voxel. `fwhm` is in mm.");
        }
        Ok(Stamps { all, of_study: own.iter().map(|size| sizes.partition_point(|other| other < size)).collect() })
    }

    fn reach(self, size: f64, spacing: [f64; 3]) -> [f64; 3] {
        spacing.map(|step| match self {
            Self::Gaussian { .. } => (4.0 * size / step).round(),
            Self::Sphere { radius, .. } => (radius / step + 1e-6).floor(),
        })
    }

    fn stamp(self, size: f64, spacing: [f64; 3]) -> Stamp {
        let reach = self.reach(size, spacing).map(|own| own as usize);
        let [xs, ys, zs] = [0, 1, 2].map(|axis| {
            Vec::from_iter((0..=2 * reach[axis]).map(|at| (at.abs_diff(reach[axis]) as f64 * spacing[axis]).powi(2)))
        });
        let squares =
            zs.iter().flat_map(|z| ys.iter().map(move |y| y + z)).flat_map(|yz| xs.iter().map(move |x| x + yz));
        let values = match self {
            Self::Gaussian { .. } => {
                let bell = Vec::from_iter(squares.map(|square| exp(-0.5 * square / (size * size))));
                let total: f64 = bell.iter().sum();
                bell.iter().map(|own| -log1p(-own / total) as f32).collect()
            }
            Self::Sphere { radius, .. } => {
                squares.map(|square| if square <= radius * radius * (1.0 + 1e-6) { size as f32 } else { 0.0 }).collect()
            }
        };
        Stamp { reach, values }
    }

    /// ALE, or the weighted proportion of studies, from a voxel's score and the sum of the stamps' peaks.
    pub fn statistic(self, score: f64, most: f64) -> f64 {
        if let Self::Gaussian { .. } = self { -expm1(-score) } else { score / most }
    }
}
