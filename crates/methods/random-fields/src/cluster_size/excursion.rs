//! The clusters and local maxima among a grid's points above the threshold. No other point is visited.

use job::{Result, refuse};
use space::FineGrid;

/// A point's index in its grid, and its statistic.
pub type Above = (u32, f32);

#[derive(Default)]
pub struct Excursion {
    pub members: Vec<Above>,
    /// The members that no neighbour exceeds.
    pub maxima: Vec<Above>,
}

/// The number of axes along which a neighbour may differ.
pub fn span_of(connectivity: u32, dimension: usize) -> Result<usize> {
    Ok(match connectivity {
        4 | 8 if dimension == 3 => {
            refuse!(InvalidOption, [], "`connectivity` {connectivity} is for slices. A volume takes 6, 18 or 26.")
        }
        4 | 6 => 1,
        8 | 18 => 2,
        _ => 3,
    })
}

fn root_of(parents: &mut [usize], mut own: usize) -> usize {
    while parents[own] != own {
        parents[own] = parents[parents[own]];
        own = parents[own];
    }
    own
}

/// `points` ascend. Those of opposite sign are never joined.
pub fn excursions(points: &[Above], fine: &FineGrid, span: usize) -> Vec<Excursion> {
    let (mut parents, mut is_maximum) = (Vec::from_iter(0..points.len()), vec![true; points.len()]);
    let places = Vec::from_iter(points.iter().map(|own| fine.at(own.0 as usize).map(|at| at as u32)));
    // The 13 neighbours that come earlier. Each has a cursor that only moves forward.
    for step in (0..13).map(|code| [code % 3, code / 3 % 3, code / 9]) {
        let (joins, mut other) = (step.iter().filter(|&&own| own != 1).count() <= span, 0);
        for (own, place) in places.iter().enumerate() {
            let at: [usize; 3] = std::array::from_fn(|axis| (place[axis] as usize + step[axis]).wrapping_sub(1));
            if (0..3).any(|axis| at[axis] >= fine.size[axis]) {
                continue;
            }
            let index = fine.index(at) as u32;
            while points[other].0 < index {
                other += 1;
            }
            if points[other].0 != index || (points[other].1 > 0.0) != (points[own].1 > 0.0) {
                continue;
            }
            is_maximum[if points[own].1.abs() > points[other].1.abs() { other } else { own }] = false;
            if joins {
                let [a, b] = [own, other].map(|each| root_of(&mut parents, each));
                parents[a.max(b)] = a.min(b);
            }
        }
    }
    let (mut all, mut numbers) = (Vec::new(), vec![0; points.len()]);
    for (own, &point) in points.iter().enumerate() {
        let root = root_of(&mut parents, own);
        if root == own {
            numbers[own] = all.len();
            all.push(Excursion::default());
        }
        all[numbers[root]].members.push(point);
        all[numbers[root]].maxima.extend(is_maximum[own].then_some(point));
    }
    for Excursion { members, maxima } in &mut all {
        // Its highest point may lie diagonally beside a higher one of another cluster.
        let highest = members.iter().rev().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        maxima.extend(highest.filter(|own| !maxima.contains(own)));
    }
    all
}
