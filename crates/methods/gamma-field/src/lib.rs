//! Hierarchical and independent Poisson/gamma random fields, in two and three dimensions.

mod analysis;
mod blur;
mod cross_j;
mod field;
mod frame;
mod intensity;
mod kernels;
mod ladder;
mod levy;
mod prior_simulation;
mod priors;
mod sampler;
mod stored;

pub use analysis::GammaField;
pub use prior_simulation::GammaFieldPrior;
pub use priors::Priors;
pub use stored::{FOLD_SCHEDULE, fit_patterns, posterior};
