//! SPM's voxelwise threshold, for methods that screen a map before they look at its peaks.

use job::{Result, Room, Warning, Watch};
use linear::{Design, Responses};
use numeric::Matrix;
use resampling::{Law, Tail};
use space::Grid;

use super::complex::VoxelDomain;
use super::fields::Support;
use super::gradients::Gradients;
use super::smoothness::{Smoothness, SmoothnessMethod};
use super::stated::per_axis;
use super::theory::{RftConvention, Search, Theory};
use crate::expected::Field;

pub struct Voxelwise {
    search: Search,
    /// In mm, and 0 along an axis that is one voxel thick.
    pub fwhm: [f64; 3],
    pub warning: Option<Warning>,
}

impl Voxelwise {
    /// The smoothness is `stated` in mm, or else that of the design's residuals.
    pub fn new(
        (data, grid): (&Responses, &Grid),
        design: &Design,
        stated: Option<&[f64]>,
        room: Room,
        watch: &Watch,
    ) -> Result<Self> {
        let mut support = Support::new(grid)?;
        let (spacing, axes, df) = (support.spacing(), support.complex.axes.clone(), design.residual_df() as f64);
        let smoothness = if let Some(widths) = stated {
            let mm = per_axis(widths, &axes, "fwhm")?;
            Smoothness { fwhm: [0, 1, 2].map(|axis| mm[axis] / spacing[axis]), axes }
        } else {
            let directions = [design.basis(), &Matrix::zeros(0, data.subjects)];
            let gradients = Gradients::new(data, &support.complex, directions, room, watch)?;
            support = support.with(gradients, df)?;
            SmoothnessMethod::Spm.estimate(&support.gradients.as_ref().expect("just given").0, df)?
        };
        let Support { complex, .. } = support;
        let resels = complex.resels(VoxelDomain::Centres, smoothness.fwhm);
        let mm = |axis| if smoothness.axes.contains(&axis) { smoothness.fwhm[axis] * spacing[axis] } else { 0.0 };
        Ok(Self {
            search: Search { resels, dimension: smoothness.axes.len(), voxels: Some(complex.points as f64) },
            fwhm: [0, 1, 2].map(mm),
            warning: smoothness.warning(),
        })
    }

    pub fn threshold(&self, law: Law, tail: Tail, alpha: f64) -> Result<f64> {
        Ok(Theory::new(Field::single(law), tail, RftConvention::Spm, &self.search)?.threshold(alpha))
    }
}
