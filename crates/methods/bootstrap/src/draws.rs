//! Draws a batch of null maps, Z = |S'E|² for standard normal S, in one pass over the data, and counts them.

use std::ops::Range;

use job::{PerUnit, Result, Watch, stream};
use linear::ResidualTile;
use numeric::Matrix;
use numeric::product::{PackedRows, ROW_STEP};
use numeric::simd::{LANES, Lanes, vectorised};
use rand_distr::{Distribution, StandardNormal};
use resampling::{Counts, Exceedances, RoughScale, Ties};
use serde::{Deserialize, Serialize};

use crate::plan::ParametricBootstrap;
use crate::spatial::SpatialScratch;

/// Draws whose products stay in the first-level cache together.
pub const CHUNK: usize = 4 * ROW_STEP;

#[derive(Default, Serialize, Deserialize)]
pub struct Tally {
    pub maxima: PerUnit,
    /// By rung of the step-down test.
    pub steps: Counts,
    /// The maxima of TFCE, cluster extent and cluster mass.
    pub spatial: [PerUnit; 3],
}

impl Tally {
    pub fn merge(&mut self, other: Self) {
        self.maxima.merge(other.maxima);
        self.steps.merge(other.steps);
        self.spatial.iter_mut().zip(other.spatial).for_each(|(own, more)| own.merge(more));
    }
}

#[derive(Default)]
pub struct Scratch {
    normals: PackedRows,
    maps: Vec<Vec<f32>>,
    spatial: SpatialScratch,
}

/// The null is continuous, so it has no ties for rounding to split, and a draw's f32 value is taken as exact.
pub struct Single;

impl RoughScale for Single {
    fn bracket(&self, statistic: f64) -> [f32; 2] {
        [(Ties::Double.floor(statistic) as f32).next_down(), (statistic as f32).next_up()]
    }

    fn error(&self, _: f32) -> f32 {
        0.0
    }
}

impl ParametricBootstrap {
    pub(crate) fn tally(&self, draws: Range<usize>, scratch: &mut Scratch, watch: &Watch) -> Result<Tally> {
        let Some(null) = &self.null else { return Ok(Tally::default()) };
        let (df, data) = (self.hypothesis.df()[0], &null.data);
        scratch.normals.pack(&normals(self.options.seed, draws.clone(), df, null.depth()));
        scratch.maps.resize_with(if self.options.needs_maps() { draws.len() } else { 0 }, Vec::new);
        for map in &mut scratch.maps {
            map.clear();
            map.reserve_exact(data.locations);
        }

        let mut exceedances = Exceedances::new(&self.observed, draws.len());
        let (mut tile, mut buffers) = (ResidualTile::new(null.depth()), [[Lanes::all(0.0); CHUNK]; 2]);
        for index in 0..data.tiles() {
            watch.check()?;
            null.load(index, &mut tile);
            for (first, count) in chunks(draws.len()) {
                let values = chi_squares(&scratch.normals, (first, count), df, &tile.unit, &mut buffers);
                exceedances.add(index, first, values, &Single, |draw, lane| values[draw - first][lane].into());
                for (map, values) in scratch.maps.iter_mut().skip(first).zip(values) {
                    map.extend_from_slice(&values[..data.width(index)]);
                }
            }
        }

        let mut tally = Tally::default();
        if self.options.steps_down() {
            tally.steps = exceedances.take_coverage().counts(data.locations);
        }
        draws.clone().zip(exceedances.finish().1).for_each(|(draw, maximum)| tally.maxima.push(draw, maximum));
        for (draw, map) in draws.zip(&mut scratch.maps) {
            watch.check()?;
            for (maxima, largest) in tally.spatial.iter_mut().zip(self.spatial.largest(map, &mut scratch.spatial)) {
                largest.inspect(|&largest| maxima.push(draw, largest));
            }
        }
        Ok(tally)
    }
}

/// Each chunk's first draw and its number of draws.
fn chunks(draws: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..draws).step_by(CHUNK).map(move |first| (first, CHUNK.min(draws - first)))
}

/// The rows that hold one column of S for all draws of a chunk.
fn rows_of((first, count): (usize, usize), column: usize, df: usize) -> Range<usize> {
    let start = first * df + column * count.next_multiple_of(ROW_STEP);
    start..start + count
}

/// A draw's columns come from its stream in turn, so its χ² for fewer degrees of freedom is a partial sum.
fn normals(seed: u32, draws: Range<usize>, df: usize, depth: usize) -> Matrix {
    let mut normals = Matrix::zeros(draws.len().next_multiple_of(ROW_STEP) * df, depth);
    for (first, count) in chunks(draws.len()) {
        for draw in 0..count {
            let mut random = stream(seed, (draws.start + first + draw) as u64);
            for column in 0..df {
                let row = rows_of((first, count), column, df).start + draw;
                normals.row_mut(row).fill_with(|| StandardNormal.sample(&mut random));
            }
        }
    }
    normals
}

fn chi_squares<'a>(
    normals: &PackedRows,
    chunk: (usize, usize),
    df: usize,
    tile: &[Lanes<f32>],
    [sums, products]: &'a mut [[Lanes<f32>; CHUNK]; 2],
) -> &'a [Lanes<f32>] {
    normals.multiply(rows_of(chunk, 0, df), tile, sums);
    let sums = &mut sums[..chunk.1];
    vectorised(
        #[inline(always)]
        || sums.iter_mut().for_each(|row| (0..LANES).for_each(|lane| row[lane] *= row[lane])),
    );
    for column in 1..df {
        normals.multiply(rows_of(chunk, column, df), tile, products);
        vectorised(
            #[inline(always)]
            || {
                for (sums, &row) in sums.iter_mut().zip(products.iter()) {
                    (0..LANES).for_each(|lane| sums[lane] += row[lane] * row[lane]);
                }
            },
        );
    }
    sums
}
