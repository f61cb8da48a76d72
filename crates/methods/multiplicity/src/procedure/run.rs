//! The rounds of one procedure. Comparing variables by their own permutation p-values takes two: the first finds
//! those, and the second ranks all draws of a tile at once, so its units stand for shares of the tiles.

use std::ops::Range;
use std::sync::Arc;

use job::{Result, Room, Warning, Watch, refuse};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::closure::{Closure, Intersection, MAX_VARIABLES};
use super::discrete::Discrete;
use super::korn::Korn;
use super::reach::Reach;
use super::sweep::Sweep;
use super::tally::Tally;
use crate::options::ErrorOptions;
use crate::statistic::{CHUNK, Cells, Observation, Ranked, UNTESTED, Weighted, Weights};

const LARGEST_BATCH: usize = 100 * CHUNK;
/// A batch whose rows outgrow the second-level cache gains nothing.
const USEFUL_BYTES: f64 = 3e6;
/// Bytes per variable, of the observed values and the result.
const VARIABLE_BYTES: f64 = 250.0;

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(inline)]
pub enum Method {
    #[default]
    Joint,
    Discrete,
    Ordered,
}

#[derive(Default)]
pub struct Plan {
    pub draws: usize,
    pub errors: ErrorOptions,
    pub method: Method,
    /// Compare the variables by their own permutation p-values.
    pub by_rank: bool,
    pub weights: Weights,
    pub continuous: Vec<bool>,
    pub intersection: Option<Intersection>,
    pub reaches: Vec<Reach>,
    /// The cells come from the host, a batch at a time, so none can be had while planning.
    pub is_supplied: bool,
}

pub struct Run {
    cells: Arc<dyn Cells>,
    pub(super) plan: Plan,
    pub(super) seen: Observation,
    pub(super) sweep: Sweep,
    pub(super) korn: Option<Korn>,
    pub(super) discrete: Option<Discrete>,
    /// From the first of two rounds.
    pub(super) raw: Option<Vec<f64>>,
    pub(super) warnings: Vec<Warning>,
    units: usize,
    batch: usize,
}

impl Run {
    pub fn new(cells: Arc<dyn Cells>, seen: Observation, mut plan: Plan, room: Room, watch: &Watch) -> Result<Self> {
        let (variables, tested) = (seen.values.len(), seen.tested());
        if tested == 0 {
            refuse!(
                InvalidData,
                ["data"],
                "No variable can be tested: each is constant, or has too few values in a group."
            );
        }
        let korn = Korn::new(plan.errors, tested)?;
        if [korn.is_some(), plan.intersection.is_some(), plan.method != Method::Joint]
            .iter()
            .filter(|&&set| set)
            .count()
            > 1
        {
            refuse!(InvalidOption, [], "Give only one of `method`, `closure` and `maxFalse` or `maxFalseShare`.");
        }
        if plan.intersection.is_some() && variables > MAX_VARIABLES {
            refuse!(LimitExceeded, ["data"], "`closure` takes at most {MAX_VARIABLES} variables, not {variables}.");
        }
        let mut discrete = None;
        if plan.method == Method::Discrete {
            let own = discrete.insert(Discrete::new(
                Arc::clone(&cells),
                &seen.values,
                plan.by_rank,
                &plan.continuous,
                watch,
            )?);
            own.weights = plan.weights.clone();
        }
        let units = if discrete.as_ref().is_some_and(|own| own.resampled() == 0) { 0 } else { plan.draws };
        let (has_two_rounds, mut kept) = (plan.by_rank || discrete.is_some(), 1.0);
        let mut sweep = match has_two_rounds {
            true => Sweep::new(Arc::clone(&cells), &seen.values, false),
            false => last_sweep(Arc::clone(&cells), &seen.values, &mut plan, korn),
        };
        if let Some(korn) = korn {
            kept += match has_two_rounds || plan.is_supplied {
                true => 2.0 * korn.depth(tested).cells as f64,
                false => 2.0 * korn.fathom(&mut sweep, tested, plan.draws, watch)?,
            };
        }

        let per_draw = (cells.bytes_per_draw() + 64) as f64;
        let ranking = if has_two_rounds { units as f64 * (per_draw + Ranked::BYTES_PER_DRAW as f64) } else { 0.0 };
        let shared = VARIABLE_BYTES * variables as f64 + 40.0 * kept * units as f64;
        let spare = room.per_thread(shared, ranking.max(CHUNK as f64 * per_draw))?;
        let wanted = ((USEFUL_BYTES / per_draw) as usize)
            .clamp(if plan.is_supplied { CHUNK } else { 20 * CHUNK }, LARGEST_BATCH);
        let batch = wanted.min((spare / per_draw) as usize) / CHUNK * CHUNK;
        let mut run = Self { cells, plan, seen, sweep, korn, discrete, raw: None, warnings: Vec::new(), units, batch };
        run.warnings = run.first_warnings();
        Ok(run)
    }

    pub fn units(&self) -> usize {
        self.units
    }

    pub fn rounds(&self) -> usize {
        1 + usize::from(self.plan.by_rank || self.discrete.is_some())
    }

    pub fn grain(&self) -> usize {
        if self.raw.is_some() {
            self.units.div_ceil((self.sweep.tiles() / 24).clamp(2, 256)).max(1)
        } else {
            self.batch
        }
    }

    pub fn work(&self, units: Range<usize>, watch: &Watch) -> Result<Tally> {
        let (draws, tiles) = (self.plan.draws, self.sweep.tiles());
        if self.raw.is_none() {
            return self.sweep.run_draws(units, watch);
        }
        let [first, end] = [units.start, units.end].map(|unit| (unit as u64 * tiles as u64 / draws as u64) as usize);
        match &self.discrete {
            Some(discrete) => discrete.count(draws, first..end, watch),
            None => self.sweep.run(0..draws, first..end, watch),
        }
    }

    pub fn next_round(&mut self, first: &Tally) {
        let raw = self.raw.insert(first.raw.p_values(self.plan.draws));
        if let Some(discrete) = &mut self.discrete {
            discrete.order(&self.seen.values, raw);
            return raw.clone_from(&discrete.raw);
        }
        let ranked = Ranked::new(Arc::clone(&self.cells), &self.seen.values, self.plan.draws);
        let values: Vec<f64> =
            first.raw.0.iter().enumerate().map(|(i, &count)| ranked.value(i, count as usize)).collect();
        self.sweep = last_sweep(Arc::new(ranked), &values, &mut self.plan, self.korn);
    }
}

fn last_sweep(cells: Arc<dyn Cells>, values: &[f64], plan: &mut Plan, korn: Option<Korn>) -> Sweep {
    let values = plan.weights.apply_to_all(values);
    let mut sweep = Sweep::new(Weighted::of(cells, &plan.weights), &values, true);
    sweep.depth = korn.map(|korn| korn.depth(values.iter().filter(|&&value| value != UNTESTED).count()));
    sweep.closure = plan.intersection.map(|intersection| Closure::new(intersection, &values));
    sweep.reaches = std::mem::take(&mut plan.reaches);
    sweep
}
