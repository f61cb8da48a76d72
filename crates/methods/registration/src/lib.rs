//! Brings a tissue atlas onto a scan: an affine map, then a warp.
//!
//! Values by tissue lie in planes: that of tissue t at point i of n is at `t * n + i`.

mod align;
mod atlas;
mod histogram;
mod sampling;
mod spline;
mod starts;
mod stiffness;
mod stretch;
#[cfg(test)]
mod tests;
mod warp;
mod warp_fit;

pub use align::{Alignment, align};
pub use atlas::{Atlas, AtlasPoint, GivenAtlas, MOST_TISSUES};
pub use sampling::{Sampling, Scan};
pub use warp::Warp;
pub use warp_fit::Evidence;
