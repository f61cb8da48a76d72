//! Permutation inference for the general linear model (Winkler, Ridgway, Webster, Smith and Nichols 2014).

mod glm;

pub use glm::PermutationGlm;
