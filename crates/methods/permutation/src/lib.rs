//! Permutation inference.

mod glm;
mod statistic;

pub use glm::PermutationGlm;
