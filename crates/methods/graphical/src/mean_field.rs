//! Naive mean field for any product of tables, and its linear response.

use job::{Result, Watch};
use libm::log;
use numeric::distribution::normalise_logs;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::graph::{Beliefs, Evidence, Graph};
use crate::loopy::Loopy;
use crate::satisfy::satisfy;

#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Sweeps {
    /// The most sweeps of an approximate method.
    #[schemars(range(min = 1), extend("x-group" = "Approximation"))]
    pub max_sweeps: u32,
    /// It stops once no probability or mean changes by more than this.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub sweep_tolerance: f64,
    /// The share of the old value that loopy propagation and the TAP methods keep in an update.
    #[schemars(range(min = 0), extend("exclusiveMaximum" = 1))]
    pub damping: f64,
    /// Mean field reaches the inverse temperature in this many equal steps, which can find a better optimum.
    #[schemars(range(min = 1, max = 10_000))]
    pub annealing: u32,
}

impl Default for Sweeps {
    fn default() -> Self {
        Self { max_sweeps: 1000, sweep_tolerance: 1e-10, damping: 0.5, annealing: 1 }
    }
}

/// Sums a table, weighted by a vector for each of its variables but one, into the states of that one.
#[inline]
pub fn contract(
    graph: &Graph,
    (factor, position): (usize, usize),
    table: &[f64],
    weight: impl Fn(usize, usize) -> f64,
    at: &mut Vec<usize>,
    into: &mut [f64],
) {
    graph.each_entry(graph.scope(factor), at, |entry, at| {
        let product: f64 =
            at.iter().enumerate().filter(|own| own.0 != position).map(|(other, &state)| weight(other, state)).product();
        if product != 0.0 {
            into[at[position]] += product * table[entry];
        }
    });
}

pub struct MeanField<'a> {
    graph: &'a Graph,
    touching: Vec<Vec<(usize, usize)>>,
    logs: Vec<f64>,
}

impl<'a> MeanField<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, touching: graph.touching(), logs: graph.values.iter().map(|&own| log(own)).collect() }
    }

    /// Where tables have zeros, only a single configuration is sure to have a finite bound.
    fn start(&self, evidence: &Evidence, sweeps: Sweeps, watch: &Watch) -> Result<Option<Vec<f64>>> {
        if self.graph.values.contains(&0.0) {
            let guide = Loopy::new(self.graph).run(evidence, Sweeps { max_sweeps: 20, ..sweeps }, watch)?;
            return if guide.ln_evidence.is_finite() {
                satisfy(self.graph, evidence, &self.touching, &guide.marginals, watch)
            } else {
                Ok(None)
            };
        }
        let mut start = Vec::from_iter(evidence.weights.iter().map(|&own| log(own)));
        Ok((0..self.graph.size())
            .all(|own| normalise_logs(&mut start[evidence.range(own)]).is_finite())
            .then_some(start))
    }

    /// One variable at a time, so that the bound never falls. With no `start`, it finds its own.
    pub fn run(&self, evidence: &Evidence, start: Option<Vec<f64>>, sweeps: Sweeps, watch: &Watch) -> Result<Beliefs> {
        let is_new = start.is_none();
        let Some(marginals) = start.map_or_else(|| self.start(evidence, sweeps, watch), |own| Ok(Some(own)))? else {
            return Ok(Beliefs { ln_evidence: f64::NEG_INFINITY, ..Beliefs::default() });
        };
        let (mut own, mut at, mut field) = (Beliefs { marginals, ..Beliefs::default() }, Vec::new(), Vec::new());
        for step in if is_new { 1 } else { sweeps.annealing }..=sweeps.annealing {
            let heat = f64::from(step) / f64::from(sweeps.annealing);
            for sweep in 0..sweeps.max_sweeps {
                watch.check()?;
                let mut change = 0f64;
                for variable in 0..self.graph.size() {
                    let states = evidence.range(variable);
                    field.clear();
                    field.resize(states.len(), 0.0);
                    for &edge in &self.touching[variable] {
                        self.add_field(edge, evidence, |_, at| own.marginals[at], &mut at, &mut field);
                    }
                    // A nudge at the start, since the uniform point of a symmetric model may be a saddle.
                    field[0] += if is_new && sweep == 0 { 1e-3 } else { 0.0 };
                    field
                        .iter_mut()
                        .zip(&evidence.weights[states.clone()])
                        .for_each(|(own, &weight)| *own = heat * *own + log(weight));
                    normalise_logs(&mut field);
                    for (old, &new) in own.marginals[states].iter_mut().zip(&field) {
                        // Products of smaller ones could underflow, and hide a zero of some table.
                        let new = if new < 1e-30 { 0.0 } else { new };
                        change = change.max((std::mem::replace(old, new) - new).abs());
                    }
                }
                (own.iterations, own.converged) = (own.iterations + 1, change <= sweeps.sweep_tolerance && sweep > 0);
                if own.converged {
                    break;
                }
            }
        }
        Ok(Beliefs { ln_evidence: self.bound(evidence, &own.marginals), ..own })
    }

    /// `weight` takes a position in the scope, and a place among all states.
    fn add_field(
        &self,
        edge: (usize, usize),
        evidence: &Evidence,
        weight: impl Fn(usize, usize) -> f64,
        at: &mut Vec<usize>,
        field: &mut [f64],
    ) {
        let (scope, logs) = (self.graph.scope(edge.0), &self.logs[self.graph.factors[edge.0].values.clone()]);
        contract(
            self.graph,
            edge,
            logs,
            |other, state| weight(other, evidence.starts[scope[other]] + state),
            at,
            field,
        );
    }

    /// Visits each entry of all tables with its probability, unless that is 0.
    pub fn each_family(&self, evidence: &Evidence, marginals: &[f64], mut visit: impl FnMut(usize, f64)) {
        let mut at = Vec::new();
        for (i, factor) in self.graph.factors.iter().enumerate() {
            let scope = self.graph.scope(i);
            self.graph.each_entry(scope, &mut at, |entry, at| {
                let product: f64 =
                    scope.iter().zip(at).map(|(&own, state)| marginals[evidence.starts[own] + state]).product();
                if product > 0.0 {
                    visit(factor.values.start + entry, product);
                }
            });
        }
    }

    fn bound(&self, evidence: &Evidence, marginals: &[f64]) -> f64 {
        let used = marginals.iter().zip(&evidence.weights).filter(|own| *own.0 > 0.0);
        let mut bound = self.graph.ln_constant + used.map(|(&own, &weight)| own * log(weight / own)).sum::<f64>();
        self.each_family(evidence, marginals, |entry, share| bound += share * self.logs[entry]);
        bound
    }

    /// How every marginal moves with a field on one state: its covariance with that state. None if that diverges.
    pub fn response(
        &self,
        evidence: &Evidence,
        marginals: &[f64],
        pushed: usize,
        sweeps: Sweeps,
        watch: &Watch,
    ) -> Result<Option<Vec<f64>>> {
        let (mut slopes, mut at) = (vec![0.0; marginals.len()], Vec::new());
        for _ in 0..sweeps.max_sweeps {
            watch.check()?;
            let mut change = 0f64;
            for variable in 0..self.graph.size() {
                let states = evidence.range(variable);
                let mut field = Vec::from_iter(states.clone().map(|own| f64::from(own == pushed)));
                for &edge in &self.touching[variable] {
                    for moved in (0..self.graph.scope(edge.0).len()).filter(|&other| other != edge.1) {
                        self.add_field(
                            edge,
                            evidence,
                            |other, at| if other == moved { slopes[at] } else { marginals[at] },
                            &mut at,
                            &mut field,
                        );
                    }
                }
                let used = || states.clone().zip(&field).filter(|own| marginals[own.0] > 0.0);
                let mean: f64 = used().map(|(at, field)| marginals[at] * field).sum();
                for (at, field) in used() {
                    let new = marginals[at] * (field - mean);
                    change = change.max((std::mem::replace(&mut slopes[at], new) - new).abs());
                }
            }
            if change <= sweeps.sweep_tolerance {
                return Ok(Some(slopes).filter(|own| own.iter().all(|slope| slope.is_finite())));
            }
        }
        Ok(None)
    }
}
