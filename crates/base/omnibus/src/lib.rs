//! One test of a covariate against many traits: their scores under shuffling, the calibrated minimum p,
//! and the null table that serves a whole genome.

mod minimum_p;
mod null_table;
mod options;
mod scores;
mod study;

pub use minimum_p::{Calibrated, MinimumP};
pub use null_table::{NullTable, Sphere, Tabled, Tilts};
pub use options::{MissingTraits, TraitOptions};
pub use scores::{Products, TraitTiles};
pub use study::Study;
