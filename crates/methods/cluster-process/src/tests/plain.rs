//! The plain corrected sampler: Metropolis-Hastings steps on the joint density, with allocations summed out and no cache.

use libm::{exp, log};
use mcmc::draw::{accepts, gamma, index, normal, uniform};
use mcmc::{Random, geweke_z};
use point_process::{Point, Window};

use super::geweke::small_model;
use crate::group::{State, tries};
use crate::mass::Masses;
use crate::normal::{InverseWishart, Normal, Symmetric, plus};
use crate::population::{Centre, Population};
use crate::priors::{FREEDOM, SHARE_SHAPE};
use crate::study::{Latent, Rates, Setting, Study};

pub struct Plain<'a> {
    setting: Setting<'a>,
    studies: &'a [Study],
    /// The fixed standard normal points that give Φ.
    points: Vec<Point>,
    population: Population,
    spread: InverseWishart,
    latents: Vec<Latent>,
}

fn density(centres: &[Centre], point: Point) -> f64 {
    centres.iter().map(|own| exp(own.normal.ln_density(point))).sum()
}

fn mass(centres: &[Centre]) -> f64 {
    centres.iter().map(|own| own.mass).sum()
}

impl<'a> Plain<'a> {
    pub fn new(setting: Setting<'a>, studies: &'a [Study], from: &State, random: &mut Random) -> Self {
        let halves = Vec::from_iter((0..250).map(|_| Symmetric::isotropic(1.0).root().draw(random)));
        let points = halves.iter().flat_map(|&own| [own, own.map(|own| -own)]).collect();
        Self {
            setting,
            studies,
            points,
            population: from.population.clone(),
            spread: from.spread,
            latents: from.latents.clone(),
        }
    }

    fn intensity(&self, centres: &[Centre], point: Point) -> f64 {
        self.population.background / self.setting.model.volume + self.population.size * density(centres, point)
    }

    /// A study's foci and centres, but for the terms in the integral of λ.
    fn ln_study(&self, study: usize, own: &[Centre], rates: Rates, population: &[Centre]) -> f64 {
        let of_focus =
            |&focus: &Point| log(rates.singles * self.intensity(population, focus) + rates.peaks * density(own, focus));
        let of_centres: f64 =
            own.iter().map(|own| log(rates.centres * self.intensity(population, own.normal.mean))).sum();
        self.studies[study].foci.iter().map(of_focus).sum::<f64>() + of_centres - rates.peaks * mass(own)
    }

    fn ln_population(&self, centres: &[Centre]) -> f64 {
        let each = self.latents.iter().enumerate().map(|(i, own)| self.ln_study(i, &own.centres, own.rates, centres));
        each.sum::<f64>() - self.population.size * mass(centres)
    }

    /// A birth, a death or a step, with its log ratio of proposals and of the covariances' priors. Half of the births are
    /// near `anchors`.
    fn propose(
        &self,
        centres: &[Centre],
        prior: &InverseWishart,
        anchors: &[Point],
        random: &mut Random,
    ) -> Option<(Vec<Centre>, f64)> {
        let (Setting { model, window, .. }, mut new) = (self.setting, centres.to_vec());
        let near = |anchor: Point| Normal::new(anchor, prior.scale.root());
        let ln_birth = |place: Point| {
            let around: f64 = anchors.iter().map(|&own| exp(near(own).ln_density(place))).sum();
            log((around + anchors.len().max(1) as f64 / model.volume) / (anchors.len() + anchors.len().max(1)) as f64)
        };
        let (kind, count) = (index(3, random), centres.len() as f64);
        let (normal, ln_ratio) = if kind == 0 {
            let anchor = anchors.get(index(anchors.len() + anchors.len().max(1), random));
            let place = if let Some(&own) = anchor { near(own).draw(random) } else { window.uniform(random) };
            (Normal::new(place, prior.draw(random)), -ln_birth(place) - log(count + 1.0))
        } else {
            let old = new.swap_remove((count > 0.0).then(|| index(centres.len(), random))?).normal;
            if kind == 1 {
                return Some((new, ln_birth(old.mean) + log(count)));
            }
            let around = |own: &Normal| InverseWishart::about(own.covariance(), 20.0);
            let own = Normal::new(old.mean.map(|own| own + 2.0 * normal(random)), around(&old).draw(random));
            (
                own,
                prior.ln_density(&own) - prior.ln_density(&old) + around(&own).ln_density(&old)
                    - around(&old).ln_density(&own),
            )
        };
        window.locate(normal.mean)?;
        let inside =
            self.points.iter().filter(|&&own| window.locate(plus(normal.mean, normal.root.times(own))).is_some());
        new.push(Centre { normal, mass: inside.count() as f64 / self.points.len() as f64 });
        Some((new, ln_ratio))
    }

    /// One proposal for each focus, and as many for the population as the fast sweep has Metropolis-Hastings tries.
    pub fn sweep(&mut self, random: &mut Random) {
        let (model, mut sum) = (self.setting.model, 0.0);
        for (i, Study { foci, .. }) in self.studies.iter().enumerate() {
            let (rates, population) = (self.latents[i].rates, &self.population.centres);
            for _ in 0..foci.len().max(1) {
                let old = &self.latents[i].centres;
                let Some((new, ln_ratio)) = self.propose(old, &model.peak_spread, foci, random) else { continue };
                if accepts(
                    ln_ratio + self.ln_study(i, &new, rates, population) - self.ln_study(i, old, rates, population),
                    random,
                ) {
                    self.latents[i].centres = new;
                }
            }
            let own = &self.latents[i].centres;
            let is_single = |&&focus: &&Point| {
                let single = rates.singles * self.intensity(population, focus);
                uniform(random) * (single + rates.peaks * density(own, focus)) < single
            };
            let singles = foci.iter().filter(is_single).count() as f64;
            let peaks = gamma(model.peaks.shape + foci.len() as f64 - singles, model.peaks.rate + mass(own), random);
            let [singles, centres] = [singles, own.len() as f64].map(|own| gamma(SHARE_SHAPE + own, 1.0, random));
            (self.latents[i].rates, sum) = (Rates { singles, centres, peaks }, sum + singles + centres);
        }
        for Latent { rates, .. } in &mut self.latents {
            (rates.singles, rates.centres) = (rates.singles / sum, rates.centres / sum);
        }
        let count = self.population.centres.len() as f64;
        let ln_beta = log(gamma(model.count.shape + count, model.count.rate + 1.0, random) / model.volume);
        let ln_joint = |own: &Self, centres: &[Centre]| own.ln_population(centres) + ln_beta * centres.len() as f64;
        let mut current = ln_joint(self, &self.population.centres);
        for _ in 0..tries(model) * 3 / 2 {
            let Some((new, ln_ratio)) = self.propose(&self.population.centres, &self.spread, &[], random) else {
                continue;
            };
            let proposed = ln_joint(self, &new);
            if accepts(ln_ratio + proposed - current, random) {
                (self.population.centres, current) = (new, proposed);
            }
        }
        let (prior, centres) = (model.inverse_scale, &self.population.centres);
        let scale = centres.iter().fold(prior.scale, |sum, own| sum + own.normal.covariance().inverse());
        let inverse = InverseWishart::new(scale, prior.freedom + FREEDOM * centres.len() as f64).draw(random).square();
        self.spread = InverseWishart::new(inverse.inverse(), FREEDOM);
    }
}

fn statistics(population: &Population, latents: &[Latent], volume: f64) -> [f64; 6] {
    let (here, Rates { singles, centres, peaks }) =
        (population.intensity(volume).at([7.0, 7.0, 8.0]), latents[0].rates);
    [population.centres.len() as f64, log(here), latents[0].centres.len() as f64, singles, centres, peaks]
}

#[test]
fn the_fast_sampler_has_the_plain_ones_posterior() {
    let window = &Window::of_box([12; 3], 2.0).unwrap();
    let (model, masses, random) = (&small_model(window), &Masses::new(window), &mut job::quick_stream(0, 0));
    let first = vec![[5.0, 6.0, 7.0], [6.5, 5.0, 8.0], [7.0, 7.5, 6.0], [19.0, 20.0, 14.0]];
    let studies = [first, vec![[9.0, 8.0, 10.0], [2.0, 21.0, 3.0]], Vec::new()].map(|foci| Study::new(foci, model));
    let setting = Setting { model, window, masses };
    let mut state = State::start(setting, &studies, false, random);
    let fast = Vec::from_iter((0..10_000).map(|_| {
        state.sweep(setting, &studies, random);
        statistics(&state.population, &state.latents, model.volume)
    }));
    let mut plain = Plain::new(setting, &studies, &state, random);
    let slow = Vec::from_iter((0..15_000).map(|_| {
        plain.sweep(random);
        statistics(&plain.population, &plain.latents, model.volume)
    }));
    let scores = [0, 1, 2, 3, 4, 5].map(|i| {
        let [a, b] = [&fast, &slow].map(|all| Vec::from_iter(all.iter().map(|own| own[i])));
        geweke_z(&a, &b)
    });
    assert!(scores.iter().all(|z| z.abs() < 4.0), "{scores:.1?}");
}
