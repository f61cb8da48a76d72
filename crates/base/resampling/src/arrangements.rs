//! The distinct permutations that a block tree allows: their count, the k-th of them, and a random one.

use std::collections::BTreeMap;

use job::Stream;
use numeric::Matrix;
use rand::RngExt;

use crate::Block;

/// Gives the same number to subjects that have the same values in all `columns` (each a row of unit length).
pub fn equal_row_classes(columns: &Matrix) -> Vec<u32> {
    let mixture = |subject| columns.each_row().zip(2..).map(|(c, k)| c[subject] / f64::from(k).sqrt()).sum::<f64>();
    let keys: Vec<f64> = (0..columns.columns()).map(mixture).collect();
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
    let mut classes = vec![0; keys.len()];
    for equal in order.chunk_by(|&a, &b| columns.each_row().all(|column| (column[a] - column[b]).abs() < 1e-10)) {
        // Named by the first member, so that the numbering does not depend on rounding.
        let first = equal.iter().min().map_or(0, |&first| first as u32);
        equal.iter().for_each(|&subject| classes[subject] = first);
    }
    classes
}

pub(crate) struct Arrangements {
    /// The subject at each leaf, depth first.
    rows: Vec<u32>,
    root: Node,
}

struct Node {
    first_leaf: usize,
    leaves: usize,
    swap: bool,
    children: Vec<Node>,
    /// Nodes of one kind cannot be told apart, so swapping them gives nothing new.
    kind: u32,
    /// Distinct orders of the children, and distinct arrangements of the whole node. Exact up to 2⁵³.
    orders: f64,
    count: f64,
    ln_count: f64,
}

/// Numbers each distinct description: a subject's class, or whether a node swaps and its children's kinds.
type Kinds = BTreeMap<(Option<bool>, Vec<u32>), u32>;

impl Arrangements {
    pub fn new(blocks: &Block, classes: &[u32]) -> Self {
        Self { rows: blocks.rows(), root: Node::new(blocks, 0, classes, &mut Kinds::new()) }
    }

    pub fn count(&self) -> f64 {
        self.root.count
    }

    pub fn ln_count(&self) -> f64 {
        self.root.ln_count
    }

    /// Arrangement 0 is the identity.
    pub fn nth(&self, mut index: u64, source: &mut [u32]) {
        self.place(&self.root, 0, source, &mut |node, order| {
            let orders = node.orders as u64;
            node.nth_order(index % orders, order);
            index /= orders;
        });
    }

    /// Uniform over all allowed permutations, by Fisher-Yates at every node.
    pub fn random(&self, stream: &mut Stream, source: &mut [u32]) {
        self.place(&self.root, 0, source, &mut |_, order| {
            for last in (1..order.len()).rev() {
                order.swap(last, stream.random_range(0..=last as u32) as usize);
            }
        });
    }

    /// Writes `node`'s subjects to the leaves from `at`. Nodes are asked for their order in a fixed sequence.
    fn place(&self, node: &Node, at: usize, source: &mut [u32], reorder: &mut impl FnMut(&Node, &mut [usize])) {
        if node.children.is_empty() {
            source[self.rows[at] as usize] = self.rows[node.first_leaf];
            return;
        }
        let mut order: Vec<usize> = (0..node.children.len()).collect();
        if node.swap {
            reorder(node, &mut order);
        }
        let mut starts = vec![0; order.len()];
        order.iter().zip(&node.children).for_each(|(&child, slot)| starts[child] = slot.first_leaf - node.first_leaf);
        for (child, start) in node.children.iter().zip(starts) {
            self.place(child, at + start, source, reorder);
        }
    }
}

impl Node {
    fn new(block: &Block, first_leaf: usize, classes: &[u32], kinds: &mut Kinds) -> Self {
        let (mut children, mut leaves) = (Vec::new(), 0);
        for child in block.children() {
            children.push(Self::new(child, first_leaf + leaves, classes, kinds));
            leaves += children[children.len() - 1].leaves;
        }
        let mut child_kinds: Vec<u32> = children.iter().map(|child| child.kind).collect();
        let swap = matches!(block, Block::Group { swap: true, .. });
        let (mut orders, mut ln_orders) = (1.0, 0.0);
        if swap {
            child_kinds.sort_unstable();
            // The multinomial, one factor at a time: every partial product is itself a whole number.
            let repeats = child_kinds.chunk_by(|a, b| a == b).flat_map(|equal| 1..=equal.len());
            for (placed, repeat) in (1usize..).zip(repeats) {
                orders = (orders * placed as f64 / repeat as f64).round();
                ln_orders += libm::log(placed as f64 / repeat as f64);
            }
        }
        let description = match block {
            Block::Row(row) => (None, vec![classes[*row as usize]]),
            Block::Group { .. } => (Some(swap), child_kinds),
        };
        let new_kind = kinds.len() as u32;
        Self {
            first_leaf,
            leaves: leaves.max(1),
            swap,
            kind: *kinds.entry(description).or_insert(new_kind),
            orders,
            count: orders * children.iter().map(|child| child.count).product::<f64>(),
            ln_count: ln_orders + children.iter().map(|child| child.ln_count).sum::<f64>(),
            children,
        }
    }

    /// Reorders the identity into the `index`-th distinct order. Each slot takes the first waiting child of some
    /// kind; kinds are tried in waiting order, so index 0 changes nothing.
    fn nth_order(&self, mut index: u64, order: &mut [usize]) {
        let mut remaining_orders = self.orders as u64;
        for slot in 0..order.len() {
            let waiting = &mut order[slot..];
            let kind = |child: &usize| self.children[*child].kind;
            for candidate in 0..waiting.len() {
                let same = |other: &&usize| kind(other) == kind(&waiting[candidate]);
                if waiting[..candidate].iter().any(|other| same(&other)) {
                    continue;
                }
                let with_it = remaining_orders * waiting.iter().filter(same).count() as u64 / waiting.len() as u64;
                if index < with_it {
                    waiting[..=candidate].rotate_right(1);
                    remaining_orders = with_it;
                    break;
                }
                index -= with_it;
            }
        }
    }
}
