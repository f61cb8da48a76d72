//! The E-step: how often each entry of each table is expected to have occurred.

use job::{Array, Result, Watch, refuse};

use super::cases::Cases;
use crate::exact::{Propagation, Rule, Tree};
use crate::graph::{Evidence, Graph};
use crate::loopy::Loopy;
use crate::mean_field::{MeanField, Sweeps};
use crate::query::{LANES, Method, first_largest};

pub enum Expectation {
    Together(Box<Propagation<LANES>>),
    Alone(Box<Propagation<1>>),
    /// With each case's last marginals. Going on from those, the bound cannot fall.
    MeanField(Sweeps, Vec<Option<Vec<f64>>>),
    Loopy(Sweeps),
}

pub fn checked(ln_evidence: f64) -> Result<f64> {
    if ln_evidence > f64::MIN {
        return Ok(ln_evidence);
    }
    refuse!(
        ImpossibleEvidence,
        ["data", "network"],
        "A case has probability 0 under the network's own tables, so the fit cannot start from them."
    )
}

impl Expectation {
    pub fn new(method: Method, sweeps: Sweeps, graph: &Graph, tree: &Tree) -> Self {
        match method {
            Method::Exact if tree.is_small() && graph.size() < 20_000 => {
                Self::Together(Box::new(Propagation::new(graph, tree)))
            }
            Method::Exact => Self::Alone(Box::new(Propagation::new(graph, tree))),
            Method::MeanField => Self::MeanField(sweeps, Vec::new()),
            Method::Loopy => Self::Loopy(sweeps),
        }
    }

    /// Adds the expected counts, and gives the weighted sum of the cases' log evidence.
    pub fn add(&mut self, graph: &Graph, tree: &Tree, cases: &Cases, counts: &mut [f64], watch: &Watch) -> Result<f64> {
        let (none, mut evidence, mut total) = (Evidence::none(graph), Evidence::none(graph), 0.0);
        match self {
            Self::Together(own) => return exactly(own, graph, tree, cases, counts, watch),
            Self::Alone(own) => return exactly(own, graph, tree, cases, counts, watch),
            Self::MeanField(sweeps, last) => {
                let field = MeanField::new(graph);
                last.resize(cases.weights.len(), None);
                for ((case, weight), last) in cases.each().zip(last) {
                    evidence.set(&none, case);
                    let beliefs = field.run(&evidence, last.take(), *sweeps, watch)?;
                    total += weight * checked(beliefs.ln_evidence)?;
                    field.each_family(&evidence, &beliefs.marginals, |entry, share| counts[entry] += weight * share);
                    *last = Some(beliefs.marginals);
                }
            }
            Self::Loopy(sweeps) => {
                let mut loopy = Loopy::new(graph);
                for (case, weight) in cases.each() {
                    evidence.set(&none, case);
                    total += weight * checked(loopy.run(&evidence, *sweeps, watch)?.ln_evidence)?;
                    loopy.each_family(&evidence, |entry, share| counts[entry] += weight * share);
                }
            }
        }
        Ok(total)
    }
}

fn exactly<const L: usize>(
    own: &mut Propagation<L>,
    graph: &Graph,
    tree: &Tree,
    cases: &Cases,
    counts: &mut [f64],
    watch: &Watch,
) -> Result<f64> {
    let (none, mut evidence, mut total) = (Evidence::none(graph), Evidence::none(graph), 0.0);
    own.load(graph);
    own.families.clear();
    for (batch, weights) in cases.states.chunks(L * graph.size()).zip(cases.weights.chunks(L)) {
        for (lane, case) in batch.chunks(graph.size()).enumerate() {
            evidence.set(&none, case);
            own.observe(tree, lane, &evidence);
        }
        for (ln_evidence, weight) in own.collect(graph, tree, Rule::Sum, watch)?.into_iter().zip(weights) {
            total += weight * checked(ln_evidence)?;
        }
        own.distribute(
            graph,
            tree,
            None,
            Some(std::array::from_fn(|lane| weights.get(lane).copied().unwrap_or(0.0))),
            watch,
        )?;
    }
    counts.iter_mut().zip(&own.families).for_each(|(count, lanes)| *count += lanes.iter().sum::<f64>());
    Ok(total)
}

/// Each case, completed in the most probable way.
pub fn most_probable(graph: &Graph, tree: &Tree, cases: &[i32], watch: &Watch) -> Result<Array<i32>> {
    let (none, mut evidence, mut own) =
        (Evidence::none(graph), Evidence::none(graph), Propagation::<1>::new(graph, tree));
    let mut all = vec![0; cases.len()];
    for (case, best) in cases.chunks(graph.size()).zip(all.chunks_mut(graph.size())) {
        evidence.set(&none, case);
        own.observe(tree, 0, &evidence);
        own.collect(graph, tree, Rule::Max, watch)?;
        own.trace(graph, tree, 0, best, &mut first_largest);
    }
    Ok(all.into())
}
