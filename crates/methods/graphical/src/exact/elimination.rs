//! Chooses the order in which variables are summed out, which decides the size of every table.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use job::{Result, Watch};
use rand::RngExt;

use crate::graph::Graph;

/// A variable with more neighbours is not scored, since its table could never be held.
const MAX_DEGREE: usize = 48;
const MAX_TRIES: u32 = 200;
/// Up to this many variables, edges are bits of a matrix.
const MAX_MATRIX: usize = 8192;

#[derive(Default)]
pub struct Elimination {
    pub order: Vec<usize>,
    /// The neighbours that each variable had left, one after another in that order, and where each one's end.
    pub neighbours: Vec<usize>,
    pub ends: Vec<usize>,
    /// The entries of all tables. If the order is cut short, a part of them.
    pub entries: f64,
}

#[derive(Clone)]
enum Edges {
    Matrix(Vec<u64>, usize),
    Set(BTreeSet<(u32, u32)>),
}

/// The moral graph, as it fills in.
#[derive(Clone)]
struct Filling {
    edges: Edges,
    /// These may still hold variables that are gone.
    lists: Vec<Vec<u32>>,
    degrees: Vec<usize>,
    is_gone: Vec<bool>,
    /// The pairs that were looked at, as a measure of time.
    steps: usize,
}

impl Filling {
    fn moral(graph: &Graph) -> Self {
        let size = graph.size();
        let edges = if size <= MAX_MATRIX {
            Edges::Matrix(vec![0; (size * size).div_ceil(64)], size)
        } else {
            Edges::Set(BTreeSet::new())
        };
        let mut own = Self {
            edges,
            lists: (0..size).map(|_| Vec::with_capacity(8)).collect(),
            degrees: vec![0; size],
            is_gone: vec![false; size],
            steps: 0,
        };
        for scope in (0..graph.factors.len()).map(|factor| graph.scope(factor)) {
            for (i, &a) in scope.iter().enumerate() {
                scope[..i].iter().filter(|&&b| graph.states[a] > 1 && graph.states[b] > 1).for_each(|&b| {
                    own.join(a, b);
                });
            }
        }
        own
    }

    #[inline]
    fn has(&self, a: usize, b: usize) -> bool {
        match &self.edges {
            Edges::Matrix(bits, size) => bits[(a * size + b) / 64] >> ((a * size + b) % 64) & 1 == 1,
            Edges::Set(set) => set.contains(&(a as u32, b as u32)),
        }
    }

    /// Whether the edge is new.
    fn join(&mut self, a: usize, b: usize) -> bool {
        let is_new = !self.has(a, b);
        for (from, to) in [(a, b), (b, a)].into_iter().filter(|_| is_new) {
            match &mut self.edges {
                Edges::Matrix(bits, size) => bits[(from * *size + to) / 64] |= 1 << ((from * *size + to) % 64),
                Edges::Set(set) => drop(set.insert((from as u32, to as u32))),
            }
            self.lists[from].push(to as u32);
            self.degrees[from] += 1;
        }
        is_new
    }

    fn tidy(&mut self, variable: usize) {
        self.lists[variable].retain(|&other| !self.is_gone[other as usize]);
    }

    /// By the edges that it would add, by their tables' sizes, or by its own table. Ties go to the smaller table.
    fn score(&mut self, variable: usize, states: &[usize], heuristic: u32) -> [f64; 2] {
        if self.degrees[variable] > MAX_DEGREE {
            return [f64::MAX, self.degrees[variable] as f64];
        }
        self.tidy(variable);
        let (list, mut fill) = (&self.lists[variable], 0.0);
        for (i, &a) in list.iter().enumerate() {
            for &b in list[..i].iter().filter(|&&b| !self.has(a as usize, b as usize)) {
                fill += if heuristic == 1 { (states[a as usize] * states[b as usize]) as f64 } else { 1.0 };
            }
        }
        self.steps += 30 + list.len() * list.len() / 2;
        let size = list.iter().fold(states[variable] as f64, |size, &other| size * states[other as usize] as f64);
        [if heuristic == 2 && fill > 0.0 { size } else { fill }, size]
    }

    /// Gives up once the tables exceed `bound`.
    fn eliminate(&mut self, states: &[usize], attempt: u32, bound: f64, watch: &Watch) -> Result<Elimination> {
        let (size, mut random, mut found) = (states.len(), job::quick_stream(0, attempt), Elimination::default());
        let (mut heap, mut versions, mut changed) =
            (BinaryHeap::with_capacity(2 * size), vec![0u32; size], Vec::from_iter(0..size));
        while found.order.len() < size && found.entries <= bound {
            watch.check()?;
            changed.sort_unstable();
            changed.dedup();
            for variable in changed.drain(..) {
                let [first, second] = self.score(variable, states, attempt % 3);
                let noise = if attempt < 3 { 1.0 } else { 1.0 + 0.3 * random.random::<f64>() };
                versions[variable] += 1;
                heap.push(Reverse((
                    (first * noise).to_bits(),
                    (second * noise).to_bits(),
                    variable as u32,
                    versions[variable],
                )));
            }
            let Some(Reverse((.., variable, _))) =
                std::iter::from_fn(|| heap.pop()).find(|own| own.0.3 == versions[own.0.2 as usize])
            else {
                break;
            };
            let (variable, start) = (variable as usize, found.neighbours.len());
            self.tidy(variable);
            found.neighbours.extend(self.lists[variable].iter().map(|&other| other as usize));
            let around = &found.neighbours[start..];
            found.entries += around.iter().fold(states[variable] as f64, |size, &other| size * states[other] as f64);
            if around.len() > MAX_DEGREE {
                break;
            }
            self.is_gone[variable] = true;
            for (i, &a) in around.iter().enumerate() {
                self.degrees[a] -= 1;
                changed.push(a);
                for &b in &around[..i] {
                    if self.join(a, b) {
                        let (few, many) = if self.lists[a].len() < self.lists[b].len() { (a, b) } else { (b, a) };
                        let others = self.lists[few].iter().map(|&own| own as usize);
                        changed.extend(others.filter(|&own| !self.is_gone[own] && self.has(many, own)));
                        self.steps += self.lists[few].len();
                    }
                }
            }
            found.order.push(variable);
            found.ends.push(found.neighbours.len());
        }
        Ok(found)
    }
}

/// The best of several greedy orders. The search goes on for about as long as one propagation would take.
pub fn best_elimination(graph: &Graph, watch: &Watch) -> Result<Elimination> {
    let mut filling = Filling::moral(graph);
    let mut best = filling.eliminate(&graph.states, 0, f64::INFINITY, watch)?;
    let mut steps = filling.steps;
    for attempt in 1..MAX_TRIES {
        if (steps + filling.steps) as f64 > best.entries.min(2e8) / 2.0 {
            break;
        }
        filling = Filling::moral(graph);
        let is_whole = |own: &Elimination| own.order.len() == graph.size();
        let own = filling.eliminate(
            &graph.states,
            attempt,
            if is_whole(&best) { best.entries } else { f64::INFINITY },
            watch,
        )?;
        steps += filling.steps;
        if is_whole(&own) && (own.entries < best.entries || !is_whole(&best)) {
            best = own;
        }
    }
    Ok(best)
}
