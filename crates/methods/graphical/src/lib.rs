//! Discrete graphical models, Boltzmann machines, and the mean-field approximations to both.

mod boltzmann;
mod convert;
mod exact;
mod exponential_family;
mod graph;
mod infer;
mod learn;
mod loopy;
mod mean_field;
mod query;
mod satisfy;
mod schema;
mod separation;
pub mod sites;

pub use boltzmann::{BoltzmannInfer, BoltzmannLearn};
pub use convert::ConvertNetwork;
pub use exponential_family::FitExponentialFamily;
pub use infer::NetworkInfer;
pub use learn::NetworkLearn;
pub use query::CompiledNetwork;
