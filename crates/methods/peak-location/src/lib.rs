//! Confidence regions for the place of a peak, and simulations of their coverage.

mod climb;
mod coverage;
mod fields;
mod model;
mod monte_carlo;
mod regions;
mod spread;
mod square;

pub type PeakRegions = job::Whole<regions::Options>;
pub use coverage::PeakCoverage;
