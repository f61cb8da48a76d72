//! A hidden continuous state, tracked through time from noisy readings or labels.

mod algebra;
mod em;
mod given;
mod information;
mod kalman;
mod kernels;
mod likelihood;
mod model;
mod moment;
mod online;
mod options;
mod output;
mod potential;
mod potential_query;
mod projections;
mod propagation;
mod quadrature;
mod readings;
mod sensor;
mod series;
mod start;
mod track;

pub use kalman::Kalman;
pub use online::OnlineFilter;
pub use potential_query::GaussianPotential;
