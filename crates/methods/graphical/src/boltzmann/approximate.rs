//! The mean-field family. Each site has the law ρ(s) exp(½ (V − λ) s² + γ s), with γ = θ + Jm − Vm. The methods
//! differ in the reaction V: none, Σ J² c, or what makes the site's variance that of the linear response.

use job::{Result, Watch, refuse};
use numeric::Matrix;

use super::machine::{Machine, Method, Moments};
use crate::mean_field::Sweeps;
use crate::sites::{Prior, Response, Tilted};

struct State<'a> {
    machine: &'a Machine,
    sites: Vec<Tilted>,
    means: Vec<f64>,
    reactions: Vec<f64>,
}

impl State<'_> {
    fn onsager(&self, unit: usize) -> f64 {
        self.machine.neighbours[unit]
            .iter()
            .map(|&(other, coupling)| coupling * coupling * self.sites[other].variance)
            .sum()
    }

    /// One site at a time. Gives the largest change that was called for.
    fn sweep(&mut self, heat: f64, is_tap: bool, kept: f64) -> f64 {
        let (machine, mut change) = (self.machine, 0f64);
        for unit in 0..machine.size() {
            if is_tap {
                self.reactions[unit] = self.onsager(unit);
            }
            let field = heat * (machine.fields[unit] + machine.pull(unit, &self.means))
                - self.reactions[unit] * self.means[unit];
            self.sites[unit] = machine.prior.tilted(field, machine.precision - self.reactions[unit]);
            let step = self.sites[unit].mean - self.means[unit];
            (self.means[unit], change) = (self.means[unit] + (1.0 - kept) * step, change.max(step.abs()));
        }
        change
    }

    fn response(&self, couplings: &Matrix, is_tap: bool) -> Option<Response> {
        let second = |i: usize, j: usize| {
            if is_tap { 2.0 * couplings[(i, j)].powi(2) * self.means[i] * self.means[j] } else { 0.0 }
        };
        Response::new(self.sites.iter().map(|site| site.variance), |i, j| {
            if i == j { -self.reactions[i] } else { couplings[(i, j)] + second(i, j) }
        })
    }

    /// Moves V towards agreement. Where χ is not positive definite, a larger V mends it.
    fn adapt(&mut self, couplings: &Matrix, kept: f64) -> f64 {
        let (response, most, mut change) =
            (self.response(couplings, false), self.machine.precision - self.machine.prior.least_precision(), 0f64);
        for unit in 0..self.machine.size() {
            let step = response.as_ref().map_or_else(|| self.onsager(unit).max(0.1), |own| own.reaction_step(unit));
            change = change.max(if response.is_some() { (step * self.sites[unit].variance).abs() } else { 1.0 });
            self.reactions[unit] += ((1.0 - kept) * step).min(0.5 * (most - self.reactions[unit]));
        }
        change
    }

    /// Σ ln Zᵢ − ½ m′Jm + ½ Σ V m². With no reaction it is the naive bound.
    fn free_energy(&self) -> f64 {
        let term = |unit: usize| {
            self.sites[unit].ln_z
                + 0.5
                    * self.means[unit]
                    * (self.reactions[unit] * self.means[unit] - self.machine.pull(unit, &self.means))
        };
        (0..self.machine.size()).map(term).sum()
    }
}

impl Machine {
    pub(super) fn approximately(
        &self,
        method: Method,
        wants_covariances: bool,
        sweeps: Sweeps,
        watch: &Watch,
    ) -> Result<Moments> {
        let (size, is_tap, is_adaptive) = (self.size(), method == Method::Tap, method == Method::AdaptiveTap);
        if (is_tap || method == Method::Cumulant) && !matches!(self.prior, Prior::Spin) {
            refuse!(InvalidOption, [], "This `method` is for spins. For another `prior`, use adaptiveTap.");
        }
        // Not quite 0, which in a symmetric model may be a saddle.
        let means = Vec::from_iter((0..size).map(|unit| 1e-3 * (1.0 + 0.5 * libm::sin(unit as f64))));
        let mut state =
            State { machine: self, sites: vec![Tilted::default(); size], means, reactions: vec![0.0; size] };
        let needs_matrix = is_adaptive || (wants_covariances && matches!(method, Method::LinearResponse | Method::Tap));
        let (couplings, mut own) = (needs_matrix.then(|| self.couplings()), Moments::default());
        let stages = (1..=sweeps.annealing)
            .map(|step| (f64::from(step) / f64::from(sweeps.annealing), false))
            .chain((is_tap || is_adaptive).then_some((1.0, true)));
        for (heat, reacts) in stages {
            own.converged = false;
            for _ in 0..sweeps.max_sweeps {
                watch.check()?;
                let adapted = couplings
                    .as_ref()
                    .filter(|_| reacts && is_adaptive)
                    .map_or(0.0, |all| state.adapt(all, sweeps.damping));
                let change =
                    state.sweep(heat, reacts && is_tap, if reacts { sweeps.damping } else { 0.0 }).max(adapted);
                if !state.means.iter().all(|mean| mean.abs() < 1e100) {
                    refuse!(
                        NoSolution,
                        [],
                        "The means grow without bound: the couplings are too strong for this `prior`. Raise `precision`."
                    );
                }
                (own.iterations, own.converged) = (own.iterations + 1, change <= sweeps.sweep_tolerance);
                if own.converged {
                    break;
                }
            }
        }

        let response = couplings.as_ref().and_then(|all| state.response(all, is_tap));
        let reaction: f64 = (0..size).map(|unit| state.onsager(unit) * state.sites[unit].variance).sum();
        own.ln_z = state.free_energy()
            + match method {
                Method::Tap => -0.25 * reaction,
                Method::Cumulant => 0.25 * reaction,
                Method::AdaptiveTap => response.as_ref().map_or(0.0, |own| 0.5 * own.ln_ratio),
                _ => 0.0,
            };
        own.converged &= !is_adaptive || response.is_some();
        own.variances = state.sites.iter().map(|site| site.variance).collect();
        let independent = || Some(Matrix::from_fn(size, size, |i, j| if i == j { own.variances[i] } else { 0.0 }));
        let covariances = wants_covariances
            .then(|| if needs_matrix { response.map(|own| own.covariances()) } else { independent() })
            .flatten();
        Ok(Moments { means: state.means, covariances, ..own })
    }
}
