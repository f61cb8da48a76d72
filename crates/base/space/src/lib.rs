//! Where locations lie and which of them touch: grids, meshes and graphs; smoothing, clusters, TFCE and peaks.

mod affine;
mod clusters;
pub mod convolution;
mod domain;
mod grid;
mod lattice;
mod levels;
mod mesh;
mod neighbours;
mod peaks;
mod separable;
mod smoothing;
mod sort;
mod sweep;
mod tfce;

pub use affine::Affine;
pub use clusters::{Cluster, ClusterFinder};
pub use domain::{Domain, Place};
pub use grid::Grid;
pub use lattice::{FineGrid, Lattice, Point};
pub use levels::{MAX_LEVELS, Steps};
pub use mesh::Mesh;
pub use neighbours::Neighbours;
pub use peaks::local_maxima;
pub use separable::Separable;
pub use smoothing::{Smoother, SmoothingKernel, SmoothingScratch};
pub use tfce::{Tfce, TfceScratch};
