//! Hamiltonian Monte Carlo on all parameters at once. γ's prior is integrated exactly, by rotation.

use job::{Result, Watch};
use mcmc::draw::{accepts, normal, uniform};
use mcmc::hamiltonian::{DenseMass, StepSize, ends_window};
use mcmc::{Random, Record, Sampler, Sweep};
use numeric::Matrix;
use numeric::simd::vectorised;

use crate::draws::Recorder;
use crate::laplace::{Approximation, STARTING_ROUNDS};
use crate::model::{Model, Point, Work};
use crate::vectors::{dot, fill_normal, update};

const TARGET_ACCEPTANCE: f64 = 0.8;
/// Masses count this share of the data's curvature. Most of that lies in a few peaks, and the rest should move freely.
const LIGHTNESS: f64 = 0.45;
const FIRST_STEP: f64 = 0.15;
const MOST_STEPS: f64 = 256.0;
/// The rise in energy at which a trajectory counts as divergent.
const DIVERGENCE: f64 = 1000.0;

pub struct Hmc<'a> {
    pub recorder: Recorder<'a>,
    pub path_length: f64,
}

pub struct State {
    pub point: Point,
    work: Work,
    /// White.
    pub momentum: Point,
    step: StepSize,
    mass: DenseMass,
    /// The scalars that γ's masses were made for.
    typical: Vec<f64>,
    /// The reciprocal root of each γ's mass.
    speeds: Vec<f32>,
    /// The running mean of the scalars, with σ unsigned.
    recent: Vec<f64>,
    draws: usize,
    /// Since the last draw, summed over the trajectories: the chance of acceptance, divergences, steps, and the step.
    tallies: [f64; 4],
}

/// Kicks the momenta, and turns each with its mode by three shears. Those keep volume however they are rounded.
fn kick_and_turn(modes: &mut [f32], momenta: &mut [f32], speeds: &[f32], gradient: &[f32], kick: f32, step: f32) {
    vectorised(
        #[inline(always)]
        move || {
            for (((mode, momentum), speed), slope) in modes.iter_mut().zip(momenta).zip(speeds).zip(gradient) {
                let (tangent, kicked) = (0.5 * step * speed, *momentum + kick * speed * slope);
                let halfway = *mode + tangent * kicked;
                let turned = kicked - 2.0 * tangent / (1.0 + tangent * tangent) * halfway;
                (*mode, *momentum) = (halfway + tangent * turned, turned);
            }
        },
    );
}

impl State {
    pub fn new(model: &Model, point: Point, typical: Vec<f64>, step: StepSize, mass: DenseMass) -> Self {
        let (momentum, speeds, recent) = (model.origin(), model.origin().modes, typical.clone());
        let mut own = Self {
            point,
            work: model.work(),
            momentum,
            step,
            mass,
            typical,
            speeds,
            recent,
            draws: 0,
            tallies: [0.0; 4],
        };
        own.find_speeds(model);
        own
    }

    /// A mode's mass is 1, and more by σ² × its eigenvalue × the mean curvature of a voxel.
    fn find_speeds(&mut self, model: &Model) {
        model.find_roots(&self.typical, &mut self.work);
        for k in 0..model.fields {
            let curvature =
                (self.typical[model.sigma_at(k)].powi(2) * model.weight_of(k) / model.basis.mask_size as f64) as f32;
            let curvature = LIGHTNESS as f32 * curvature;
            let roots = &self.work.roots[model.modes_of(k)];
            update(&mut self.speeds[model.modes_of(k)], roots, roots, move |_, root, _| {
                1.0 / (1.0 + curvature * root * root).sqrt()
            });
        }
        model.evaluate(&self.point, &mut self.work);
    }

    pub fn energy(&self) -> f64 {
        let Self { point, momentum, .. } = self;
        let kinetic = dot(&momentum.modes, &momentum.modes) + numeric::dot(&momentum.scalars, &momentum.scalars);
        (dot(&point.modes, &point.modes) + kinetic) / 2.0 - self.work.ln_density
    }

    /// Gives `visit` the scalars' gradient after each step. It stops early where the density is not finite.
    pub fn leapfrog(&mut self, model: &Model, step: f64, steps: usize, mut visit: impl FnMut(&[f64])) {
        let Self { point, momentum, work, mass, speeds, .. } = self;
        for taken in 0..=steps {
            let kick = if taken == 0 || taken == steps { step / 2.0 } else { step };
            let drift = if taken == steps { 0.0 } else { step };
            mass.kick(&mut momentum.scalars, kick, &work.gradient.scalars);
            mass.drift(&mut point.scalars, drift, &momentum.scalars);
            kick_and_turn(
                &mut point.modes,
                &mut momentum.modes,
                speeds,
                &work.gradient.modes,
                kick as f32,
                drift as f32,
            );
            if taken == steps || !work.ln_density.is_finite() {
                return;
            }
            model.evaluate(point, work);
            visit(&work.gradient.scalars);
        }
    }

    fn tune(&mut self, model: &Model, sweep: Sweep, chance: f64) {
        self.step.learn(chance, TARGET_ACCEPTANCE);
        for at in (0..model.fields).map(|k| model.sigma_at(k)) {
            self.recent[at] += 0.05 * (self.point.scalars[at].abs() - self.recent[at]);
            self.recent[at + 1] += 0.05 * (self.point.scalars[at + 1] - self.recent[at + 1]);
        }
        if ends_window(sweep) {
            self.mass.renew();
            self.step = StepSize::new(self.step.settled());
            self.typical.clone_from(&self.recent);
            self.find_speeds(model);
        }
    }
}

/// The curvature that the scalars are expected to have.
fn first_mass(model: &Model, scalars: &[f64], work: &Work) -> Matrix {
    let (counts, mut mass) =
        (model.counts.information(scalars, &work.fitted), Matrix::zeros(scalars.len(), scalars.len()));
    counts.each_row().enumerate().for_each(|(i, row)| mass.row_mut(i)[..row.len()].copy_from_slice(row));
    for k in 0..model.fields {
        let (at, weight) = (model.sigma_at(k), model.weight_of(k));
        mass[(at, at)] = 2.0 * weight + model.sigma_scale.powi(-2);
        mass[(at + 1, at + 1)] = 0.1 * weight * scalars[at].powi(2) + 0.5;
    }
    mass
}

impl Sampler for Hmc<'_> {
    type State = State;

    fn start(&self, _: usize, random: &mut Random, watch: &Watch) -> Result<State> {
        let model = self.recorder.model;
        let (rough, mut work) = (Approximation::fit(model, STARTING_ROUNDS, random, watch)?, model.work());
        let point = rough.draw(model, &mut rough.curvature(model, &mut work), &mut work, random);
        let mass = DenseMass::new(first_mass(model, &point.scalars, &work));
        Ok(State::new(model, point, rough.centre().scalars.clone(), StepSize::new(FIRST_STEP), mass))
    }

    fn sweep(&self, state: &mut State, sweep: Sweep, random: &mut Random) {
        let model = self.recorder.model;
        let tuned = if sweep.is_warmup() { state.step.trial() } else { state.step.settled() };
        // Steps of several sizes let a chain leave a place whose curvature is unusually high.
        let step = tuned * (0.7 + 0.5 * uniform(random));
        let steps = (self.path_length * (0.5 + uniform(random)) / tuned).ceil().min(MOST_STEPS) as usize;
        fill_normal(&mut state.momentum.modes, random);
        state.momentum.scalars.iter_mut().for_each(|own| *own = normal(random));
        let (from, before, mut gradients) = (state.point.clone(), state.energy(), Vec::new());
        state.leapfrog(model, step, steps, |gradient| gradients.extend_from_slice(gradient));
        let rise = Some(state.energy() - before).filter(|own| own.is_finite()).unwrap_or(f64::INFINITY);
        let chance = libm::exp(-rise).min(1.0);
        if !accepts(-rise, random) {
            gradients.clear();
            state.point = from;
            model.evaluate(&state.point, &mut state.work);
        }
        if sweep.is_warmup() {
            gradients.iter_mut().for_each(|own| *own *= LIGHTNESS.sqrt());
            gradients.chunks(state.point.scalars.len()).for_each(|own| state.mass.observe(own, step.min(1.0)));
            state.tune(model, sweep, chance);
        } else {
            let news = [chance, f64::from(rise > DIVERGENCE), steps as f64, step];
            state.tallies.iter_mut().zip(news).for_each(|(sum, new)| *sum += new);
        }
    }

    fn record(&self, state: &mut State, _: &mut Random, into: &mut Record) {
        self.recorder.record(&state.point, &state.work, state.draws, std::mem::take(&mut state.tallies), into);
        state.draws += 1;
    }

    fn save(&self, state: State) -> Vec<f64> {
        let mut saved =
            [&state.point.scalars[..], &state.typical, &state.recent, &state.step.save(), &state.tallies].concat();
        saved.push(state.draws as f64);
        state.mass.save(&mut saved);
        saved.extend(state.point.modes.iter().map(|&own| f64::from(own)));
        saved
    }

    fn restore(&self, saved: &[f64]) -> State {
        let (model, mut saved) = (self.recorder.model, saved.iter().copied());
        let size = model.sigma_at(model.fields);
        let [scalars, typical, recent] = [0, 1, 2].map(|_| Vec::from_iter(saved.by_ref().take(size)));
        let mut next = || saved.next().unwrap_or_default();
        let step = StepSize::restore(std::array::from_fn(|_| next()));
        let (tallies, draws) = (std::array::from_fn(|_| next()), next() as usize);
        let mass = DenseMass::restore(size, &mut saved);
        let point = Point { scalars, modes: saved.map(|own| own as f32).collect() };
        State { recent, draws, tallies, ..State::new(model, point, typical, step, mass) }
    }
}
