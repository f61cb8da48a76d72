//! The statistics of a whole map: TFCE, and the extent and mass of clusters.

use job::{Result, refuse};
use numeric::OddCurve;
use resampling::Tail;
use space::{Cluster, ClusterFinder, Neighbours, Tfce, TfceScratch};

use super::dataset::Dataset;
use super::options::Options;

pub struct Spatial {
    pub tfce: Option<Tfce>,
    pub cluster_threshold: Option<f32>,
    /// For clusters and tables.
    pub neighbours: Option<Neighbours>,
}

#[derive(Default)]
pub struct SpatialScratch {
    tfce: TfceScratch,
    finder: ClusterFinder,
    heights: Vec<f32>,
}

/// Connected sets of locations, and the one that each location belongs to.
#[derive(Default)]
pub struct Regions {
    pub clusters: Vec<Cluster>,
    /// Ascending.
    pub members: Vec<Vec<usize>>,
}

impl Spatial {
    pub fn new(options: &Options, data: &Dataset) -> Result<Self> {
        let Some(grid) = &data.grid else {
            if options.tfce || options.cluster_threshold.is_some() {
                refuse!(InvalidOption, ["data"], "TFCE and clusters need neighbours, and these data are not a volume.");
            }
            return Ok(Self { tfce: None, cluster_threshold: None, neighbours: None });
        };
        let graph = options.tfce.then(|| Neighbours::on_grid(grid, options.tfce_connectivity)).transpose()?;
        Ok(Self {
            tfce: graph.map(|graph| Tfce::new(graph, options.tfce_height, options.tfce_extent)),
            cluster_threshold: options.cluster_threshold.map(|threshold| threshold as f32),
            neighbours: Some(Neighbours::on_grid(grid, options.connectivity)?),
        })
    }

    pub fn needs_maps(&self) -> bool {
        self.tfce.is_some() || self.cluster_threshold.is_some()
    }

    pub fn largest_tfce(
        &self,
        map: &[f32],
        curve: Option<&OddCurve>,
        tail: Tail,
        scratch: &mut SpatialScratch,
    ) -> Option<f64> {
        let (tfce, heights) = (self.tfce.as_ref()?, heights(map, curve, &mut scratch.heights));
        Some(tail.signs().iter().map(|&sign| tfce.maximum(heights, sign, &mut scratch.tfce)).fold(0.0, f64::max))
    }

    pub fn tfce_map(
        &self,
        map: &[f32],
        curve: Option<&OddCurve>,
        tail: Tail,
        scratch: &mut SpatialScratch,
    ) -> Option<Vec<f64>> {
        let (tfce, heights) = (self.tfce.as_ref()?, heights(map, curve, &mut scratch.heights));
        let mut scores = vec![0.0; map.len()];
        tail.signs().iter().for_each(|&sign| tfce.enhance(heights, sign, &mut scratch.tfce, &mut scores));
        Some(scores)
    }

    /// The largest extent and the largest mass, which need not be of one cluster.
    pub fn largest_cluster(&self, map: &[f32], tail: Tail, scratch: &mut SpatialScratch) -> Option<Cluster> {
        let (threshold, graph, mut largest) = (self.cluster_threshold?, self.neighbours.as_ref()?, Cluster::default());
        for &sign in tail.signs() {
            for cluster in scratch.finder.find(map, sign, threshold, graph) {
                largest = Cluster { extent: largest.extent.max(cluster.extent), mass: largest.mass.max(cluster.mass) };
            }
        }
        Some(largest)
    }

    /// The clusters beyond `threshold`, the largest first.
    pub fn regions(&self, map: &[f32], threshold: f32, tail: Tail) -> Regions {
        let (mut found, mut finder) = (Vec::new(), ClusterFinder::default());
        let Some(graph) = &self.neighbours else { return Regions::default() };
        for &sign in tail.signs() {
            let before = found.len();
            found.extend(finder.find(map, sign, threshold, graph).map(|cluster| (cluster, Vec::new())));
            finder.each_member(graph, |location, cluster| found[before + cluster].1.push(location));
        }
        found.sort_by(|(a, _), (b, _)| b.extent.total_cmp(&a.extent).then(b.mass.total_cmp(&a.mass)));
        let (clusters, members) = found.into_iter().unzip();
        Regions { clusters, members }
    }
}

fn heights<'a>(map: &'a [f32], curve: Option<&OddCurve>, buffer: &'a mut Vec<f32>) -> &'a [f32] {
    let Some(curve) = curve else { return map };
    buffer.clear();
    buffer.extend(map.iter().map(|&statistic| curve.at(statistic)));
    buffer
}
