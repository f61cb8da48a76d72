//! Loopy belief propagation, and Bethe's estimate of the evidence.

use job::{Result, Watch};
use libm::log;
use numeric::distribution::normalise_logs;

use crate::graph::{Beliefs, Evidence, Graph};
use crate::mean_field::{Sweeps, contract};

/// A message that only tends to 0 is held here, so that a zero always comes from the tables.
const LEAST: f64 = 1e-25;

/// A product of many messages: the sum of the logarithms of those above 0, and the number of the others.
#[derive(Clone, Copy, Default)]
struct Product(f64, i32);

impl Product {
    fn with(self, value: f64, times: i32) -> Self {
        if value > 0.0 { Self(self.0 + f64::from(times) * log(value), self.1) } else { Self(self.0, self.1 + times) }
    }

    fn ln(self) -> f64 {
        if self.1 > 0 { f64::NEG_INFINITY } else { self.0 }
    }
}

pub struct Loopy<'a> {
    graph: &'a Graph,
    /// From each factor to each of its variables in turn.
    messages: Vec<f64>,
    /// Where each factor's start.
    starts: Vec<usize>,
    products: Vec<Product>,
    /// What the variables of one factor tell it, and where each one's starts.
    incoming: Vec<f64>,
    places: Vec<usize>,
}

impl<'a> Loopy<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let mut starts = vec![0];
        for factor in 0..graph.factors.len() {
            starts.push(starts[factor] + graph.scope(factor).iter().map(|&own| graph.states[own]).sum::<usize>());
        }
        Self { graph, messages: Vec::new(), starts, products: Vec::new(), incoming: Vec::new(), places: Vec::new() }
    }

    fn listen(&mut self, factor: usize, evidence: &Evidence) {
        self.incoming.clear();
        self.places.clear();
        for &variable in self.graph.scope(factor) {
            let place = self.incoming.len();
            let sent = &self.messages[self.starts[factor] + place..];
            self.incoming
                .extend(evidence.range(variable).zip(sent).map(|(at, &own)| self.products[at].with(own, -1).ln()));
            let own = &mut self.incoming[place..];
            own.iter_mut().for_each(|own| *own = if own.is_finite() { *own } else { f64::NAN });
            let largest = own.iter().copied().fold(f64::MIN, f64::max);
            own.iter_mut().for_each(|own| *own = if own.is_nan() { 0.0 } else { libm::exp(*own - largest).max(LEAST) });
            self.places.push(place);
        }
    }

    /// Sweeps go forwards and backwards in turn.
    pub fn run(&mut self, evidence: &Evidence, sweeps: Sweeps, watch: &Watch) -> Result<Beliefs> {
        let (graph, mut own, mut at, mut new) = (self.graph, Beliefs::default(), Vec::new(), Vec::new());
        let (count, impossible) =
            (graph.factors.len(), Beliefs { ln_evidence: f64::NEG_INFINITY, ..Beliefs::default() });
        self.messages = vec![1.0; self.starts[count]];
        self.products = evidence.weights.iter().map(|&weight| Product::default().with(weight, 1)).collect();
        while !own.converged && own.iterations < sweeps.max_sweeps as usize {
            watch.check()?;
            // The first two are undamped, which solves a chain.
            let (kept, mut change) = (if own.iterations < 2 { 0.0 } else { sweeps.damping }, 0f64);
            for factor in (0..count).map(|i| if own.iterations % 2 == 0 { i } else { count - 1 - i }) {
                self.listen(factor, evidence);
                for (position, &variable) in graph.scope(factor).iter().enumerate() {
                    new.clear();
                    new.resize(graph.states[variable], 0.0);
                    contract(
                        graph,
                        (factor, position),
                        graph.table(factor),
                        |other, state| self.incoming[self.places[other] + state],
                        &mut at,
                        &mut new,
                    );
                    let total: f64 = new.iter().sum();
                    if total == 0.0 {
                        return Ok(impossible);
                    }
                    let messages = &mut self.messages[self.starts[factor] + self.places[position]..];
                    for ((old, product), &new) in
                        messages.iter_mut().zip(&mut self.products[evidence.range(variable)]).zip(&new)
                    {
                        let new = if new > 0.0 { (kept * *old + (1.0 - kept) * new / total).max(LEAST) } else { 0.0 };
                        (change, *product, *old) =
                            (change.max((new - *old).abs()), product.with(*old, -1).with(new, 1), new);
                    }
                }
            }
            (own.iterations, own.converged) = (own.iterations + 1, change <= sweeps.sweep_tolerance);
        }
        own.marginals = self.products.iter().map(|product| product.ln()).collect();
        if !(0..graph.size()).all(|variable| normalise_logs(&mut own.marginals[evidence.range(variable)]).is_finite()) {
            return Ok(impossible);
        }
        own.ln_evidence = self.bethe(evidence, &own.marginals);
        Ok(own)
    }

    /// After `run`: visits each entry of all tables with its belief, unless that is 0. False if some table has none.
    pub fn each_family(&mut self, evidence: &Evidence, mut visit: impl FnMut(usize, f64)) -> bool {
        let (graph, mut at, mut beliefs) = (self.graph, Vec::new(), Vec::new());
        (0..graph.factors.len()).all(|factor| {
            self.listen(factor, evidence);
            beliefs.clear();
            graph.each_entry(graph.scope(factor), &mut at, |entry, at| {
                beliefs.push(
                    graph.table(factor)[entry]
                        * self
                            .places
                            .iter()
                            .zip(at)
                            .map(|(place, state)| self.incoming[place + state])
                            .product::<f64>(),
                );
            });
            let total: f64 = beliefs.iter().sum();
            graph.factors[factor]
                .values
                .clone()
                .zip(&beliefs)
                .filter(|own| *own.1 > 0.0)
                .for_each(|(entry, own)| visit(entry, own / total));
            total > 0.0
        })
    }

    fn bethe(&mut self, evidence: &Evidence, marginals: &[f64]) -> f64 {
        let (graph, mut degrees) = (self.graph, vec![0.0; self.graph.size()]);
        (0..graph.factors.len()).flat_map(|factor| graph.scope(factor)).for_each(|&own| degrees[own] += 1.0);
        let mut total = graph.ln_constant;
        for (variable, degree) in degrees.iter().enumerate() {
            let used = evidence.range(variable).filter(|&at| marginals[at] > 0.0);
            total += used
                .map(|at| marginals[at] * (log(evidence.weights[at]) + (degree - 1.0) * log(marginals[at])))
                .sum::<f64>();
        }
        let is_possible =
            self.each_family(evidence, |entry, belief| total += belief * (log(graph.values[entry]) - log(belief)));
        if is_possible { total } else { f64::NEG_INFINITY }
    }
}
