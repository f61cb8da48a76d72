//! Tissue maps from raw scans, by variational Bayes.
//!
//! `fit` gives a scan's mixture, bias field and registration, and `Fit::slice` what they say about each voxel.
//! Values by tissue or channel lie in planes: that of tissue t at point i of n is at `t * n + i`.

mod atlas_space;
mod bias;
mod by_tissue;
mod climb;
mod cohort;
mod expectation;
mod fit;
mod fitter;
mod gaussian;
mod histogram;
mod mixture;
mod model;
mod options;
mod placement;
mod posteriors;
mod priors;
mod samples;
mod scan;
mod segment;
mod start;
#[cfg(test)]
mod tests;
mod tile;
mod volume;
mod warnings;

pub use bias::Bias;
pub use by_tissue::ByTissue;
pub use cohort::LearnTissuePriors;
pub use fit::{Fit, Registration, Slice, fit};
pub use histogram::IntensityFit;
pub use mixture::{Component, Mixture};
pub use options::{Estimator, FitOptions, ModelOptions, Plan, Registering};
pub use priors::Priors;
pub use scan::{GivenScan, MOST_CHANNELS};
pub use segment::Segment;
pub use volume::Volume;
