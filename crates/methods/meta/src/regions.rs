//! The clusters of a thresholded map, for a table.

use job::Result;
use space::{ClusterFinder, Neighbours};

use crate::brain::Brain;

pub struct Region {
    pub members: Vec<usize>,
    /// The highest member.
    pub peak: usize,
    /// In mm³.
    pub volume: f64,
}

/// Where `sides` is 1 or −1, each on its own, the largest first. `height` is turned by the side.
pub fn regions(brain: &Brain, graph: &Neighbours, sides: &[f32], height: impl Fn(usize) -> f64) -> Vec<Region> {
    let (mut finder, mut all) = (ClusterFinder::default(), Vec::new());
    for sign in [1.0, -1.0] {
        let mut found = vec![Vec::new(); finder.find(sides, sign, 0.0, graph).count()];
        finder.each_member(graph, |location, cluster| found[cluster].push(location));
        all.extend(found.into_iter().map(|mut members| {
            members.sort_unstable();
            let higher = |best: usize, &own: &usize| {
                if f64::from(sign) * (height(own) - height(best)) > 0.0 { own } else { best }
            };
            let (peak, volume) =
                (members.iter().fold(members[0], higher), members.len() as f64 * brain.grid.voxel_volume());
            Region { members, peak, volume }
        }));
    }
    all.sort_by_key(|region| (std::cmp::Reverse(region.members.len()), region.peak));
    all
}

/// From 1, and 0 outside them.
pub fn labels_of(regions: &[Region], locations: usize) -> Vec<u32> {
    let mut labels = vec![0; locations];
    for (label, region) in (1..).zip(regions) {
        region.members.iter().for_each(|&location| labels[location] = label);
    }
    labels
}

pub fn graph_of(brain: &Brain, connectivity: u32) -> Result<Neighbours> {
    Neighbours::on_grid(&brain.grid, connectivity)
}
