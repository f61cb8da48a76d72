//! Random field theory: simulation, the classic tables, convolution fields and non-stationary clusters.

pub mod classic;
mod cluster_size;
pub mod convolution;
mod error_rate;
pub mod expected;
pub mod simulate;
pub mod statistic_map;
pub mod study;
mod varying;

pub use cluster_size::{ClusterSizeLaw, ClusterSizeTest};
pub use convolution::ConvolutionRft;
pub use error_rate::RftErrorRate;
