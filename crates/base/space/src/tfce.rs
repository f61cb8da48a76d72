//! Threshold-free cluster enhancement in one sweep from the highest location down.
//!
//! TFCE(v) = ∫₀^T(v) e(v, h)^E h^H dh. With the depth D(h) = h^(H+1) / (H+1), a component whose extent grows from
//! e₀ to e₁ at height h gains (e₁^E − e₀^E) · D(h) for all its members, however it grows later.

use std::ops::Add;

use crate::Neighbours;
use crate::levels::{Depth, Ladder, Steps};
use crate::sort::Entry;
use crate::sweep::{Growth, Sweep};

pub struct Tfce {
    graph: Neighbours,
    height_power: f64,
    extent_power: f64,
    /// e^E for every possible number of locations. Empty where extents are areas.
    extent_weights: Vec<f64>,
}

#[derive(Default)]
pub struct TfceScratch {
    ladder: Ladder,
    by_count: Sweeps<usize>,
    by_area: Sweeps<f64>,
}

#[derive(Default)]
struct Sweeps<Size> {
    best: Sweep<Best<Size>>,
    chains: Sweep<Chain<Size>>,
    links: Vec<Link>,
}

impl Tfce {
    pub fn new(graph: Neighbours, height_power: f64, extent_power: f64) -> Self {
        let counts = if graph.areas().is_some() { 0 } else { graph.locations() + 1 };
        let extent_weights = (0..counts).map(|extent| power(extent as f64, extent_power)).collect();
        Self { graph, height_power, extent_power, extent_weights }
    }

    /// Largest score of `sign · map`, without scoring every location. With no `steps` the integral is exact.
    pub fn maximum(&self, map: &[f32], sign: f32, steps: Option<Steps>, scratch: &mut TfceScratch) -> f64 {
        let (entries, depth) = scratch.ladder.descend((map, self.graph.cells(), sign), self.height_power, steps);
        match self.graph.areas() {
            None => scratch.by_count.maximum(entries, &self.graph, Counted(&self.extent_weights), depth),
            Some(areas) => scratch.by_area.maximum(entries, &self.graph, Areas(areas, self.extent_power), depth),
        }
    }

    /// Writes the score of every location where `sign · map` is positive, and leaves the others.
    pub fn enhance(&self, map: &[f32], sign: f32, steps: Option<Steps>, scratch: &mut TfceScratch, scores: &mut [f64]) {
        let (entries, depth) = scratch.ladder.descend((map, self.graph.cells(), sign), self.height_power, steps);
        let links = match self.graph.areas() {
            None => scratch.by_count.links(entries, &self.graph, Counted(&self.extent_weights)),
            Some(areas) => scratch.by_area.links(entries, &self.graph, Areas(areas, self.extent_power)),
        };
        // A location earns its own stretch of the integral, then whatever the next one to join its component earns.
        for (rank, entry) in entries.iter().enumerate().rev() {
            let Link { value: weight, next } = links[rank];
            let (depth_below, score_below) = match entries.get(next as usize) {
                Some(below) => (depth.at(below.height()), links[next as usize].value),
                None => (0.0, 0.0),
            };
            links[rank].value = weight * (depth.at(entry.height()) - depth_below) + score_below;
            scores[self.graph.location(entry.cell())] = links[rank].value;
        }
    }
}

impl<Size: Copy + Default> Sweeps<Size> {
    fn maximum(
        &mut self,
        entries: &[Entry],
        graph: &Neighbours,
        extent: impl Extent<Size = Size>,
        depth: Depth,
    ) -> f64 {
        self.best.run(entries, graph, &mut BestScores { extent, depth });
        self.best.components().fold(0.0, |largest, (_, component)| component.score.max(largest))
    }

    fn links(&mut self, entries: &[Entry], graph: &Neighbours, extent: impl Extent<Size = Size>) -> &mut [Link] {
        self.chains.run(entries, graph, &mut Chains { extent, links: &mut self.links });
        &mut self.links
    }
}

#[inline(always)]
fn power(extent: f64, exponent: f64) -> f64 {
    match exponent {
        1.0 => extent,
        0.5 => extent.sqrt(),
        _ if extent > 0.0 => libm::pow(extent, exponent),
        _ => 0.0,
    }
}

/// How a component's extent e is measured.
trait Extent {
    type Size: Copy + Default + Add<Output = Self::Size>;
    fn of(&self, entry: Entry) -> Self::Size;
    /// e^E.
    fn weight(&self, size: Self::Size) -> f64;
}

struct Counted<'a>(&'a [f64]);

impl Extent for Counted<'_> {
    type Size = usize;
    #[inline(always)]
    fn of(&self, _: Entry) -> usize {
        1
    }
    #[inline(always)]
    fn weight(&self, size: usize) -> f64 {
        self.0[size]
    }
}

struct Areas<'a>(&'a [f64], f64);

impl Extent for Areas<'_> {
    type Size = f64;
    #[inline(always)]
    fn of(&self, entry: Entry) -> f64 {
        self.0[entry.cell() as usize]
    }
    #[inline(always)]
    fn weight(&self, size: f64) -> f64 {
        power(size, self.1)
    }
}

/// A component, and what its best member would score if it grew no further.
#[derive(Clone, Copy, Default)]
struct Best<Size> {
    size: Size,
    score: f64,
}

struct BestScores<'a, E> {
    extent: E,
    depth: Depth<'a>,
}

impl<E: Extent> BestScores<'_, E> {
    #[inline(always)]
    fn grown(&self, component: Best<E::Size>, size: E::Size, entry: Entry) -> Best<E::Size> {
        let gain = self.extent.weight(size) - self.extent.weight(component.size);
        Best { size, score: component.score + gain * self.depth.at(entry.height()) }
    }
}

impl<E: Extent> Growth for BestScores<'_, E> {
    type Component = Best<E::Size>;

    #[inline(always)]
    fn add(&mut self, component: &mut Self::Component, entry: Entry, _: usize) {
        *component = self.grown(*component, component.size + self.extent.of(entry), entry);
    }

    #[inline(always)]
    fn join(&mut self, component: &mut Self::Component, other: Self::Component, entry: Entry, _: usize) {
        let size = component.size + other.size;
        let [first, second] = [*component, other].map(|side| self.grown(side, size, entry).score);
        *component = Best { size, score: first.max(second) };
    }
}

/// A component and the rank of its latest member.
#[derive(Clone, Copy, Default)]
struct Chain<Size> {
    size: Size,
    latest: Option<u32>,
}

/// For one member: e^E just after it joined, which is later replaced by its score, and the rank of the next to join.
#[derive(Clone, Copy)]
struct Link {
    value: f64,
    next: u32,
}

struct Chains<'a, E> {
    extent: E,
    links: &'a mut Vec<Link>,
}

impl<E> Chains<'_, E> {
    #[inline(always)]
    fn follow(&mut self, latest: Option<u32>, rank: usize) {
        if let Some(latest) = latest {
            self.links[latest as usize].next = rank as u32;
        }
    }
}

impl<E: Extent> Growth for Chains<'_, E> {
    type Component = Chain<E::Size>;

    fn restart(&mut self) {
        self.links.clear();
    }

    #[inline(always)]
    fn add(&mut self, component: &mut Self::Component, entry: Entry, rank: usize) {
        self.follow(component.latest, rank);
        *component = Chain { size: component.size + self.extent.of(entry), latest: Some(rank as u32) };
        self.links.push(Link { value: self.extent.weight(component.size), next: u32::MAX });
    }

    #[inline(always)]
    fn join(&mut self, component: &mut Self::Component, other: Self::Component, _: Entry, rank: usize) {
        self.follow(other.latest, rank);
        component.size = component.size + other.size;
    }
}
