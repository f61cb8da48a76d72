//! Folds that keep each publication whole, and spread each type as evenly as that allows.

use job::stream;
use rand::seq::SliceRandom;

/// The studies of each publication, given each study's number for it.
pub fn publications(labels: &[usize]) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new(); labels.iter().max().map_or(0, |last| last + 1)];
    labels.iter().enumerate().for_each(|(study, &label)| all[label].push(study));
    all.retain(|own| !own.is_empty());
    all
}

/// The studies of each fold, of which none is empty. The largest publication goes first, to the fold that has least of its types.
pub fn folds(mut publications: Vec<Vec<usize>>, type_of: &[usize], most: usize, seed: u32) -> Vec<Vec<usize>> {
    if publications.len() <= most {
        return publications;
    }
    publications.shuffle(&mut stream(seed, u64::MAX));
    publications.sort_by_key(|own| std::cmp::Reverse(own.len()));
    let mut totals = vec![0.0; type_of.iter().max().map_or(0, |last| last + 1)];
    publications.iter().flatten().for_each(|&study| totals[type_of[study]] += 1.0);
    let (mut folds, mut counts) = (vec![Vec::new(); most], vec![vec![0.0; totals.len()]; most]);
    for studies in publications {
        let types = studies.iter().map(|&study| type_of[study]);
        let crowding =
            |fold: usize| types.clone().map(|own| counts[fold][own] / (totals[own] * totals[own])).sum::<f64>();
        let by_crowding = |&a: &usize, &b: &usize| {
            crowding(a).total_cmp(&crowding(b)).then(Vec::len(&folds[a]).cmp(&Vec::len(&folds[b])))
        };
        let fold = (0..most).min_by(by_crowding).unwrap_or(0);
        types.for_each(|own| counts[fold][own] += 1.0);
        folds[fold].extend(studies);
    }
    folds.iter_mut().for_each(|own| own.sort_unstable());
    folds
}
