//! The model's options, and their checked form.

use job::{Result, refuse};
use libm::log;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::frame::Frame;

/// Vague priors are cut off here, so that a fit to very few foci cannot underflow.
pub const RATE_RANGE: [f64; 2] = [1e-8, 1e8];
pub const MOST_GROUPS: usize = 64;

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Priors {
    /// Give each group a gamma field of its own, with nothing shared between groups.
    #[schemars(extend("x-group" = "Gamma field"))]
    pub independent_fields: bool,
    /// Fix a, the mass of the base measure. The number of clusters grows with it. The thesis has 1.
    #[schemars(range(min = 1e-8, max = 1e8))]
    pub base_mass: Option<f64>,
    /// The shape and rate of the gamma prior on a.
    pub base_mass_prior: Vec<f64>,
    /// Fix β, the rate of the field that the groups share.
    #[schemars(range(min = 1e-8, max = 1e8))]
    pub base_rate: Option<f64>,
    /// The shape and rate of the gamma prior on β.
    pub base_rate_prior: Vec<f64>,
    /// Fix τ, the rate of the groups' fields. The larger it is, the more alike they are.
    #[schemars(range(min = 1e-8, max = 1e8))]
    pub group_rate: Option<f64>,
    /// The shape and rate of the gamma prior on τ.
    pub group_rate_prior: Vec<f64>,
    /// The least and the largest standard deviation of a group's kernel, in mm, or one value that fixes it. Its precision
    /// is uniform in between. Default: from the voxel size to a quarter of the mask's longest side.
    pub kernel_sd: Option<Vec<f64>>,
}

impl Default for Priors {
    fn default() -> Self {
        Self {
            independent_fields: false,
            base_mass: None,
            base_mass_prior: vec![1.0, 0.001],
            base_rate: None,
            base_rate_prior: vec![0.001, 0.001],
            group_rate: None,
            group_rate_prior: vec![0.001, 0.001],
            kernel_sd: None,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Law {
    Fixed(f64),
    Gamma { shape: f64, rate: f64 },
}

impl Law {
    fn new(name: &str, fixed: Option<f64>, prior: &[f64]) -> Result<Self> {
        match (fixed, prior) {
            (Some(value), _) if value > 0.0 => Ok(Self::Fixed(value)),
            (Some(_), _) => refuse!(InvalidOption, [], "`{name}` must be above 0."),
            (None, &[shape, rate]) if prior.iter().all(|own| (1e-12..=1e12).contains(own)) => {
                Ok(Self::Gamma { shape, rate })
            }
            _ => refuse!(InvalidOption, [], "`{name}Prior` needs a shape and a rate, both from 1e-12 to 1e12."),
        }
    }

    pub fn fixed(self) -> Option<f64> {
        if let Self::Fixed(value) = self { Some(value) } else { None }
    }

    /// Of the value's logarithm, but for a constant.
    pub fn ln_density(self, value: f64) -> f64 {
        match self {
            Self::Fixed(_) => 0.0,
            Self::Gamma { shape, rate } if (RATE_RANGE[0]..=RATE_RANGE[1]).contains(&value) => {
                shape * log(value) - rate * value
            }
            Self::Gamma { .. } => f64::NEG_INFINITY,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Laws {
    /// Whether the groups' fields have a gamma field as their base, or a uniform measure.
    pub is_linked: bool,
    pub mass: Law,
    pub base_rate: Law,
    pub group_rate: Law,
    /// The kernels' least and largest standard deviation.
    pub sds: [f64; 2],
}

/// Below half a voxel the grid cannot follow a kernel.
pub fn check_kernel_sds(sds: &[f64], frame: &Frame) -> Result<()> {
    let (least, most) = (frame.widest_spacing() / 2.0, 10.0 * frame.longest_side());
    if let Some(sd) = sds.iter().find(|sd| !(least..=most).contains(sd)) {
        refuse!(
            InvalidOption,
            [],
            "`kernelSd` holds {sd}. It must be from half a voxel ({least}) to ten times the longest side ({most})."
        );
    }
    Ok(())
}

impl Priors {
    pub(crate) fn checked(&self, frame: &Frame) -> Result<Laws> {
        let voxel = frame.widest_spacing();
        let sds = match self.kernel_sd.as_deref() {
            None => [voxel, (frame.longest_side() / 4.0).max(2.0 * voxel)],
            Some(&[fixed]) => [fixed; 2],
            Some(&[least, most]) if least <= most => [least, most],
            _ => refuse!(InvalidOption, [], "`kernelSd` needs one value, or the least and then the largest."),
        };
        check_kernel_sds(&sds, frame)?;
        if self.independent_fields && self.base_rate.is_some() {
            refuse!(InvalidOption, [], "`independentFields` share no field, so there is no `baseRate` to fix.");
        }
        let base_rate = if self.independent_fields { Some(1.0) } else { self.base_rate };
        Ok(Laws {
            is_linked: !self.independent_fields,
            mass: Law::new("baseMass", self.base_mass, &self.base_mass_prior)?,
            base_rate: Law::new("baseRate", base_rate, &self.base_rate_prior)?,
            group_rate: Law::new("groupRate", self.group_rate, &self.group_rate_prior)?,
            sds,
        })
    }
}
