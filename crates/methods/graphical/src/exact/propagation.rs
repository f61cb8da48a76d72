//! Collects messages to the roots and distributes them back, for L cases at once.
//!
//! A clique's table is never stored. It is made block by block from its factors and messages, on each pass.

use std::array::from_fn;

use job::{Result, Watch};
use libm::{exp, log};
use numeric::distribution::normalise_logs;

use super::link::{Cell, each, reduce};
use super::tree::{Node, Source, Tree};
use crate::graph::{Evidence, Graph};

/// Below this, a product may have lost states to underflow, and is redone in logarithms.
const TINY: f64 = 1e-150;
/// With more entries the returning messages overwrite the collected ones, which then cannot be used again.
const MAX_KEPT: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    Sum,
    Max,
}

#[derive(Clone, Copy)]
struct Scale<const L: usize> {
    /// What the message was multiplied by, to bring its largest entry to 1.
    factor: Cell<L>,
    /// What was taken off the logarithms of the products, if they were made so.
    shift: Option<Cell<L>>,
    has_evidence: bool,
    is_stale: bool,
}

pub struct Propagation<const L: usize> {
    tables: Vec<Cell<L>>,
    weights: Vec<Cell<L>>,
    starts: Vec<usize>,
    /// The collected messages, and from `returning` on those that go back.
    messages: Vec<Cell<L>>,
    returning: usize,
    scales: Vec<Scale<L>>,
    rule: Rule,
    block: Vec<Cell<L>>,
    sums: Vec<Cell<L>>,
    pub marginals: Vec<Cell<L>>,
    /// Laid out like the tables: the sum of their variables' joint marginals.
    pub families: Vec<Cell<L>>,
}

fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

fn add(a: f64, b: f64) -> f64 {
    a + b
}

fn times(a: f64, b: f64) -> f64 {
    a * b
}

impl<const L: usize> Propagation<L> {
    pub fn new(graph: &Graph, tree: &Tree) -> Self {
        let (starts, length) = (graph.starts(), tree.messages());
        let returning = if length <= MAX_KEPT { length } else { 0 };
        let mut own = Self {
            tables: Vec::new(),
            weights: vec![[1.0; L]; starts[graph.size()]],
            marginals: vec![[0.0; L]; starts[graph.size()]],
            starts,
            messages: vec![[0.0; L]; length + returning],
            returning,
            scales: vec![Scale { factor: [1.0; L], shift: None, has_evidence: false, is_stale: true }; graph.size()],
            rule: Rule::Sum,
            block: Vec::new(),
            sums: Vec::new(),
            families: Vec::new(),
        };
        own.load(graph);
        own
    }

    /// Takes the graph's tables anew.
    pub fn load(&mut self, graph: &Graph) {
        self.tables.clear();
        self.tables.extend(graph.values.iter().map(|&own| [own; L]));
        self.forget();
    }

    fn forget(&mut self) {
        self.scales.iter_mut().for_each(|own| own.is_stale = true);
    }

    /// Only the messages that a change reaches are collected again.
    pub fn observe(&mut self, tree: &Tree, lane: usize, evidence: &Evidence) {
        for (variable, &node) in tree.node_of.iter().enumerate() {
            for at in evidence.range(variable) {
                self.scales[node].is_stale |=
                    std::mem::replace(&mut self.weights[at][lane], evidence.weights[at]) != evidence.weights[at];
            }
        }
    }

    /// Fills `self.block`. With `logs`, it holds the sum of the logarithms.
    fn multiply(&mut self, graph: &Graph, tree: &Tree, node: usize, block: usize, logs: bool) {
        let (own @ Node { variable, .. }, offsets) = (&tree.nodes[node], &tree.offsets);
        if self.block.len() < own.block {
            self.block.resize(own.block, [0.0; L]);
        }
        let (product, mut is_first) = (&mut self.block[..own.block], true);
        let inputs = tree.inputs[own.inputs.clone()].iter().map(|(source, link)| match *source {
            Source::Factor(factor) => (link, &self.tables[graph.factors[factor].values.start..]),
            Source::Node(child) => (link, &self.messages[tree.nodes[child].message.start..]),
        });
        let evidence = (self.scales[node].has_evidence || own.inputs.is_empty())
            .then(|| (&own.to_variable, &self.weights[self.starts[*variable]..]));
        for (link, values) in inputs.chain(evidence) {
            match (logs, std::mem::take(&mut is_first)) {
                (false, true) => link.at(block, offsets).spread(product, values, |_, own| own),
                (false, false) => link.at(block, offsets).spread(product, values, times),
                (true, is_first) => link
                    .at(block, offsets)
                    .spread(product, values, move |sum, own| if is_first { log(own) } else { sum + log(own) }),
            }
        }
    }

    fn product(&mut self, graph: &Graph, tree: &Tree, node: usize, block: usize) {
        let shift = self.scales[node].shift;
        self.multiply(graph, tree, node, block, shift.is_some());
        if let Some(shift) = shift {
            self.block[..tree.nodes[node].block]
                .iter_mut()
                .for_each(|own| *own = each(*own, shift, |own, shift| exp(own - shift)));
        }
    }

    /// Gives the message's largest entry.
    fn send(&mut self, graph: &Graph, tree: &Tree, node: usize, watch: &Watch) -> Result<Cell<L>> {
        let own = &tree.nodes[node];
        self.messages[own.message.clone()].fill([0.0; L]);
        for block in 0..own.blocks {
            watch.check()?;
            self.product(graph, tree, node, block);
            let (link, product, message) = (
                own.to_message.at(block, &tree.offsets),
                &self.block[..own.block],
                &mut self.messages[own.message.clone()],
            );
            if self.rule == Rule::Sum {
                link.gather(product, message, add)
            } else {
                link.gather(product, message, larger)
            }
        }
        Ok(reduce(&self.messages[own.message.clone()], larger))
    }

    /// The logarithm of the sum, or of the maximum, over all configurations.
    pub fn collect(&mut self, graph: &Graph, tree: &Tree, rule: Rule, watch: &Watch) -> Result<Cell<L>> {
        if std::mem::replace(&mut self.rule, rule) != rule {
            self.forget();
        }
        let constant =
            tree.constants.iter().map(|&factor| log(graph.table(factor)[0])).sum::<f64>() + graph.ln_constant;
        let (mut total, mut factors) = ([constant; L], [1.0; L]);
        for (node, own) in tree.nodes.iter().enumerate() {
            if self.scales[node].is_stale {
                let has_evidence = self.weights[self.starts[own.variable]..self.starts[own.variable + 1]]
                    .iter()
                    .any(|own| *own != [1.0; L]);
                self.scales[node] = Scale { has_evidence, shift: None, ..self.scales[node] };
                let mut largest = self.send(graph, tree, node, watch)?;
                if largest.iter().any(|own| !(TINY..TINY.recip()).contains(own)) {
                    let mut shift = [f64::MIN; L];
                    for block in 0..own.blocks {
                        self.multiply(graph, tree, node, block, true);
                        shift = self.block[..own.block].iter().fold(shift, |all, own| each(all, *own, larger));
                    }
                    self.scales[node].shift = Some(shift);
                    largest = self.send(graph, tree, node, watch)?;
                }
                let factor = largest.map(f64::recip);
                let usable = factor.map(|own| if own.is_finite() { own } else { 0.0 });
                self.messages[own.message.clone()].iter_mut().for_each(|own| *own = each(*own, usable, times));
                self.scales[node] = Scale { factor, is_stale: false, ..self.scales[node] };
                own.parent.into_iter().for_each(|parent| self.scales[parent].is_stale = true);
            }
            let Scale { factor, shift, .. } = self.scales[node];
            (total, factors) = (each(total, shift.unwrap_or([0.0; L]), add), each(factors, factor, times));
            if factors.iter().any(|own| !(TINY..TINY.recip()).contains(own)) {
                (total, factors) = (each(total, factors, |total, own| total - log(own)), [1.0; L]);
            }
        }
        Ok(each(total, factors, |total, own| total - log(own)))
    }

    /// After `collect` by sums: the marginals of the wanted variables, or of all. With `counts`, each case's joint
    /// marginals are also added so many times to `families`, and the marginals are scaled likewise.
    pub fn distribute(
        &mut self,
        graph: &Graph,
        tree: &Tree,
        wanted: Option<&[usize]>,
        counts: Option<Cell<L>>,
        watch: &Watch,
    ) -> Result<()> {
        let mut is_needed = vec![false; if wanted.is_some() { tree.nodes.len() } else { 0 }];
        for &variable in wanted.unwrap_or_default() {
            let mut next = Some(tree.node_of[variable]);
            while let Some(node) = next.filter(|&node| !std::mem::replace(&mut is_needed[node], true)) {
                next = tree.nodes[node].parent;
            }
        }
        if let Some(counts) = counts {
            self.families.resize(self.tables.len(), [0.0; L]);
            for at in tree.constants.iter().map(|&factor| graph.factors[factor].values.start) {
                self.families[at] = each(self.families[at], counts, add);
            }
        }
        if self.returning == 0 {
            self.forget();
        }
        let is_needed = |node: usize| wanted.is_none() || is_needed[node];
        for node in (0..tree.nodes.len()).rev().filter(|&node| is_needed(node)) {
            if tree.nodes[node].parent.is_none() {
                self.messages[self.returning + tree.nodes[node].message.start] =
                    each(self.scales[node].factor, counts.unwrap_or([1.0; L]), times);
            }
            self.pass_on(graph, tree, node, &is_needed, counts.is_some(), watch)?;
        }
        Ok(())
    }

    fn pass_on(
        &mut self,
        graph: &Graph,
        tree: &Tree,
        node: usize,
        is_needed: &impl Fn(usize) -> bool,
        has_families: bool,
        watch: &Watch,
    ) -> Result<()> {
        let (own, offsets) = (&tree.nodes[node], &tree.offsets);
        let (inputs, states) =
            (&tree.inputs[own.inputs.clone()], self.starts[own.variable]..self.starts[own.variable + 1]);
        let children = || {
            inputs.iter().filter_map(|(source, link)| {
                if let Source::Node(child) = *source { is_needed(child).then_some((child, link)) } else { None }
            })
        };
        self.sums.clear();
        self.sums.resize(children().map(|(child, _)| tree.nodes[child].message.len()).sum(), [0.0; L]);
        self.marginals[states.clone()].fill([0.0; L]);
        for block in 0..own.blocks {
            watch.check()?;
            self.product(graph, tree, node, block);
            let (belief, mut start) = (&mut self.block[..own.block], 0);
            own.to_message.at(block, offsets).spread(
                belief,
                &self.messages[self.returning + own.message.start..],
                times,
            );
            own.to_variable.at(block, offsets).gather(belief, &mut self.marginals[states.clone()], add);
            for (child, link) in children() {
                link.at(block, offsets).gather(belief, &mut self.sums[start..], add);
                start += tree.nodes[child].message.len();
            }
            for (source, link) in inputs.iter().filter(|_| has_families) {
                if let Source::Factor(factor) = *source {
                    link.at(block, offsets).gather(
                        belief,
                        &mut self.families[graph.factors[factor].values.start..],
                        add,
                    );
                }
            }
        }
        // The separator's marginal over what the child sent, with 0 / 0 = 0.
        let mut sums = &self.sums[..];
        for (child, _) in children() {
            let (message, factor) = (tree.nodes[child].message.clone(), self.scales[child].factor);
            for (at, sum) in message.clone().zip(sums) {
                let sent = self.messages[at];
                self.messages[self.returning + at] =
                    from_fn(|lane| if sent[lane] > 1e-300 { sum[lane] / sent[lane] * factor[lane] } else { 0.0 });
            }
            sums = &sums[message.len()..];
        }
        Ok(())
    }

    /// After `collect`: goes from the roots to the leaves, and lets `choose` pick each variable's state from its
    /// weights given those before it.
    pub fn trace(
        &self,
        graph: &Graph,
        tree: &Tree,
        lane: usize,
        configuration: &mut [i32],
        choose: &mut dyn FnMut(&[f64]) -> usize,
    ) {
        let mut weights = Vec::new();
        for Node { variable, inputs, .. } in tree.nodes.iter().rev() {
            weights.clear();
            for (state, weight) in self.weights[self.starts[*variable]..self.starts[variable + 1]].iter().enumerate() {
                configuration[*variable] = state as i32;
                let value = |&(source, _): &(Source, _)| {
                    let at = graph.index(tree.scope(graph, source), configuration);
                    match source {
                        Source::Factor(factor) => log(graph.table(factor)[at]),
                        Source::Node(child) => log(self.messages[tree.nodes[child].message.start + at][lane]),
                    }
                };
                weights.push(log(weight[lane]) + tree.inputs[inputs.clone()].iter().map(value).sum::<f64>());
            }
            normalise_logs(&mut weights);
            configuration[*variable] = choose(&weights) as i32;
        }
    }
}
