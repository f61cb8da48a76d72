//! Multilevel splitting, for tails that no short list of tilts covers, such as that of the best 8 of 400 traits.
//!
//! A region holds the points at which any statistic passes its quantile for one level of p. The draws inside it hand
//! their weight to random walks that stay inside, and leave the uniform law there unchanged. Those walks give the
//! quantiles for a tenth of the level, and so on. Draws that fall outside the next region go into the table.

use job::{Result, Watch, map_each, quick_stream};
use numeric::{Matrix, dot};
use rand::RngExt;
use rand_distr::{ChiSquared, StandardNormal};
use resampling::Ties;

use super::tilts::{Mixture, scale};
use super::{Draws, NullTable, RESOLUTION, Sphere, Statistics};
use crate::minimum_p::Tail;

/// Each level has one walk for so many of the table's draws.
const DRAWS_PER_WALK: usize = 128;
/// A walk keeps so many of its points, with so many steps before each.
const KEPT: usize = 8;
const STEPS: usize = 4;
const WALKS_AT_ONCE: usize = 96;
const AIMED_ACCEPTANCE: f64 = 0.3;

/// Each statistic's quantile.
struct Region(Vec<f64>);

impl Region {
    fn new(tails: &[Tail], p: f64) -> Self {
        Self(tails.iter().map(|tail| tail.quantile(p)).collect())
    }

    fn holds(&self, statistics: &[f64]) -> bool {
        statistics.iter().zip(&self.0).any(|(&value, &edge)| Ties::Single.floor(value) > edge)
    }
}

/// Replaces the draws at which some statistic's p is under `level`. `tails` are those of `drawn`.
pub fn carry_on(
    mut drawn: Draws,
    tails: &[Tail],
    mut level: f64,
    mixture: &Mixture,
    statistics: Statistics,
    watch: &Watch,
) -> Result<Draws> {
    let (walks, mut next_stream) = (drawn.weights.len() / DRAWS_PER_WALK, drawn.weights.len());
    let mut table = Draws { statistics: Matrix::zeros(0, tails.len()), weights: Vec::new() };
    let (mut region, mut stride) = (Region::new(tails, level), 1.5 / (-2.0 * libm::log(level)).sqrt());
    let mut points: Option<Vec<Vec<f64>>> = None;
    loop {
        let (inside, outside): (Vec<usize>, Vec<usize>) =
            (0..drawn.weights.len()).partition(|&i| region.holds(drawn.statistics.row(i)));
        outside.into_iter().for_each(|i| table.push(drawn.statistics.row(i), drawn.weights[i]));
        if inside.is_empty() {
            return Ok(table);
        }
        let (chosen, mass) = resample(&inside, &drawn.weights, walks);
        let starts = match points.take() {
            Some(points) => Matrix::from_rows(mixture.sphere.coordinates, chosen.iter().map(|&i| &points[i])),
            None => mixture.points(chosen.into_iter()),
        };
        let walker = Walker { sphere: mixture.sphere, region: &region, statistics, stride };
        let groups = map_each((0..walks).step_by(WALKS_AT_ONCE).collect(), |first| {
            let own = Matrix::from_rows(starts.columns(), starts.each_row().skip(first).take(WALKS_AT_ONCE));
            walker.walk(own, mixture.seed, next_stream + first, watch)
        });
        let (mut kept, mut accepted) = (Vec::new(), 0);
        drawn = Draws { statistics: Matrix::zeros(0, tails.len()), weights: Vec::new() };
        for group in groups {
            let group = group?;
            group.statistics.each_row().for_each(|row| drawn.push(row, mass / (walks * KEPT) as f64));
            kept.extend(group.points);
            accepted += group.accepted;
        }
        (points, next_stream, level) = (Some(kept), next_stream + walks, level / 10.0);
        if mass <= 10.0 * NullTable::END || level < 1e-6 * NullTable::END {
            drawn.statistics.each_row().zip(&drawn.weights).for_each(|(row, &weight)| table.push(row, weight));
            return Ok(table);
        }
        stride *= 0.95 * libm::exp(2.0 * (accepted as f64 / (walks * KEPT * STEPS) as f64 - AIMED_ACCEPTANCE));
        // A statistic with a ceiling may have left the region. Its edge must not then come down.
        let next = Region::new(&Tail::of_columns(&drawn.statistics, &drawn.weights, RESOLUTION), level / mass);
        region.0.iter_mut().zip(next.0).for_each(|(edge, next)| *edge = edge.max(next));
    }
}

/// So many of the draws, at even steps of their running weight; and their total weight.
fn resample(draws: &[usize], weights: &[f64], count: usize) -> (Vec<usize>, f64) {
    let mass: f64 = draws.iter().map(|&i| weights[i]).sum();
    let (mut chosen, mut running) = (Vec::with_capacity(count), 0.0);
    for &i in draws {
        running += weights[i];
        chosen.resize((running / mass * count as f64).round() as usize, i);
    }
    (chosen, mass)
}

struct Walker<'a> {
    sphere: Sphere,
    region: &'a Region,
    statistics: Statistics<'a>,
    /// The typical length of a step.
    stride: f64,
}

struct Walked {
    points: Vec<Vec<f64>>,
    statistics: Matrix,
    accepted: usize,
}

impl Walker<'_> {
    /// A step adds normal noise in all dimensions and returns to the sphere. That is symmetric, so Metropolis's rule
    /// accepts whatever stays in the region.
    fn walk(&self, mut points: Matrix, seed: u32, first_stream: usize, watch: &Watch) -> Result<Walked> {
        let Sphere { dimensions, coordinates } = self.sphere;
        let across = ChiSquared::new((dimensions - coordinates) as f64 - 1.0).ok();
        let mut streams = Vec::from_iter((0..points.rows()).map(|i| quick_stream(seed, (first_stream + i) as u32)));
        let (mut values, mut proposed) = ((self.statistics)(&points), points.clone());
        let mut walked = Walked { points: Vec::new(), statistics: Matrix::zeros(0, values.columns()), accepted: 0 };
        for step in 1..=KEPT * STEPS {
            watch.check()?;
            for (i, stream) in streams.iter_mut().enumerate() {
                let (from, to) = (points.row(i), proposed.row_mut(i));
                let spread = self.stride * (0.5 + stream.random::<f64>()) / (dimensions as f64).sqrt();
                let mut moved = |value: f64| value + spread * stream.sample::<f64, _>(StandardNormal);
                to.iter_mut().zip(from).for_each(|(to, &from)| *to = moved(from));
                let unseen =
                    if dimensions > coordinates { moved((1.0 - dot(from, from)).max(0.0).sqrt()) } else { 0.0 };
                let squares = unseen * unseen + spread * spread * across.map_or(0.0, |law| stream.sample(law));
                scale(to, 1.0 / (dot(to, to) + squares).sqrt());
            }
            for (i, row) in (self.statistics)(&proposed).each_row().enumerate() {
                if self.region.holds(row) {
                    points.row_mut(i).copy_from_slice(proposed.row(i));
                    values.row_mut(i).copy_from_slice(row);
                    walked.accepted += 1;
                }
            }
            if step % STEPS == 0 {
                walked.points.extend(points.to_rows());
                values.each_row().for_each(|row| walked.statistics.push_row(row));
            }
        }
        Ok(walked)
    }
}
