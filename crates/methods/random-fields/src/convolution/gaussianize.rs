//! Maps each standardised value to the normal quantile of its place among all standardised residuals.

use job::{Result, Watch};
use linear::Responses;
use numeric::distribution::z_of_ln_p;
use numeric::simd::{LANES, Lanes};

/// A larger pool is kept as a histogram, with only its tails as they are.
const MOST_KEPT: usize = 20_000_000;
const TAIL: f64 = 4.0;
const MOST_BINS: usize = 1 << 20;

struct Pool {
    /// How many lie below each bin. The first bin and the last are the tails.
    below: Vec<u64>,
    /// Ascending.
    kept: Vec<f64>,
    is_whole: bool,
}

impl Pool {
    /// Counted in bins.
    fn position(&self, x: f64) -> f64 {
        let inner = (self.below.len() - 3) as f64;
        (1.0 + (x + TAIL) / (2.0 * TAIL) * inner).clamp(0.0, inner + 1.0)
    }

    fn count_below(&self, x: f64) -> f64 {
        let (position, last) = (self.position(x), self.below.len() - 2);
        let bin = position as usize;
        let [before, after] = [self.below[bin], self.below[bin + 1]];
        let own = match bin {
            _ if self.is_whole || bin == 0 => &self.kept[before as usize..after as usize],
            _ if bin == last => &self.kept[self.below[1] as usize..],
            _ => return before as f64 + position.fract() * (after - before) as f64,
        };
        (before + own.partition_point(|&other| other < x) as u64) as f64
    }

    fn score(&self, x: f64) -> f64 {
        let size = self.below[self.below.len() - 1] as f64;
        let place = (self.count_below(x) + 0.5).min(size - 0.5);
        z_of_ln_p(libm::log(place.min(size - place) / size)).copysign(2.0 * place - size)
    }
}

/// The data as normal scores, and the number of voxels at which every subject lies beyond the pool.
pub fn gaussianized(data: &Responses, watch: &Watch) -> Result<(Responses, usize)> {
    let (size, subjects) = (data.subjects.saturating_mul(data.locations), data.subjects as f64);
    let mut pool =
        Pool { below: vec![0; (size / 4).clamp(1, MOST_BINS) + 3], kept: Vec::new(), is_whole: size <= MOST_KEPT };
    let (mut rows, mut scales, mut nearest) = (vec![Lanes::all(0.0); data.subjects], Vec::new(), Vec::new());
    for tile in 0..data.tiles() {
        watch.check()?;
        data.read(tile, &mut rows);
        for lane in 0..data.width(tile) {
            let values = || rows.iter().map(|row| row[lane]);
            let mean = values().sum::<f64>() / subjects;
            let squares: f64 = values().map(|own| (own - mean).powi(2)).sum();
            let scale = if squares > 0.0 { ((subjects - 1.0) / squares).sqrt() } else { 0.0 };
            for residual in values().map(|own| (own - mean) * scale) {
                let bin = pool.position(residual) as usize;
                pool.below[bin + 1] += 1;
                pool.kept.extend((pool.is_whole || bin == 0 || bin + 2 == pool.below.len()).then_some(residual));
            }
            scales.push(scale);
            nearest.push(values().map(|own| own * scale * mean.signum()).fold(f64::INFINITY, f64::min));
        }
    }
    (1..pool.below.len()).for_each(|bin| pool.below[bin] += pool.below[bin - 1]);
    pool.kept.sort_unstable_by(f64::total_cmp);
    let reach = pool.kept.iter().fold(if pool.is_whole { 0.0 } else { TAIL }, |reach: f64, own| reach.max(own.abs()));
    let is_precise = data.is_precise();
    let change = move |tile: usize, rows: &mut [Lanes<f64>]| {
        for (value, scale) in rows.iter_mut().flat_map(|row| row.iter_mut().zip(&scales[tile * LANES..])) {
            let score = pool.score(*value * scale);
            *value = if is_precise { score } else { f64::from(score as f32) };
        }
    };
    Ok((data.changed(change, watch)?, nearest.iter().filter(|&&own| own > reach).count()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_histogram_with_exact_tails_follows_the_whole_pool() {
        let values: Vec<f64> = (0..40_000).map(|i| (f64::from(i) / 20_000.0 - 1.0).powi(3) * 6.0).collect();
        let pool = |is_whole: bool| {
            let kept = values.iter().copied().filter(|own| is_whole || !(-TAIL..TAIL).contains(own)).collect();
            let mut pool = Pool { below: vec![0; 10_003], kept, is_whole };
            for &own in &values {
                let bin = pool.position(own) as usize;
                pool.below[bin + 1] += 1;
            }
            (1..10_003).for_each(|bin| pool.below[bin] += pool.below[bin - 1]);
            pool
        };
        let (whole, binned) = (pool(true), pool(false));
        for x in [-7.0, -5.1, -3.99, -0.7, 0.3, 3.5, 4.0, 5.9, 7.0] {
            assert_eq!(whole.count_below(x), values.iter().filter(|&&own| own < x).count() as f64);
            assert!(
                (binned.count_below(x) - whole.count_below(x)).abs() <= if x.abs() > TAIL { 0.0 } else { 1.0 },
                "{x}"
            );
        }
    }
}
