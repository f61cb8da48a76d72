//! The sparse direction that minimises ½w'Rw − w'z + λ‖w‖₁, by coordinate descent on a growing set of traits.

use std::sync::OnceLock;

use job::{Result, refuse};
use numeric::simd::vectorised;
use numeric::{Matrix, dot};
use omnibus::Study;

const MOST_SWEEPS: usize = 20_000;
const SETTLED: f64 = 1e-9;
/// Traits that join the set at once, the worst violations first.
const JOINING: usize = 8;

pub struct Projection {
    pub penalty: f64,
    /// The rows of R, each made when its trait is first selected.
    correlations: Vec<OnceLock<Vec<f64>>>,
}

/// A thread's buffers, and the last direction.
#[derive(Default)]
pub struct Direction {
    /// The traits that have been considered, and their weights.
    pub traits: Vec<usize>,
    pub weights: Vec<f64>,
    pub converged: bool,
    /// z − Rw, for all traits and for those considered.
    gradient: Vec<f64>,
    local: Vec<f64>,
    within: Vec<f64>,
    violating: Vec<usize>,
}

impl Projection {
    pub fn new(study: &Study, penalty: Option<f64>) -> Result<Self> {
        let traits = study.traits.rows();
        let penalty = penalty.unwrap_or_else(|| libm::log(traits as f64).sqrt());
        if penalty == 0.0 && traits >= study.df() {
            refuse!(
                InvalidOption,
                [],
                "With {traits} traits and {} degrees of freedom, `penalty` must be above 0.",
                study.df()
            );
        }
        Ok(Self { penalty, correlations: vec![OnceLock::new(); traits] })
    }

    /// Finds the direction, and gives the score of the traits along it: w'z / √(w'Rw). If the penalty leaves no
    /// trait, that is the largest score, with which the path of solutions begins.
    pub fn score(&self, study: &Study, scores: &[f64], found: &mut Direction) -> f64 {
        found.traits.clear();
        found.weights.clear();
        found.gradient.clear();
        found.gradient.extend(scores);
        found.converged = true;
        while found.admit(self.penalty) {
            self.descend(study, scores, found);
        }
        let terms = || found.traits.iter().zip(&found.weights);
        let along: f64 = terms().map(|(&j, weight)| weight * scores[j]).sum();
        let variance: f64 = terms().map(|(&j, weight)| weight * (scores[j] - found.gradient[j])).sum();
        if variance > 0.0 { along / variance.sqrt() } else { scores.iter().fold(0.0, |most, z| z.abs().max(most)) }
    }

    fn correlation(&self, study: &Study, of: usize) -> &[f64] {
        self.correlations[of].get_or_init(|| correlations(&study.traits, of, study.df() as f64))
    }

    /// Solves among the traits considered, then renews the gradient of all.
    fn descend(&self, study: &Study, scores: &[f64], found: &mut Direction) {
        let Direction { traits, weights, converged, gradient, local, within, .. } = found;
        local.clear();
        local.extend(traits.iter().map(|&j| gradient[j]));
        within.clear();
        for &j in traits.iter() {
            let row = self.correlation(study, j);
            within.extend(traits.iter().map(|&k| row[k]));
        }
        let mut sweep = || {
            let mut largest: f64 = 0.0;
            for (k, row) in within.chunks(traits.len()).enumerate() {
                let free = weights[k] + local[k];
                let step = free - free.clamp(-self.penalty, self.penalty) - weights[k];
                if step != 0.0 {
                    weights[k] += step;
                    local.iter_mut().zip(row).for_each(|(slope, r)| *slope -= step * r);
                    largest = largest.max(step.abs());
                }
            }
            largest
        };
        *converged = (0..MOST_SWEEPS).any(|_| sweep() < SETTLED);
        gradient.copy_from_slice(scores);
        for (&j, &weight) in traits.iter().zip(weights.iter()).filter(|(_, weight)| **weight != 0.0) {
            gradient.iter_mut().zip(self.correlation(study, j)).for_each(|(slope, r)| *slope -= weight * r);
        }
    }
}

impl Direction {
    /// Adds traits whose gradient exceeds the penalty. False if there are none.
    fn admit(&mut self, penalty: f64) -> bool {
        let Self { traits, weights, gradient, violating, .. } = self;
        violating.clear();
        violating.extend((0..gradient.len()).filter(|j| gradient[*j].abs() > penalty + SETTLED && !traits.contains(j)));
        violating.sort_by(|&a, &b| gradient[b].abs().total_cmp(&gradient[a].abs()));
        traits.extend(violating.iter().take(JOINING.max(traits.len())));
        weights.resize(traits.len(), 0.0);
        !violating.is_empty()
    }
}

fn correlations(traits: &Matrix, of: usize, df: f64) -> Vec<f64> {
    const WIDTH: usize = 16;
    let (own, own_rest) = traits.row(of).as_chunks::<WIDTH>();
    let mut row = vec![0.0; traits.rows()];
    vectorised(
        #[inline(always)]
        || {
            for (j, correlation) in row.iter_mut().enumerate() {
                let (whole, rest) = traits.row(j).as_chunks::<WIDTH>();
                let mut sums = [0.0; WIDTH];
                for (a, b) in own.iter().zip(whole) {
                    for lane in 0..WIDTH {
                        sums[lane] += a[lane] * b[lane];
                    }
                }
                *correlation = (sums.iter().sum::<f64>() + dot(own_rest, rest)) / df;
            }
        },
    );
    row
}
