//! Where locations lie and which of them touch: grids, clusters, TFCE and peaks.

mod clusters;
mod grid;
mod neighbours;
mod peaks;
mod sort;
mod sweep;
mod tfce;

pub use clusters::{Cluster, ClusterFinder};
pub use grid::Grid;
pub use neighbours::Neighbours;
pub use peaks::local_maxima;
pub use tfce::{Tfce, TfceScratch};
