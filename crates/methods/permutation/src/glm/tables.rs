//! The cluster and peak tables, in world coordinates.

use job::schema::Table;
use schemars::JsonSchema;
use serde::Serialize;
use space::{Cluster, Domain, Neighbours, local_maxima};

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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub volume: Option<f64>,
    /// Its area in mm², on a mesh.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area: Option<f64>,
    /// The sum of the statistic's magnitude over it, weighted by area on a mesh.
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<f64>,
    /// Back to front.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<f64>,
    /// Bottom to top.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub z: Option<f64>,
    /// The peak's first voxel index, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub i: Option<usize>,
    /// Its second.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub j: Option<usize>,
    /// Its third.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<usize>,
    /// The peak's vertex or face on a mesh, or its variable in a table, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vertex: Option<usize>,
    /// The part of a CIFTI file that it lies in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub structure: Option<String>,
}

/// `heights` is the statistic, turned by the tail.
pub fn tabulate(
    result: &ContrastResult,
    regions: &Regions,
    heights: &[f64],
    domain: &Domain,
    neighbours: &Neighbours,
) -> (Table<ClusterRow>, Table<PeakRow>) {
    let least_p = |test: &Option<SpatialResult>, locations: &[usize]| {
        let p_fwe = &test.as_ref()?.corrections.own.p_fwe.values;
        locations.iter().map(|&location| p_fwe[location]).reduce(f64::min)
    };
    let describe = |location: usize| {
        let place = domain.place(location);
        let [x, y, z] = [0, 1, 2].map(|axis| place.world.map(|world| world[axis]));
        let [i, j, k] = [0, 1, 2].map(|axis| place.voxel.map(|voxel| voxel[axis]));
        let (p, p_fwe) = (result.pointwise.p.values[location], result.pointwise.corrections.own.p_fwe.values[location]);
        let (peak, p_tfce) = (result.statistic.values[location], least_p(&result.tfce, &[location]));
        Peak {
            peak,
            p,
            p_fwe,
            p_tfce,
            x,
            y,
            z,
            i,
            j,
            k,
            vertex: place.node,
            structure: place.structure.map(str::to_owned),
        }
    };
    let cluster_row = |cluster: usize, members: &[usize], sums: Cluster, peak: usize| ClusterRow {
        cluster,
        size: members.len(),
        volume: domain.place(peak).voxel_volume.map(|volume| members.len() as f64 * volume),
        area: domain.place(peak).is_on_mesh.then_some(sums.extent),
        mass: sums.mass,
        p_extent: least_p(&result.cluster_extent, members),
        p_mass: least_p(&result.cluster_mass, members),
        peak: describe(peak),
    };

    let ends = [0, heights.len() - 1];
    let mut clusters = Table::like(ends.map(|end| cluster_row(0, &[end], Cluster::default(), end)));
    let mut peaks = Table::like(ends.map(|end| PeakRow { cluster: 0, peak: describe(end) }));
    for (cluster, (members, &sums)) in (1..).zip(regions.members.iter().zip(&regions.clusters)) {
        let highest = separated(local_maxima(members, |location| heights[location], neighbours), domain);
        peaks.rows.extend(highest.iter().map(|&location| PeakRow { cluster, peak: describe(location) }));
        clusters.rows.push(cluster_row(cluster, members, sums, highest[0]));
    }
    (clusters, peaks)
}

fn separated(maxima: Vec<usize>, domain: &Domain) -> Vec<usize> {
    let are_apart = |a: usize, b: usize| match (domain.place(a).world, domain.place(b).world) {
        (Some(a), Some(b)) => numeric::norm(&[0, 1, 2].map(|axis| a[axis] - b[axis])) >= PEAK_SEPARATION_MM,
        _ => true,
    };
    let mut kept = Vec::new();
    for candidate in maxima {
        if kept.len() < PEAKS_PER_CLUSTER && kept.iter().all(|&peak| are_apart(peak, candidate)) {
            kept.push(candidate);
        }
    }
    kept
}
