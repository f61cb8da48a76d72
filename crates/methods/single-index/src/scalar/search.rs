//! Finds the direction and the link's bandwidth that leave the least cross-validation error.

use job::{Result, Watch};
use libm::pow;
use numeric::dot;

use super::covariates::Covariates;
use super::iterate::{Solution, Stopping};
use super::profile::Problem;
use super::starts::starts;

/// The bandwidths run from 0.3 to 3 times n^(−1/5) in this many steps.
const STEPS: u32 = 14;
/// How often a bandwidth and a direction are chosen in turn.
const TURNS: usize = 4;
/// Enough to tell one optimum from another.
const ROUGH: Stopping = Stopping { tolerance: 2e-3, rounds: 30 };
/// Two directions count as one optimum if their indices correlate by more than this.
const ALIKE: f64 = 0.99;

#[derive(Clone, Copy)]
pub struct Search {
    /// In standard deviations of the index. None to choose it.
    pub bandwidth: Option<f64>,
    pub restarts: u32,
    pub seed: u32,
    pub stopping: Stopping,
}

#[derive(Clone)]
pub struct Settled {
    pub solution: Solution,
    pub bandwidth: f64,
    /// How many starts were tried, and how many of them ended at the best one's optimum.
    pub starts: [usize; 2],
}

fn least<T>(all: impl Iterator<Item = (f64, T)>) -> Option<T> {
    all.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, own)| own)
}

impl Search {
    /// `earlier` is a further start, tried first.
    pub fn run(
        &self,
        covariates: &Covariates,
        means: &[f64],
        earlier: Option<&[f64]>,
        watch: &Watch,
    ) -> Result<Settled> {
        let usual = pow(covariates.subjects() as f64, -0.2);
        let mut problem = Problem { covariates, means, bandwidth: self.bandwidth.unwrap_or(usual) };
        let mut ends = Vec::new();
        for start in earlier.map(<[f64]>::to_vec).into_iter().chain(starts(covariates, means, self.restarts, self.seed))
        {
            watch.check()?;
            ends.push(problem.solve(start, ROUGH).point);
        }
        let best = least(ends.iter().map(|end| (problem.profile(end).left_out_error(), end)));
        let best = best.map_or_else(|| super::random_direction(covariates.size(), self.seed, 0), Vec::clone);
        let agreeing = ends.iter().filter(|end| dot(end, &best).abs() > ALIKE).count();

        // Settled first, so that the bandwidth does not depend on which start came here.
        let mut solution = problem.solve(best, self.stopping);
        for turn in 0..TURNS {
            watch.check()?;
            let bandwidth = self.bandwidth.unwrap_or_else(|| best_bandwidth(problem, &solution.point, usual));
            if turn > 0 && bandwidth == problem.bandwidth {
                break;
            }
            problem.bandwidth = bandwidth;
            solution = problem.solve(solution.point, self.stopping);
        }
        solution.point = covariates.upright(solution.point);
        Ok(Settled { solution, bandwidth: problem.bandwidth, starts: [ends.len(), agreeing] })
    }
}

fn best_bandwidth(problem: Problem, direction: &[f64], usual: f64) -> f64 {
    let all = (0..=STEPS).map(|step| 0.3 * usual * pow(10.0, f64::from(step) / f64::from(STEPS)));
    least(all.map(|bandwidth| (Problem { bandwidth, ..problem }.profile(direction).left_out_error(), bandwidth)))
        .unwrap_or(usual)
}
