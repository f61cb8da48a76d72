//! The random-effects log-Gaussian Cox process.

mod analysis;
mod counts;
mod curvature;
mod design;
mod draws;
mod hmc;
mod laplace;
mod lattice;
mod maps;
mod model;
mod options;
mod output;
mod predictive;
mod spectrum;
mod stored;
#[cfg(test)]
mod tests;
mod torus;
mod vectors;

pub use analysis::Lgcp;
pub use options::Priors;
pub use stored::{FOLD_SCHEDULE, fit_patterns, posterior};
