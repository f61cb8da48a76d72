//! The local and global statistics of FADTTS, and their p-values from bootstrap draws.

use job::PerUnit;
use numeric::Matrix;
use resampling::{Counts, NullMaxima, Ties};
use serde::{Deserialize, Serialize};

use crate::Grid;
use dense::whitener;

pub struct LocalTest {
    /// For each pair a ≥ b of the departure's rows, that cell of every node's whitener.
    whiteners: Matrix,
    rank: usize,
    weights: Vec<f64>,
}

#[derive(Clone, Default)]
pub struct Statistics {
    /// T(s) = d'V⁻¹d.
    pub local: Vec<f64>,
    /// Its integral over the rescaled range.
    pub global: f64,
}

impl LocalTest {
    /// `covariance` gives V at a node: Σ_η(s, s) · C(X'X)⁻¹C' for one response. Where it is zero, so is T.
    pub fn new(grid: &Grid, covariance: impl Fn(usize) -> Matrix) -> Self {
        let each: Vec<Matrix> = (0..grid.nodes()).map(|m| whitener(&covariance(m))).collect();
        let rank = each[0].rows();
        let pairs = (0..rank).flat_map(|a| (0..=a).map(move |b| (a, b)));
        let cells = pairs.map(|pair| each.iter().map(|own| own[pair]).collect::<Vec<f64>>());
        Self { whiteners: Matrix::from_rows(grid.nodes(), cells), rank, weights: grid.weights.clone() }
    }

    /// `departure` holds the rows of d(s), one after another.
    pub fn statistics(&self, departure: &[f64]) -> Statistics {
        let nodes = self.weights.len();
        let (mut local, mut white, mut cells) = (vec![0.0; nodes], vec![0.0; nodes], self.whiteners.each_row());
        for a in 0..self.rank {
            white.fill(0.0);
            for (row, factors) in departure.chunks(nodes).take(a + 1).zip(&mut cells) {
                white.iter_mut().zip(row.iter().zip(factors)).for_each(|(sum, (own, factor))| *sum += own * factor);
            }
            local.iter_mut().zip(&white).for_each(|(sum, own)| *sum += own * own);
        }
        Statistics { global: numeric::dot(&local, &self.weights), local }
    }
}

/// What is kept of the draws. Merging does not depend on order.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Tally {
    reached: Counts,
    maxima: PerUnit,
    globals: PerUnit,
}

/// Each is (1 + the draws that reach the observed value) / (1 + the draws).
pub struct PValues {
    pub global: f64,
    /// At each node, uncorrected.
    pub local: Vec<f64>,
    /// At each node, against each draw's largest T.
    pub corrected: Vec<f64>,
    /// What T must exceed for its corrected p to be at most α.
    pub threshold: f64,
    /// The global statistic of each draw.
    pub null: Vec<f64>,
}

impl Tally {
    pub fn add(&mut self, draw: usize, drawn: &Statistics, observed: &Statistics) {
        self.reached.add(drawn.local.iter().zip(&observed.local).map(|(own, observed)| own >= observed));
        self.maxima.push(draw, drawn.local.iter().copied().fold(0.0, f64::max));
        self.globals.push(draw, drawn.global);
    }

    pub fn merge(&mut self, other: Self) {
        self.reached.merge(other.reached);
        self.maxima.merge(other.maxima);
        self.globals.merge(other.globals);
    }

    /// Needs at least one draw.
    pub fn p_values(&self, observed: &Statistics, alpha: f64) -> PValues {
        let (null, mut maxima) = (self.globals.ordered(), self.maxima.ordered());
        let p = |reached: usize| (1 + reached) as f64 / (1 + null.len()) as f64;
        maxima.push(f64::INFINITY);
        let maxima = NullMaxima::new(&maxima, Ties::Double);
        PValues {
            global: p(null.iter().filter(|&&own| own >= observed.global).count()),
            local: self.reached.0.iter().map(|&count| p(count as usize)).collect(),
            corrected: observed.local.iter().map(|&own| maxima.p(own)).collect(),
            threshold: maxima.threshold(alpha),
            null,
        }
    }
}
