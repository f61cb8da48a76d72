//! Logistic regression on the counts of a few cells, with separation.
//!
//! A cell that is all events, or none, and whose fitted log odds run away is fitted perfectly in the limit. It is
//! dropped, and the rest are fitted. If the group's effect is then undetermined, the groups are separated.

use numeric::{Matrix, dot};

/// Beyond these log odds a cell adds under 1e-8 to anything.
const RUNAWAY: f64 = 20.0;
const MAX_ITERATIONS: usize = 100;
/// The most that one step may change a cell's log odds.
const LONGEST_STEP: f64 = 3.0;

#[derive(Clone, Copy, Default)]
pub struct Count {
    pub events: f64,
    pub size: f64,
}

/// Its buffers are reused from fit to fit.
pub struct Logistic<'a> {
    /// A row per cell. The group's indicator is the last column.
    design: &'a Matrix,
    pub counts: Vec<Count>,
    pub coefficients: Vec<f64>,
    /// The information's Cholesky factor, with a zero column for an aliased regressor, and the score solved by it.
    factor: Vec<f64>,
    step: Vec<f64>,
}

impl<'a> Logistic<'a> {
    pub fn new(design: &'a Matrix) -> Self {
        let (columns, counts) = (design.columns(), vec![Count::default(); design.rows()]);
        Self {
            design,
            counts,
            coefficients: vec![0.0; columns],
            factor: vec![0.0; columns * columns],
            step: vec![0.0; columns],
        }
    }

    /// Newton's method from the present coefficients, of which the first `free` move. False if it does not converge.
    pub fn fit(&mut self, free: usize) -> bool {
        let size = self.step.len();
        for _ in 0..MAX_ITERATIONS {
            self.linearise();
            self.step[free..].fill(0.0);
            for i in (0..free).rev() {
                let known: f64 = (i + 1..free).map(|k| self.factor[k * size + i] * self.step[k]).sum();
                let pivot = self.factor[i * size + i];
                self.step[i] = if pivot > 0.0 { (self.step[i] - known) / pivot } else { 0.0 };
            }
            let cells = self.design.each_row().zip(&self.counts).filter(|(_, count)| count.size > 0.0);
            let change = cells.map(|(row, _)| dot(row, &self.step).abs()).fold(0.0, f64::max);
            let damping = (LONGEST_STEP / change).min(1.0);
            self.coefficients.iter_mut().zip(&self.step).for_each(|(own, step)| *own += damping * step);
            // The next step would be about this one's square.
            if change < 1e-6 {
                self.linearise();
                return true;
            }
        }
        false
    }

    fn linearise(&mut self) {
        let size = self.step.len();
        self.factor.fill(0.0);
        self.step.fill(0.0);
        for (row, count) in self.design.each_row().zip(&mut self.counts).filter(|(_, count)| count.size > 0.0) {
            let log_odds = dot(row, &self.coefficients);
            if (log_odds < -RUNAWAY && count.events == 0.0) || (log_odds > RUNAWAY && count.events == count.size) {
                *count = Count::default();
                continue;
            }
            let odds = libm::exp(-log_odds.abs());
            let rarer = odds / (1.0 + odds);
            let weight = count.size * rarer * (1.0 - rarer);
            let expected = count.size * rarer;
            let residual = if log_odds > 0.0 { count.events - count.size + expected } else { count.events - expected };
            for i in 0..size {
                self.step[i] += residual * row[i];
                (0..=i).for_each(|j| self.factor[i * size + j] += weight * row[i] * row[j]);
            }
        }
        for i in 0..size {
            let (above, own) = self.factor.split_at_mut(i * size);
            for j in 0..i {
                let other = &above[j * size..][..=j];
                own[j] = if other[j] > 0.0 { (own[j] - dot(&own[..j], &other[..j])) / other[j] } else { 0.0 };
            }
            let left = own[i] - dot(&own[..i], &own[..i]);
            own[i] = if left > 1e-13 * own[i] { left.sqrt() } else { 0.0 };
            self.step[i] = if own[i] > 0.0 { (self.step[i] - dot(&own[..i], &self.step[..i])) / own[i] } else { 0.0 };
        }
    }

    /// Fits the whole model. The group's log odds ratio and its standard error, unless the groups are separated.
    pub fn effect(&mut self) -> Option<[f64; 2]> {
        let last = self.step.len() - 1;
        let pivot = self.fit(last + 1).then(|| self.factor[self.factor.len() - 1]).filter(|&pivot| pivot > 0.0)?;
        Some([self.coefficients[last], 1.0 / pivot])
    }

    /// The group's score statistic, at the present coefficients.
    pub fn score(&mut self) -> f64 {
        self.linearise();
        self.step[self.step.len() - 1]
    }

    pub fn ln_likelihood(&self) -> f64 {
        let term = |(row, count): (&[f64], &Count)| {
            let log_odds = dot(row, &self.coefficients);
            count.events * log_odds - count.size * (log_odds.max(0.0) + libm::log1p(libm::exp(-log_odds.abs())))
        };
        self.design.each_row().zip(&self.counts).map(term).sum()
    }
}
