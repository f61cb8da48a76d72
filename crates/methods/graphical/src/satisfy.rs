//! Looks for a configuration of positive probability, by backtracking with arc consistency.

use job::{Result, Watch, refuse};

use crate::graph::{Evidence, Graph};

/// The table entries to look at before giving up.
const BUDGET: usize = 300_000_000;

struct Search<'a> {
    graph: &'a Graph,
    evidence: &'a Evidence,
    touching: &'a [Vec<(usize, usize)>],
    is_open: Vec<bool>,
    /// The states that were closed, in order.
    trail: Vec<usize>,
    spent: usize,
}

impl Search<'_> {
    /// Closes every state that no positive entry of some table supports. False if a variable is left with none.
    fn propagate(&mut self, mut waiting: Vec<usize>) -> bool {
        let (graph, starts, mut at) = (self.graph, &self.evidence.starts, Vec::new());
        while let Some(factor) = waiting.pop() {
            let (scope, table, mut is_possible) = (graph.scope(factor), graph.table(factor), false);
            let mut supported = Vec::from_iter(scope.iter().map(|&own| vec![false; graph.states[own]]));
            self.spent += 20 + table.len();
            graph.each_entry(scope, &mut at, |entry, at| {
                if table[entry] > 0.0 && scope.iter().zip(at).all(|(&own, state)| self.is_open[starts[own] + state]) {
                    supported.iter_mut().zip(at).for_each(|(own, &state)| own[state] = true);
                    is_possible = true;
                }
            });
            if !is_possible {
                return false;
            }
            for (&variable, supported) in scope.iter().zip(supported) {
                waiting
                    .extend(self.keep(variable, |state| supported[state]).into_iter().filter(|&other| other != factor));
            }
        }
        true
    }

    /// Gives the factors to look at again.
    fn keep(&mut self, variable: usize, is_kept: impl Fn(usize) -> bool) -> Vec<usize> {
        let before = self.trail.len();
        for (state, at) in self.evidence.range(variable).enumerate() {
            if !is_kept(state) && std::mem::take(&mut self.is_open[at]) {
                self.trail.push(at);
            }
        }
        self.touching[variable].iter().filter(|_| self.trail.len() > before).map(|own| own.0).collect()
    }
}

/// A weight of 1 at each variable's state, or None if there is provably no such configuration. States with the higher
/// `preference` are tried first.
pub fn satisfy(
    graph: &Graph,
    evidence: &Evidence,
    touching: &[Vec<(usize, usize)>],
    preference: &[f64],
    watch: &Watch,
) -> Result<Option<Vec<f64>>> {
    let is_open = evidence.weights.iter().map(|&own| own > 0.0).collect();
    let mut search = Search { graph, evidence, touching, is_open, trail: Vec::new(), spent: 0 };
    let (mut is_possible, mut choices, mut variable) =
        (search.propagate((0..graph.factors.len()).collect()), Vec::<[usize; 3]>::new(), 0);
    while !is_possible || variable < graph.size() {
        watch.check()?;
        if search.spent > BUDGET {
            refuse!(
                NoSolution,
                [],
                "Mean field needs a start of positive probability, and the search for one gave up. Try the exact or loopy `method`."
            );
        }
        let best = |at: &usize, other: &usize| preference[*at].total_cmp(&preference[*other]);
        let waiting =
            match is_possible.then(|| evidence.range(variable).filter(|&at| search.is_open[at]).max_by(best)).flatten()
            {
                Some(at) => {
                    let (own, state) = (variable, at - evidence.starts[variable]);
                    choices.push([own, state, search.trail.len()]);
                    variable += 1;
                    search.keep(own, |other| other == state)
                }
                None => {
                    let Some([own, state, length]) = choices.pop() else { return Ok(None) };
                    search.trail.drain(length..).for_each(|at| search.is_open[at] = true);
                    variable = own;
                    search.keep(own, |other| other != state)
                }
            };
        is_possible = search.propagate(waiting);
    }
    Ok(Some(search.is_open.iter().map(|&own| f64::from(own)).collect()))
}
