//! Resamples, their maps, and how far their peaks overshoot the sample's own effect.
//!
//! Nothing is refitted. A resample adds drawn residuals to the fit, so its lengths along the design's directions are
//! the fit's plus a product of the fixed residuals with those directions, scattered by the draw; its sum of squares is
//! a product of the squared residuals with the draw's counts. For one sample, drawing plain residuals is drawing subjects.

use std::ops::Range;

use job::{Code, PerUnit, Result, Watch, refuse, stream};
use linear::ResidualTile;
use numeric::Matrix;
use numeric::product::{PackedRows, ROW_STEP};
use numeric::simd::{LANES, Lanes, vectorised};
use rand::RngExt;
use resampling::Tail;

use crate::fit::{Fit, FittedTile};
use crate::maxima::Terrain;
use crate::model::{Model, Sums};
use crate::options::{Effect, Options, PeaksOf};

/// A resample whose residuals keep less than this share of its squares has no variance that f32 could tell from 0.
const NO_VARIANCE: f32 = 1e-5;
/// Keeps the resamples' streams apart from those of shuffles and simulated fields.
const FIRST_STREAM: u64 = 1 << 62;

/// The subjects of each resample.
pub enum Draws {
    Random { count: usize, seed: u32 },
    Given(Matrix),
}

impl Draws {
    pub fn new(options: &Options, subjects: usize) -> Result<Self> {
        let Some(given) = &options.resamples_from else {
            return Ok(Self::Random { count: options.draws as usize, seed: options.seed });
        };
        let rows = given.checked(Code::InvalidOption, "resamplesFrom")?;
        let is_index = |&own: &f64| own.fract() == 0.0 && (0.0..subjects as f64).contains(&own);
        if rows.columns() != subjects || !rows.values().iter().all(is_index) {
            let last = subjects - 1;
            refuse!(
                InvalidOption,
                ["resamplesFrom"],
                "Each row of `resamplesFrom` must hold {subjects} whole numbers from 0 to {last}."
            );
        }
        Ok(Self::Given(rows))
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Random { count, .. } => *count,
            Self::Given(rows) => rows.rows(),
        }
    }

    fn each(&self, resample: usize, subjects: usize, mut visit: impl FnMut(usize, usize)) {
        match self {
            Self::Random { seed, .. } => {
                let mut random = stream(*seed, FIRST_STREAM + resample as u64);
                (0..subjects).for_each(|row| visit(row, random.random_range(0..subjects as u32) as usize));
            }
            Self::Given(rows) => (0..subjects).for_each(|row| visit(row, rows[(resample, row)] as usize)),
        }
    }
}

/// What each subject's residual is multiplied by: 1 / √(1 − leverage) in the residual bootstrap.
pub fn inflation(model: &Model) -> Result<Vec<f32>> {
    let factor = |subject: usize| {
        let leverage: f64 = model.directions.each_row().map(|own| own[subject] * own[subject]).sum();
        if leverage > 1.0 - 1e-8 {
            refuse!(
                InvalidDesign,
                ["design"],
                "The design fits row {} exactly (its leverage is 1), as when it is alone in a group, so it has no \
                 residual to resample. Drop that subject, or the regressor that singles it out.",
                subject + 1
            );
        }
        Ok(if model.effect == Effect::RSquared { (1.0 - leverage).sqrt().recip() as f32 } else { 1.0 })
    };
    (0..model.subjects.len()).map(factor).collect()
}

/// The residuals to draw from, inflated and centred, as shares of their first length. That makes f32 safe.
pub fn pool(tile: &ResidualTile, inflation: &[f32]) -> Vec<Lanes<f32>> {
    let (mut rows, mut mean, share) = (tile.unit.clone(), Lanes::all(0.0), (inflation.len() as f32).recip());
    for (row, &factor) in rows.iter_mut().zip(inflation) {
        (0..LANES).for_each(|lane| row[lane] *= factor);
        (0..LANES).for_each(|lane| mean[lane] += share * row[lane]);
    }
    rows.iter_mut().for_each(|row| (0..LANES).for_each(|lane| row[lane] -= mean[lane]));
    rows
}

#[derive(Default)]
pub struct Scratch {
    /// A row per resample and direction, and a row of counts per resample.
    scattered: Matrix,
    counts: Matrix,
    packed: [PackedRows; 2],
    squared: Vec<Lanes<f32>>,
    lengths: Vec<Lanes<f32>>,
    /// One map of heights after another.
    maps: Vec<Lanes<f32>>,
    peaks: Vec<(f32, usize)>,
    residuals: Vec<f64>,
}

pub struct Bootstrap<'a> {
    pub model: &'a Model,
    /// It has kept the `pool`.
    pub fit: &'a Fit,
    pub terrain: &'a Terrain,
    pub draws: &'a Draws,
    /// The sample's own.
    pub peaks: &'a [usize],
}

impl Bootstrap<'_> {
    /// For each resample and rank, the overshoot of the standardised effect and of the mean: NaN if it has no such peak.
    pub fn overshoots(&self, resamples: Range<usize>, scratch: &mut Scratch, watch: &Watch) -> Result<PerUnit> {
        let (mut all, count) = (PerUnit::default(), self.peaks.len());
        self.scatter(resamples.clone(), scratch);
        self.draw_maps(scratch, watch)?;
        let own_floor = self.height(self.peaks[count - 1]);
        let mut last_floor = own_floor;
        let Scratch { maps, peaks, scattered, counts, residuals, .. } = scratch;
        for ((i, resample), map) in resamples.enumerate().zip(maps.chunks(self.fit.tiles.len())) {
            watch.check()?;
            // Resamples resemble each other, and are noisier than the sample. A floor that is too high costs only time.
            for floor in [0.85 * last_floor, 0.85 * own_floor, f32::MIN] {
                self.terrain.highest(map, count, floor, peaks);
                if peaks.len() == count {
                    last_floor = peaks[count - 1].0;
                    break;
                }
            }
            for &(_, location) in peaks.iter() {
                let drawn = self.sums(location, i, (scattered, counts), residuals);
                let [own, sample] = [drawn, self.fit.sums(location)].map(|sums| self.model.estimates(sums));
                all.push(resample, self.model.side(drawn) * (own.standardised - sample.standardised));
                all.push(resample, self.model.side(drawn) * (own.mean - sample.mean));
            }
            (2 * peaks.len()..2 * count).for_each(|_| all.push(resample, f64::NAN));
        }
        Ok(all)
    }

    fn scatter(&self, resamples: Range<usize>, Scratch { scattered, counts, packed, .. }: &mut Scratch) {
        let directions = &self.model.directions;
        let (rank, subjects) = (directions.rows(), directions.columns());
        *scattered = Matrix::zeros(resamples.len() * rank, subjects);
        *counts = Matrix::zeros(resamples.len(), subjects);
        for (i, resample) in resamples.enumerate() {
            self.draws.each(resample, subjects, |row, source| {
                counts[(i, source)] += 1.0;
                (0..rank).for_each(|j| scattered[(i * rank + j, source)] += directions[(j, row)]);
            });
        }
        packed[0].pack(scattered);
        packed[1].pack(counts);
    }

    fn draw_maps(&self, scratch: &mut Scratch, watch: &Watch) -> Result<()> {
        let Scratch { counts, packed, squared, lengths, maps, .. } = scratch;
        let (resamples, rank, tiles) = (counts.rows(), self.model.directions.rows(), self.fit.tiles.len());
        let (mut squares, mut offsets) = ([Lanes::all(0.0); ROW_STEP], Vec::new());
        maps.reserve_exact((resamples * tiles).saturating_sub(maps.len()));
        maps.resize(maps.len().max(resamples * tiles), Lanes::all(0.0));
        lengths.resize(ROW_STEP * rank, Lanes::all(0.0));
        squared.resize(counts.columns(), Lanes::all(0.0));
        for (tile, FittedTile { along, length, kept }) in self.fit.tiles.iter().enumerate() {
            watch.check()?;
            offsets.clear();
            offsets
                .extend(along.iter().map(|own| Lanes(std::array::from_fn(|lane| (own[lane] / length[lane]) as f32))));
            let units = Lanes(length.map(|own| own as f32));
            square(kept, squared);
            for first in (0..resamples).step_by(ROW_STEP) {
                let end = resamples.min(first + ROW_STEP);
                packed[0].multiply(first * rank..end * rank, kept, lengths);
                packed[1].multiply(first..end, squared, &mut squares);
                vectorised(
                    #[inline(always)]
                    || {
                        for (i, own) in (first..end).zip(lengths.chunks(rank)) {
                            maps[i * tiles + tile] = heights(self.model, own, &squares[i - first], &offsets, &units);
                        }
                    },
                );
            }
        }
        Ok(())
    }

    /// The sample's own value on the scale of `heights`.
    fn height(&self, location: usize) -> f32 {
        let Sums { along, explained, residual } = self.fit.sums(location);
        let turned = if self.model.law.is_signed() { self.model.tail.orient(along) } else { 1.0 };
        (if self.model.peaks_of == PeaksOf::Mean { turned } else { (explained / residual).copysign(turned) }) as f32
    }

    /// The fit of the batch's resample `i` at one location, in f64.
    fn sums(&self, location: usize, i: usize, (scattered, counts): (&Matrix, &Matrix), own: &mut Vec<f64>) -> Sums {
        let (FittedTile { along, length, kept }, lane) = (&self.fit.tiles[location / LANES], location % LANES);
        own.clear();
        own.extend(kept.iter().map(|row| f64::from(row[lane]) * length[lane]));
        let residual = counts.row(i).iter().zip(&*own).map(|(count, value)| count * value * value).sum();
        let (mut sums, rank) = (Sums { along: 0.0, explained: 0.0, residual }, self.model.directions.rows());
        for j in (0..rank).rev() {
            let drawn = numeric::dot(scattered.row(i * rank + j), own);
            sums.residual -= drawn * drawn;
            if let Some(fitted) = along.get(j) {
                sums.along = fitted[lane] + drawn;
                sums.explained += sums.along * sums.along;
            }
        }
        sums
    }
}

fn square(rows: &[Lanes<f32>], squared: &mut [Lanes<f32>]) {
    vectorised(
        #[inline(always)]
        || {
            for (&row, into) in rows.iter().zip(squared) {
                (0..LANES).for_each(|lane| into[lane] = row[lane] * row[lane]);
            }
        },
    );
}

/// Values that order as the turned statistic does, with no square root: −∞ where there is no variance.
#[inline(always)]
fn heights(
    model: &Model,
    lengths: &[Lanes<f32>],
    squares: &Lanes<f32>,
    offsets: &[Lanes<f32>],
    units: &Lanes<f32>,
) -> Lanes<f32> {
    let (mut residual, mut explained, mut height) = (*squares, Lanes::all(0.0), Lanes::all(1.0));
    for own in lengths {
        (0..LANES).for_each(|lane| residual[lane] -= own[lane] * own[lane]);
    }
    for (own, offset) in lengths.iter().zip(offsets) {
        (0..LANES).for_each(|lane| explained[lane] += (own[lane] + offset[lane]) * (own[lane] + offset[lane]));
    }
    if model.law.is_signed() {
        let (own, offset) = (&lengths[0], &offsets[0]);
        match model.tail {
            Tail::Upper => (0..LANES).for_each(|lane| height[lane] = own[lane] + offset[lane]),
            Tail::Lower => (0..LANES).for_each(|lane| height[lane] = -(own[lane] + offset[lane])),
            Tail::Both => (0..LANES).for_each(|lane| height[lane] = (own[lane] + offset[lane]).abs()),
        }
    }
    if model.peaks_of == PeaksOf::Mean {
        (0..LANES).for_each(|lane| height[lane] *= units[lane]);
    } else {
        (0..LANES).for_each(|lane| height[lane] = (explained[lane] / residual[lane]).copysign(height[lane]));
    }
    for lane in 0..LANES {
        height[lane] = if residual[lane] > NO_VARIANCE * squares[lane] { height[lane] } else { f32::NEG_INFINITY };
    }
    height
}
