//! Correlations within networks, and the block-structured prior that they give.

use numeric::Matrix;
use schemars::JsonSchema;
use serde::Serialize;

use crate::symmetric::{mean, pairs};

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct NetworkRow {
    /// Its label. The last row is the background: all pairs that share no network.
    pub network: String,
    /// Its pairs of regions.
    pub edges: usize,
    /// Their mean correlation, which is the prior's.
    pub mean: f64,
    /// Their least.
    pub minimum: f64,
    /// The mean by the moment estimator.
    pub moment_mean: f64,
    /// The least by the moment estimator.
    pub moment_minimum: f64,
}

/// A row for each network that has a pair, and the least-squares block matrix. `labels` has one per region, or none.
pub fn summarise(labels: &[Option<String>], correlation: &Matrix, moments: &Matrix) -> (Vec<NetworkRow>, Matrix) {
    let mut blocks = std::collections::BTreeMap::<(bool, &str), Vec<(usize, usize)>>::new();
    for (i, j) in pairs(correlation.rows()) {
        let shared = labels.get(i).and_then(|own| own.as_deref().filter(|_| *own == labels[j]));
        blocks.entry((shared.is_none(), shared.unwrap_or("background"))).or_default().push((i, j));
    }
    let mut prior = Matrix::identity(correlation.rows());
    let rows = Vec::from_iter(blocks.into_iter().map(|((_, name), members)| {
        let [(mean, minimum), (moment_mean, moment_minimum)] = [correlation, moments].map(|matrix| {
            let values = Vec::from_iter(members.iter().map(|&pair| matrix[pair]));
            (mean(&values), values.into_iter().fold(1.0, f64::min))
        });
        members.iter().for_each(|&(i, j)| (prior[(i, j)], prior[(j, i)]) = (mean, mean));
        NetworkRow { network: name.to_owned(), edges: members.len(), mean, minimum, moment_mean, moment_minimum }
    }));
    (rows, prior)
}
