//! From the statistics of all draws to adjusted p-values.

mod closure;
mod cover;
mod discrete;
mod korn;
mod leaders;
mod lists;
mod outcome;
mod reach;
mod run;
mod sweep;
mod tally;

pub use closure::Intersection;
pub use korn::FalseDiscoveries;
pub use outcome::Outcome;
pub use reach::Reach;
pub use run::{Method, Plan, Run};
pub use tally::Tally;
