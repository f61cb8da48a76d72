//! The least p of several statistics, calibrated on the draws that gave those p.

use numeric::Matrix;
use resampling::Ties;

/// The null law of one statistic, large values being extreme.
pub(crate) struct Tail {
    descending: Vec<f64>,
    /// The share of all weight that lies on each value and those before it.
    reached: Vec<f64>,
}

impl Tail {
    /// Keeps only as many values as give each p to within the share `resolution` of itself.
    pub fn new(values: impl Iterator<Item = f64>, weights: &[f64], resolution: f64) -> Self {
        let mut draws: Vec<(f64, f64)> = values.zip(weights.iter().copied()).collect();
        draws.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let (mut descending, mut reached, mut total, mut next) = (Vec::new(), Vec::new(), 0.0, 0.0);
        for (rank, &(value, weight)) in (1..).zip(&draws) {
            total += weight;
            if total >= next || rank == draws.len() {
                descending.push(value);
                reached.push(total);
                next = total * (1.0 + resolution);
            }
        }
        reached.iter_mut().for_each(|share| *share /= total);
        Self { descending, reached }
    }

    /// One for each column.
    pub fn of_columns(draws: &Matrix, weights: &[f64], resolution: f64) -> Vec<Self> {
        let column = |k: usize| Self::new(draws.each_row().map(|row| row[k]), weights, resolution);
        job::map_each((0..draws.columns()).collect(), column)
    }

    /// Beyond all draws it is the share of the largest, so it is never 0.
    pub fn p(&self, floor: f64) -> f64 {
        self.reached[self.descending.partition_point(|&value| value >= floor).max(1) - 1]
    }

    /// The largest value whose p is at least this.
    pub fn quantile(&self, p: f64) -> f64 {
        self.descending[self.reached.partition_point(|&share| share < p).min(self.reached.len() - 1)]
    }
}

/// The joint null law of several statistics. Each is large under the alternative.
pub struct MinimumP {
    pub(crate) each: Vec<Tail>,
    /// Of minus the least p.
    pub(crate) least: Tail,
}

pub struct Calibrated {
    /// The p of each statistic alone.
    pub each: Vec<f64>,
    /// The first statistic with the least of them.
    pub best: usize,
    /// The null chance of so small a least p.
    pub p: f64,
}

impl MinimumP {
    /// A row per draw and a column per statistic. The weights are those of importance sampling, on any scale.
    pub fn weighted(draws: &Matrix, weights: &[f64]) -> Self {
        Self::thinned(draws, weights, 0.0)
    }

    /// As `weighted`, with each p right to the share `resolution` of itself. It is then small enough for a cache.
    pub(crate) fn thinned(draws: &Matrix, weights: &[f64], resolution: f64) -> Self {
        let each = Tail::of_columns(draws, weights, resolution);
        let least = job::map_each(draws.each_row().collect(), |row| -p_values(&each, row).fold(1.0, f64::min));
        Self { least: Tail::new(least.into_iter(), weights, resolution), each }
    }

    /// Tests the first row, which holds the data's own statistics, against all rows.
    pub fn pooled(draws: &Matrix) -> Calibrated {
        Self::weighted(draws, &vec![1.0; draws.rows()]).test(draws.row(0))
    }

    pub fn test(&self, statistics: &[f64]) -> Calibrated {
        let each: Vec<f64> = p_values(&self.each, statistics).collect();
        let best = (0..each.len()).min_by(|&a, &b| each[a].total_cmp(&each[b])).unwrap_or(0);
        Calibrated { p: self.least.p(-each[best]), best, each }
    }
}

/// The statistics may come from f32 products, whose rounding must not split a tie.
pub(crate) fn p_values(tails: &[Tail], statistics: &[f64]) -> impl Iterator<Item = f64> {
    tails.iter().zip(statistics).map(|(tail, &value)| tail.p(Ties::Single.floor(value)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tied_draws(rows: usize) -> Matrix {
        Matrix::from_fn(rows, 3, |i, k| (((i + 5) * (i + 3 * k + 1) * 7919) % 23) as f64)
    }

    #[test]
    fn equals_the_double_loop() {
        let draws = tied_draws(60);
        let p = |i: usize, k: usize| draws.each_row().filter(|row| row[k] >= draws[(i, k)]).count() as f64 / 60.0;
        let least = |i: usize| (0..3).map(|k| p(i, k)).fold(1.0, f64::min);
        let law = MinimumP::weighted(&draws, &[1.0; 60]);
        for i in 0..60 {
            let found = law.test(draws.row(i));
            assert_eq!(found.each, [p(i, 0), p(i, 1), p(i, 2)]);
            assert_eq!(found.p, (0..60).filter(|&j| least(j) <= least(i)).count() as f64 / 60.0);
        }
    }

    #[test]
    fn a_weight_of_two_is_a_repeated_draw() {
        let weights: Vec<f64> = (0..40).map(|i| if i < 15 { 2.0 } else { 1.0 }).collect();
        let weighted = MinimumP::weighted(&tied_draws(40), &weights);
        let repeated = MinimumP::weighted(&tied_draws(40).stacked(&tied_draws(15)), &[1.0; 55]);
        for row in tied_draws(40).each_row() {
            assert_eq!(weighted.test(row).p, repeated.test(row).p);
        }
        assert!(weighted.test(&[1e9; 3]).p > 0.0);
    }
}
