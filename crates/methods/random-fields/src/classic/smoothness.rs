//! The stationary smoothness of a field, and its estimates on the lattice.

use job::{Code, Error, Result, Warning};
use libm::{log1p, pow};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::gradients::{Gradients, Local};
use crate::expected::ROUGHNESS;

/// Below this FWHM, in voxels, the lattice does not resolve the field.
const RESOLVED: f64 = 3.0;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum SmoothnessMethod {
    #[default]
    Spm,
    Fsl,
    Kiebel,
    Forman,
    Convolution,
}

#[derive(Clone)]
pub struct Smoothness {
    /// In voxels. Only the entries of `axes` mean anything.
    pub fwhm: [f64; 3],
    pub axes: Vec<usize>,
}

/// A field's smoothness, and its search region in those units.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Summary {
    /// The field's FWHM in mm, along each axis on which the data are more than one voxel thick.
    fwhm_mm: Vec<f64>,
    /// The same in voxels.
    fwhm_voxels: Vec<f64>,
    /// The size of one resel, in voxels: FSL's `RESELS`.
    resel_size: f64,
    /// The resel counts of the search region, R₀ to R₃.
    resels: [f64; 4],
    /// Its Lipschitz-Killing curvatures, L₀ to L₃.
    lkc: [f64; 4],
}

impl Smoothness {
    /// The one with the same FWHM in mm along every axis.
    pub fn of_resel_size(size: f64, axes: &[usize], spacing: [f64; 3]) -> Self {
        let volume = size * axes.iter().map(|&axis| spacing[axis]).product::<f64>();
        let fwhm = pow(volume, 1.0 / axes.len() as f64);
        Self { fwhm: spacing.map(|own| fwhm / own), axes: axes.to_vec() }
    }

    pub fn with_resel_size(self, size: f64) -> Self {
        let factor = pow(size / self.resel_size(), 1.0 / self.axes.len() as f64);
        Self { fwhm: self.fwhm.map(|own| own * factor), ..self }
    }

    /// In voxels.
    pub fn resel_size(&self) -> f64 {
        self.axes.iter().map(|&axis| self.fwhm[axis]).product()
    }

    /// √det Λ, in voxel units.
    pub fn dlh(&self) -> f64 {
        unit_dlh(self.axes.len()) / self.resel_size()
    }

    /// The geometric mean of the FWHM.
    pub fn mean_mm(&self, spacing: [f64; 3]) -> f64 {
        pow(self.axes.iter().map(|&axis| self.fwhm[axis] * spacing[axis]).product(), 1.0 / self.axes.len() as f64)
    }

    pub fn summary(&self, spacing: [f64; 3], resels: [f64; 4]) -> Summary {
        Summary {
            fwhm_mm: self.axes.iter().map(|&axis| self.fwhm[axis] * spacing[axis]).collect(),
            fwhm_voxels: self.axes.iter().map(|&axis| self.fwhm[axis]).collect(),
            resel_size: self.resel_size(),
            resels,
            lkc: crate::expected::lkc_of_resels(resels),
        }
    }

    pub fn warning(&self) -> Option<Warning> {
        let least = self.axes.iter().map(|&axis| self.fwhm[axis]).reduce(f64::min)?;
        let message = format!(
            "The FWHM is {least:.2} voxels along one axis, and classic random field theory needs {RESOLVED} or more. \
             Its peak p-values are then conservative, and its cluster p-values unreliable. Use convolutionRft or \
             permutationGlm."
        );
        (least < RESOLVED - 1e-6).then(|| Warning::new("LOW_SMOOTHNESS", message))
    }
}

/// √det Λ where a resel is one voxel.
pub fn unit_dlh(dimension: usize) -> f64 {
    pow(ROUGHNESS, dimension as f64 / 2.0)
}

pub fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

fn blamed(message: String) -> Error {
    Error::new(Code::InvalidData, message).about("data").about("residuals")
}

pub fn enough_df(df: f64) -> Result<()> {
    let cause = format!("Smoothness needs more than 2 residual degrees of freedom, and there are {df}. Add subjects.");
    if df > 2.0 { Ok(()) } else { Err(Error { code: Code::InvalidDesign, ..blamed(cause) }) }
}

impl SmoothnessMethod {
    /// The FWHM in voxels from one diagonal element of L. The lag-1 correlation is 1 − L / 2.
    fn fwhm(self, roughness: f64, df: f64) -> f64 {
        let is_unbiased = matches!(self, Self::Kiebel | Self::Forman);
        let roughness = if is_unbiased { roughness * (df - 2.0) / (df - 1.0) } else { roughness };
        let of_kernel =
            if matches!(self, Self::Forman | Self::Fsl) { -2.0 * log1p(-roughness / 2.0) } else { roughness };
        (ROUGHNESS / of_kernel).sqrt()
    }

    /// NaN where a location lacks a neighbour along some axis, or where the method needs a positive correlation.
    pub fn resels_per_voxel(self, gradients: &Gradients, df: f64) -> Vec<f64> {
        let (axes, unit) = (&gradients.axes, unit_dlh(gradients.axes.len()));
        let own = |local: &Local| match self {
            Self::Spm => f64::from(local.root_determinant) / unit,
            _ => axes.iter().map(|&axis| 1.0 / self.fwhm(local.diagonal[axis].into(), df)).product(),
        };
        gradients.local.iter().map(own).collect()
    }

    pub fn estimate(self, gradients: &Gradients, df: f64) -> Result<Smoothness> {
        let Gradients { axes, local, .. } = gradients;
        enough_df(df)?;
        let mut fwhm = [1.0; 3];
        for &axis in axes {
            let pairs = local.iter().filter(|own| own.is_forward[axis]);
            let (roughness, name) =
                (mean(pairs.map(|own| own.diagonal[axis].into())), ["first", "second", "third"][axis]);
            let cause = match roughness {
                1e-12..2.0 => None,
                2.0.. => Some(format!(
                    "Neighbours' residuals have a correlation of {:.3} along the {name} axis, so the field is not \
                     smooth. Smooth the data, or use convolutionRft or permutationGlm.",
                    1.0 - roughness / 2.0
                )),
                ..1e-12 => Some(format!("The residuals do not change along the {name} axis. Analyse one slice.")),
                _ => Some(format!("No two voxels that vary are neighbours along the {name} axis. Use a wider `mask`.")),
            };
            cause.map_or(Ok(()), |cause| Err(blamed(cause)))?;
            fwhm[axis] = self.fwhm(roughness, df);
        }
        if self != Self::Spm {
            return Ok(Smoothness { fwhm, axes: axes.clone() });
        }
        let whole = || local.iter().filter(|own| axes.iter().all(|&axis| own.is_forward[axis]));
        let size = unit_dlh(axes.len()) / mean(whole().map(|own| own.root_determinant.into()));
        if !size.is_finite() {
            return Err(blamed("No voxel has a neighbour along every axis. Use a wider `mask`.".into()));
        }
        for &axis in axes {
            fwhm[axis] = 1.0 / mean(whole().map(|own| f64::from(own.diagonal[axis]).sqrt()));
        }
        Ok(Smoothness { fwhm, axes: axes.clone() }.with_resel_size(size))
    }
}
