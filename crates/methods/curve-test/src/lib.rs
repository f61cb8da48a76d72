//! The ridge-projection global test of curves, its power, and log quantile density curves.
//!
//! Under the null model the smoothed curves have eigenvalues τ and orthonormal scores U. All that the test needs of a
//! regressor x, freed of the nuisance and of unit length, are its *coordinates* u = U'x.

mod analysis;
mod covariate;
mod density;
mod limit;
mod null_model;
mod options;
mod power;
mod ridge;
mod scan;
mod sphere;
mod verdict;
mod wild;

pub use density::DensityEstimator;

pub type CurveGlobalTest = genetics::WithScan<analysis::GlobalTest>;
pub type CurveGlobalPower = job::Whole<power::Options>;
pub type LogQuantileDensity = job::Whole<density::Options>;
