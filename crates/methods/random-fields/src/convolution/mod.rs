//! Inference on convolution fields: the statistic between the voxels, and its non-stationary geometry.

mod analysis;
mod closer;
pub(crate) mod curvatures;
mod fields;
mod gaussianize;
mod infer;
mod local;
mod options;
mod output;
mod residuals;
mod search;
mod survey;

pub use analysis::ConvolutionRft;
pub use curvatures::{Metric, determinant};
pub use fields::{Fields, Scratch};
pub use local::{Local, Start, Summit};
pub use options::Smoothing;
pub use survey::{Pieces, Survey};
