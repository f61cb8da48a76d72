//! Adds cells one at a time and keeps their connected components up to date.
//!
//! A cell stores a small label, not a parent. New labels arise only where a cell touches nothing, so the label
//! tables stay in cache, and `root` is kept flat so that finding a neighbour's component is two plain look-ups.

use std::cell::Cell;
use std::ops::BitOr;

use crate::Neighbours;
use crate::neighbours::{Adjacency, with_adjacency};
use crate::sort::Entry;

/// What a sweep accumulates for each component. `rank` is the entry's position in the sweep.
pub trait Growth {
    type Component: Copy + Default;
    /// Called before the first entry, and again if the sweep has to start over.
    fn restart(&mut self) {}
    /// A new component starts from the default value.
    fn add(&mut self, component: &mut Self::Component, entry: Entry, rank: usize);
    /// `entry` is about to connect the two.
    fn join(&mut self, component: &mut Self::Component, other: Self::Component, entry: Entry, rank: usize);
}

const RUN: usize = 256;

trait Label: Copy + Default {
    /// A root in the low half and its complement in the high half, or 0 for none. The OR of several marks has a bit
    /// set in both halves exactly when they name different roots.
    type Mark: Copy + Default + BitOr<Output = Self::Mark>;
    const LIMIT: usize;
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
    fn mark(root: usize) -> Self::Mark;
    fn root(mark: Self::Mark) -> usize;
    fn is_mixed(marks: Self::Mark) -> bool;
}

macro_rules! label {
    ($($label:ty, $mark:ty;)*) => {$(
        impl Label for $label {
            type Mark = $mark;
            const LIMIT: usize = <$label>::MAX as usize;
            #[inline(always)]
            fn new(index: usize) -> Self {
                index as Self
            }
            #[inline(always)]
            fn index(self) -> usize {
                self as usize
            }
            #[inline(always)]
            fn mark(root: usize) -> $mark {
                <$mark>::from(root as Self) | <$mark>::from(!(root as Self)) << Self::BITS
            }
            #[inline(always)]
            fn root(mark: $mark) -> usize {
                mark as Self as usize
            }
            #[inline(always)]
            fn is_mixed(marks: $mark) -> bool {
                marks & marks >> Self::BITS != 0
            }
        }
    )*};
}
label!(u16, u32; u32, u64;);

/// The labels that share a root form a ring, so that a merge can relabel the smaller side.
#[derive(Clone, Copy, Default)]
struct Ring {
    next: u32,
    length: u32,
}

#[derive(Default)]
struct Labels<L: Label> {
    /// 0 marks an empty cell.
    of_cell: Vec<L>,
    root: Vec<L::Mark>,
    rings: Vec<Ring>,
}

#[derive(Default)]
pub struct Sweep<Component> {
    narrow: Labels<u16>,
    wide: Labels<u32>,
    is_wide: bool,
    labels: usize,
    components: Vec<Component>,
}

impl<Component: Copy + Default> Sweep<Component> {
    pub fn run(&mut self, entries: &[Entry], graph: &Neighbours, growth: &mut impl Growth<Component = Component>) {
        let (cells, components) = (graph.cell_count(), &mut self.components);
        // 16-bit labels halve the memory touched. Only a very rough or large map runs out of them.
        with_adjacency!(graph, adjacency => {
            let narrow = self.narrow.sweep(entries, cells, adjacency, components, growth);
            self.is_wide = narrow.is_none();
            self.labels = narrow.or_else(|| self.wide.sweep(entries, cells, adjacency, components, growth)).unwrap_or(0);
        });
    }

    /// The final components, each with the label that `component_of` gives for its cells.
    pub fn components(&self) -> impl Iterator<Item = (usize, &Component)> {
        let root = |label: usize| {
            if self.is_wide { u32::root(self.wide.root[label]) } else { u16::root(self.narrow.root[label]) }
        };
        self.components[..self.labels].iter().enumerate().skip(1).filter(move |&(label, _)| root(label) == label)
    }

    pub fn component_of(&self, cell: u32) -> usize {
        if self.is_wide { self.wide.root_of(cell) } else { self.narrow.root_of(cell) }
    }

    pub fn labels(&self) -> usize {
        self.labels
    }
}

impl<L: Label> Labels<L> {
    fn root_of(&self, cell: u32) -> usize {
        L::root(self.root[self.of_cell[cell as usize].index()])
    }

    /// Returns how many labels were used, counting 0, or None if they ran out.
    #[inline(never)]
    fn sweep<G: Growth>(
        &mut self,
        entries: &[Entry],
        cells: usize,
        adjacency: &impl Adjacency,
        components: &mut Vec<G::Component>,
        growth: &mut G,
    ) -> Option<usize> {
        self.of_cell.clear();
        self.of_cell.resize(cells, L::default());
        // Room for every 16-bit value lets the compiler drop the bounds checks on narrow labels.
        let capacity = L::LIMIT.min(entries.len().max(u16::MAX as usize)) + 1;
        self.root.resize(capacity, L::Mark::default());
        self.rings.resize(capacity, Ring::default());
        components.resize(capacity, G::Component::default());
        let (of_cell, root) = (shared(&mut self.of_cell), shared(&mut self.root[..capacity]));
        let (rings, components) = (&mut self.rings[..capacity], &mut components[..capacity]);
        let marks_around = adjacency.union(of_cell, |label| root[label.index()].get());
        let mut used = 1;
        growth.restart();

        // Labelling and accumulating alternate in runs that end at a join. Two tight loops keep their state in
        // registers, and the cache misses of the first overlap.
        let (mut labels, mut rank) = ([L::default(); RUN], 0);
        while rank < entries.len() {
            let run = &entries[rank..entries.len().min(rank + RUN)];
            let mut labelled = 0;
            for (entry, slot) in run.iter().zip(&mut labels) {
                let marks = marks_around(entry.cell());
                if L::is_mixed(marks) {
                    break;
                }
                *slot = L::new(L::root(marks));
                if slot.index() == 0 {
                    *components.get_mut(used)? = G::Component::default();
                    root[used].set(L::mark(used));
                    rings[used] = Ring { next: used as u32, length: 1 };
                    *slot = L::new(used);
                    used += 1;
                }
                of_cell[entry.cell() as usize].set(*slot);
                labelled += 1;
            }
            for (&entry, label) in run[..labelled].iter().zip(&labels) {
                growth.add(&mut components[label.index()], entry, rank);
                rank += 1;
            }
            if let Some(&entry) = run.get(labelled) {
                let label = join_around::<L, G>(entry, rank, adjacency, (of_cell, root, rings), components, growth);
                of_cell[entry.cell() as usize].set(L::new(label));
                growth.add(&mut components[label], entry, rank);
                rank += 1;
            }
        }
        Some(used)
    }
}

fn shared<T>(values: &mut [T]) -> &[Cell<T>] {
    Cell::from_mut(values).as_slice_of_cells()
}

/// The fields of `Labels`, as a sweep borrows them.
type Tables<'a, L> = (&'a [Cell<L>], &'a [Cell<<L as Label>::Mark>], &'a mut [Ring]);

/// Joins the components that touch `entry`, and returns their root.
#[inline(never)]
fn join_around<L: Label, G: Growth>(
    entry: Entry,
    rank: usize,
    adjacency: &impl Adjacency,
    (of_cell, root, rings): Tables<L>,
    components: &mut [G::Component],
    growth: &mut G,
) -> usize {
    let root_at = |cell: u32| L::root(root[of_cell[cell as usize].get().index()].get());
    let mut label = 0;
    adjacency.each(entry.cell(), |cell| label = label.max(root_at(cell)));
    adjacency.each(entry.cell(), |cell| {
        let other = root_at(cell);
        if (other != 0) & (other != label) {
            let (kept, absorbed) = unite::<L>(root, rings, label, other);
            let absorbed = components[absorbed];
            growth.join(&mut components[kept], absorbed, entry, rank);
            label = kept;
        }
    });
    label
}

/// Returns the surviving root and the absorbed one.
fn unite<L: Label>(root: &[Cell<L::Mark>], rings: &mut [Ring], a: usize, b: usize) -> (usize, usize) {
    let (kept, absorbed) = if rings[a].length >= rings[b].length { (a, b) } else { (b, a) };
    let mut label = absorbed;
    for _ in 0..rings[absorbed].length {
        root[label].set(L::mark(kept));
        label = rings[label].next as usize;
    }
    rings[kept].length += rings[absorbed].length;
    (rings[kept].next, rings[absorbed].next) = (rings[absorbed].next, rings[kept].next);
    (kept, absorbed)
}
