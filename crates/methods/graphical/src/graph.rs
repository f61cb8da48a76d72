//! A product of tables over discrete variables. The SDK has checked it, and keeps the names.

use std::ops::Range;

use job::Array;
use libm::{log, pow};
use serde::Deserialize;

/// Stands for a variable that was not observed.
pub const FREE: i32 = -1;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct GivenGraph {
    /// The number of variables; each one's states; for a Bayesian network the variables with parents first; and then
    /// each factor's number of variables, and those.
    structure: Array<u32>,
    values: Array<f64>,
    is_directed: bool,
}

#[derive(Clone)]
pub struct Factor {
    scope: Range<usize>,
    /// The last variable runs fastest.
    pub values: Range<usize>,
}

#[derive(Clone, Default)]
pub struct Graph {
    /// The number of states of each variable.
    pub states: Vec<usize>,
    /// In a Bayesian network, factor i is the table of variable i, which is the last of its scope.
    pub factors: Vec<Factor>,
    scopes: Vec<usize>,
    pub values: Vec<f64>,
    /// The logarithm of a constant that multiplies all.
    pub ln_constant: f64,
    /// For a Bayesian network: parents before children.
    pub order: Option<Vec<usize>>,
}

impl From<&GivenGraph> for Graph {
    fn from(given: &GivenGraph) -> Self {
        let mut numbers = given.structure.iter().map(|&own| own as usize);
        let count = numbers.next().unwrap_or(0);
        let mut graph = Self::new(numbers.by_ref().take(count).collect());
        graph.order = given.is_directed.then(|| numbers.by_ref().take(count).collect());
        while let Some(arity) = numbers.next() {
            graph.add_scope(numbers.by_ref().take(arity));
        }
        graph.values = given.values.to_vec();
        graph
    }
}

impl Graph {
    pub fn new(states: Vec<usize>) -> Self {
        Self { states, ..Self::default() }
    }

    fn add_scope(&mut self, scope: impl IntoIterator<Item = usize>) {
        let (first, start) = (self.scopes.len(), self.factors.last().map_or(0, |last| last.values.end));
        self.scopes.extend(scope);
        let size: usize = self.scopes[first..].iter().map(|&own| self.states[own]).product();
        self.factors.push(Factor { scope: first..self.scopes.len(), values: start..start + size });
    }

    pub fn add(&mut self, scope: impl IntoIterator<Item = usize>, values: impl IntoIterator<Item = f64>) {
        self.add_scope(scope);
        self.values.extend(values);
    }

    pub fn size(&self) -> usize {
        self.states.len()
    }

    pub fn scope(&self, factor: usize) -> &[usize] {
        &self.scopes[self.factors[factor].scope.clone()]
    }

    pub fn table(&self, factor: usize) -> &[f64] {
        &self.values[self.factors[factor].values.clone()]
    }

    pub fn parents(&self, variable: usize) -> &[usize] {
        self.scope(variable).split_last().map_or(&[], |own| own.1)
    }

    /// Where each variable's states start in a list of all, and where the last end.
    pub fn starts(&self) -> Vec<usize> {
        [0].into_iter()
            .chain(self.states.iter().scan(0, |sum, own| {
                *sum += own;
                Some(*sum)
            }))
            .collect()
    }

    /// For each variable: its factors, and its position in their scopes.
    pub fn touching(&self) -> Vec<Vec<(usize, usize)>> {
        let mut all = vec![Vec::new(); self.size()];
        for factor in 0..self.factors.len() {
            self.scope(factor).iter().enumerate().for_each(|(position, &own)| all[own].push((factor, position)));
        }
        all
    }

    /// A configuration's place in a table over some variables.
    #[inline]
    pub fn index(&self, scope: &[usize], configuration: &[i32]) -> usize {
        scope.iter().fold(0, |index, &own| index * self.states[own] + configuration[own] as usize)
    }

    /// Visits each entry of a table with the states of its variables.
    #[inline]
    pub fn each_entry(&self, scope: &[usize], at: &mut Vec<usize>, mut visit: impl FnMut(usize, &[usize])) {
        at.clear();
        at.resize(scope.len(), 0);
        for entry in 0..scope.iter().map(|&own| self.states[own]).product() {
            visit(entry, at);
            for (state, &own) in at.iter_mut().zip(scope).rev() {
                *state = if *state + 1 == self.states[own] { 0 } else { *state + 1 };
                if *state > 0 {
                    break;
                }
            }
        }
    }

    /// Raises the product to a power. Tables are scaled to a largest value of 1, so that none overflows.
    pub fn tempered(mut self, beta: f64) -> Self {
        if beta == 1.0 && self.order.is_some() {
            return self;
        }
        self.ln_constant *= beta;
        for factor in &self.factors {
            let values = &mut self.values[factor.values.clone()];
            let largest = values.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            values
                .iter_mut()
                .filter(|own| **own > 0.0)
                .for_each(|own| *own = if beta == 1.0 { *own / largest } else { pow(*own / largest, beta) });
            self.ln_constant += beta * log(largest);
        }
        Self { order: None, ..self }
    }

    /// With the observed variables cut out of every table, and only the factors that are `kept`. Each of those
    /// variables is left with one state.
    pub fn given(&self, observed: &[i32], kept: impl Fn(usize) -> bool) -> Self {
        let states = self.states.iter().zip(observed).map(|(&states, &own)| if own == FREE { states } else { 1 });
        let (mut graph, mut at, mut values) =
            (Self { ln_constant: self.ln_constant, ..Self::new(states.collect()) }, Vec::new(), Vec::new());
        for factor in (0..self.factors.len()).filter(|&factor| kept(factor)) {
            let (scope, table) = (self.scope(factor), self.table(factor));
            if scope.iter().all(|&own| observed[own] == FREE) {
                graph.add(scope.iter().copied(), table.iter().copied());
                continue;
            }
            graph.each_entry(scope, &mut at, |_, at| {
                values.push(
                    table[scope.iter().zip(at).fold(0, |index, (&own, &state)| {
                        index * self.states[own] + state + observed[own].max(0) as usize
                    })],
                );
            });
            graph.add(scope.iter().copied().filter(|&own| observed[own] == FREE), values.drain(..));
        }
        graph
    }
}

/// What is known of each variable: a weight for each of its states.
#[derive(Clone)]
pub struct Evidence {
    pub weights: Vec<f64>,
    pub starts: Vec<usize>,
}

impl Evidence {
    pub fn none(graph: &Graph) -> Self {
        let starts = graph.starts();
        Self { weights: vec![1.0; starts[graph.size()]], starts }
    }

    #[inline]
    pub fn range(&self, variable: usize) -> Range<usize> {
        self.starts[variable]..self.starts[variable + 1]
    }

    pub fn observe(&mut self, variable: usize, state: usize) {
        self.range(variable).enumerate().filter(|own| own.0 != state).for_each(|(_, at)| self.weights[at] = 0.0);
    }

    /// `base`, and the observations of one case.
    pub fn set(&mut self, base: &Self, case: &[i32]) {
        self.weights.copy_from_slice(&base.weights);
        case.iter()
            .enumerate()
            .filter(|own| *own.1 != FREE)
            .for_each(|(variable, &state)| self.observe(variable, state as usize));
    }
}

/// What any method of inference gives.
#[derive(Default)]
pub struct Beliefs {
    /// −∞ if the evidence is impossible.
    pub ln_evidence: f64,
    /// Laid out like the evidence.
    pub marginals: Vec<f64>,
    pub converged: bool,
    pub iterations: usize,
}

/// Draws a state in proportion to its weight, given a uniform number.
pub fn draw(weights: &[f64], uniform: f64) -> usize {
    let mut left = uniform * weights.iter().sum::<f64>();
    let passes = |&weight: &f64| {
        left -= weight;
        left < 0.0
    };
    weights.iter().position(passes).or_else(|| weights.iter().rposition(|&own| own > 0.0)).unwrap_or(0)
}
