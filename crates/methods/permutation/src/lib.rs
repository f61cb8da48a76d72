//! Permutation inference.

mod conditional;
mod glm;
mod statistic;

pub use conditional::{ConditionalAssignments, ConditionalPermutation};
pub use glm::{Dataset, Options as GlmOptions, PermutationGlm};
