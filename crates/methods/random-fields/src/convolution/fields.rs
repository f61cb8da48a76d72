//! The convolution fields of a study's effects and residuals.

use job::{Result, Room, Warning, Watch, refuse};
use resampling::{Law, Tail};
use space::convolution::{BLOCK, Brick, Kernel};
use space::{FineGrid, Lattice};

use super::gaussianize::gaussianized;
use super::options::Smoothing;
use super::residuals::{CHUNK, Residuals};
use crate::study::Study;

/// In voxels.
const LEAST_FWHM: f64 = 0.5;
const MAX_POINTS: f64 = 5e8;
/// A slab has this many planes at least, and more if they are small.
const LEAST_SLAB: usize = 6;
const SLAB_VOXELS: usize = 20_000;

pub struct Fields {
    pub lattice: Lattice,
    pub fine: FineGrid,
    pub kernel: Kernel,
    pub law: Law,
    pub tail: Tail,
    /// The residual degrees of freedom.
    pub df: f64,
    pub warnings: Vec<Warning>,
    pub(super) residuals: Residuals,
}

#[derive(Default)]
pub struct Scratch {
    pub(super) brick: Brick,
    pub(super) sums: Vec<[f64; 11]>,
}

impl Fields {
    /// Of the study's first test.
    pub fn new(study: &Study, smoothing: &Smoothing, room: Room, watch: &Watch) -> Result<Self> {
        let (lattice, test, mut warnings) = (Lattice::new(&study.grid), &study.tests[0], study.warnings.clone());
        let kernel = kernel_for(&lattice, smoothing)?;
        let (df, dimension) = (study.design.residual_df(), lattice.dimension());
        if df <= dimension {
            refuse!(
                InvalidDesign,
                ["data"],
                "A field in {dimension} dimensions needs more than {dimension} residual degrees of freedom, and this one \
                 has {df}. Add subjects, or use a permutation test."
            );
        }
        if smoothing.resolution.is_multiple_of(2) {
            refuse!(InvalidOption, [], "`resolution` must be odd, so that the fine grid reaches the voxels' faces.");
        }
        let fine = FineGrid::new(&lattice, smoothing.resolution as usize);
        let points: f64 = fine.size.iter().map(|&size| size as f64).product();
        if points > MAX_POINTS {
            refuse!(
                LimitExceeded,
                [],
                "The fine grid would have {points:.1e} points, and the limit is {MAX_POINTS:e}. Lower `resolution`."
            );
        }
        let (subjects, locations, slab) = (study.data.subjects as f64, study.data.locations as f64, slab_of(&lattice));
        let planes = (slab as f64 + 2.0 * kernel.precise().reach(2)).min(lattice.size[2] as f64) + 2.0;
        let brick =
            planes * (lattice.size[0] * lattice.size[1] * 4 * (study.data.subjects.min(CHUNK) + 2 * BLOCK)) as f64;
        let copied = if smoothing.gaussianize && !study.data.is_stored() { 8.0 * subjects * locations } else { 0.0 };
        let shared = 24.0 * points + (100.0 + 8.0 * study.design.rank() as f64) * locations + copied;
        room.per_thread(shared, brick + 96.0 * points * slab as f64 / lattice.size[2] as f64)?;

        let data = if smoothing.gaussianize { normal_scores(study, &mut warnings, watch)? } else { study.data.clone() };
        let residuals = Residuals::new(data, study.design.basis(), &test.tested, watch)?;
        Ok(Self { lattice, fine, kernel, law: test.law, tail: test.tail, df: df as f64, warnings, residuals })
    }

    /// Work is divided by the lattice's planes.
    pub fn planes(&self) -> usize {
        self.lattice.size[2]
    }

    /// How many planes to work on together.
    pub fn slab(&self) -> usize {
        slab_of(&self.lattice)
    }
}

fn slab_of(lattice: &Lattice) -> usize {
    (SLAB_VOXELS / (lattice.size[0] * lattice.size[1])).max(LEAST_SLAB).min(lattice.size[2])
}

fn kernel_for(lattice: &Lattice, smoothing: &Smoothing) -> Result<Kernel> {
    let fwhm = match *smoothing.fwhm.as_deref().unwrap_or_default() {
        [all] => [all; 3],
        [x, y] if !lattice.axes.contains(&Some(2)) => [x, y, y],
        [x, y, z] => [x, y, z],
        _ => refuse!(InvalidOption, [], "`fwhm` must be one number, or one for each axis."),
    };
    let kernel = Kernel::new(lattice, smoothing.kernel, fwhm);
    let least =
        (0..3).filter(|&axis| lattice.axes[axis].is_some()).map(|axis| kernel.fwhm[axis]).fold(f64::INFINITY, f64::min);
    if least < LEAST_FWHM {
        refuse!(InvalidOption, [], "`fwhm` is in mm, and must be at least half a voxel. It is {least:.2} voxels.");
    }
    Ok(kernel)
}

fn normal_scores(study: &Study, warnings: &mut Vec<Warning>, watch: &Watch) -> Result<linear::Responses> {
    if study.design.rank() > 1 || !study.design.spans_intercept() {
        refuse!(InvalidOption, [], "`gaussianize` is only for `oneSample` with no covariates.");
    }
    let (data, saturated) = gaussianized(&study.data, watch)?;
    if saturated == study.data.locations {
        refuse!(
            InvalidData,
            ["data"],
            "The effect is so strong that all values get one score. Leave out `gaussianize`."
        );
    }
    if study.data.subjects < 50 {
        let message = "With fewer than about 50 subjects, Gaussianized data give slightly too many false positives.";
        warnings.push(Warning::new("SMALL_SAMPLE", message));
    }
    if saturated > 0 {
        let message = format!(
            "At {saturated} voxels the effect is so strong that all subjects get one score, and the statistic there may be capped."
        );
        warnings.push(Warning::new("SCORES_CAPPED", message));
    }
    Ok(data)
}
