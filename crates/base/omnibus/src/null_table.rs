//! One null law for every variant of a genome.
//!
//! Under normal errors a residualised variant of unit length is, to the traits, a uniform unit vector in the residual
//! space. The statistics see only its first few coordinates. Their joint law is tabulated once, by importance sampling
//! (`tilts`). If the tilts reach some statistic's tail too seldom, splitting carries the draws on from there.

mod splitting;
mod tilts;

use job::{Result, Watch, map_each};
use numeric::Matrix;
use resampling::Ties;
use tilts::Mixture;
pub use tilts::Tilts;

use crate::minimum_p::{MinimumP, Tail, p_values};

/// Each tabled p is stored to this share of itself, far finer than its Monte Carlo error.
const RESOLUTION: f64 = 1e-3;
const BATCH: usize = 384;
/// The tilts have reached a tail that has this many effective draws.
const ENOUGH_DRAWS: f64 = 100.0;
/// That is checked for each statistic at p = 0.1, 0.01 and so on, so many times.
const DECADES: usize = 10;
/// The slope beyond the table is that of its last two decades.
const SLOPE_SPAN: f64 = 100.0;

/// A uniform unit vector in `dimensions`, at least 2, of which the statistics see the first `coordinates`.
#[derive(Clone, Copy)]
pub struct Sphere {
    pub dimensions: usize,
    pub coordinates: usize,
}

/// Turns rows of coordinates into as many rows of statistics. A row's bits must not depend on the other rows.
type Statistics<'a> = &'a (dyn Fn(&Matrix) -> Matrix + Sync);

pub struct NullTable {
    law: MinimumP,
    /// The least p of the statistics at which the table ends.
    least_at_end: f64,
    /// For each statistic, its value there, and how fast its ln p falls.
    tangents: Vec<(f64, f64)>,
    split_from: Option<f64>,
}

#[derive(Clone, Copy)]
pub struct Tabled {
    /// ln of the null chance that the least p of the statistics is so small. Always finite.
    pub ln_p: f64,
    /// The first statistic with that least p.
    pub best: usize,
    /// Whether p lies beyond `NullTable::END`. It then ranks hits, but is no probability to quote.
    pub extrapolated: bool,
}

impl Tabled {
    /// How p was obtained, for a scan's column `method`.
    pub fn method(&self) -> &'static str {
        if self.extrapolated { "extrapolated" } else { "table" }
    }
}

/// Rows of statistics, with their shares of the null law.
struct Draws {
    statistics: Matrix,
    weights: Vec<f64>,
}

impl NullTable {
    /// The smallest p in the table.
    pub const END: f64 = 1e-9;
    /// Draws that give the median p to 0.3%, and p near `END` to about 3% by tilts or 10% by splitting.
    pub const DRAWS: usize = 1 << 18;

    /// The statistics are finite, and large under the alternative. Give them on the scale of squared coordinates, as
    /// a score test is and a Wald test is not: their ln p then falls along a line or faster, as `test` assumes.
    /// The result is the same on any number of threads.
    pub fn new(
        sphere: Sphere,
        tilts: &Tilts,
        statistics: impl Fn(&Matrix) -> Matrix + Sync,
        draws: usize,
        seed: u32,
        watch: &Watch,
    ) -> Result<Self> {
        let mixture = Mixture::new(sphere, tilts, seed);
        let mut drawn = importance_sample(&mixture, &statistics, draws.next_multiple_of(2 * BATCH), watch)?;
        let mut law = MinimumP::thinned(&drawn.statistics, &drawn.weights, RESOLUTION);
        // A tail can look well reached for a decade or so after its rarest part is first missed.
        let split_from = first_thin_decade(&law.each, &drawn).map(|p| (100.0 * p).min(0.01));
        if let Some(level) = split_from {
            drawn = splitting::carry_on(drawn, &law.each, level, &mixture, &statistics, watch)?;
            law = MinimumP::thinned(&drawn.statistics, &drawn.weights, RESOLUTION);
        }
        let least_at_end = -law.least.quantile(Self::END);
        let tangent = |tail: &Tail| {
            let (end, before) = (tail.quantile(least_at_end), tail.quantile(SLOPE_SPAN * least_at_end));
            (end, if Ties::Single.floor(end) > before { libm::log(SLOPE_SPAN) / (end - before) } else { 0.0 })
        };
        Ok(Self { tangents: law.each.iter().map(tangent).collect(), law, least_at_end, split_from })
    }

    /// The most memory that `new` needs, in bytes.
    pub fn bytes(sphere: Sphere, statistics: usize, draws: usize) -> f64 {
        draws as f64 * (20.0 * statistics as f64 + 100.0 + 1.25 * sphere.coordinates as f64)
    }

    /// The calibrated minimum p. Beyond the table, each statistic's ln p goes on along the line through its last two
    /// decades, and the least keeps its last ratio to the calibrated p. So p never rises with any statistic.
    pub fn test(&self, statistics: &[f64]) -> Tabled {
        let (best, least) = first_least(p_values(&self.law.each, statistics));
        let beyond = |(&value, &(end, slope)): (&f64, &(f64, f64))| slope * (end - Ties::Single.floor(value));
        if least <= self.least_at_end {
            let (best, fall) = first_least(statistics.iter().zip(&self.tangents).map(beyond));
            if fall < 0.0 {
                return Tabled { ln_p: libm::log(Self::END) + fall, best, extrapolated: true };
            }
        }
        Tabled { ln_p: libm::log(self.law.least.p(-least).max(Self::END)), best, extrapolated: false }
    }

    /// ln p of one statistic alone, continued beyond the table in the same way.
    pub fn ln_p_of(&self, statistic: usize, value: f64) -> f64 {
        let (floor, (end, slope)) = (Ties::Single.floor(value), self.tangents[statistic]);
        if floor > end {
            return libm::log(self.least_at_end) + slope * (end - floor);
        }
        libm::log(self.law.each[statistic].p(floor))
    }

    /// The p of a single statistic from which splitting took over, if it had to.
    pub fn split_from(&self) -> Option<f64> {
        self.split_from
    }
}

fn first_least(values: impl Iterator<Item = f64>) -> (usize, f64) {
    values.enumerate().fold((0, f64::INFINITY), |least, own| if own.1 < least.1 { own } else { least })
}

fn importance_sample(mixture: &Mixture, statistics: Statistics, draws: usize, watch: &Watch) -> Result<Draws> {
    let batches = map_each((0..draws).step_by(BATCH).collect(), |first| {
        watch.check()?;
        let points = mixture.points(first..first + BATCH);
        let weights = mixture.weights(&points).into_iter().map(|weight| weight / draws as f64).collect();
        Ok(Draws { statistics: statistics(&points), weights })
    });
    let batches = batches.into_iter().collect::<Result<Vec<Draws>>>()?;
    let mut all = Draws { statistics: Matrix::zeros(0, batches[0].statistics.columns()), weights: Vec::new() };
    for batch in batches {
        batch.statistics.each_row().zip(batch.weights).for_each(|(row, weight)| all.push(row, weight));
    }
    Ok(all)
}

impl Draws {
    fn push(&mut self, statistics: &[f64], weight: f64) {
        self.statistics.push_row(statistics);
        self.weights.push(weight);
    }
}

/// The largest power of ten at which some statistic's tail has too few effective draws, (Σw)² / Σw².
fn first_thin_decade(tails: &[Tail], draws: &Draws) -> Option<f64> {
    let levels: [f64; DECADES] = std::array::from_fn(|decade| libm::exp10(-1.0 - decade as f64));
    let floors = Vec::from_iter(tails.iter().map(|tail| levels.map(|p| Ties::Single.floor(tail.quantile(p)))));
    let mut sums = vec![[[0.0; 2]; DECADES]; tails.len()];
    for (row, &weight) in draws.statistics.each_row().zip(&draws.weights) {
        for ((value, floors), sums) in row.iter().zip(&floors).zip(&mut sums) {
            for (_, [sum, squares]) in floors.iter().zip(sums).take_while(|&(floor, _)| value >= floor) {
                (*sum, *squares) = (*sum + weight, *squares + weight * weight);
            }
        }
    }
    let is_thin = |[sum, squares]: [f64; 2]| sum * sum < ENOUGH_DRAWS * squares;
    (0..DECADES).find(|&decade| sums.iter().any(|own| is_thin(own[decade]))).map(|decade| levels[decade])
}
