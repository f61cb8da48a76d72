//! A network that is ready for questions, by any method.

use job::{Array, Model, Real, Result, Room, Watch, refuse};
use rand::RngExt;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::exact::{Propagation, Rule, Tree, TreeSize};
use crate::graph::{Beliefs, Evidence, FREE, GivenGraph, Graph, draw};
use crate::loopy::Loopy;
use crate::mean_field::{MeanField, Sweeps};
use crate::separation::{are_separated, blanket};

pub const LANES: usize = 8;
const MAX_JOINT: f64 = 1e6;
const MAX_NUMBERS: f64 = 2e8;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Method {
    #[default]
    Exact,
    MeanField,
    Loopy,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub struct Query {
    /// Variables with their states, and with a weight for each state.
    pub observed: Vec<(usize, usize)>,
    pub likelihoods: Vec<(usize, Vec<f64>)>,
    /// Those whose marginals are wanted. Default: all.
    pub variables: Option<Vec<usize>>,
    pub joint: Vec<usize>,
    pub most_probable: bool,
    pub samples: usize,
    pub seed: u32,
    /// A state or `FREE` for each variable of each case.
    pub cases: Option<Array<i32>>,
    pub separation: Option<[Vec<usize>; 3]>,
    pub deterministic: bool,
    pub blanket: Option<usize>,
    /// Nothing is asked that needs the evidence's probability.
    pub skips_inference: bool,
}

/// For the evidence alone, or for each case in turn.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Answer {
    pub log_evidence: Vec<Real>,
    pub marginals: Option<Array<f64>>,
    pub best: Option<Array<i32>>,
    pub log_best: Vec<Real>,
    pub joint: Option<Array<f64>>,
    pub samples: Option<Array<i32>>,
    pub separated: Option<bool>,
    pub blanket: Option<Vec<usize>>,
    pub converged: bool,
    pub iterations: usize,
}

#[derive(Deserialize)]
pub struct Options {
    network: GivenGraph,
    beta: f64,
}

pub struct CompiledNetwork {
    pub graph: Graph,
    method: Method,
    sweeps: Sweeps,
    pub tree: Tree,
    single: Option<Propagation<1>>,
}

fn possible(ln_evidence: f64, case: Option<usize>) -> Result<Real> {
    match case {
        _ if ln_evidence > f64::MIN => Ok(Real(ln_evidence)),
        Some(case) => refuse!(
            ImpossibleEvidence,
            ["cases"],
            "Case {}, counting from 1, has probability 0 in this network.",
            case + 1
        ),
        None => refuse!(
            ImpossibleEvidence,
            [],
            "The evidence has probability 0 in this network, so nothing follows from it."
        ),
    }
}

pub fn first_largest(weights: &[f64]) -> usize {
    (0..weights.len()).fold(0, |best, state| if weights[state] > weights[best] { state } else { best })
}

impl Model for CompiledNetwork {
    type Options = Options;
    type Summary = TreeSize;
    type Request = Query;
    type Answer = Answer;

    fn open(options: Options, room: Room, watch: &Watch) -> Result<(Self, TreeSize)> {
        let own = Self::new(
            Graph::from(&options.network).tempered(options.beta),
            Method::Exact,
            Sweeps::default(),
            room,
            watch,
        )?;
        let size = own.tree.size;
        Ok((own, size))
    }

    fn answer(&mut self, query: Query, watch: &Watch) -> Result<Answer> {
        let mut answer = about_structure(&self.graph, &query);
        if !query.skips_inference {
            self.infer(&query, &mut answer, watch)?;
        }
        Ok(answer)
    }
}

/// What needs no inference: separation, and samples of a Bayesian network with no evidence.
pub fn about_structure(graph: &Graph, query: &Query) -> Answer {
    let mut answer = Answer { converged: true, ..Answer::default() };
    answer.separated = query.separation.as_ref().map(|sets| are_separated(graph, sets, query.deterministic));
    answer.blanket = query.blanket.map(|variable| blanket(graph, variable));
    if let Some(order) =
        graph.order.as_ref().filter(|_| query.samples > 0 && query.observed.is_empty() && query.likelihoods.is_empty())
    {
        answer.samples = Some(sampled(graph, query, |sample, random| {
            for &own in order {
                let row = &graph.table(own)[graph.index(graph.parents(own), sample) * graph.states[own]..];
                sample[own] = draw(&row[..graph.states[own]], random.random()) as i32;
            }
        }));
    }
    answer
}

fn sampled(graph: &Graph, query: &Query, mut fill: impl FnMut(&mut [i32], &mut job::QuickStream)) -> Array<i32> {
    let mut all = vec![0; query.samples * graph.size()];
    (0..)
        .zip(all.chunks_mut(graph.size()))
        .for_each(|(unit, sample)| fill(sample, &mut job::quick_stream(query.seed, unit)));
    all.into()
}

impl CompiledNetwork {
    pub fn new(graph: Graph, method: Method, sweeps: Sweeps, room: Room, watch: &Watch) -> Result<Self> {
        let tree = if method == Method::Exact {
            Tree::new(&graph, Room { threads: 1, ..room }, watch)?
        } else {
            Tree::default()
        };
        Ok(Self { graph, method, sweeps, tree, single: None })
    }

    fn collected(&mut self, evidence: &Evidence, rule: Rule, watch: &Watch) -> Result<f64> {
        let own = self.single.get_or_insert_with(|| Propagation::new(&self.graph, &self.tree));
        own.observe(&self.tree, 0, evidence);
        Ok(own.collect(&self.graph, &self.tree, rule, watch)?[0])
    }

    pub fn beliefs(&mut self, evidence: &Evidence, wanted: Option<&[usize]>, watch: &Watch) -> Result<Beliefs> {
        match self.method {
            Method::MeanField => MeanField::new(&self.graph).run(evidence, None, self.sweeps, watch),
            Method::Loopy => Loopy::new(&self.graph).run(evidence, self.sweeps, watch),
            Method::Exact => {
                let mut beliefs = Beliefs {
                    ln_evidence: self.collected(evidence, Rule::Sum, watch)?,
                    converged: true,
                    ..Beliefs::default()
                };
                if let Some(own) =
                    self.single.as_mut().filter(|_| beliefs.ln_evidence > f64::MIN && wanted != Some(&[]))
                {
                    own.distribute(&self.graph, &self.tree, wanted, None, watch)?;
                    beliefs.marginals = own.marginals.as_flattened().to_vec();
                }
                Ok(beliefs)
            }
        }
    }

    pub fn infer(&mut self, query: &Query, answer: &mut Answer, watch: &Watch) -> Result<()> {
        let (size, mut evidence) = (self.graph.size(), Evidence::none(&self.graph));
        for (variable, weights) in &query.likelihoods {
            evidence.range(*variable).zip(weights).for_each(|(at, weight)| evidence.weights[at] *= weight);
        }
        query.observed.iter().for_each(|&(variable, state)| evidence.observe(variable, state));
        let places = query.variables.as_ref().map_or_else(
            || (0..evidence.weights.len()).collect(),
            |all| Vec::from_iter(all.iter().flat_map(|&own| evidence.range(own))),
        );
        let (nothing, mut found) = (vec![FREE; size], Found { places, marginals: Vec::new(), best: Vec::new() });
        let cases = query.cases.as_deref().unwrap_or(&nothing);
        if (cases.len() / size) as f64 * found.places.len() as f64 > MAX_NUMBERS {
            refuse!(
                LimitExceeded,
                [],
                "These cases have over {MAX_NUMBERS:e} probabilities. Name the `variables` that you need."
            );
        }
        if self.method != Method::Exact && (query.most_probable || (query.samples > 0 && answer.samples.is_none())) {
            refuse!(
                InvalidOption,
                [],
                "`mostProbable`, and `samples` given evidence or of a Markov network, need the exact `method`."
            );
        }

        if self.method != Method::Exact {
            let mut own = evidence.clone();
            for (number, case) in cases.chunks(size).enumerate() {
                own.set(&evidence, case);
                let beliefs = self.beliefs(&own, None, watch)?;
                answer.log_evidence.push(possible(beliefs.ln_evidence, query.cases.as_ref().map(|_| number))?);
                found.marginals.extend(found.places.iter().map(|&at| beliefs.marginals[at]));
                (answer.converged, answer.iterations) =
                    (answer.converged && beliefs.converged, answer.iterations.max(beliefs.iterations));
            }
        } else if cases.len() >= LANES * size && self.tree.is_small() {
            found.propagate(
                (&self.graph, &self.tree),
                &mut Propagation::<LANES>::new(&self.graph, &self.tree),
                (&evidence, cases),
                query,
                answer,
                watch,
            )?;
        } else {
            let own = self.single.get_or_insert_with(|| Propagation::new(&self.graph, &self.tree));
            found.propagate((&self.graph, &self.tree), own, (&evidence, cases), query, answer, watch)?;
        }
        (answer.marginals, answer.best) =
            (Some(found.marginals.into()), query.most_probable.then(|| found.best.into()));

        if query.samples > 0 && answer.samples.is_none() {
            self.collected(&evidence, Rule::Sum, watch)?;
            let (graph, tree) = (&self.graph, &self.tree);
            answer.samples = self.single.as_ref().map(|own| {
                sampled(graph, query, |sample, random| {
                    own.trace(graph, tree, 0, sample, &mut |weights| draw(weights, random.random()))
                })
            });
        }
        if !query.joint.is_empty() {
            answer.joint = Some(self.joint(&evidence, &query.joint, watch)?.into());
        }
        Ok(())
    }

    /// By the chain rule, with each of the earlier variables observed in turn. Mean field uses its linear response.
    fn joint(&mut self, evidence: &Evidence, variables: &[usize], watch: &Watch) -> Result<Vec<f64>> {
        if variables.iter().map(|&own| self.graph.states[own] as f64).product::<f64>() > MAX_JOINT {
            refuse!(LimitExceeded, [], "A `joint` distribution may have at most {MAX_JOINT} entries.");
        }
        let length = variables.iter().map(|&own| self.graph.states[own]).product();
        let (first, others, mut all) = (variables[0], &variables[1..], Vec::with_capacity(length));
        let Beliefs { marginals, ln_evidence, .. } = self.beliefs(evidence, Some(&[first]), watch)?;
        for (state, at) in evidence.range(first).enumerate().filter(|_| ln_evidence > f64::MIN) {
            match (others, self.method) {
                ([], _) => all.push(marginals[at]),
                _ if marginals[at] == 0.0 => all.resize(all.len() + length / self.graph.states[first], 0.0),
                (&[second], Method::MeanField) => {
                    let Some(slopes) =
                        MeanField::new(&self.graph).response(evidence, &marginals, at, self.sweeps, watch)?
                    else {
                        refuse!(
                            NoSolution,
                            [],
                            "The linear response does not settle. Raise `maxSweeps`, or try another `method`."
                        )
                    };
                    all.extend(evidence.range(second).map(|other| marginals[at] * marginals[other] + slopes[other]));
                }
                _ => {
                    let mut given = evidence.clone();
                    given.observe(first, state);
                    all.extend(self.joint(&given, others, watch)?.iter().map(|own| own * marginals[at]));
                }
            }
        }
        all.resize(length, 0.0);
        Ok(all)
    }
}

struct Found {
    /// Of the wanted variables' states among all.
    places: Vec<usize>,
    marginals: Vec<f64>,
    best: Vec<i32>,
}

impl Found {
    fn propagate<const L: usize>(
        &mut self,
        (graph, tree): (&Graph, &Tree),
        own: &mut Propagation<L>,
        (base, cases): (&Evidence, &[i32]),
        query: &Query,
        answer: &mut Answer,
        watch: &Watch,
    ) -> Result<()> {
        let (size, mut evidence) = (graph.size(), base.clone());
        self.marginals.reserve(cases.len() / size * self.places.len());
        for batch in cases.chunks(L * size) {
            for (lane, case) in batch.chunks(size).enumerate() {
                evidence.set(base, case);
                own.observe(tree, lane, &evidence);
            }
            let lanes = 0..batch.len() / size;
            for total in &own.collect(graph, tree, Rule::Sum, watch)?[lanes.clone()] {
                answer.log_evidence.push(possible(*total, query.cases.as_ref().map(|_| answer.log_evidence.len()))?);
            }
            if !self.places.is_empty() {
                own.distribute(graph, tree, query.variables.as_deref(), None, watch)?;
                lanes
                    .clone()
                    .for_each(|lane| self.marginals.extend(self.places.iter().map(|&at| own.marginals[at][lane])));
            }
            if query.most_probable {
                answer
                    .log_best
                    .extend(own.collect(graph, tree, Rule::Max, watch)?[lanes.clone()].iter().map(|&own| Real(own)));
                for lane in lanes {
                    let start = self.best.len();
                    self.best.resize(start + size, 0);
                    own.trace(graph, tree, lane, &mut self.best[start..], &mut first_largest);
                }
            }
        }
        Ok(())
    }
}
