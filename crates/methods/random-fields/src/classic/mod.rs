//! Classic random field theory: stationary smoothness on the voxel lattice, and the tables of SPM and FSL.

mod calculator;
pub(crate) mod complex;
mod curve;
mod estimate;
pub(crate) mod fields;
mod gradients;
mod levels;
mod region;
mod rft;
mod smoothness;
mod stated;
mod tables;
mod theory;
mod whole;

pub use estimate::EstimateSmoothness;

pub type Rft = whole::Whole<rft::Options>;
pub type ExpectedEulerCharacteristic = whole::Whole<calculator::Options>;
pub type EulerCharacteristicCurve = whole::Whole<curve::Options>;
