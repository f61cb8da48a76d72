//! One test of a covariate against many traits: sums of powered scores, thresholding, and sparse projection.

mod analysis;
mod options;
mod output;
mod powered;
mod precision;
mod sparse;
mod thresholding;

pub use analysis::ManyTraitTest;
