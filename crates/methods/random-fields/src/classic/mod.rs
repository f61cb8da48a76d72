//! Classic random field theory: stationary smoothness on the voxel lattice, and the tables of SPM and FSL.

mod calculator;
pub(crate) mod complex;
mod curve;
mod estimate;
pub(crate) mod fields;
mod gradients;
mod levels;
mod region;
mod residual_field;
mod rft;
pub(crate) mod smoothness;
mod stated;
mod tables;
mod theory;
mod voxelwise;

pub use estimate::EstimateSmoothness;
pub use residual_field::{ResidualField, ZClusters};
pub use voxelwise::Voxelwise;

pub type Rft = job::Whole<rft::Options>;
pub type ExpectedEulerCharacteristic = job::Whole<calculator::Options>;
pub type EulerCharacteristicCurve = job::Whole<curve::Options>;
