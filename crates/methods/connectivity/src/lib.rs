//! Functional connectivity when the covariance of a run is the product of one in time and one in space.

mod analysis;
mod bayes;
mod cohort;
mod edges;
mod efficiency;
mod fit;
mod law;
mod networks;
mod options;
mod output;
mod subjects;
mod symmetric;

pub type Connectivity = job::Whole<options::Options>;
pub type ConnectivityEfficiency = job::Whole<efficiency::Options>;
pub type MatrixNormalDensity = job::Whole<law::density::Options>;
pub type SimulateConnectivity = job::Whole<law::simulate::Options>;
