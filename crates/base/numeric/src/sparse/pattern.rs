//! The symbolic factor: a tree of dense fronts.

use super::dissection::dissect;

pub(super) struct Front {
    /// The nodes that it eliminates, then the later ones that they touch, in the order of elimination.
    pub nodes: Vec<u32>,
    pub own: usize,
    pub children: Vec<usize>,
    /// Where each of its later nodes is in its parent.
    pub in_parent: Vec<usize>,
    /// The entries first met here: each one's index, and the places of its row and column.
    pub entries: Vec<[u32; 3]>,
}

pub struct Pattern {
    pub(super) fronts: Vec<Front>,
    pub(super) entries: usize,
}

impl Pattern {
    /// `entries` names each block that may not be zero by its row and column: the diagonal, and one of each mirrored pair.
    pub fn new(size: usize, entries: &[[u32; 2]]) -> Self {
        let mut neighbours = vec![Vec::new(); size];
        for &[i, j] in entries.iter().filter(|[i, j]| i != j) {
            neighbours[i as usize].push(j);
            neighbours[j as usize].push(i);
        }
        let parts = dissect(&neighbours);
        let (mut rank, mut owner, mut place) = (vec![0; size], vec![0; size], vec![0; size]);
        let eliminated = parts.iter().enumerate().flat_map(|(at, part)| part.nodes.iter().map(move |&node| (at, node)));
        for (next, (at, node)) in eliminated.enumerate() {
            (rank[node as usize], owner[node as usize]) = (next, at);
        }
        let mut owned = vec![Vec::new(); parts.len()];
        for (index, &[i, j]) in entries.iter().enumerate() {
            owned[owner[i as usize].min(owner[j as usize])].push([index as u32, i, j]);
        }
        let mut fronts: Vec<Front> = Vec::new();
        for (at, (part, mut entries)) in parts.into_iter().zip(owned).enumerate() {
            let inherited = part.children.iter().flat_map(|&child| &fronts[child].nodes[fronts[child].own..]);
            let touched = part.nodes.iter().flat_map(|&node| &neighbours[node as usize]).chain(inherited);
            let mut later = Vec::from_iter(touched.copied().filter(|&node| owner[node as usize] > at));
            later.sort_unstable_by_key(|&node| rank[node as usize]);
            later.dedup();
            let (own, nodes) = (part.nodes.len(), [part.nodes, later].concat());
            nodes.iter().enumerate().for_each(|(i, &node)| place[node as usize] = i);
            for &child in &part.children {
                let child = &mut fronts[child];
                child.in_parent = child.nodes[child.own..].iter().map(|&node| place[node as usize]).collect();
            }
            entries.iter_mut().flat_map(|entry| &mut entry[1..]).for_each(|node| *node = place[*node as usize] as u32);
            fronts.push(Front { nodes, own, children: part.children, in_parent: Vec::new(), entries });
        }
        Self { fronts, entries: entries.len() }
    }

    /// About the most that a factor and its inversion hold at once.
    pub fn bytes(&self, block: usize) -> f64 {
        let kept: f64 = self.fronts.iter().map(|front| front.own as f64 * front.nodes.len() as f64).sum();
        let widest = self.fronts.iter().map(|front| front.nodes.len()).max().unwrap_or(0) as f64;
        8.0 * (block * block) as f64 * (kept + 6.0 * widest * widest + 2.0 * self.entries as f64)
    }
}

impl Front {
    /// The row in the parent's front of each later row.
    pub fn rows_in_parent(&self, block: usize) -> Vec<usize> {
        self.in_parent.iter().flat_map(|&place| place * block..(place + 1) * block).collect()
    }
}
