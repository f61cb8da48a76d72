//! TFCE and clusters of a map of χ². As for the permutation GLM's F, they are taken of the z with the same tail.

use job::{Result, refuse};
use numeric::Curve;
use resampling::Law;
use space::{Cluster, ClusterFinder, Domain, Neighbours, Tfce, TfceScratch};

use crate::options::Options;

pub struct Spatial {
    pub neighbours: Option<Neighbours>,
    to_z: Option<Curve>,
    tfce: Option<Tfce>,
    cluster_threshold: Option<f32>,
}

#[derive(Default)]
pub struct SpatialScratch {
    tfce: TfceScratch,
    finder: ClusterFinder,
}

impl Spatial {
    pub fn new(options: &Options, domain: &Domain, df: usize) -> Result<Self> {
        let neighbours = domain.neighbours(options.connectivity)?;
        if neighbours.is_none() && options.needs_maps() {
            refuse!(
                InvalidOption,
                ["data"],
                "`tfce` and `clusterThreshold` are for volumes, or surface data with their `mesh`, not tables or regions."
            );
        }
        let graph = if options.tfce { domain.neighbours(6)? } else { None };
        Ok(Self {
            neighbours,
            to_z: options.needs_maps().then(|| Curve::new(|value| Law::ChiSquared(df as f64).z(value.max(0.0)))),
            tfce: graph.map(|graph| Tfce::new(graph, 2.0, if domain.has_mesh() { 1.0 } else { 0.5 })),
            cluster_threshold: options.cluster_threshold.map(|threshold| threshold as f32),
        })
    }

    /// The largest TFCE, extent and mass, of those in use. `map` is turned into z.
    pub fn largest(&self, map: &mut [f32], scratch: &mut SpatialScratch) -> [Option<f64>; 3] {
        self.to_z.iter().for_each(|curve| curve.apply(map));
        let enhanced = self.tfce.as_ref().map(|tfce| tfce.maximum(map, 1.0, None, &mut scratch.tfce));
        let top = self.cluster_threshold.zip(self.neighbours.as_ref()).map(|(threshold, graph)| {
            let clusters = scratch.finder.find(map, 1.0, threshold, graph);
            clusters.fold([0.0; 2], |[extent, mass], own| [own.extent.max(extent), own.mass.max(mass)])
        });
        [enhanced, top.map(|top| top[0]), top.map(|top| top[1])]
    }

    /// The same three at every location.
    pub fn scores(&self, chi_square: &[f64]) -> [Option<Vec<f64>>; 3] {
        let (mut map, mut scratch) = (Vec::from_iter(chi_square.iter().map(|&x| x as f32)), SpatialScratch::default());
        self.to_z.iter().for_each(|curve| curve.apply(&mut map));
        let enhanced = self.tfce.as_ref().map(|tfce| {
            let mut scores = vec![0.0; map.len()];
            tfce.enhance(&map, 1.0, None, &mut scratch.tfce, &mut scores);
            scores
        });
        let sizes = self.cluster_threshold.zip(self.neighbours.as_ref()).map(|(threshold, graph)| {
            let clusters: Vec<Cluster> = scratch.finder.find(&map, 1.0, threshold, graph).collect();
            let mut own = vec![Cluster::default(); map.len()];
            scratch.finder.each_member(graph, |location, cluster| own[location] = clusters[cluster]);
            own.iter().map(|cluster| (cluster.extent, cluster.mass)).unzip()
        });
        let (extents, masses) = sizes.unzip();
        [enhanced, extents, masses]
    }
}
