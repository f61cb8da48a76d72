//! The regression of the studies' numbers of foci, with the gamma random effects integrated out.

use libm::{exp, log, log1p};
use numeric::{Envelope, Matrix, dot};

use crate::options::Priors;

pub struct Publications {
    /// Each study's.
    pub of: Vec<usize>,
    pub foci: Vec<f64>,
    /// How many have more than 0, 1, 2, … foci.
    beyond: Vec<f64>,
}

/// Its parameters are the columns' coefficients, and then ln κ if that is learned.
pub struct Counts {
    pub design: Matrix,
    pub foci: Vec<f64>,
    pub publications: Option<Publications>,
    kappa: f64,
    pub learns_kappa: bool,
    /// Each coefficient's prior mean and precision.
    pub priors: Vec<[f64; 2]>,
}

/// Each vector has a value for each study, unless it says otherwise.
#[derive(Default)]
pub struct Fitted {
    /// The log intensity that is the same everywhere, beside the coefficients'.
    pub shifts: Vec<f64>,
    /// Of the rest of the intensity.
    pub ln_integrals: Vec<f64>,
    /// The expected foci with a random effect of 1.
    pub expected: Vec<f64>,
    /// The same with the random effect at its conditional mean.
    pub weighted: Vec<f64>,
    /// For each publication, the sum of `expected`.
    totals: Vec<f64>,
}

impl Publications {
    fn new(of: &[usize], studies: &[f64]) -> Self {
        let mut foci = vec![0.0; of.iter().max().map_or(0, |last| last + 1)];
        of.iter().zip(studies).for_each(|(&own, count)| foci[own] += count);
        let mut beyond = vec![0.0; foci.iter().copied().fold(0.0, f64::max) as usize];
        foci.iter().for_each(|&count| beyond[..count as usize].iter_mut().for_each(|own| *own += 1.0));
        Self { of: of.to_vec(), foci, beyond }
    }

    pub fn add_up(&self, studies: impl Iterator<Item = f64>, into: &mut Vec<f64>) {
        into.clear();
        into.resize(self.foci.len(), 0.0);
        self.of.iter().zip(studies).for_each(|(&own, value)| into[own] += value);
    }

    /// Σ ln E[αⁿ exp(−α total)], and its derivative in κ.
    fn ln_marginal(&self, kappa: f64, totals: &[f64]) -> [f64; 2] {
        let (mut value, mut slope) = (0.0, 0.0);
        for (earlier, publications) in self.beyond.iter().enumerate() {
            value += publications * log1p(earlier as f64 / kappa);
            slope += publications / (kappa + earlier as f64);
        }
        for (foci, total) in self.foci.iter().zip(totals) {
            let ln_growth = log1p(total / kappa);
            value -= (kappa + foci) * ln_growth;
            slope += (total - foci) / (kappa + total) - ln_growth;
        }
        [value, slope]
    }
}

impl Counts {
    pub fn new(design: Matrix, foci: Vec<f64>, publications: Option<&[usize]>, priors: &Priors) -> Self {
        Self {
            publications: publications.map(|of| Publications::new(of, &foci)),
            learns_kappa: priors.learn_kappa && publications.is_some(),
            kappa: priors.kappa,
            priors: vec![[0.0, 1e-8]; design.columns()],
            design,
            foci,
        }
    }

    pub fn parameters(&self) -> usize {
        self.design.columns() + usize::from(self.learns_kappa)
    }

    pub fn kappa(&self, parameters: &[f64]) -> f64 {
        if self.learns_kappa { exp(parameters[self.design.columns()]) } else { self.kappa }
    }

    /// The log density, but for the fields' values at the foci. It fills in the rest of `fitted`.
    pub fn ln_density(&self, parameters: &[f64], fitted: &mut Fitted, gradient: &mut [f64]) -> f64 {
        let Fitted { shifts, ln_integrals, expected, weighted, totals } = fitted;
        let mut value = 0.0;
        expected.clear();
        for (study, row) in self.design.each_row().enumerate() {
            let level = dot(row, parameters) + shifts[study];
            value += self.foci[study] * level;
            expected.push(exp(level + ln_integrals[study]));
        }
        weighted.clone_from(expected);
        if let Some(publications) = &self.publications {
            let kappa = self.kappa(parameters);
            publications.add_up(expected.iter().copied(), totals);
            for (own, &at) in weighted.iter_mut().zip(&publications.of) {
                *own *= (kappa + publications.foci[at]) / (kappa + totals[at]);
            }
            let [marginal, slope] = publications.ln_marginal(kappa, totals);
            value += marginal;
            if self.learns_kappa {
                value += log(kappa) - kappa / self.kappa;
                gradient[self.design.columns()] = kappa * slope + 1.0 - kappa / self.kappa;
            }
        } else {
            value -= expected.iter().sum::<f64>();
        }
        for (k, [mean, precision]) in self.priors.iter().enumerate() {
            value -= precision * (parameters[k] - mean).powi(2) / 2.0;
            gradient[k] = precision * (mean - parameters[k]);
        }
        for ((row, foci), own) in self.design.each_row().zip(&self.foci).zip(weighted.iter()) {
            gradient.iter_mut().zip(row).for_each(|(slope, value)| *slope += value * (foci - own));
        }
        value
    }

    /// The curvature in the coefficients of any columns, which have a row per study.
    pub fn information_on(&self, columns: &Matrix, parameters: &[f64], fitted: &Fitted) -> Matrix {
        let size = columns.columns();
        let weighted = Matrix::from_fn(size, columns.rows(), |k, study| fitted.weighted[study] * columns[(study, k)]);
        let mut information = weighted.times(columns);
        if let Some(publications) = &self.publications {
            let (kappa, mut sums) = (self.kappa(parameters), Vec::new());
            let shared = Matrix::from_rows(
                publications.foci.len(),
                weighted.each_row().map(|row| {
                    publications.add_up(row.iter().copied(), &mut sums);
                    Vec::from_iter(sums.iter().zip(&publications.foci).map(|(sum, foci)| sum / (kappa + foci).sqrt()))
                }),
            );
            let explained = shared.gram();
            information = Matrix::from_fn(size, size, |i, j| information[(i, j)] - explained[(i, j)]);
        }
        information
    }

    /// The curvature in all parameters. κ is taken as orthogonal to the rest, as it is on average.
    pub fn information(&self, parameters: &[f64], fitted: &Fitted) -> Matrix {
        let (own, last) = (self.information_on(&self.design, parameters, fitted), self.design.columns());
        let of_kappa = |publications: &Publications| {
            let slope = |kappa: f64| kappa * (publications.ln_marginal(kappa, &fitted.totals)[1] - 1.0 / self.kappa);
            let kappa = self.kappa(parameters);
            ((slope(kappa / 1.01) - slope(kappa * 1.01)) / 0.02).max(1.0)
        };
        Matrix::from_fn(self.parameters(), self.parameters(), |i, j| match (i.max(j) < last, i == j) {
            (true, is_diagonal) => own[(i, j)] + f64::from(is_diagonal) * self.priors[i][1],
            (false, true) => self.publications.as_ref().map_or(1.0, of_kappa),
            (false, false) => 0.0,
        })
    }

    /// Parameters that give every study about the mean number of foci.
    pub fn flat(&self, fitted: &Fitted) -> Vec<f64> {
        let level = log(self.foci.iter().sum::<f64>().max(1.0) / self.foci.len() as f64);
        let wanted = Vec::from_iter(fitted.shifts.iter().zip(&fitted.ln_integrals).map(|(a, b)| level - a - b));
        let columns = self.design.transposed();
        let mut parameters = solved(&columns.gram(), columns.each_row().map(|own| dot(own, &wanted)).collect());
        parameters.resize(self.parameters(), log(self.kappa));
        parameters
    }

    /// Newton's method. It leaves `fitted` at the maximum.
    pub fn maximise(&self, parameters: &mut [f64], fitted: &mut Fitted) {
        let mut gradient = vec![0.0; self.parameters()];
        let mut best = self.ln_density(parameters, fitted, &mut gradient);
        for _ in 0..50 {
            let (from, step) = (parameters.to_vec(), solved(&self.information(parameters, fitted), gradient.clone()));
            let is_done = dot(&step, &gradient) < 1e-6;
            let reached = (0..30).map(|halvings| 0.5f64.powi(halvings)).chain([0.0]).find_map(|length| {
                (0..step.len()).for_each(|k| parameters[k] = from[k] + length * step[k]);
                Some(self.ln_density(parameters, fitted, &mut gradient)).filter(|&value| value >= best - 1e-7)
            });
            match reached {
                Some(value) if !is_done => best = value,
                _ => return,
            }
        }
    }
}

pub fn solved(matrix: &Matrix, vector: Vec<f64>) -> Vec<f64> {
    Envelope::from_fn(vector.len(), |i, j| matrix[(i, j)]).cholesky().solve(vector)
}
