//! The size of a cluster and the height of a peak in a non-stationary field, from the smoothness at that peak.

mod analysis;
mod calculator;
mod excursion;
mod height;
mod law;
mod options;
mod output;
mod peaks;
mod plan;
mod table;
mod terrain;

pub use analysis::ClusterSizeTest;
pub use calculator::ClusterSizeLaw;
