//! The E-step: the marginal likelihood, its gradient and average information, and the moments that EM needs.
//!
//! For a hyperparameter of the prior let U = −Q⁻¹ ∂Q. It is the identity on a task's field for log φ, and
//! I − 2κ²(κ²C + G)⁻¹C for log κ². The gradient is then ½ (Uμ)'Qμ − ½ tr(Σ A U)/σ².

use std::f64::consts::PI;

use job::{Result, Watch, map_each, quick_stream};
use numeric::{Matrix, dot};
use rand::RngExt;

use crate::elements::Elements;
use crate::iterative::rows_of;
use crate::posterior::{Posterior, Precision, Theta};
use crate::sheet::{Evidence, add};
use numeric::sparse::Factor;

/// Probes that are solved for together.
const PROBE_BLOCK: usize = 25;

pub struct Problem<'a> {
    pub elements: &'a Elements,
    pub runs: Vec<Evidence>,
    /// Hutchinson's probes, or none for exact traces.
    pub probes: Option<usize>,
    pub seed: u32,
    pub watch: &'a Watch,
}

pub struct Expectation {
    /// NaN without exact traces.
    pub log_likelihood: f64,
    pub gradient: Vec<f64>,
    pub information: Matrix,
    /// The expectations of w'Cw, w'Gw and w'GC⁻¹Gw for each task, over all runs. Only with exact traces.
    pub moments: Vec<[f64; 3]>,
    /// The expected sum of squared residuals.
    pub squares: f64,
}

/// The sums of C, G and G C⁻¹ G against a symmetric matrix, given by entry.
pub fn moments_of(elements: &Elements, matrix: impl Fn(usize, usize, usize) -> f64) -> [f64; 3] {
    let mut sums = [0.0; 3];
    for (entry, (&[i, j], terms)) in elements.entries.iter().zip(&elements.terms).enumerate() {
        add(&mut sums, elements.count(entry) * matrix(entry, i as usize, j as usize), terms);
    }
    sums
}

impl Problem<'_> {
    pub fn expect(&self, theta: &Theta) -> Result<Expectation> {
        let (tasks, size) = (theta.tasks(), theta.0.len());
        let factor = |task| self.elements.factor_operator(theta.kappa_squared(task), self.watch);
        let operators = map_each((0..tasks).collect(), factor).into_iter().collect::<Result<Vec<_>>>()?;
        let ln_mass: f64 = self.elements.mass.iter().map(|&mass| libm::log(mass)).sum();
        let nodes = self.elements.nodes() as f64;
        let ln_prior =
            |task: usize| 2.0 * operators[task].0.ln_determinant() - ln_mass + nodes * libm::log(theta.prior(task)[2]);
        let mut sums = Expectation {
            log_likelihood: 0.5 * self.runs.len() as f64 * (0..tasks).map(ln_prior).sum::<f64>(),
            gradient: vec![0.0; size],
            information: Matrix::zeros(size, size),
            moments: vec![[0.0; 3]; tasks],
            squares: 0.0,
        };
        for evidence in &self.runs {
            self.add_run(Precision { elements: self.elements, evidence, theta }, &operators, &mut sums)?;
        }
        Ok(sums)
    }

    fn add_run(&self, precision: Precision, operators: &[(Factor, f64)], sums: &mut Expectation) -> Result<()> {
        let Precision { evidence, theta, .. } = precision;
        let (tasks, size, noise) = (theta.tasks(), theta.0.len(), theta.noise());
        let posterior = Posterior::new(precision, self.probes.is_none(), self.watch)?;
        let mean = posterior.mean(precision, self.watch)?;
        let fitted = precision.data_times(&mean, 1);
        let explained = dot(&evidence.projection, &mean) / noise;
        let residual = evidence.total / noise - 2.0 * explained + dot(&mean, &fitted);

        // Uμ for each hyperparameter of the prior, and A Uμ/σ²; the last column is for σ², and holds Qμ.
        let mut directions = vec![0.0; mean.len() * size];
        for task in 0..tasks {
            let own = rows_of(&mean, task, tasks, 1);
            for (node, turned) in
                self.turn(&own, 1, theta.kappa_squared(task), &operators[task].0).into_iter().enumerate()
            {
                directions[(node * tasks + task) * size + 2 * task..][..2].copy_from_slice(&[turned, own[node]]);
            }
        }
        let mut images = precision.data_times(&directions, size);
        (0..mean.len()).for_each(|row| images[row * size + size - 1] = evidence.projection[row] / noise - fitted[row]);
        let solved = posterior.solve(images.clone(), size, self.watch)?;
        let mut quadratic = vec![0.0; size];
        for ((direction, image), solved) in directions.chunks(size).zip(images.chunks(size)).zip(solved.chunks(size)) {
            add(&mut quadratic, image[size - 1], direction);
            (0..size).for_each(|i| add(sums.information.row_mut(i), 0.5 * (direction[i] - solved[i]), image));
        }
        add(sums.information.row_mut(size - 1), 0.5, &quadratic);
        sums.information.row_mut(size - 1)[size - 1] += 0.5 * residual;
        quadratic[size - 1] = residual;

        let (mut traces, ln_determinant) = match &posterior {
            Posterior::Exact(factor) => {
                (self.exact_traces(factor, theta, operators, &mean, &mut sums.moments), factor.ln_determinant())
            }
            Posterior::Iterative(_) => (self.probed_traces(&posterior, precision, operators)?, f64::NAN),
        };
        let effective: f64 = traces.iter().skip(1).step_by(2).sum();
        traces.push(evidence.observations - effective);
        (0..size).for_each(|i| sums.gradient[i] += 0.5 * (quadratic[i] - traces[i]));
        sums.squares += noise * (residual + effective);
        let constant = evidence.observations * libm::log(2.0 * PI * noise);
        sums.log_likelihood -= 0.5 * (constant + evidence.total / noise - explained + ln_determinant);
        Ok(())
    }

    /// U for log κ², times vectors of one task.
    fn turn(&self, vectors: &[f64], width: usize, kappa_squared: f64, operator: &Factor) -> Vec<f64> {
        let scaled = |(at, value): (usize, &f64)| -2.0 * kappa_squared * self.elements.mass[at / width] * value;
        let mut turned = Vec::from_iter(vectors.iter().enumerate().map(scaled));
        operator.solve(&mut turned, width);
        add(&mut turned, 1.0, vectors);
        turned
    }

    /// tr(Σ A U)/σ² = tr U + tr(Σ ∂Q).
    fn exact_traces(
        &self,
        factor: &Factor,
        theta: &Theta,
        operators: &[(Factor, f64)],
        mean: &[f64],
        moments: &mut [[f64; 3]],
    ) -> Vec<f64> {
        let (covariance, tasks, nodes) = (factor.selected_inverse(), theta.tasks(), self.elements.nodes() as f64);
        let mut traces = Vec::new();
        for task in 0..tasks {
            let spread = moments_of(self.elements, |entry, _, _| covariance[(entry * tasks + task) * tasks + task]);
            let centre = moments_of(self.elements, |_, i, j| mean[i * tasks + task] * mean[j * tasks + task]);
            (0..3).for_each(|term| moments[task][term] += spread[term] + centre[term]);
            let prior = theta.prior(task);
            traces.push(nodes - 2.0 * operators[task].1 + prior[0] * spread[0] - prior[2] * spread[2]);
            traces.push(nodes - dot(&prior, &spread));
        }
        traces
    }

    /// The mean of z'Σ A U z/σ² over fixed random signs z. Its noise shrinks with the signal, as that of tr(Σ Q) would not.
    fn probed_traces(
        &self,
        posterior: &Posterior,
        precision: Precision,
        operators: &[(Factor, f64)],
    ) -> Result<Vec<f64>> {
        let (tasks, probes) = (precision.theta.tasks(), self.probes.unwrap_or(0));
        let blocks = map_each((0..probes).step_by(PROBE_BLOCK).collect(), |first| {
            let (width, mut stream) = (PROBE_BLOCK.min(probes - first), quick_stream(self.seed, !(first as u32)));
            let signs = (0..self.elements.nodes() * tasks * width).map(|_| if stream.random() { 1.0 } else { -1.0 });
            let signs = Vec::from_iter(signs);
            let left = precision.data_times(&posterior.solve(signs.clone(), width, self.watch)?, width);
            let of_task = |task| {
                let [left, own] = [&left, &signs].map(|all| rows_of(all, task, tasks, width));
                let turned = self.turn(&own, width, precision.theta.kappa_squared(task), &operators[task].0);
                [dot(&left, &turned), dot(&left, &own)]
            };
            Ok(Vec::from_iter((0..tasks).flat_map(of_task)))
        });
        let mut traces = vec![0.0; 2 * tasks];
        for block in blocks.into_iter().collect::<Result<Vec<_>>>()? {
            add(&mut traces, 1.0 / probes as f64, &block);
        }
        Ok(traces)
    }
}
