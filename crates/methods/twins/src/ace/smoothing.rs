//! Each twin's map, smoothed by a Gaussian within the mask.

use job::{Result, Room, Watch, map_each, on_threads, refuse};
use numeric::simd::{LANES, Lanes};
use space::{Smoother, SmoothingKernel, SmoothingScratch};

use crate::balls::{Balls, Unit};
use crate::study::Study;

/// A map per subject.
pub struct Smoothed(Vec<Vec<f32>>);

impl Smoothed {
    pub fn new(Study { data, geometry, .. }: &Study, fwhm: f64, room: Room, watch: &Watch) -> Result<Self> {
        if (0..data.locations).any(|location| geometry.point(location).is_none()) {
            refuse!(InvalidOption, ["data"], "`fwhm` needs distances: volumes, curves, or a `mesh`.");
        }
        let mut maps = Vec::from_iter((0..data.subjects).map(|_| Vec::with_capacity(data.locations)));
        let mut rows = vec![Lanes::all(0.0); data.subjects];
        for tile in 0..data.tiles() {
            watch.check()?;
            data.read(tile, &mut rows);
            for (map, row) in maps.iter_mut().zip(&rows) {
                map.extend(row[..data.width(tile)].iter().map(|&value| value as f32));
            }
        }
        let each = |maps: &mut [Vec<f32>], smooth: &(dyn Fn(&mut [Vec<f32>]) + Sync)| {
            let groups = Vec::from_iter(maps.chunks_mut(16));
            on_threads(room, || {
                map_each(groups, |own| watch.check().map(|()| smooth(own))).into_iter().collect::<Result<()>>()
            })
        };
        if let Some(grid) = geometry.parts.grid() {
            let smoother = Smoother::new(grid, fwhm, SmoothingKernel::Sampled);
            each(&mut maps, &|own| {
                let mut scratch = SmoothingScratch::default();
                own.iter_mut().for_each(|map| smoother.smooth(map, &mut scratch));
            })?;
        } else {
            let deviation = fwhm / (8.0 * std::f64::consts::LN_2).sqrt();
            let balls = Balls::new(geometry, data.locations, (4.0 * deviation, Unit::World), room, watch)?;
            each(&mut maps, &|own| smooth_in_balls(own, &balls, deviation))?;
        }
        Ok(Self(maps))
    }

    pub fn read(&self, tile: usize, rows: &mut [Lanes<f64>]) {
        for (map, row) in self.0.iter().zip(rows) {
            *row = Lanes::all(0.0);
            row.iter_mut().zip(&map[tile * LANES..]).for_each(|(into, &value)| *into = f64::from(value));
        }
    }
}

/// A missing value stays missing, and has no weight.
fn smooth_in_balls(maps: &mut [Vec<f32>], balls: &Balls, deviation: f64) {
    let (given, mut weights) = (maps.to_vec(), Vec::new());
    for centre in 0..given[0].len() {
        weights.clear();
        balls.each(centre, f64::INFINITY, |other, distance| {
            weights.push((other, libm::exp(-0.5 * (distance / deviation).powi(2))))
        });
        for (map, given) in maps.iter_mut().zip(&given).filter(|(_, given)| given[centre].is_finite()) {
            let (mut sum, mut total) = (0.0, 0.0);
            for &(other, weight) in weights.iter().filter(|&&(other, _)| given[other].is_finite()) {
                (sum, total) = (sum + weight * f64::from(given[other]), total + weight);
            }
            map[centre] = (sum / total) as f32;
        }
    }
}
