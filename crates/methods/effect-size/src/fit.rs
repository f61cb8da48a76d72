//! A model's least-squares fit at every location.

use job::{Result, Room, Watch, map_each, on_threads};
use linear::{ResidualTile, Responses};
use numeric::simd::{LANES, Lanes, vectorised};
use space::Neighbours;

use crate::maxima::is_peak;
use crate::model::{Model, Sums};

/// The tiles that a thread takes at once.
const RUN: usize = 32;

pub struct Fit {
    pub tiles: Vec<FittedTile>,
    pub locations: usize,
}

pub struct FittedTile {
    /// The data along each tested direction.
    pub along: Vec<Lanes<f64>>,
    /// The length of the residuals, or 0 where the model fits exactly.
    pub length: Lanes<f64>,
    /// What `keep` made of the residuals.
    pub kept: Vec<Lanes<f32>>,
}

type Keep<'a> = &'a (dyn Fn(&ResidualTile) -> Vec<Lanes<f32>> + Sync);

impl Fit {
    pub fn new(data: &Responses, model: &Model, keep: Keep, room: Room, watch: &Watch) -> Result<Self> {
        let fit_run = |first: usize| {
            let mut rows = vec![Lanes::all(0.0); data.subjects];
            let mut own = ResidualTile::new(model.subjects.len());
            let fit_tile = |tile: usize| {
                watch.check()?;
                data.read(tile, &mut rows);
                own.residuals.iter_mut().zip(&model.subjects).for_each(|(row, &subject)| *row = rows[subject]);
                let tested = model.directions.each_row().take(model.hypotheses);
                let along = tested.map(|direction| along(direction, &own.residuals)).collect();
                own.residualise(&model.directions, &[]);
                let length = Lanes(own.scale.map(|scale| if scale > 0.0 { scale.recip() } else { 0.0 }));
                Ok(FittedTile { along, length, kept: keep(&own) })
            };
            (first..data.tiles().min(first + RUN)).map(fit_tile).collect::<Result<Vec<_>>>()
        };
        let firsts = (0..data.tiles()).step_by(RUN).collect();
        let runs = on_threads(room, || map_each(firsts, fit_run).into_iter().collect::<Result<Vec<_>>>())?;
        Ok(Self { tiles: runs.into_iter().flatten().collect(), locations: data.locations })
    }

    pub fn sums(&self, location: usize) -> Sums {
        let (FittedTile { along, length, .. }, lane) = (&self.tiles[location / LANES], location % LANES);
        let explained = along.iter().map(|own| own[lane] * own[lane]).sum();
        Sums { along: along[0][lane], explained, residual: length[lane] * length[lane] }
    }

    /// None where there is no variance.
    pub fn statistic(&self, model: &Model, location: usize) -> Option<f64> {
        Some(self.sums(location)).filter(|sums| sums.residual > 0.0).map(|sums| model.statistic(sums))
    }

    /// The `most` highest local maxima above `threshold`, highest first.
    pub fn peaks(&self, model: &Model, threshold: f64, most: Option<u32>, graph: &Neighbours) -> Vec<usize> {
        let height = |location| self.statistic(model, location).map_or(f64::NEG_INFINITY, |own| model.tail.orient(own));
        let heights: Vec<f64> = (0..self.locations).map(height).collect();
        let passes = |&location: &usize| heights[location] > threshold && is_peak(location, |at| heights[at], graph);
        let mut peaks: Vec<usize> = (0..self.locations).filter(passes).collect();
        peaks.sort_by(|&a, &b| heights[b].total_cmp(&heights[a]));
        peaks.truncate(most.map_or(usize::MAX, |most| most as usize));
        peaks
    }
}

fn along(direction: &[f64], rows: &[Lanes<f64>]) -> Lanes<f64> {
    vectorised(
        #[inline(always)]
        || {
            let mut sums = Lanes::all(0.0);
            for (&weight, row) in direction.iter().zip(rows) {
                (0..LANES).for_each(|lane| sums[lane] += weight * row[lane]);
            }
            sums
        },
    )
}
