//! The table of centres. Draws have no labels, so each row takes from every draw the nearest centre that is still free.

use point_process::Point;
use schemars::JsonSchema;
use serde::Serialize;

use crate::draw::Draw;
use crate::ellipsoid::{Located, Shapes, volume};
use crate::normal::{Moments, minus, squared};

const LEAST_PROBABILITY: f64 = 0.25;
/// The times that a row moves to the mean of what it takes.
const SHIFTS: usize = 4;

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct PopulationCentreRow {
    /// The group of experiments.
    group: String,
    /// "centre 1", "centre 2" and so on, within the group.
    name: String,
    /// Its posterior mean in mm, left to right.
    x: f64,
    /// Back to front.
    y: f64,
    /// Bottom to top.
    z: f64,
    /// The share of draws with a centre within `centreRadius` of it. No centre counts for two rows.
    probability: f64,
    /// Of its 95% ellipsoid, in mm³.
    volume: f64,
    /// Of the ellipsoid that holds 95% of the activation centres about it.
    study_volume: f64,
}

/// Each draw's free centre that is nearest to `place`, if one is within reach.
fn nearest(draws: &[Draw], taken: &[Vec<bool>], place: Point, radius: f64) -> Vec<(usize, usize, Point)> {
    let of_draw = |(number, draw): (usize, &Draw)| {
        let all = draw.places().enumerate().map(|(i, own)| (squared(minus(own, place)), i, own));
        let near = all.filter(|own| own.0 <= radius * radius && !taken[number][own.1]);
        near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, i, own)| (number, i, own))
    };
    draws.iter().enumerate().filter_map(of_draw).collect()
}

/// One row for each of `modes` that enough draws bear out, the surest first.
pub fn rows(
    group: &str,
    draws: &[Draw],
    modes: &[Point],
    radius: f64,
    shapes: &mut Shapes,
) -> Vec<PopulationCentreRow> {
    let (mut taken, mut found) = (Vec::from_iter(draws.iter().map(|own| vec![false; own.count()])), Vec::new());
    for &mode in modes {
        let mut near = nearest(draws, &taken, mode, radius);
        for _ in 0..SHIFTS {
            if (near.len() as f64) < 0.5 * LEAST_PROBABILITY * draws.len() as f64 {
                break;
            }
            near = nearest(draws, &taken, Moments::of(near.iter().map(|own| own.2)).mean(), radius);
        }
        let probability = near.len() as f64 / draws.len() as f64;
        let normals = Vec::from_iter(near.iter().map(|&(draw, i, _)| draws[draw].centre(i).normal));
        if let Some(located) = Located::of(&normals).filter(|_| probability >= LEAST_PROBABILITY) {
            near.iter().for_each(|&(draw, i, _)| taken[draw][i] = true);
            found.push((probability, located));
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0).then(volume(&a.1.of_centre).total_cmp(&volume(&b.1.of_centre))));
    let row = |(i, (probability, located)): (usize, (f64, Located))| {
        let (name, [x, y, z]) = (format!("centre {}", i + 1), located.place);
        shapes.add_both([group, &name], &located);
        let [volume, study_volume] = [&located.of_centre, &located.of_studies].map(volume);
        PopulationCentreRow { group: group.to_owned(), name, x, y, z, probability, volume, study_volume }
    };
    found.into_iter().enumerate().map(row).collect()
}
