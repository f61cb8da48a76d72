//! One question to a network. Knowing it beforehand, the tables are cut down before anything is compiled.

use job::schema::{AddedTable, TableInput};
use job::{Analysis, Array, DEFAULT_SEED, Real, Result, Room, Warning, Watch, Whole, refuse};
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::exact::TreeSize;
use crate::graph::{FREE, GivenGraph, Graph};
use crate::mean_field::Sweeps;
use crate::query::{Answer, CompiledNetwork, Method, Query, about_structure};
use crate::schema::{AddedMarginals, AddedNames, AddedStates, EvidenceInput, LikelihoodsInput, NetworkInput};

pub type NetworkInfer = Whole<Options>;

/// Gives the probabilities in a Bayesian or Markov network, in the light of evidence.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "NetworkInferOptions", extend("required" = ["network"], "x-common" = ["network", "evidence", "method", "mostProbable"]))]
pub struct Options {
    /// A BIF, XMLBIF, UAI or JSON file.
    #[serde(skip_serializing)]
    #[schemars(with = "NetworkInput", extend("x-group" = "Model"))]
    network: Option<GivenGraph>,
    /// The observed states, such as `smoke=yes,xray=no`; or a UAI evidence file.
    #[serde(skip_serializing)]
    #[schemars(with = "EvidenceInput")]
    evidence: IgnoredAny,
    /// Soft evidence: how likely what you saw is under each state of a variable, such as `xray=0.8:0.1`.
    #[serde(skip_serializing)]
    #[schemars(with = "LikelihoodsInput")]
    likelihoods: IgnoredAny,
    /// The junction tree, naive mean field, or loopy belief propagation.
    method: Method,
    /// The inverse temperature: all tables are raised to this power.
    #[schemars(range(min = 0))]
    beta: f64,

    /// The variables whose marginals are wanted. Default: all.
    #[schemars(extend("x-group" = "Questions"))]
    variables: Option<Vec<String>>,
    /// Also give the joint distribution of these.
    joint: Option<Vec<String>>,
    /// Also give the most probable configuration.
    most_probable: bool,
    /// Also draw this many configurations, given the evidence.
    #[schemars(range(max = 100_000_000))]
    samples: u32,
    /// The seed of the random numbers.
    seed: u32,
    /// Also answer for each row of this table of observed states. An empty cell is not observed.
    #[serde(skip_serializing)]
    #[schemars(with = "TableInput")]
    cases: IgnoredAny,
    /// Also say whether the graph makes these variables independent of those in `from`.
    separated: Option<Vec<String>>,
    /// The other side of that question.
    from: Option<Vec<String>>,
    /// What is known in that question. Default: the variables of `evidence`.
    given: Option<Vec<String>>,
    /// Let a variable whose table is all 0 and 1 be known once its parents are.
    deterministic: bool,
    /// Also give this variable's Markov blanket.
    blanket: Option<String>,
    #[serde(flatten)]
    sweeps: Sweeps,
    /// What the SDK makes of the questions, and of `cases`.
    #[serde(skip_serializing)]
    #[schemars(skip)]
    queries: Vec<Query>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            network: None,
            evidence: IgnoredAny,
            likelihoods: IgnoredAny,
            method: Method::Exact,
            beta: 1.0,
            variables: None,
            joint: None,
            most_probable: false,
            samples: 0,
            seed: DEFAULT_SEED,
            cases: IgnoredAny,
            separated: None,
            from: None,
            given: None,
            deterministic: false,
            blanket: None,
            sweeps: Sweeps::default(),
            queries: Vec::new(),
        }
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "NetworkInferResult")]
#[schemars(extend("required" = ["marginals", "probabilities", "logEvidence", "edges", "converged", "iterations", "warnings"]))]
pub struct Output {
    /// For each variable, the probability of each state.
    #[serde(skip_serializing_if = "Option::is_none")]
    marginals: Option<AddedMarginals>,
    /// The same as a table, with a row per `variable` and `state`.
    #[serde(skip_serializing_if = "Option::is_none")]
    probabilities: Option<AddedTable>,
    /// The natural logarithm of the evidence's probability, or of a Markov network's sum. Mean field gives a lower
    /// bound, and loopy propagation Bethe's estimate.
    log_evidence: Real,
    /// With `joint`: a row for each combination of states, with its `probability`.
    #[serde(skip_serializing_if = "Option::is_none")]
    joint: Option<AddedTable>,
    /// With `mostProbable`: each variable's state.
    #[serde(skip_serializing_if = "Option::is_none")]
    most_probable: Option<AddedStates>,
    /// The logarithm of its probability together with the evidence, on the scale of `logEvidence`.
    #[serde(skip_serializing_if = "Option::is_none")]
    log_most_probable: Option<Real>,
    /// With `samples`: a row for each.
    #[serde(skip_serializing_if = "Option::is_none")]
    samples: Option<AddedTable>,
    /// With `cases`: each one's `logEvidence`, its marginals in columns such as `lung=yes`, and any most probable states.
    #[serde(skip_serializing_if = "Option::is_none")]
    cases: Option<AddedTable>,
    /// With `separated`: the answer.
    #[serde(skip_serializing_if = "Option::is_none")]
    separated: Option<bool>,
    /// With `blanket`: its variables.
    #[serde(skip_serializing_if = "Option::is_none")]
    blanket: Option<AddedNames>,
    /// The graph's edges, `from` and `to`, and whether they are `directed`.
    #[serde(skip_serializing_if = "Option::is_none")]
    edges: Option<AddedTable>,
    /// For the exact method: the junction tree, after the evidence was cut out.
    #[serde(skip_serializing_if = "Option::is_none")]
    tree: Option<TreeSize>,
    /// Whether an approximate method came to rest.
    converged: bool,
    /// Its sweeps.
    iterations: usize,
    /// What did not stop the analysis but bears on how to read it.
    warnings: Vec<Warning>,
    #[schemars(skip)]
    answers: Vec<Answer>,
}

/// Which tables of a Bayesian network bear on a question: those of its variables' ancestors.
fn relevant(graph: &Graph, query: &Query) -> Vec<bool> {
    let is_whole = graph.order.is_none() || query.most_probable || query.samples > 0 || query.cases.is_some();
    let Some(variables) = query.variables.as_ref().filter(|_| !is_whole) else {
        return vec![true; graph.factors.len()];
    };
    let (mut kept, known) = (
        vec![false; graph.size()],
        query.observed.iter().map(|own| own.0).chain(query.likelihoods.iter().map(|own| own.0)),
    );
    variables.iter().chain(&query.joint).copied().chain(known).for_each(|own| kept[own] = true);
    for &own in graph.order.iter().flatten().rev() {
        let is_kept = kept[own];
        graph.parents(own).iter().for_each(|&parent| kept[parent] |= is_kept);
    }
    kept
}

impl Options {
    fn answer(&self, graph: &Graph, query: &Query, room: Room, watch: &Watch) -> Result<(Answer, TreeSize)> {
        let (mut answer, kept, mut fixed) =
            (about_structure(graph, query), relevant(graph, query), vec![FREE; graph.size()]);
        let mut is_asked = vec![query.cases.is_some(); graph.size()];
        query
            .joint
            .iter()
            .copied()
            .chain(query.likelihoods.iter().map(|own| own.0))
            .for_each(|own| is_asked[own] = true);
        query.observed.iter().filter(|own| !is_asked[own.0]).for_each(|&(own, state)| fixed[own] = state as i32);
        (0..graph.size()).filter(|&own| graph.order.is_some() && !kept[own]).for_each(|own| fixed[own] = 0);

        let mut network =
            CompiledNetwork::new(graph.given(&fixed, |factor| kept[factor]), self.method, self.sweeps, room, watch)?;
        let observed = query.observed.iter().copied().filter(|own| is_asked[own.0]).collect();
        let (likelihoods, variables, joint, cases) =
            (query.likelihoods.clone(), query.variables.clone(), query.joint.clone(), query.cases.clone());
        network.infer(
            &Query { observed, likelihoods, variables, joint, cases, separation: None, ..*query },
            &mut answer,
            watch,
        )?;

        // The variables that were cut out get their states back.
        let restored =
            |all: Array<i32>| all.iter().zip(fixed.iter().cycle()).map(|(&own, &fixed)| own.max(fixed)).collect();
        (answer.best, answer.samples) = (answer.best.map(restored), answer.samples.map(restored));
        if let Some(marginals) = answer.marginals.as_mut().filter(|_| query.cases.is_none()) {
            let (mut left, mut all) = (marginals.iter(), Vec::new());
            for own in query.variables.clone().unwrap_or_else(|| (0..graph.size()).collect()) {
                all.extend(left.by_ref().take(network.graph.states[own]).filter(|_| fixed[own] == FREE));
                all.extend(
                    (0..graph.states[own] as i32)
                        .filter(|_| fixed[own] != FREE)
                        .map(|state| f64::from(state == fixed[own])),
                );
            }
            *marginals = all.into();
        }
        Ok((answer, network.tree.size))
    }
}

impl Analysis for Options {
    type Output = Output;

    fn run(&self, room: Room, watch: &Watch) -> Result<Output> {
        let Some(given) = &self.network else { refuse!(InvalidOption, [], "`network` is required.") };
        let graph = Graph::from(given).tempered(self.beta);
        let (answers, sizes): (Vec<_>, Vec<_>) = self
            .queries
            .iter()
            .map(|query| self.answer(&graph, query, room, watch))
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .unzip();
        let converged = answers.iter().all(|own| own.converged);
        let unsettled =
            "The approximation did not come to rest. Raise `maxSweeps`, or for loopy propagation `damping`.";
        Ok(Output {
            marginals: None,
            probabilities: None,
            log_evidence: answers[0].log_evidence[0],
            joint: None,
            most_probable: None,
            log_most_probable: answers[0].log_best.first().copied(),
            samples: None,
            cases: None,
            separated: answers[0].separated,
            blanket: None,
            edges: None,
            tree: (self.method == Method::Exact).then_some(sizes[0]),
            converged,
            iterations: answers[0].iterations,
            warnings: Vec::from_iter((!converged).then(|| Warning::new("NOT_CONVERGED", unsettled))),
            answers,
        })
    }
}
