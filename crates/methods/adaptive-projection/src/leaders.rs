//! The calibrated minimum p of a stream of shuffles, from only the largest values of each statistic.
//!
//! A shuffle's least p is as small as the data's only if it ranks that high in some statistic. So long as the data rank
//! among the kept values, nothing else is needed.

use std::collections::BTreeSet;

use resampling::Ties;

pub struct Leaders {
    kept: usize,
    shuffles: u32,
    observed: Vec<f64>,
    columns: Vec<Column>,
}

struct Column {
    /// Values with their shuffles.
    leaders: Vec<(f64, u32)>,
    /// At least `kept` values reach this.
    cutoff: f64,
}

pub struct Ranked {
    /// The first statistic in which the data rank highest, and how many shuffles reach them in it.
    pub best: usize,
    pub rank: usize,
    pub p: f64,
    pub shuffles: usize,
}

impl Column {
    fn trim(&mut self, kept: usize) {
        self.leaders.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        self.leaders.truncate(kept);
        self.cutoff = self.leaders.get(kept - 1).map_or(f64::NEG_INFINITY, |&(value, _)| value);
    }

    /// After `trim`.
    fn reaching(&self, value: f64) -> usize {
        self.leaders.partition_point(|&(own, _)| own >= Ties::Single.floor(value))
    }
}

impl Leaders {
    /// Exact for up to `kept` shuffles, and for any number if the data's best rank is under `kept`.
    pub fn new(statistics: usize, kept: usize) -> Self {
        let column = |_| Column { leaders: Vec::new(), cutoff: f64::NEG_INFINITY };
        Self { kept, shuffles: 0, observed: Vec::new(), columns: (0..statistics).map(column).collect() }
    }

    /// The first row is the data's.
    pub fn push(&mut self, statistics: &[f64]) {
        if self.shuffles == 0 {
            self.observed = statistics.to_vec();
        }
        for (column, &value) in self.columns.iter_mut().zip(statistics) {
            if value > column.cutoff {
                column.leaders.push((value, self.shuffles));
                if column.leaders.len() >= 2 * self.kept {
                    column.trim(self.kept);
                }
            }
        }
        self.shuffles += 1;
    }

    pub fn rank(&mut self) -> Ranked {
        self.columns.iter_mut().for_each(|column| column.trim(self.kept));
        let ranks = self.columns.iter().zip(&self.observed).map(|(column, &value)| column.reaching(value));
        let (rank, best) = ranks.zip(0..).min().unwrap_or_default();
        let mut as_high = BTreeSet::new();
        for column in &self.columns {
            let high = column.leaders.partition_point(|&(value, _)| column.reaching(value) <= rank);
            as_high.extend(column.leaders[..high].iter().map(|&(_, shuffle)| shuffle));
        }
        Ranked { best, rank, p: as_high.len() as f64 / f64::from(self.shuffles), shuffles: self.shuffles as usize }
    }
}

#[cfg(test)]
mod tests {
    use numeric::Matrix;
    use omnibus::MinimumP;
    use rand::RngExt;

    use super::*;

    #[test]
    fn equals_keeping_every_row() {
        let mut stream = job::stream(1, 0);
        for lead in [900.0, 985.0, 997.0, 1200.0] {
            // Whole numbers, so that many tie; the last statistic ties throughout.
            let draws = Matrix::from_fn(3000, 4, |i, k| match (i, k) {
                (_, 3) => 1.0,
                (0, 1) => lead,
                _ => f64::from(stream.random_range(0..1000)),
            });
            let mut leaders = Leaders::new(4, 400);
            draws.each_row().for_each(|row| leaders.push(row));
            let (found, expected) = (leaders.rank(), MinimumP::pooled(&draws));
            assert_eq!((found.best, found.p), (expected.best, expected.p));
            assert_eq!(found.rank as f64 / 3000.0, expected.each[expected.best]);
        }
    }
}
