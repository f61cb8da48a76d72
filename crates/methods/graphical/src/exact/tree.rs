//! The junction tree, with a node for each variable: its clique when it was eliminated.
//!
//! A clique that is not maximal stays, since a product costs less in the smallest clique that can take it. Axes run in
//! the order of elimination, so a node's message to its parent is a sum of whole slices.

use std::ops::Range;

use job::{Result, Room, Watch, refuse};
use schemars::JsonSchema;
use serde::Serialize;

use super::elimination::{Elimination, best_elimination};
use super::link::{Axis, Link};
use crate::graph::Graph;

/// A block of a table stays in the first-level cache.
const BLOCK: usize = 1024;
const MAX_MESSAGE: f64 = 4e9;

/// How large the junction tree is.
#[derive(Clone, Copy, Default, Serialize, JsonSchema)]
pub struct TreeSize {
    /// Its maximal cliques.
    pub cliques: usize,
    /// The variables in the largest, less 1.
    pub width: usize,
    /// The entries of all their tables.
    pub entries: f64,
}

#[derive(Clone, Copy)]
pub enum Source {
    Factor(usize),
    /// The message of a child.
    Node(usize),
}

pub struct Node {
    pub variable: usize,
    /// In `Tree::separators`.
    pub separator: Range<usize>,
    pub parent: Option<usize>,
    /// Among all messages.
    pub message: Range<usize>,
    /// In `Tree::inputs`.
    pub inputs: Range<usize>,
    pub blocks: usize,
    pub block: usize,
    pub to_message: Link,
    pub to_variable: Link,
}

#[derive(Default)]
pub struct Tree {
    /// Children before parents.
    pub nodes: Vec<Node>,
    pub node_of: Vec<usize>,
    pub separators: Vec<usize>,
    pub inputs: Vec<(Source, Link)>,
    pub offsets: Vec<u32>,
    /// The factors that have no variable with more than one state.
    pub constants: Vec<usize>,
    pub size: TreeSize,
}

fn check_size(graph: &Graph, found: &Elimination, room: Room) -> Result<()> {
    let start = |node: usize| node.checked_sub(1).map_or(0, |before| found.ends[before]);
    let message = |node: usize| {
        found.neighbours[start(node)..found.ends[node]].iter().map(|&own| graph.states[own] as f64).product::<f64>()
    };
    let (all, largest) =
        (0..found.ends.len()).map(message).fold((0.0, 0f64), |(all, largest), own| (all + own, largest.max(own)));
    let is_whole = found.order.len() == graph.size();
    let bytes = if is_whole { 8.0 * (all + 2.0 * largest) } else { 4.0 * found.entries };
    if !is_whole || largest > MAX_MESSAGE || bytes > room.bytes / room.threads as f64 {
        let (gigabytes, how) = (bytes / 1e9, if is_whole { "about" } else { "over" });
        let need =
            if (0.01..1e4).contains(&gigabytes) { format!("{gigabytes:.2}") } else { format!("{gigabytes:.1e}") };
        refuse!(
            OutOfMemory,
            ["network"],
            "Exact inference on this graph needs {how} {need} GB of memory, and has {:.2} GB. Raise `memory`, or try an approximate `method`: meanField or loopy.",
            room.bytes / room.threads as f64 / 1e9
        );
    }
    Ok(())
}

impl Tree {
    pub fn new(graph: &Graph, room: Room, watch: &Watch) -> Result<Self> {
        let found = best_elimination(graph, watch)?;
        check_size(graph, &found, room)?;
        let mut tree = Self { node_of: vec![0; graph.size()], separators: found.neighbours, ..Self::default() };
        found.order.iter().enumerate().for_each(|(node, &variable)| tree.node_of[variable] = node);

        // Each input with the node that takes it.
        let mut inputs = Vec::with_capacity(graph.factors.len() + graph.size());
        for factor in 0..graph.factors.len() {
            match graph.scope(factor).iter().filter(|&&own| graph.states[own] > 1).map(|&own| tree.node_of[own]).min() {
                Some(node) => inputs.push((node, Source::Factor(factor))),
                None => tree.constants.push(factor),
            }
        }
        let (mut start, mut held) = (0, 0);
        for (node, (&variable, &end)) in found.order.iter().zip(&found.ends).enumerate() {
            let separator = &mut tree.separators[start..end];
            separator.sort_unstable_by_key(|&own| tree.node_of[own]);
            let (parent, length) = (
                separator.first().map(|&own| tree.node_of[own]),
                separator.iter().map(|&own| graph.states[own]).product::<usize>(),
            );
            inputs.extend(parent.map(|parent| (parent, Source::Node(node))));
            let (to_message, to_variable) = Default::default();
            tree.nodes.push(Node {
                variable,
                separator: start..end,
                parent,
                message: held..held + length,
                inputs: 0..0,
                blocks: 1,
                block: 1,
                to_message,
                to_variable,
            });
            (start, held) = (end, held + length);
        }
        inputs.sort_by_key(|own| own.0);
        tree.link(graph, &inputs);
        Ok(tree)
    }

    fn link(&mut self, graph: &Graph, inputs: &[(usize, Source)]) {
        let (mut clique, mut axes, mut strides) = (Vec::new(), Vec::<Axis>::new(), vec![0; graph.size()]);
        let mut offsets = Vec::with_capacity(16 * inputs.len());
        for node in 0..self.nodes.len() {
            let Node { variable, separator, .. } = &self.nodes[node];
            let separator = &self.separators[separator.clone()];
            clique.clear();
            clique.extend(separator.iter().rev().chain([variable]));
            let (mut inner, mut block) = (1, graph.states[clique[0]]);
            while inner < clique.len() && (block * graph.states[clique[inner]] <= BLOCK || block < 32) {
                (block, inner) = (block * graph.states[clique[inner]], inner + 1);
            }
            let mut link = |scope: &[usize]| {
                scope.iter().rev().fold(1, |stride, &own| {
                    strides[own] = stride;
                    stride * graph.states[own]
                });
                axes.clear();
                axes.extend(clique.iter().map(|&own: &usize| (graph.states[own], strides[own])));
                scope.iter().for_each(|&own| strides[own] = 0);
                Link::new(&axes, inner, &mut offsets)
            };
            let (to_message, to_variable, first, mut is_maximal) =
                (link(separator), link(&[*variable]), self.inputs.len(), graph.states[*variable] > 1);
            for &(_, source) in inputs[first..].iter().take_while(|own| own.0 == node) {
                let scope = self.scope(graph, source);
                is_maximal &= matches!(source, Source::Factor(_)) || scope.len() < clique.len();
                let own = link(scope);
                self.inputs.push((source, own));
            }
            let blocks = clique[inner..].iter().map(|&own| graph.states[own]).product();
            if is_maximal {
                let TreeSize { cliques, width, entries } = self.size;
                self.size = TreeSize {
                    cliques: cliques + 1,
                    width: width.max(clique.len() - 1),
                    entries: entries + blocks as f64 * block as f64,
                };
            }
            let own = &mut self.nodes[node];
            (own.inputs, own.blocks, own.block, own.to_message, own.to_variable) =
                (first..self.inputs.len(), blocks, block, to_message, to_variable);
        }
        self.offsets = offsets;
    }

    pub fn scope<'a>(&'a self, graph: &'a Graph, source: Source) -> &'a [usize] {
        match source {
            Source::Factor(factor) => graph.scope(factor),
            Source::Node(node) => &self.separators[self.nodes[node].separator.clone()],
        }
    }

    /// The entries of all messages.
    pub fn messages(&self) -> usize {
        self.nodes.last().map_or(0, |last| last.message.end)
    }

    /// Whether several cases should be propagated at once.
    pub fn is_small(&self) -> bool {
        self.size.entries < 1e6
    }
}
