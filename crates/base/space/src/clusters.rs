//! Connected sets of locations above a threshold.

use crate::Neighbours;
use crate::sort::{Entry, Sorter};
use crate::sweep::{Growth, Sweep};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Cluster {
    /// The number of locations, or their area.
    pub extent: f64,
    /// The sum of the map over them, weighted likewise.
    pub mass: f64,
}

#[derive(Default)]
pub struct ClusterFinder {
    sorter: Sorter,
    sweep: Sweep<Cluster>,
}

impl ClusterFinder {
    /// The clusters in which `sign · map` exceeds `threshold`.
    pub fn find(
        &mut self,
        map: &[f32],
        sign: f32,
        threshold: f32,
        graph: &Neighbours,
    ) -> impl Iterator<Item = Cluster> {
        self.sorter.select(map, graph.cells(), sign, threshold);
        self.sweep.run(self.sorter.unsorted(), graph, &mut Sums(graph.areas()));
        self.sweep.components().map(|(_, cluster)| *cluster)
    }

    /// Visits each member of the clusters last found, with its cluster's position among them.
    pub fn each_member(&mut self, graph: &Neighbours, mut visit: impl FnMut(usize, usize)) {
        let mut position = vec![0; self.sweep.labels()];
        self.sweep.components().enumerate().for_each(|(i, (label, _))| position[label] = i);
        for entry in self.sorter.unsorted() {
            visit(graph.location(entry.cell()), position[self.sweep.component_of(entry.cell())]);
        }
    }
}

struct Sums<'a>(Option<&'a [f64]>);

impl Growth for Sums<'_> {
    type Component = Cluster;

    #[inline(always)]
    fn add(&mut self, cluster: &mut Cluster, entry: Entry, _: usize) {
        let size = self.0.map_or(1.0, |areas| areas[entry.cell() as usize]);
        cluster.extent += size;
        cluster.mass += size * f64::from(entry.height());
    }

    #[inline(always)]
    fn join(&mut self, cluster: &mut Cluster, other: Cluster, _: Entry, _: usize) {
        cluster.extent += other.extent;
        cluster.mass += other.mass;
    }
}
