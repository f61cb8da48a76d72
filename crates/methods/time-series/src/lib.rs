//! Analyses of one series at a time, at every location: the Kolmogorov-Smirnov test, and hidden activation.

mod hmm;
mod ks;
mod records;
mod runs;

pub use hmm::HmmActivation;
pub use ks::KsTest;
