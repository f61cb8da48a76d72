//! Linear models that take one image at a time.
//!
//! A `Gatherer` adds each image to running sums over a fixed basis of the subjects' covariates. `StreamingGlm` then
//! fits, from those sums alone, any design that the basis spans.

mod fit;
mod gatherer;
mod options;
mod output;
mod plan;
mod saved;
mod sums;

pub use gatherer::Gatherer;

pub type StreamingGlm = job::Whole<options::Options>;
