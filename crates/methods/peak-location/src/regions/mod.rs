//! The peaks of a study's mean, contrast or Cohen's d, each with a confidence region for its position.

mod analysis;
mod ellipsoid;
mod landscape;
mod options;
mod output;
mod search;
mod warnings;

pub use options::{Options, Target};
