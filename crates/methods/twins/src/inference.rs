//! From maps of χ² statistics to p-values, the false discovery rate and clusters.

use std::f64::consts::TAU;

use job::schema::Table;
use job::{Map, Result, refuse};
use numeric::distribution::ln_upper_gamma;
use resampling::{NullMaxima, benjamini_hochberg, benjamini_yekutieli};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use space::{ClusterFinder, Neighbours};

use crate::geometry::Geometry;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Fdr {
    Bh,
    By,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct InferenceOptions {
    /// The error rate of the report's thresholds and of any intervals.
    #[schemars(extend("x-group" = "Inference", "exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub alpha: f64,
    /// Benjamini and Hochberg's false discovery rate, or Benjamini and Yekutieli's for any dependence.
    pub fdr: Fdr,
    /// List the clusters of locations whose uncorrected p is at most this.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 0.5))]
    pub cluster_p: Option<f64>,
    /// The fewest locations in a listed cluster.
    #[schemars(range(min = 1))]
    pub min_cluster_size: u32,
    /// Neighbours of a voxel in clusters.
    #[schemars(extend("enum" = [6, 18, 26]))]
    pub connectivity: u32,
}

impl Default for InferenceOptions {
    fn default() -> Self {
        Self { alpha: 0.05, fdr: Fdr::Bh, cluster_p: None, min_cluster_size: 1, connectivity: 26 }
    }
}

/// A null distribution: two χ² laws with their weights, and the rest at 0.
#[derive(Clone, Copy)]
pub struct Mixture(pub [(f64, f64); 2]);

impl Mixture {
    /// For one variance at its bound.
    pub const HALF: Self = Self([(0.5, 1.0), (0.0, 1.0)]);

    pub fn plain(df: usize) -> Self {
        Self([(1.0, df as f64), (0.0, 1.0)])
    }

    /// For two variances at their bounds, whose estimates have this correlation.
    pub fn quadrant(correlation: f64) -> Self {
        Self([(0.5, 1.0), (0.25 + libm::asin(correlation.clamp(-1.0, 1.0)) / TAU, 2.0)])
    }

    pub fn terms(self) -> impl Iterator<Item = (f64, f64)> {
        self.0.into_iter().filter(|&(weight, _)| weight > 0.0)
    }

    pub fn p(self, statistic: f64) -> f64 {
        let upper = |df: f64| match df {
            1.0 => libm::erfc((0.5 * statistic).sqrt()),
            2.0 => libm::exp(-0.5 * statistic),
            _ => libm::exp(ln_upper_gamma(0.5 * statistic, 0.5 * df)),
        };
        if statistic > 0.0 {
            self.terms().map(|(weight, df)| weight * upper(df)).sum::<f64>().max(f64::MIN_POSITIVE)
        } else {
            1.0
        }
    }
}

/// A cluster, and its location with the largest statistic.
#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct TwinClusterRow {
    /// Its label, from 1 for the largest.
    cluster: u32,
    /// Its number of locations.
    size: usize,
    /// With `shuffles`: the share of them whose largest cluster is as large.
    #[serde(skip_serializing_if = "Option::is_none")]
    p_fwe: Option<f64>,
    /// The peak's statistic.
    peak: f64,
    /// The peak's uncorrected p.
    peak_p: f64,
    /// Its structure, in CIFTI data.
    #[serde(skip_serializing_if = "Option::is_none")]
    structure: Option<String>,
    /// Its vertex, face or node, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    vertex: Option<usize>,
    /// Its position on a curve.
    #[serde(skip_serializing_if = "Option::is_none")]
    position: Option<f64>,
    /// Its world x, in mm.
    #[serde(skip_serializing_if = "Option::is_none")]
    x: Option<f64>,
    /// Its world y.
    #[serde(skip_serializing_if = "Option::is_none")]
    y: Option<f64>,
    /// Its world z.
    #[serde(skip_serializing_if = "Option::is_none")]
    z: Option<f64>,
}

/// One hypothesis, tested at every location.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct TwinTest {
    /// The likelihood ratio of twinAce, or the Wald statistic of twinMarm, on the scale of χ².
    statistic: Map,
    /// The uncorrected p. It is 1 where the statistic is 0.
    pub p: Map,
    /// Adjusted for the false discovery rate among locations.
    p_fdr: Map,
    /// With `shuffles` or `randomField`: corrected for the family-wise error rate among locations.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p_fwe: Option<Map>,
    /// With `clusterP`: the clusters, the largest first.
    #[serde(skip_serializing_if = "Option::is_none")]
    clusters: Option<Table<TwinClusterRow>>,
    /// And each location's cluster, or 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    cluster_labels: Option<Map>,
}

/// The tests of the variances that the model has.
#[derive(Serialize, JsonSchema)]
pub struct TwinTests {
    /// Of A = 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub a: Option<TwinTest>,
    /// Of C = 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub c: Option<TwinTest>,
    /// Of D = 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub d: Option<TwinTest>,
    /// Of A = C = 0, or of A = D = 0: that twins are no more alike than strangers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub joint: Option<TwinTest>,
}

/// The members of the clusters where `passes` is above 0, the largest first.
pub fn clusters_of(passes: &[f32], graph: &Neighbours, finder: &mut ClusterFinder) -> Vec<Vec<usize>> {
    let mut clusters = vec![Vec::new(); finder.find(passes, 1.0, 0.0, graph).count()];
    finder.each_member(graph, |location, cluster| clusters[cluster].push(location));
    clusters.sort_by_key(|members| (std::cmp::Reverse(members.len()), members.iter().min().copied()));
    clusters
}

impl InferenceOptions {
    /// The graph of clusters, if they are asked for.
    pub fn graph(&self, geometry: &Geometry) -> Result<Option<Neighbours>> {
        if self.cluster_p.is_none() {
            if self.min_cluster_size > 1 {
                refuse!(InvalidOption, [], "`minClusterSize` needs `clusterP`.");
            }
            return Ok(None);
        }
        match geometry.neighbours(self.connectivity)? {
            None => refuse!(InvalidOption, ["data"], "`clusterP` needs volumes, curves, a `mesh` or `adjacency`."),
            graph => Ok(graph),
        }
    }
}

pub struct Tester<'a> {
    pub options: &'a InferenceOptions,
    pub geometry: &'a Geometry,
    pub graph: Option<&'a Neighbours>,
    pub is_fitted: &'a [bool],
}

impl Tester<'_> {
    /// `null_sizes` are those of the largest clusters under the null hypothesis.
    pub fn test(
        &self,
        statistic: Vec<f64>,
        law: impl Fn(usize) -> Mixture,
        null_sizes: Option<&NullMaxima>,
    ) -> TwinTest {
        let p = Vec::from_iter(statistic.iter().enumerate().map(|(location, &own)| law(location).p(own)));
        let fitted = || (0..p.len()).filter(|&location| self.is_fitted[location]);
        let adjust = if self.options.fdr == Fdr::Bh { benjamini_hochberg } else { benjamini_yekutieli };
        let mut p_fdr = vec![1.0; p.len()];
        fitted().zip(adjust(&Vec::from_iter(fitted().map(|at| p[at])))).for_each(|(at, own)| p_fdr[at] = own);
        let (clusters, cluster_labels) = self.clusters(&statistic, &p, null_sizes).unzip();
        let (statistic, p, p_fdr) = (Map::plain(statistic), Map::p(p), Map::p(p_fdr));
        TwinTest { statistic, p, p_fdr, p_fwe: None, clusters, cluster_labels }
    }

    fn clusters(
        &self,
        statistic: &[f64],
        p: &[f64],
        null_sizes: Option<&NullMaxima>,
    ) -> Option<(Table<TwinClusterRow>, Map)> {
        let (graph, threshold) = self.graph.zip(self.options.cluster_p)?;
        let passes = Vec::from_iter(p.iter().map(|&own| f32::from(own <= threshold)));
        let row = |cluster: u32, members: &[usize]| {
            let peak = members.iter().copied().max_by(|&a, &b| statistic[a].total_cmp(&statistic[b])).unwrap_or(0);
            let place = self.geometry.parts.place(peak);
            let [x, y, z] = [0, 1, 2].map(|axis| place.world.map(|world| world[axis]));
            TwinClusterRow {
                cluster,
                size: members.len(),
                p_fwe: null_sizes.map(|sizes| sizes.p(members.len() as f64)),
                peak: statistic[peak],
                peak_p: p[peak],
                structure: place.structure.map(str::to_owned),
                vertex: place.node,
                position: self.geometry.positions.as_ref().map(|all| all[peak]),
                x,
                y,
                z,
            }
        };
        let (mut table, mut labels) = (Table::like([row(0, &[])]), vec![0; p.len()]);
        let all = clusters_of(&passes, graph, &mut ClusterFinder::default());
        for (members, label) in all.iter().filter(|own| own.len() >= self.options.min_cluster_size as usize).zip(1..) {
            members.iter().for_each(|&location| labels[location] = label);
            table.rows.push(row(label, members));
        }
        Some((table, Map::labels(&labels)))
    }
}
