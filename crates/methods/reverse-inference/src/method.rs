//! The back ends: how each is fitted, and how its stored fit is opened.

use std::sync::Arc;

use job::{Result, Room, Watch};
use mcmc::Schedule;
use point_process::{Pattern, Point, Posterior, StoredFit, Window};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::naive_bayes::{self, NaiveBayes};
use crate::options::Options;
use crate::plug_in::{self, PlugIn};
use crate::pooled::Pooled;
use crate::prediction::{Prediction, predict};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(inline)]
pub enum Method {
    GammaField,
    ClusterProcess,
    Lgcp,
    Cbmr,
    NaiveBayes,
}

impl Method {
    /// None if it draws no samples.
    pub fn schedule(self) -> Option<Schedule> {
        match self {
            Self::GammaField => Some(gamma_field::FOLD_SCHEDULE),
            Self::ClusterProcess => Some(cluster_process::FOLD_SCHEDULE),
            Self::Lgcp => Some(lgcp::FOLD_SCHEDULE),
            Self::Cbmr | Self::NaiveBayes => None,
        }
    }
}

/// All that a fit needs beside its studies.
pub struct Trainer {
    pub options: Options,
    pub window: Arc<Window>,
    pub types: usize,
    pub room: Room,
}

impl Trainer {
    pub fn naive_bayes(&self, patterns: &[Pattern]) -> Result<NaiveBayes> {
        NaiveBayes::fit(&self.window, patterns, self.types, self.options.radius, self.options.min_rate)
    }

    pub fn fit(&self, patterns: &[Pattern], schedule: &Schedule, chain: usize, watch: &Watch) -> Result<StoredFit> {
        let Self { options, window, types, room } = self;
        match options.method {
            Method::GammaField => {
                gamma_field::fit_patterns(window, patterns, *types, &options.gamma_field, schedule, chain, watch)
            }
            Method::ClusterProcess => cluster_process::fit_patterns(
                window,
                patterns,
                *types,
                &options.cluster_process,
                schedule,
                chain,
                watch,
            ),
            Method::Lgcp => lgcp::fit_patterns(window, patterns, *types, &options.lgcp, schedule, chain, watch),
            Method::Cbmr => plug_in::fit(window, patterns, *types, options.spacing, *room, watch),
            Method::NaiveBayes => Ok(self.naive_bayes(patterns)?.stored()),
        }
    }
}

pub enum Classifier {
    Process(Pooled),
    NaiveBayes(NaiveBayes),
}

fn posterior(window: &Arc<Window>, fit: &StoredFit) -> Result<Box<dyn Posterior>> {
    match fit.method.as_str() {
        "gammaField" => gamma_field::posterior(window, fit),
        "clusterProcess" => cluster_process::posterior(window, fit),
        "lgcp" => lgcp::posterior(window, fit),
        plug_in::NAME => Ok(Box::new(PlugIn::new(window, fit)?)),
        _ => Err(StoredFit::damaged()),
    }
}

impl Classifier {
    /// From a fit for each chain.
    pub fn open(window: &Arc<Window>, fits: &[StoredFit], types: usize) -> Result<Self> {
        if fits.is_empty() || fits.iter().any(|own| own.groups != types) {
            return Err(StoredFit::damaged());
        } else if fits[0].method == naive_bayes::NAME {
            return NaiveBayes::restored(window, &fits[0]).map(Self::NaiveBayes);
        }
        let chains = fits.iter().map(|own| posterior(window, own)).collect::<Result<Vec<_>>>()?;
        let is_whole = chains.iter().all(|own| own.draws() > 0 && own.groups() == types);
        is_whole.then_some(Self::Process(Pooled(chains))).ok_or_else(StoredFit::damaged)
    }

    pub fn predict(&self, patterns: &[&[Point]], priors: &[f64], seed: u32, watch: &Watch) -> Result<Vec<Prediction>> {
        match self {
            Self::Process(posterior) => predict(posterior, patterns, priors, seed, watch),
            Self::NaiveBayes(own) => Ok(own.predict(patterns, priors)),
        }
    }
}
