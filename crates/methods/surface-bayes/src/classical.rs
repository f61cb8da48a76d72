//! Least squares at each location alone: the baseline, and where EM starts.

use job::Result;
use numeric::{Cholesky, Envelope, dot};

use crate::expectation::{Problem, moments_of};
use crate::posterior::Theta;
use crate::sheet::{Sheet, add};
use crate::statistics::RunStatistics;

pub struct LeastSquares {
    pub estimates: Vec<f64>,
    pub variance: f64,
    pub df: f64,
    factor: Cholesky,
}

impl LeastSquares {
    /// A task that the run lacks gets 0.
    pub fn at(run: &RunStatistics, location: usize) -> Option<Self> {
        let (tasks, cross, projection) = (run.present.len(), run.cross_at(location), run.projection_at(location));
        (run.total[location] > 0.0).then(|| {
            let filled = |i: usize, j: usize| if i == j && !run.present[i] { 1.0 } else { cross[i * tasks + j] };
            let factor = Envelope::from_fn(tasks, filled).cholesky();
            let estimates = factor.solve(projection.to_vec());
            let df = (run.df - run.present.iter().filter(|&&is| is).count() as f64).max(1.0);
            let variance = (run.total[location] - dot(&estimates, projection)).max(0.0) / df;
            Self { estimates, variance, df, factor }
        })
    }

    pub fn variance_of(&self, weights: &[f64]) -> f64 {
        self.variance * dot(weights, &self.factor.solve(weights.to_vec()))
    }
}

/// The M-step, as if the classical estimates were the fields.
pub fn start(problem: &Problem, sheet: &Sheet, runs: &[RunStatistics]) -> Result<Theta> {
    let (tasks, nodes) = (runs[0].present.len(), sheet.elements.nodes());
    let (mut moments, mut noise, mut fits) = (vec![[0.0; 3]; tasks], 0.0, 0.0);
    for run in runs {
        let (mut sums, mut totals) = (vec![0.0; nodes * tasks], vec![1e-12; nodes]);
        for (location, row) in sheet.locations.clone().zip(&sheet.weights) {
            let Some(fit) = LeastSquares::at(run, location) else { continue };
            (noise, fits) = (noise + fit.variance, fits + 1.0);
            for &(node, weight) in row {
                add(&mut sums[node as usize * tasks..], weight, &fit.estimates);
                totals[node as usize] += weight;
            }
        }
        for (task, moments) in moments.iter_mut().enumerate() {
            let field = |node: usize| sums[node * tasks + task] / totals[node];
            add(moments, 1.0, &moments_of(&sheet.elements, |_, i, j| field(i) * field(j)));
        }
    }
    problem.maximise(&moments, runs.len() as f64, (noise / fits).max(1e-12), 0.5)
}
