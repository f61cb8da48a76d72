//! The same learning for any Markov network: the logarithm of each table entry is a parameter times a feature.

use job::{Result, Watch};
use libm::{exp, log};

use crate::exact::Tree;
use crate::graph::{FREE, Graph};
use crate::learn::cases::Cases;
use crate::learn::expectation::Expectation;
use crate::mean_field::Sweeps;
use crate::query::Method;

pub struct LogLinear {
    graph: Graph,
    tree: Tree,
    /// For each entry that is not 0: its parameter and its feature.
    features: Vec<Option<(usize, f64)>>,
    pub start: Vec<f64>,
    cases: Cases,
    /// One case with nothing observed, which weighs as much as all.
    free: Cases,
    method: Method,
    sweeps: Sweeps,
}

impl LogLinear {
    /// With `is_weighted` a table has one parameter, its exponent. Otherwise each entry has its own.
    pub fn new(
        (graph, tree): (Graph, Tree),
        ties: &[usize],
        is_weighted: bool,
        cases: Cases,
        method: Method,
        sweeps: Sweeps,
    ) -> Self {
        let (mut features, mut start, mut firsts) = (Vec::new(), Vec::new(), Vec::new());
        for (factor, &tie) in ties.iter().enumerate() {
            firsts.push(start.len());
            for (entry, &value) in graph.table(factor).iter().enumerate() {
                if tie == factor && (entry == 0 || !is_weighted) {
                    start.push(if is_weighted {
                        1.0
                    } else if value > 0.0 {
                        log(value)
                    } else {
                        0.0
                    });
                }
                features.push(
                    (value > 0.0)
                        .then(|| if is_weighted { (firsts[tie], log(value)) } else { (firsts[tie] + entry, 1.0) }),
                );
            }
        }
        let free = Cases::one(vec![FREE; graph.size()], cases.weights.iter().sum());
        Self { graph, tree, features, start, cases, free, method, sweeps }
    }

    pub fn tables(&self, parameters: &[f64]) -> Vec<f64> {
        self.features
            .iter()
            .map(|own| own.map_or(0.0, |(at, feature)| exp((parameters[at] * feature).clamp(-300.0, 300.0))))
            .collect()
    }

    /// Minus the mean log likelihood, and its gradient.
    pub fn loss(&self, parameters: &[f64], watch: &Watch) -> Result<(f64, Vec<f64>)> {
        let (mut graph, total) = (self.graph.clone(), self.free.weights[0]);
        graph.values = self.tables(parameters);
        let (graph, mut loss, mut gradient) = (graph.tempered(1.0), 0.0, vec![0.0; parameters.len()]);
        for (cases, sign) in [(&self.free, total.recip()), (&self.cases, -total.recip())] {
            let (mut counts, mut expectation) =
                (vec![0.0; graph.values.len()], Expectation::new(self.method, self.sweeps, &graph, &self.tree));
            let partial = cases.count_complete(&graph, &mut counts);
            let of_complete: f64 = counts
                .iter()
                .zip(&graph.values)
                .filter(|own| *own.0 > 0.0)
                .map(|(count, &value)| count * log(value))
                .sum();
            let constant = graph.ln_constant * (total - partial.weights.iter().sum::<f64>());
            loss += sign
                * (crate::learn::expectation::checked(of_complete)?
                    + constant
                    + expectation.add(&graph, &self.tree, &partial, &mut counts, watch)?);
            self.features
                .iter()
                .zip(counts)
                .for_each(|(own, count)| own.iter().for_each(|&(at, feature)| gradient[at] += sign * feature * count));
        }
        Ok((loss, gradient))
    }
}
