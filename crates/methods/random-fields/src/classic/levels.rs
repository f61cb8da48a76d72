//! What a results table says of clusters as a whole, whether they were found in a map or stated.

use resampling::benjamini_hochberg;
use schemars::JsonSchema;
use serde::Serialize;

use super::theory::{ClusterLaw, TheoryOptions};

#[derive(Clone, Copy, Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "ClusterLevel")]
pub struct Extent {
    /// The cluster's size in voxels.
    pub size: f64,
    /// Its size in resels.
    resel_count: f64,
    /// The p of that size, corrected for the family-wise error rate.
    pub p_fwe: f64,
    /// Adjusted for the false discovery rate among all clusters: SPM's q.
    p_fdr: f64,
    /// Uncorrected.
    p: f64,
}

/// The set level, and the footer of SPM's table.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SetLevel {
    /// The number of clusters of at least `minClusterSize` voxels.
    clusters: usize,
    /// The chance of that many or more.
    p: f64,
    /// Their expected number.
    expected_clusters: f64,
    /// The expected size of a cluster, in voxels.
    expected_size: f64,
    /// The cluster-forming threshold: a value of the statistic or, under FSL's convention, of z.
    cluster_threshold: f64,
    /// The least size whose corrected p would be at most `alpha`.
    critical_size: f64,
    /// The smallest of the clusters that pass the family-wise correction, or null: SPM's FWEc.
    smallest_fwe: Option<f64>,
    /// The smallest that passes the false-discovery one: SPM's FDRc.
    smallest_fdr: Option<f64>,
}

/// `sizes` are those of all clusters, in voxels.
pub fn levels(sizes: &[f64], resel_size: f64, law: &ClusterLaw, options: &TheoryOptions) -> (Vec<Extent>, SetLevel) {
    let p: Vec<f64> = sizes.iter().map(|&size| law.p(size)).collect();
    let extent =
        |((&size, &p), p_fdr)| Extent { size, resel_count: size / resel_size, p_fwe: law.p_fwe(size), p_fdr, p };
    let extents: Vec<Extent> = sizes.iter().zip(&p).zip(benjamini_hochberg(&p)).map(extent).collect();
    let smallest = |p: fn(&Extent) -> f64| {
        extents.iter().filter(|own| p(own) <= options.alpha).map(|own| own.size).reduce(f64::min)
    };
    let least = f64::from(options.min_cluster_size);
    let clusters = sizes.iter().filter(|&&size| size >= least).count();
    let set = SetLevel {
        clusters,
        p: law.p_of_set(clusters, least),
        expected_clusters: law.expected(least),
        expected_size: law.mean_size,
        cluster_threshold: law.threshold,
        critical_size: law.critical_size(options.alpha),
        smallest_fwe: smallest(|own| own.p_fwe),
        smallest_fdr: smallest(|own| own.p_fdr),
    };
    (extents, set)
}
