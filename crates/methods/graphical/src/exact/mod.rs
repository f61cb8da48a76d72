//! Exact inference on a junction tree.

mod elimination;
mod link;
mod propagation;
mod tree;

pub use propagation::{Propagation, Rule};
pub use tree::{Tree, TreeSize};
