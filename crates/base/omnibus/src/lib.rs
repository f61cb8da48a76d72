//! One test of a covariate against many traits: their scores under shuffling, and the calibrated minimum p.

mod minimum_p;
mod options;
mod scores;
mod study;

pub use minimum_p::{Calibrated, MinimumP};
pub use options::{MissingTraits, TraitOptions};
pub use scores::{Products, TraitTiles};
pub use study::Study;
