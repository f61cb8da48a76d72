//! The F-type test of C·β = c₀, for the indices of all responses, one after another.

use curves::Multipliers;
use job::{Result, Watch, refuse};
use numeric::Matrix;

use crate::bootstrap::Source;
use crate::fit::Fit;
use crate::scalar::{Constraint, Covariates, Problem, Search, Solution, Stopping, random_direction};

/// The least number of random starts under the constraint, whatever `restarts` is.
const LEAST_STARTS: u32 = 8;

pub struct IndexTest {
    constraint: Constraint,
    sources: Vec<Source>,
    /// Of each response's weighted means about the free fit.
    variances: Vec<f64>,
    pub observed: f64,
    /// Whether the fit under the constraint did.
    pub converged: bool,
    /// β of each response under the constraint.
    pub indices: Vec<Vec<f64>>,
}

fn problems<'a>(fits: &'a [Fit], means: impl IntoIterator<Item = &'a Vec<f64>>) -> Vec<Problem<'a>> {
    fits.iter()
        .flat_map(Fit::stage)
        .zip(means)
        .map(|((covariates, stage), own)| stage.problem(covariates, own))
        .collect()
}

fn mean_squares(problems: &[Problem], directions: &[f64]) -> Vec<f64> {
    let each = problems.iter().zip(directions.chunks(problems[0].covariates.size()));
    each.map(|(own, at)| own.profile(at).mean_square().max(1e-200)).collect()
}

/// (n/2) (RSS₀ − RSS₁) / RSS₁, averaged over the responses so that their units do not matter.
fn statistic(problems: &[Problem], null: &[f64], free: &[f64]) -> f64 {
    let excess: f64 = mean_squares(problems, null).iter().zip(free).map(|(null, free)| null / free - 1.0).sum();
    0.5 * problems[0].means.len() as f64 * excess / free.len() as f64
}

impl IndexTest {
    pub fn new(
        name: &str,
        contrast: &Matrix,
        values: &[f64],
        fits: &[Fit],
        search: Search,
        watch: &Watch,
    ) -> Result<Self> {
        let stages: Vec<_> = fits.iter().flat_map(Fit::stage).map(|(_, stage)| stage).collect();
        let problems = problems(fits, stages.iter().map(|stage| &stage.means));
        let (constraint, covariates) = (Constraint::new(contrast, values), problems[0].covariates);
        let free: Vec<f64> = stages.iter().flat_map(|stage| stage.direction()).copied().collect();
        let variances = mean_squares(&problems, &free);

        let mut best: Option<(f64, Solution)> = None;
        let size = covariates.size();
        let is_allowed =
            |at: &[f64]| !constraint.depends_on_signs(size) || at.chunks(size).all(|own| covariates.is_upright(own));
        let feasible: Vec<Vec<f64>> =
            starts(covariates, free, search).filter_map(|start| constraint.retract(covariates, &start)).collect();
        for start in feasible.into_iter().filter(|start| is_allowed(start)) {
            watch.check()?;
            let solved = constraint.solve(&problems, &variances, start.clone(), search.stopping);
            let solution =
                if is_allowed(&solved.point) { solved } else { Solution { point: start, rounds: 0, converged: false } };
            let value = statistic(&problems, &solution.point, &variances);
            if best.as_ref().is_none_or(|(least, _)| value < *least - 1e-3) {
                best = Some((value, solution));
            }
        }
        let Some((observed, Solution { point, converged, .. })) = best else {
            refuse!(
                InvalidContrast,
                ["indexContrasts"],
                "No index meets the hypothesis \"{name}\": each β has length 1, and its first weight that is not 0 is positive."
            );
        };
        let sources = fits.iter().zip(&problems).zip(point.chunks(size)).map(|((fit, problem), direction)| {
            let levels = problem.profile(direction).levels();
            Source::new(fit, direction, &levels, fit.coefficients_of(&fit.response.curves.values, &levels))
        });
        let indices = point.chunks(size).map(|own| covariates.index_of(&covariates.upright(own.to_vec()))).collect();
        Ok(Self { sources: sources.collect(), constraint, variances, observed, converged, indices })
    }

    /// The statistic of one draw under the null, and whether its fits converged.
    pub fn draw(&self, fits: &[Fit], multipliers: &Multipliers, stopping: Stopping) -> (f64, bool) {
        let means: Vec<Vec<f64>> =
            fits.iter().zip(&self.sources).map(|(fit, own)| own.means(fit, &own.draw(multipliers))).collect();
        let problems = problems(fits, &means);
        let start = self.sources.iter().flat_map(|own| &own.direction).copied().collect();
        let null = self.constraint.solve(&problems, &self.variances, start, stopping);
        let (mut free, mut converged) = (Vec::new(), null.converged);
        for (problem, start) in problems.iter().zip(null.point.chunks(problems[0].covariates.size())) {
            let solution = problem.solve(start.to_vec(), stopping);
            free.extend(solution.point);
            converged &= solution.converged;
        }
        (statistic(&problems, &null.point, &mean_squares(&problems, &free)), converged)
    }
}

/// The free fit's directions, and then random ones.
fn starts(covariates: &Covariates, free: Vec<f64>, search: Search) -> impl Iterator<Item = Vec<f64>> {
    let (size, responses) = (covariates.size(), (free.len() / covariates.size()) as u64);
    let random = (0..u64::from(search.restarts.max(LEAST_STARTS))).map(move |start| {
        (0..responses)
            .flat_map(|j| covariates.upright(random_direction(size, search.seed, start * responses + j)))
            .collect()
    });
    std::iter::once(free).chain(random)
}
