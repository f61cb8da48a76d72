//! The adaptive projection test of a covariate, or of each variant of a genome, against many correlated traits.

mod analysis;
mod blocks;
mod covariate;
mod grid;
mod leaders;
mod links;
mod options;
mod output;
mod permutation;
mod scan;
mod simulate;

pub type AdaptiveProjection = genetics::WithScan<analysis::Projection>;
pub type SimulateTraits = job::Whole<simulate::Options>;
