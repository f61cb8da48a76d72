//! The options that one person's fit and a group's share.

use job::{Array, DEFAULT_SEED, Result, Room, refuse};
use resampling::Tail;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::sheet::Sheet;

const MOST_DRAWS: usize = 10_000_000;

/// How the posterior covariance is handled.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "SurfaceTraces")]
pub enum Traces {
    Auto,
    Exact,
    Hutchinson,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct InferenceOptions {
    /// Effect sizes to exceed, in percent signal change. Each gets an excursion set.
    #[serde(default = "no_effect")]
    #[schemars(extend("x-group" = "Excursion sets"))]
    pub gamma: Vec<f64>,
    /// The posterior probability that a set holds any vertex whose effect does not exceed `gamma`.
    #[serde(default = "one_in_twenty")]
    pub alpha: f64,
    /// Effects above `gamma`, below minus `gamma`, or at each vertex on the side of its mean.
    #[serde(default = "upper")]
    pub tail: Tail,
    /// Posterior draws for the sets. 10,000 by default, or 1,000 with Hutchinson's traces.
    pub draws: Option<usize>,
    /// Seed of the draws and probes.
    #[serde(default = "default_seed")]
    pub seed: u32,
    /// `exact` factors the joint posterior. `hutchinson` is approximate, and needs less memory for many tasks. `auto` is exact where that fits in `memory`.
    #[serde(default = "auto")]
    pub traces: Traces,
    /// The true map of each task, from a simulation. The result then has each task's RMSE and Dice overlap.
    #[serde(default, skip_serializing)]
    #[schemars(with = "job::schema::DataInput")]
    pub truth: Option<Array<f64>>,
}

fn no_effect() -> Vec<f64> {
    vec![0.0]
}

fn one_in_twenty() -> f64 {
    0.05
}

fn upper() -> Tail {
    Tail::Upper
}

fn default_seed() -> u32 {
    DEFAULT_SEED
}

fn auto() -> Traces {
    Traces::Auto
}

/// How the work fits in memory.
#[derive(Clone, Copy)]
pub struct Budget {
    pub is_exact: bool,
    /// The bytes left for draws.
    pub spare: f64,
}

impl InferenceOptions {
    pub fn check(&self) -> Result<()> {
        if !(self.alpha > 0.0 && self.alpha < 1.0) {
            refuse!(InvalidOption, ["alpha"], "`alpha` must lie between 0 and 1.");
        }
        if self.gamma.is_empty() || self.gamma.len() > 100 || self.gamma.iter().any(|gamma| !gamma.is_finite()) {
            refuse!(InvalidOption, ["gamma"], "`gamma` takes from 1 to 100 finite numbers.");
        }
        if self.tail == Tail::Both && self.gamma.iter().any(|&gamma| gamma < 0.0) {
            refuse!(InvalidOption, ["gamma", "tail"], "With both tails, `gamma` is a size and cannot be negative.");
        }
        if self.draws.is_some_and(|draws| !(100..=MOST_DRAWS).contains(&draws)) {
            refuse!(InvalidOption, ["draws"], "`draws` must be from 100 to {MOST_DRAWS}.");
        }
        Ok(())
    }

    pub fn budget<'a>(&self, sheets: impl Iterator<Item = &'a Sheet>, tasks: usize, room: Room) -> Result<Budget> {
        let [mut exact, mut iterative] = [0.0f64; 2];
        for Sheet { elements, .. } in sheets {
            let vectors = 8.0 * elements.nodes() as f64 * tasks as f64 * (8 * tasks + 200 * room.threads) as f64;
            exact = exact.max(elements.pattern.bytes(tasks) + vectors / 2.0);
            iterative = iterative.max(elements.pattern.bytes(1) * tasks as f64 + vectors);
        }
        let is_exact = match self.traces {
            Traces::Auto => exact <= room.bytes.max(iterative),
            chosen => chosen == Traces::Exact,
        };
        let spare = room.per_thread(if is_exact { exact } else { iterative }, 0.0)? * room.threads as f64;
        Ok(Budget { is_exact, spare: spare.min(6e8) })
    }

    pub fn draws(&self, budget: Budget) -> usize {
        self.draws.unwrap_or(if budget.is_exact { 10_000 } else { 1000 })
    }
}
