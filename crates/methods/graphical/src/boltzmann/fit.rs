//! Boltzmann learning: the gradient is the moments with the data clamped, less those of the free machine.

use job::{Result, Room, Watch, refuse};
use numeric::Envelope;
use numeric::lbfgs::{Minimum, minimise};

use super::machine::{Machine, Method, Moments};
use crate::graph::FREE;
use crate::learn::cases::Cases;
use crate::mean_field::Sweeps;

#[derive(Clone, Copy)]
pub struct Settings {
    pub penalty: f64,
    pub tolerance: f64,
    pub iterations: usize,
}

/// The parameters are θ, and then the edges' couplings.
pub struct SpinFit {
    size: usize,
    pub edges: Vec<(usize, usize)>,
    /// The mean features of the complete cases, times their share; and the other cases' values and shares.
    complete: Vec<f64>,
    partial: Vec<(Vec<f64>, f64)>,
    method: Method,
    sweeps: Sweeps,
    room: Room,
}

impl SpinFit {
    pub fn new(
        cases: &Cases,
        size: usize,
        edges: Vec<(usize, usize)>,
        method: Method,
        sweeps: Sweeps,
        room: Room,
    ) -> Self {
        let mut own = Self { size, complete: Vec::new(), edges, partial: Vec::new(), method, sweeps, room };
        let (total, mut complete): (f64, _) = (cases.weights.iter().sum(), vec![0.0; own.parameters()]);
        for (case, weight) in cases.each() {
            let spins = Vec::from_iter((0..size).map(|unit| {
                case.get(unit).filter(|&&own| own != FREE).map_or(f64::NAN, |&own| f64::from(2 * own - 1))
            }));
            if spins.iter().any(|own| own.is_nan()) {
                own.partial.push((spins, weight / total));
            } else {
                own.add(&Moments { means: spins, ..Moments::default() }, weight / total, &mut complete);
            }
        }
        Self { complete, ..own }
    }

    pub fn parameters(&self) -> usize {
        self.size + self.edges.len()
    }

    pub fn machine(&self, parameters: &[f64]) -> Machine {
        let (fields, couplings) = parameters.split_at(self.size);
        Machine::of_spins(fields.to_vec(), self.edges.iter().zip(couplings).map(|(&(i, j), &own)| (i, j, own)))
    }

    fn add(&self, Moments { means, covariances, .. }: &Moments, weight: f64, into: &mut [f64]) {
        let pairs =
            self.edges.iter().map(|&(i, j)| means[i] * means[j] + covariances.as_ref().map_or(0.0, |all| all[(i, j)]));
        into.iter_mut().zip(means.iter().copied().chain(pairs)).for_each(|(sum, own)| *sum += weight * own);
    }

    /// Minus the mean log likelihood, and its gradient.
    pub fn loss(&self, parameters: &[f64], watch: &Watch) -> Result<(f64, Vec<f64>)> {
        let solve = |machine: &Machine| machine.moments(self.method, true, self.sweeps, self.room, watch);
        let (machine, mut gradient) = (self.machine(parameters), Vec::from_iter(self.complete.iter().map(|own| -own)));
        let free = solve(&machine)?;
        self.add(&free, 1.0, &mut gradient);
        let mut loss = free.ln_z - numeric::dot(&self.complete, parameters);
        for (values, share) in &self.partial {
            let clamped = machine.clamped(values, solve)?;
            self.add(&clamped, -share, &mut gradient);
            loss -= share * clamped.ln_z;
        }
        Ok((loss, gradient))
    }

    pub fn has_closed_form(&self) -> bool {
        matches!(self.method, Method::LinearResponse | Method::Tap)
            && self.partial.is_empty()
            && 2 * self.edges.len() == self.size * (self.size - 1)
    }

    /// From the inverse of the data's covariance. `ridge` is added to its diagonal.
    pub fn closed_form(&self, ridge: f64) -> Result<Vec<f64>> {
        let (means, mut covariance) = (&self.complete[..self.size], Envelope::from_fn(self.size, |_, _| 0.0));
        let diagonal = (0..self.size).map(|unit| ((unit, unit), 1.0 + ridge));
        for ((i, j), product) in
            self.edges.iter().copied().zip(self.complete[self.size..].iter().copied()).chain(diagonal)
        {
            let at = covariance.position(i, j);
            covariance.values[at] = product - means[i] * means[j];
        }
        let factor = covariance.cholesky();
        if let Some(unit) = means.iter().position(|mean| mean.abs() > 1.0 - 1e-12).or(factor.first_dependent()) {
            refuse!(
                InvalidData,
                ["data"],
                "Unit {unit} is constant, or follows from those before it. Leave it out, or set a `penalty`."
            );
        }
        let (inverse, is_tap) = (factor.inverse(), self.method == Method::Tap);
        let mut all = Vec::from_iter(means.iter().map(|&mean| libm::atanh(mean)));
        for &(i, j) in &self.edges {
            // The root of 2 m m J² + J + C⁻¹ = 0 that tends to −C⁻¹, or with none the nearest J.
            let (own, product) = (inverse.at(i, j), if is_tap { means[i] * means[j] } else { 0.0 });
            let discriminant = 1.0 - 8.0 * product * own;
            let coupling = if discriminant > 0.0 { -2.0 * own / (1.0 + discriminant.sqrt()) } else { -0.25 / product };
            for (unit, other) in [(i, j), (j, i)] {
                all[unit] -= coupling
                    * (means[other] - f64::from(is_tap) * coupling * means[unit] * (1.0 - means[other].powi(2)));
            }
            all.push(coupling);
        }
        Ok(all)
    }
}

/// By L-BFGS if the gradient is the loss's own. Approximate moments are not, so they take Rprop's steps, by signs alone.
pub fn descend(
    mut loss: impl FnMut(&[f64]) -> Result<(f64, Vec<f64>)>,
    start: Vec<f64>,
    is_exact: bool,
    settings: Settings,
) -> Result<Minimum> {
    let mut penalised = |at: &[f64]| {
        let (value, mut gradient) = loss(at)?;
        gradient.iter_mut().zip(at).for_each(|(slope, own)| *slope += settings.penalty * own);
        Ok((value + 0.5 * settings.penalty * numeric::dot(at, at), gradient))
    };
    if is_exact {
        return minimise(&mut penalised, start, settings.tolerance, settings.iterations);
    }
    let (mut steps, mut own) =
        (vec![(0.01, 0.0); start.len()], Minimum { point: start, value: 0.0, iterations: 0, converged: false });
    loop {
        let (value, gradient) = penalised(&own.point)?;
        (own.value, own.converged) = (value, gradient.iter().all(|slope| slope.abs() <= settings.tolerance));
        if own.converged || own.iterations == settings.iterations {
            return Ok(own);
        }
        own.iterations += 1;
        for ((parameter, (length, last)), slope) in own.point.iter_mut().zip(&mut steps).zip(gradient) {
            let is_turning = slope * *last < 0.0;
            (*length, *last) = if is_turning { (0.5 * *length, 0.0) } else { (f64::min(1.2 * *length, 0.1), slope) };
            *parameter -= if *last == 0.0 { 0.0 } else { length.copysign(slope) };
        }
    }
}
