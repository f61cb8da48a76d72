//! Small corpora that are drawn from the model itself.

mod exact;
mod sampling;

use job::Watch;
use mcmc::Random;
use mcmc::draw::{gamma, normal, poisson, uniform, weighted};
use point_process::Window;

use crate::design::{Column, Design, Stated};
use crate::draws::Recorder;
use crate::model::{Basis, Model, Point};
use crate::options::Priors;
use crate::vectors::fill_normal;

struct Toy {
    window: Window,
    priors: Priors,
    design: Design,
    publications: Option<Vec<usize>>,
    foci: Vec<Vec<u32>>,
    model: Model,
}

/// The prior's standard deviation of every coefficient.
const SPREAD: f64 = 0.3;

impl Toy {
    /// An intercept and `local` more fields, a global covariate, and about 4 foci a study.
    fn new(window: Window, priors: Priors, studies: usize, local: usize, has_effects: bool) -> Self {
        let column = |speed: usize| {
            let values = (0..studies).map(|study| libm::sin((study * speed) as f64)).collect();
            Column { name: speed.to_string(), label: String::new(), values }
        };
        let stated = Stated { local: (1..=local).map(column).collect(), global: vec![column(4)], ..Stated::default() };
        let design = Design::new(&stated, false, &vec![1.0; studies]).unwrap();
        let basis = Basis::new(&window.brain, &priors, &Watch::default()).unwrap();
        let (foci, publications) =
            (vec![Vec::new(); studies], has_effects.then(|| (0..studies).map(|own| own / 2).collect()));
        let model = Model::new(basis, &design.matrix, design.fields, &foci, None, &priors);
        Self { window, priors, design, publications, foci: Vec::new(), model }.with(foci)
    }

    fn with(self, foci: Vec<Vec<u32>>) -> Self {
        let (design, priors, publications) = (&self.design, &self.priors, &self.publications);
        let mut model =
            Model::new(self.model.basis, &design.matrix, design.fields, &foci, publications.as_deref(), priors);
        model.counts.priors.fill([0.0, SPREAD.powi(-2)]);
        model.counts.priors[0][0] = libm::log(4.0 / self.window.volume());
        Self { foci, model, ..self }
    }

    fn recorder(&self) -> Recorder<'_> {
        Recorder { model: &self.model, design: &self.design, kept: [0, 1] }
    }

    fn prior_draw(&self, random: &mut Random) -> Point {
        let (counts, mut point) = (&self.model.counts, self.model.origin());
        point.scalars = counts.priors.iter().map(|own| own[0] + SPREAD * normal(random)).collect();
        point.scalars.extend(counts.learns_kappa.then(|| libm::log(gamma(1.0, 1.0 / self.priors.kappa, random))));
        for _ in 0..self.model.fields {
            let share = uniform(random);
            point.scalars.extend([self.priors.sigma_scale * normal(random), libm::log(share / (1.0 - share))]);
        }
        fill_normal(&mut point.modes, random);
        point
    }

    /// With new foci. The lattice must be the mask's voxels.
    fn simulated(self, point: &Point, random: &mut Random) -> Self {
        let (mut work, kappa) = (self.model.work(), self.model.counts.kappa(&point.scalars));
        self.model.synthesise(point, &mut work);
        let effects = Vec::from_iter(self.foci.iter().map(|_| gamma(kappa, kappa, random)));
        let foci = Vec::from_iter(self.design.matrix.each_row().enumerate().map(|(study, row)| {
            let level = numeric::dot(row, &point.scalars) + work.fitted.shifts[study];
            let local = |at: usize| work.fields.iter().zip(row).map(|(field, z)| z * f64::from(field[at])).sum::<f64>();
            let rates = Vec::from_iter((0..self.window.brain.size()).map(|at| libm::exp(level + local(at))));
            let (total, effect) =
                (rates.iter().sum::<f64>(), self.publications.as_ref().map_or(1.0, |of| effects[of[study]]));
            let count = poisson(effect * total * self.window.brain.grid.voxel_volume(), random);
            (0..count).map(|_| weighted(rates.iter().copied(), total, random) as u32).collect()
        }));
        self.with(foci)
    }
}
