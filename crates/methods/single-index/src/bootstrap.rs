//! The wild bootstrap: curves drawn around a fit, and fitted again with its bandwidths and node weights.

use curves::{Multipliers, SubjectCurves, normals};
use dense::mapped;
use job::Stream;
use numeric::{Matrix, dot};

use crate::fit::Fit;
use crate::options::MultiplierUnit;
use crate::scalar::{Profile, Stopping};

/// The smoothed η already holds the noise's mean along the curve. Multipliers of the noise's own add that again, while
/// one for both keeps the residuals' covariance.
pub fn multipliers(unit: MultiplierUnit, subjects: usize, nodes: usize, random: &mut Stream) -> Multipliers {
    match unit {
        MultiplierUnit::Node => Multipliers::draw(subjects, nodes, random),
        MultiplierUnit::Subject => {
            let mut drawn = Multipliers { subjects: vec![0.0; subjects], nodes: Matrix::zeros(subjects, nodes) };
            normals(&mut drawn.subjects, random);
            drawn.subjects.iter().enumerate().for_each(|(i, &own)| drawn.nodes.row_mut(i).fill(own));
            drawn
        }
    }
}

/// What one response's curves are drawn from: the fit itself, or one under a null hypothesis.
pub struct Source {
    /// Empty without an index.
    pub direction: Vec<f64>,
    pub coefficients: Matrix,
    expected: Matrix,
    parts: SubjectCurves,
}

pub struct Refit {
    pub direction: Vec<f64>,
    pub profile: Option<Profile>,
    pub levels: Vec<f64>,
    pub coefficients: Matrix,
    pub converged: bool,
}

impl Source {
    pub fn new(fit: &Fit, direction: &[f64], levels: &[f64], coefficients: Matrix) -> Self {
        let parts = fit.parts_of(&fit.response.curves.values, levels, &coefficients);
        let expected = mapped(&fit.response.design.varying.times(&coefficients), |i, _, own| own + levels[i]);
        Self { direction: direction.to_vec(), coefficients, expected, parts }
    }

    /// With the fit's own index and link.
    pub fn with_coefficients(fit: &Fit, coefficients: Matrix) -> Self {
        Self::new(fit, fit.stage().map_or(&[], |(_, stage)| stage.direction()), &fit.levels, coefficients)
    }

    pub fn draw(&self, multipliers: &Multipliers) -> Matrix {
        mapped(&self.parts.perturbation(multipliers), |i, m, own| own + self.expected[(i, m)])
    }

    /// The weighted means of drawn curves. Empty without an index.
    pub fn means(&self, fit: &Fit, drawn: &Matrix) -> Vec<f64> {
        let varying = &fit.response.design.varying;
        fit.stage().map(|(_, stage)| stage.averages.of(drawn, varying, &self.coefficients)).unwrap_or_default()
    }

    /// The index keeps the orientation of this source's.
    pub fn refit(&self, fit: &Fit, drawn: &Matrix, stopping: Stopping) -> Refit {
        let (mut direction, mut profile, mut converged) = (Vec::new(), None, true);
        if let Some((covariates, stage)) = fit.stage() {
            let means = self.means(fit, drawn);
            let problem = stage.problem(covariates, &means);
            let solution = problem.solve(self.direction.clone(), stopping);
            let sign = dot(&solution.point, &self.direction).signum();
            direction = solution.point.iter().map(|own| sign * own).collect();
            (profile, converged) = (Some(problem.profile(&direction)), solution.converged);
        }
        let levels = profile.as_ref().map_or_else(|| vec![0.0; drawn.rows()], Profile::levels);
        Refit { coefficients: fit.coefficients_of(drawn, &levels), direction, profile, levels, converged }
    }
}
