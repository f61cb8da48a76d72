//! Convolution fields: Y(s) = Σ K(s − v) X(v) over the voxels v of a mask, with their derivatives, at any point s.
//!
//! Many fields go through the same separable filters side by side, sixteen to a block, so every loop is vectorised
//! whatever the dimension, and points outside the mask cost nothing.

mod brick;
mod climb;
mod jet;
mod kernel;

pub use brick::{BLOCK, Block, Brick, FineRow, Region};
pub use climb::Climb;
pub use jet::Jet;
pub use kernel::{Kernel, KernelShape};
