//! Nested dissection of a graph by level sets of breadth-first searches.

/// Parts of at most this many nodes are treated as dense.
const LEAF: usize = 20;
const UNSEEN: u32 = u32::MAX;

/// Nodes that are eliminated together, after the parts that they separate.
pub struct Part {
    pub nodes: Vec<u32>,
    pub children: Vec<usize>,
}

/// Children come before their parent, and the root is last.
pub fn dissect(neighbours: &[Vec<u32>]) -> Vec<Part> {
    let mut cutter = Cutter { neighbours, level: vec![0; neighbours.len()], parts: Vec::new() };
    let children = cutter.components((0..neighbours.len() as u32).collect());
    cutter.parts.push(Part { nodes: Vec::new(), children });
    cutter.parts
}

struct Cutter<'a> {
    neighbours: &'a [Vec<u32>],
    /// 0 outside the part being searched, and from 1 within it.
    level: Vec<u32>,
    parts: Vec<Part>,
}

impl Cutter<'_> {
    fn mark(&mut self, nodes: &[u32], level: u32) {
        nodes.iter().for_each(|&node| self.level[node as usize] = level);
    }

    /// The unseen nodes that `start` reaches, nearest first.
    fn search(&mut self, start: &[u32]) -> Vec<u32> {
        self.mark(start, 1);
        let (mut queue, mut next) = (start.to_vec(), 0);
        while let Some(&node) = queue.get(next) {
            next += 1;
            for &other in &self.neighbours[node as usize] {
                if self.level[other as usize] == UNSEEN {
                    self.level[other as usize] = self.level[node as usize] + 1;
                    queue.push(other);
                }
            }
        }
        queue
    }

    fn components(&mut self, nodes: Vec<u32>) -> Vec<usize> {
        self.mark(&nodes, UNSEEN);
        let mut found = Vec::new();
        for &node in &nodes {
            if self.level[node as usize] == UNSEEN {
                found.push(self.search(&[node]));
            }
        }
        self.mark(&nodes, 0);
        found.into_iter().map(|component| self.split(component)).collect()
    }

    fn split(&mut self, mut nodes: Vec<u32>) -> usize {
        let mut children = Vec::new();
        if let Some(separator) = self.separator(&nodes) {
            self.mark(&separator, 1);
            nodes.retain(|&node| self.level[node as usize] == 0);
            self.mark(&separator, 0);
            children = self.components(std::mem::replace(&mut nodes, separator));
        }
        self.parts.push(Part { nodes, children });
        self.parts.len() - 1
    }

    /// The level that is smallest for the balance it gives, over searches from several far-flung nodes.
    fn separator(&mut self, nodes: &[u32]) -> Option<Vec<u32>> {
        if nodes.len() <= LEAF {
            return None;
        }
        let (mut best, mut least, mut start) = (None, f64::INFINITY, nodes[nodes.len() - 1]);
        for trial in 0..if nodes.len() > 400 { 12 } else { 4 } {
            self.mark(nodes, UNSEEN);
            let queue = self.search(&[start]);
            let mut before = 0;
            for ring in queue.chunk_by(|&a, &b| self.level[a as usize] == self.level[b as usize]) {
                let after = nodes.len() - before - ring.len();
                let near = |node: &u32| &self.neighbours[*node as usize];
                let leads_on =
                    |node: &u32| near(node).iter().any(|&o| self.level[o as usize] > self.level[*node as usize]);
                if before > 0 && after > 0 {
                    let cut = Vec::from_iter(ring.iter().copied().filter(leads_on));
                    let cost = cut.len() as f64 / ((before + ring.len() - cut.len()) as f64 * after as f64);
                    if cost < least {
                        (best, least) = (Some(cut), cost);
                    }
                }
                before += ring.len();
            }
            // The far end, and a node half-way, whose own far end lies in another direction.
            start = queue[if trial % 2 == 0 { queue.len() / 2 } else { queue.len() - 1 }];
        }
        self.mark(nodes, 0);
        best
    }
}
