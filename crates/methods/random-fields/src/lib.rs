//! Random field theory.

pub mod convolution;
pub use convolution::ConvolutionRft;

mod error_rate;
pub use error_rate::RftErrorRate;

pub mod classic;
pub mod expected;

pub mod simulate;
pub mod statistic_map;
pub mod study;

mod cluster_size;
pub use cluster_size::{ClusterSizeLaw, ClusterSizeTest};
