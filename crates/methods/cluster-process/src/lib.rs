//! The hierarchical cluster process of Kang, Johnson, Nichols and Wager (2011): foci about study centres, and those about
//! population centres.

mod analysis;
mod canvas;
mod centres;
mod check;
mod cloud;
mod clustering;
mod draw;
mod ellipsoid;
mod group;
mod jumps;
mod mass;
mod normal;
mod output;
mod population;
mod predict;
mod priors;
mod regions;
mod sampler;
mod sensitivity;
mod smoother;
mod study;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use job::{Result, Watch};
use mcmc::{Schedule, run_chain};
use point_process::{Pattern, Posterior, StoredFit, Window};

pub use analysis::ClusterProcess;
pub use priors::Priors;

const METHOD: &str = "clusterProcess";

/// A quick chain, for one fold of a cross-validation.
pub const FOLD_SCHEDULE: Schedule = Schedule { chains: 1, draws: 200, warmup: 1000, thin: 15, seed: job::DEFAULT_SEED };

/// One chain, with a separate fit for each group.
pub fn fit_patterns(
    window: &Arc<Window>,
    patterns: &[Pattern],
    groups: usize,
    priors: &Priors,
    schedule: &Schedule,
    chain: usize,
    watch: &Watch,
) -> Result<StoredFit> {
    let sampler =
        sampler::Groups::new((window, &Arc::new(mass::Masses::new(window))), patterns, groups, priors, false)?;
    Ok(sampler.stored(run_chain(&sampler, schedule, chain, None, watch)?.draws().map(|own| own.1)))
}

/// The law of new studies under a fit, which is refused if it is damaged.
pub fn posterior(window: &Arc<Window>, fit: &StoredFit) -> Result<Box<dyn Posterior>> {
    Ok(Box::new(predict::Predictive::new(window, fit)?))
}
