//! Local maxima of a map.

use crate::Neighbours;

/// The members that no neighbour among the members exceeds, highest first. Of equal neighbours the first counts.
pub fn local_maxima(members: &[usize], height: impl Fn(usize) -> f64, graph: &Neighbours) -> Vec<usize> {
    debug_assert!(members.is_sorted());
    let is_peak = |&location: &usize| {
        let mut highest = true;
        graph.each_neighbour(location, |other| {
            let beats = height(other) > height(location) || (height(other) == height(location) && other < location);
            highest &= !(beats && members.binary_search(&other).is_ok());
        });
        highest
    };
    let mut peaks: Vec<usize> = members.iter().copied().filter(is_peak).collect();
    peaks.sort_by(|&a, &b| height(b).total_cmp(&height(a)));
    peaks
}
