//! Draws normal densities onto the mask's voxels.

use std::array::from_fn;

use point_process::{Point, Window};

use crate::cloud::{self, Cloud};
use crate::normal::{Normal, Symmetric};
use crate::population::Population;

/// The side of a tile, in voxels.
const SIDE: usize = 8;
/// A density is left out beyond so many standard deviations along an axis.
const REACH: f64 = 5.0;

struct Tile {
    locations: Vec<u32>,
    cloud: Cloud,
    bounds: [[f64; 2]; 3],
}

pub struct Canvas {
    tiles: Vec<Tile>,
    voxel_volume: f64,
    /// Of a point within its voxel. Adding it turns a density at the middle into a mean over the voxel.
    voxel_spread: Symmetric,
}

impl Canvas {
    pub fn new(window: &Window) -> Self {
        let grid = &window.brain.grid;
        let [width, length, height] = grid.shape.map(|own| own.div_ceil(SIDE));
        let mut members = vec![Vec::new(); width * length * height];
        for location in 0..window.brain.size() {
            let [x, y, z] = grid.indices(location).map(|own| own / SIDE);
            members[x + width * (y + length * z)].push(location as u32);
        }
        let tile = |locations: Vec<u32>| {
            let points: Vec<Point> = locations.iter().map(|&own| grid.world(own as usize)).collect();
            let along = |axis: usize| {
                points.iter().fold([f64::MAX, f64::MIN], |[low, high], own| [low.min(own[axis]), high.max(own[axis])])
            };
            Tile { locations, cloud: Cloud::of(&points), bounds: from_fn(along) }
        };
        Self {
            tiles: members.into_iter().filter(|own| !own.is_empty()).map(tile).collect(),
            voxel_volume: grid.voxel_volume(),
            voxel_spread: Symmetric::from_fn(|i, j| (0..3).map(|k| grid.affine[i][k] * grid.affine[j][k] / 12.0).sum()),
        }
    }

    /// Overwrites `into` with `floor` and each voxel's share of the weighted laws.
    pub fn paint(&self, laws: impl Iterator<Item = (Normal, f64)>, floor: f64, into: &mut [f32]) {
        let laws = Vec::from_iter(laws.map(|(normal, weight)| {
            let wide = normal.widened(self.voxel_spread);
            (wide, weight * self.voxel_volume, from_fn::<_, 3, _>(|i| REACH * wide.covariance().at(i, i).sqrt()))
        }));
        let (mut totals, mut stamp) = (Vec::new(), Vec::new());
        for Tile { locations, cloud, bounds } in &self.tiles {
            totals.clear();
            totals.resize(cloud.length(), floor as f32);
            for (normal, weight, reach) in &laws {
                if (0..3).all(|i| (bounds[i][0] - reach[i]..=bounds[i][1] + reach[i]).contains(&normal.mean[i])) {
                    cloud.stamp(normal, *weight, &mut stamp);
                    cloud::add(&mut totals, &stamp, 1.0, 0.0);
                }
            }
            locations.iter().zip(&totals).for_each(|(&at, &total)| into[at as usize] = total);
        }
    }

    /// `share` × λ, as expected points in each voxel.
    pub fn paint_population(&self, population: &Population, share: f64, into: &mut [f32]) {
        let laws = population.centres.iter().map(|own| (own.normal, share * population.size));
        self.paint(laws, share * population.background / into.len() as f64, into);
    }
}
