//! The cluster and peak tables, in world coordinates.

use job::schema::Table;
use schemars::JsonSchema;
use serde::Serialize;
use space::{Grid, Neighbours, local_maxima};

use super::output::{ContrastResult, SpatialResult};
use super::spatial::Regions;

const PEAKS_PER_CLUSTER: usize = 3;
const PEAK_SEPARATION_MM: f64 = 8.0;

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ClusterRow {
    /// The cluster's number in `clusterLabels`, from 1.
    pub cluster: usize,
    /// Its number of locations.
    pub size: usize,
    /// Its volume in mm³.
    pub volume: f64,
    /// The sum of the statistic's magnitude over it.
    pub mass: f64,
    /// The corrected p of its extent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p_extent: Option<f64>,
    /// The corrected p of its mass.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p_mass: Option<f64>,
    #[serde(flatten)]
    pub peak: Peak,
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct PeakRow {
    /// The number of the peak's cluster.
    pub cluster: usize,
    #[serde(flatten)]
    pub peak: Peak,
}

#[derive(Clone, Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Peak {
    /// The statistic at the peak.
    pub peak: f64,
    /// The peak's uncorrected p.
    pub p: f64,
    /// The peak's pointwise corrected p.
    pub p_fwe: f64,
    /// The peak's corrected p by TFCE.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p_tfce: Option<f64>,
    /// The peak's position in world mm, left to right.
    pub x: f64,
    /// Back to front.
    pub y: f64,
    /// Bottom to top.
    pub z: f64,
    /// The peak's first voxel index, from 0.
    pub i: usize,
    /// Its second.
    pub j: usize,
    /// Its third.
    pub k: usize,
}

pub fn tabulate(
    result: &ContrastResult,
    regions: &Regions,
    grid: &Grid,
    neighbours: &Neighbours,
) -> (Table<ClusterRow>, Table<PeakRow>) {
    let statistic = &*result.statistic.values;
    let p_at = |test: &Option<SpatialResult>, location: usize| Some(test.as_ref()?.family_wise.p_fwe.values[location]);
    let describe = |location: usize| {
        let ([x, y, z], [i, j, k]) = (grid.world(location), grid.indices(location));
        let (p, p_fwe) = (result.pointwise.p.values[location], result.pointwise.family_wise.p_fwe.values[location]);
        Peak { peak: statistic[location], p, p_fwe, p_tfce: p_at(&result.tfce, location), x, y, z, i, j, k }
    };
    let (mut clusters, mut peaks) = (Vec::new(), Vec::new());
    for (cluster, (members, sums)) in (1..).zip(regions.members.iter().zip(&regions.clusters)) {
        let highest = separated(local_maxima(members, |location| statistic[location].abs(), neighbours), grid);
        peaks.extend(highest.iter().map(|&location| PeakRow { cluster, peak: describe(location) }));
        clusters.push(ClusterRow {
            cluster,
            size: members.len(),
            volume: members.len() as f64 * grid.voxel_volume(),
            mass: sums.mass,
            p_extent: p_at(&result.cluster_extent, members[0]),
            p_mass: p_at(&result.cluster_mass, members[0]),
            peak: describe(highest[0]),
        });
    }
    (Table::new(clusters), Table::new(peaks))
}

fn separated(maxima: Vec<usize>, grid: &Grid) -> Vec<usize> {
    let distance = |a: usize, b: usize| numeric::norm(&[0, 1, 2].map(|axis| grid.world(a)[axis] - grid.world(b)[axis]));
    let mut kept = Vec::new();
    for candidate in maxima {
        if kept.len() < PEAKS_PER_CLUSTER && kept.iter().all(|&peak| distance(peak, candidate) >= PEAK_SEPARATION_MM) {
            kept.push(candidate);
        }
    }
    kept
}
