//! ALE and MKDA. A study's map is the maximum of a stamp around each of its foci, and a voxel's score is the sum of
//! those maps. For ALE the stamp is −ln(1 − kernel), so that the sum is the union rule.

mod ale;
mod analytic;
mod canvas;
mod chi_square;
mod contrast;
mod convergence;
mod density;
mod mkda;
mod relabelling;
mod screen;
mod stamp;

pub use ale::Ale;
pub use contrast::AleContrast;
pub use density::Density;
pub use mkda::Mkda;
pub use stamp::{Kernel, sphere_offsets};
