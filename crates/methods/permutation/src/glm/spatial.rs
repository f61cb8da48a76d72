//! The statistics of a whole map: TFCE, and the extent and mass of clusters.

use job::{Result, refuse};
use resampling::Tail;
use space::{Cluster, ClusterFinder, Domain, Neighbours, Steps, Tfce, TfceScratch};

use super::options::{Options, TfceMode};
use super::output::{StatisticType, TfceParameters};
use super::scale::{Conversion, Heights};
use super::test::Test;

/// Positions in the arrays that hold something for each spatial statistic.
pub const TFCE: usize = 0;
pub const EXTENT: usize = 1;
pub const MASS: usize = 2;

pub struct Spatial {
    tfce: Option<Tfce>,
    pub parameters: TfceParameters,
    /// For clusters and tables.
    pub neighbours: Option<Neighbours>,
}

/// How one side of a test is clustered and enhanced.
pub struct View {
    /// On the test's statistic, whatever the contrast's sign.
    pub tail: Tail,
    pub cluster_threshold: Option<f32>,
    pub cluster_heights: Heights,
    tfce_heights: Heights,
    steps: Option<Steps>,
    /// With `tfceP`.
    pub observed_tfce: Vec<f64>,
    /// With `nonstationary`: 1 / the null mean at each location.
    pub adjustments: [Vec<f64>; 3],
}

#[derive(Default)]
pub struct SpatialScratch {
    tfce: TfceScratch,
    finder: ClusterFinder,
    heights: Vec<f32>,
    clusters: Vec<Cluster>,
    scores: [Vec<f64>; 3],
}

/// Connected sets of locations.
#[derive(Default)]
pub struct Regions {
    pub clusters: Vec<Cluster>,
    /// Ascending.
    pub members: Vec<Vec<usize>>,
}

impl Spatial {
    pub fn new(options: &Options, domain: &Domain) -> Result<Self> {
        let neighbours = domain.neighbours(options.connectivity)?;
        if neighbours.is_none() && options.needs_maps() {
            refuse!(
                InvalidOption,
                ["data"],
                "TFCE and clusters need neighbours, and these data are not a volume. \
                 Give `mesh` for surface data, or `adjacency` for a table."
            );
        }
        let parameters = TfceParameters {
            height: options.tfce_height,
            extent: options.tfce_extent.unwrap_or(if options.skeleton || domain.has_mesh() { 1.0 } else { 0.5 }),
            connectivity: options.tfce_connectivity.unwrap_or(if options.skeleton { 26 } else { 6 }),
        };
        let graph = if options.tfce { domain.neighbours(parameters.connectivity)? } else { None };
        Ok(Self {
            tfce: graph.map(|graph| Tfce::new(graph, parameters.height, parameters.extent)),
            parameters,
            neighbours,
        })
    }

    pub fn view(&self, test: &Test, tail: Tail, options: &Options) -> View {
        let is_f = test.is_f();
        let threshold = options.cluster_threshold_f.filter(|_| is_f).or(options.cluster_threshold);
        // F has so long a tail that, cubed, its height would swamp any extent.
        let needs_z = is_f && test.kind != StatisticType::Custom && !matches!(test.conversion, Conversion::Z(_));
        let cluster_heights = Heights::new(test.conversion);
        let mut view = View {
            tail,
            cluster_threshold: threshold.map(|threshold| threshold as f32),
            tfce_heights: if needs_z && options.tfce {
                Heights::new(Conversion::Z(test.law))
            } else {
                cluster_heights.clone()
            },
            cluster_heights: match threshold {
                Some(threshold) => cluster_heights.beyond(threshold, test.conversion),
                None => cluster_heights,
            },
            steps: None,
            observed_tfce: Vec::new(),
            adjustments: Default::default(),
        };
        let (map, mut scratch) = (test.observed_map(), SpatialScratch::default());
        view.steps = match options.tfce_mode {
            TfceMode::Exact => None,
            TfceMode::Palm => Some(Steps { step: options.tfce_step, is_inclusive: true, is_scaled: true }),
            TfceMode::Randomise => {
                let step =
                    options.tfce_step.or_else(|| hundredth(view.tfce_heights.of(&map, &mut scratch.heights), tail));
                Some(Steps { step, is_inclusive: false, is_scaled: false })
            }
        };
        if options.tfce_p {
            view.observed_tfce = std::mem::take(&mut self.scores(&map, &view, &mut scratch)[TFCE]);
        }
        view
    }

    /// The largest of each statistic in use. Extent and mass need not be of one cluster.
    pub fn largest(&self, map: &[f32], view: &View, scratch: &mut SpatialScratch) -> [Option<f64>; 3] {
        let mut largest = [None; 3];
        let mut raise =
            |measure: usize, value: f64| largest[measure] = Some(value.max(largest[measure].unwrap_or(0.0)));
        if let Some(tfce) = &self.tfce {
            let heights = view.tfce_heights.of(map, &mut scratch.heights);
            let steps = view.steps_for(heights);
            view.tail
                .signs()
                .iter()
                .for_each(|&sign| raise(TFCE, tfce.maximum(heights, sign, steps, &mut scratch.tfce)));
        }
        if let (Some(threshold), Some(graph)) = (view.cluster_threshold, &self.neighbours) {
            let heights = view.cluster_heights.of(map, &mut scratch.heights);
            for &sign in view.tail.signs() {
                for Cluster { extent, mass } in
                    scratch.finder.find(heights, sign, threshold, graph).chain([Cluster::default()])
                {
                    raise(EXTENT, extent);
                    raise(MASS, mass);
                }
            }
        }
        largest
    }

    /// Each statistic's value at every location. Those not in use are empty.
    pub fn scores<'a>(&self, map: &[f32], view: &View, scratch: &'a mut SpatialScratch) -> &'a mut [Vec<f64>; 3] {
        scratch.scores.iter_mut().for_each(Vec::clear);
        let [enhanced, extents, masses] = &mut scratch.scores;
        if let Some(tfce) = &self.tfce {
            let heights = view.tfce_heights.of(map, &mut scratch.heights);
            let steps = view.steps_for(heights);
            enhanced.resize(map.len(), 0.0);
            view.tail.signs().iter().for_each(|&sign| tfce.enhance(heights, sign, steps, &mut scratch.tfce, enhanced));
        }
        if let (Some(threshold), Some(graph)) = (view.cluster_threshold, &self.neighbours) {
            let heights = view.cluster_heights.of(map, &mut scratch.heights);
            extents.resize(map.len(), 0.0);
            masses.resize(map.len(), 0.0);
            for &sign in view.tail.signs() {
                scratch.clusters.clear();
                scratch.clusters.extend(scratch.finder.find(heights, sign, threshold, graph));
                scratch.finder.each_member(graph, |location, cluster| {
                    Cluster { extent: extents[location], mass: masses[location] } = scratch.clusters[cluster];
                });
            }
        }
        &mut scratch.scores
    }

    /// The clusters beyond `threshold`, the largest first.
    pub fn regions(&self, heights: &[f32], threshold: f32, tail: Tail) -> Regions {
        let (mut found, mut finder) = (Vec::new(), ClusterFinder::default());
        let Some(graph) = &self.neighbours else { return Regions::default() };
        for &sign in tail.signs() {
            let before = found.len();
            found.extend(finder.find(heights, sign, threshold, graph).map(|cluster| (cluster, Vec::new())));
            finder.each_member(graph, |location, cluster| found[before + cluster].1.push(location));
        }
        found.sort_by(|(a, _), (b, _)| b.extent.total_cmp(&a.extent).then(b.mass.total_cmp(&a.mass)));
        let (clusters, members) = found.into_iter().unzip();
        Regions { clusters, members }
    }
}

impl View {
    /// Both signs of a map climb the same ladder.
    fn steps_for(&self, heights: &[f32]) -> Option<Steps> {
        let shared = || (self.tail == Tail::Both).then(|| hundredth(heights, self.tail)).flatten();
        self.steps.map(|steps| Steps { step: steps.step.or_else(shared), ..steps })
    }

    /// Divides a statistic's scores by their null means, if those are known.
    pub fn adjust(&self, measure: usize, scores: &mut [f64]) {
        scores.iter_mut().zip(&self.adjustments[measure]).for_each(|(score, adjustment)| *score *= adjustment);
    }
}

fn hundredth(heights: &[f32], tail: Tail) -> Option<f64> {
    let top = heights.iter().fold(0.0, |top: f64, &height| top.max(tail.orient(height.into())));
    (top > 0.0).then_some(top / 100.0)
}
