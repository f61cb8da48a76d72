//! k-means, and how well a partition agrees with known groups.

use job::Stream;
use rand::RngExt;

use crate::symmetric::add;

const REPLICATES: usize = 10;

/// Each point's cluster, from the best of several starts. Clusters are numbered as they first occur.
pub fn k_means(points: &[Vec<f64>], clusters: usize, random: &mut Stream) -> Vec<usize> {
    let runs = (0..REPLICATES).map(|_| lloyd(points, spread_out(points, clusters, random)));
    let (labels, _) = runs.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let order = order_of_appearance(&labels, clusters);
    labels.iter().filter_map(|label| order.iter().position(|own| own == label)).collect()
}

/// The clusters by their first members, and then the empty ones.
pub fn order_of_appearance(labels: &[usize], clusters: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..clusters).collect();
    order.sort_by_key(|cluster| labels.iter().position(|label| label == cluster).unwrap_or(usize::MAX));
    order
}

/// The nearest centre, and the squared distance to it.
fn nearest(point: &[f64], centres: &[Vec<f64>]) -> (usize, f64) {
    let distances = centres.iter().map(|centre| centre.iter().zip(point).map(|(a, b)| (a - b).powi(2)).sum::<f64>());
    distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 1.0))
}

/// The seeding of k-means++.
fn spread_out(points: &[Vec<f64>], clusters: usize, random: &mut Stream) -> Vec<Vec<f64>> {
    let mut centres = Vec::new();
    for _ in 0..clusters {
        let weights: Vec<f64> = points.iter().map(|point| nearest(point, &centres).1).collect();
        let mut left = random.random::<f64>() * weights.iter().sum::<f64>();
        let chosen = weights.iter().position(|weight| {
            left -= weight;
            left < 0.0
        });
        centres.push(points[chosen.unwrap_or(0)].clone());
    }
    centres
}

fn lloyd(points: &[Vec<f64>], mut centres: Vec<Vec<f64>>) -> (Vec<usize>, f64) {
    let mut labels = Vec::new();
    for _ in 0..100 {
        let new: Vec<usize> = points.iter().map(|point| nearest(point, &centres).0).collect();
        if new == labels {
            break;
        }
        labels = new;
        for (cluster, centre) in centres.iter_mut().enumerate().filter(|(cluster, _)| labels.contains(cluster)) {
            let members: Vec<_> = points.iter().zip(&labels).filter(|(_, label)| **label == cluster).collect();
            centre.fill(0.0);
            members.iter().for_each(|(point, _)| add(centre, 1.0 / members.len() as f64, point));
        }
    }
    (labels, points.iter().map(|point| nearest(point, &centres).1).sum())
}

/// Of Brodersen et al. (2014): 1 if no cluster mixes groups, and 1 over their number for one cluster of everyone.
/// `groups` are numbered from 0 without gaps, and there are at least two.
pub fn balanced_purity(labels: &[usize], groups: &[usize]) -> f64 {
    let count = |values: &[usize]| values.iter().max().map_or(0, |most| most + 1);
    let largest = |is_member: &dyn Fn(usize) -> bool| {
        let size = |group: usize| (0..groups.len()).filter(|&i| groups[i] == group && is_member(i)).count();
        (0..count(groups)).map(size).max().unwrap_or(0) as f64 / groups.len() as f64
    };
    let purity: f64 = (0..count(labels)).map(|cluster| largest(&|i| labels[i] == cluster)).sum();
    let (imbalance, chance) = (largest(&|_| true), 1.0 / count(groups) as f64);
    (1.0 - chance) * (purity - imbalance) / (1.0 - imbalance) + chance
}

#[cfg(test)]
mod tests {
    #[test]
    fn balanced_purity_with_one_error() {
        for (sizes, expected) in [(&[20, 20][..], 0.975), (&[40, 20, 20], 0.9833), (&[26, 11], 0.9545)] {
            let groups: Vec<usize> = sizes.iter().enumerate().flat_map(|(group, &size)| vec![group; size]).collect();
            let mut labels = groups.clone();
            labels[0] = 1;
            assert!((super::balanced_purity(&labels, &groups) - expected).abs() < 5e-5);
        }
    }
}
