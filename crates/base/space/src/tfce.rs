//! Threshold-free cluster enhancement, exact, in one sweep from the highest location down.
//!
//! TFCE(v) = ∫₀^T(v) e(v, h)^E h^H dh. With the depth D(h) = h^(H+1) / (H+1), a component whose extent grows from
//! e₀ to e₁ at height h gains (e₁^E − e₀^E) · D(h) for all its members, however it grows later.

use crate::Neighbours;
use crate::sort::{Entry, Sorter};
use crate::sweep::{Growth, Sweep};

pub struct Tfce {
    graph: Neighbours,
    height_power: f64,
    /// e^E for every possible extent.
    extent_weights: Vec<f64>,
}

#[derive(Default)]
pub struct TfceScratch {
    sorter: Sorter,
    best: Sweep<Best>,
    chains: Sweep<Chain>,
    links: Vec<Link>,
}

impl Tfce {
    pub fn new(graph: Neighbours, height_power: f64, extent_power: f64) -> Self {
        let extent_weights = (0..=graph.locations()).map(|extent| libm::pow(extent as f64, extent_power));
        let mut extent_weights: Vec<f64> = extent_weights.collect();
        extent_weights[0] = 0.0;
        Self { graph, height_power, extent_weights }
    }

    /// Largest score of `sign · map`, without scoring every location.
    pub fn maximum(&self, map: &[f32], sign: f32, scratch: &mut TfceScratch) -> f64 {
        scratch.sorter.select(map, self.graph.cells(), sign, 0.0);
        scratch.best.run(scratch.sorter.descending(), &self.graph, &mut BestScores(self));
        scratch.best.components().fold(0.0, |largest, (_, component)| component.score.max(largest))
    }

    /// Writes the score of every location where `sign · map` is positive, and leaves the others.
    pub fn enhance(&self, map: &[f32], sign: f32, scratch: &mut TfceScratch, scores: &mut [f64]) {
        scratch.sorter.select(map, self.graph.cells(), sign, 0.0);
        let entries = scratch.sorter.descending();
        scratch.chains.run(entries, &self.graph, &mut Chains { tfce: self, links: &mut scratch.links });
        // A location earns its own stretch of the integral, then whatever the next one to join its component earns.
        for (entry, link) in entries.iter().zip(&scratch.links).rev() {
            let (depth_below, score_below) = match entries.get(link.next as usize) {
                Some(next) => (self.depth(next.height()), scores[self.graph.location(next.cell())]),
                None => (0.0, 0.0),
            };
            scores[self.graph.location(entry.cell())] =
                link.weight * (self.depth(entry.height()) - depth_below) + score_below;
        }
    }

    #[inline(always)]
    fn depth(&self, height: f32) -> f64 {
        let height = f64::from(height);
        if self.height_power == 2.0 {
            height * height * (height * (1.0 / 3.0))
        } else {
            libm::pow(height, self.height_power + 1.0) / (self.height_power + 1.0)
        }
    }
}

/// A component, and what its best member would score if it grew no further.
#[derive(Clone, Copy, Default)]
struct Best {
    extent: usize,
    score: f64,
}

struct BestScores<'a>(&'a Tfce);

impl BestScores<'_> {
    #[inline(always)]
    fn grown(&self, component: Best, extent: usize, height: f32) -> Best {
        let gain = self.0.extent_weights[extent] - self.0.extent_weights[component.extent];
        Best { extent, score: component.score + gain * self.0.depth(height) }
    }
}

impl Growth for BestScores<'_> {
    type Component = Best;

    #[inline(always)]
    fn add(&mut self, component: &mut Best, entry: Entry, _: usize) {
        *component = self.grown(*component, component.extent + 1, entry.height());
    }

    #[inline(always)]
    fn join(&mut self, component: &mut Best, other: Best, entry: Entry, _: usize) {
        let extent = component.extent + other.extent;
        let [first, second] = [*component, other].map(|side| self.grown(side, extent, entry.height()).score);
        *component = Best { extent, score: first.max(second) };
    }
}

/// A component and the rank of its latest member.
#[derive(Clone, Copy, Default)]
struct Chain {
    extent: usize,
    latest: usize,
}

/// For one member: e^E just after it joined, and the rank of the next to join.
struct Link {
    weight: f64,
    next: u32,
}

struct Chains<'a> {
    tfce: &'a Tfce,
    links: &'a mut Vec<Link>,
}

impl Growth for Chains<'_> {
    type Component = Chain;

    fn restart(&mut self) {
        self.links.clear();
    }

    #[inline(always)]
    fn add(&mut self, component: &mut Chain, _: Entry, rank: usize) {
        if component.extent > 0 {
            self.links[component.latest].next = rank as u32;
        }
        *component = Chain { extent: component.extent + 1, latest: rank };
        self.links.push(Link { weight: self.tfce.extent_weights[component.extent], next: u32::MAX });
    }

    #[inline(always)]
    fn join(&mut self, component: &mut Chain, other: Chain, _: Entry, rank: usize) {
        self.links[other.latest].next = rank as u32;
        component.extent += other.extent;
    }
}
