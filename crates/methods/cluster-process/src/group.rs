//! One group of studies: where its chain starts, and a sweep.

use libm::{exp, expm1};
use mcmc::Random;
use mcmc::draw::{gamma, index, uniform};
use point_process::Point;

use crate::clustering::{Cache, Clustering};
use crate::normal::{InverseWishart, Normal};
use crate::population::{Centre, Population};
use crate::priors::{FREEDOM, GammaPrior, Model, SHARE_SHAPE};
use crate::study::{Latent, Pass, Rates, SINGLE, Scratch, Setting, Study};

pub struct State {
    pub population: Population,
    pub spread: InverseWishart,
    pub latents: Vec<Latent>,
    /// Of the activation centres, as they were last allocated.
    pub background_share: f64,
    cache: Cache,
    scratch: Scratch,
}

/// How often a sweep tries a birth or a death. A split or a merge, and a step, are each tried a quarter as often.
pub fn tries(model: &Model) -> usize {
    model.needed_centres.ceil().max(4.0) as usize
}

impl State {
    pub fn new(population: Population, spread: InverseWishart, latents: Vec<Latent>) -> Self {
        let (cache, scratch) = Default::default();
        Self { population, spread, latents, background_share: 0.0, cache, scratch }
    }

    /// Every focus is single. The centres are a greedy mixture fit, or else too few or too many on random foci.
    pub fn start(setting: Setting, studies: &[Study], is_dispersed: bool, random: &mut Random) -> Self {
        const CANDIDATES: usize = 30;
        let Setting { model, window, .. } = setting;
        let single =
            |own: &Study| Latent { centres: Vec::new(), owners: vec![SINGLE; own.foci.len()], rates: Rates::default() };
        let spread = InverseWishart::new(model.inverse_scale.scale.inverse() * model.inverse_scale.freedom, FREEDOM);
        let population = Population { centres: Vec::new(), size: model.size, background: model.background };
        let mut own = Self::new(population, spread, studies.iter().map(single).collect());
        let foci = Vec::from_iter(studies.iter().flat_map(|own| own.foci.iter().copied()));
        if is_dispersed && !foci.is_empty() {
            for _ in 0..(model.needed_centres * (0.6 + uniform(random))) as usize {
                let normal = Normal::new(foci[index(foci.len(), random)], (spread.scale * 4.0).root());
                own.population.centres.extend(window.locate(normal.mean).map(|_| Centre { normal, mass: 1.0 }));
            }
        }
        own.cache.points = foci;
        let mut clustering = own.clustering(setting, 1.0);
        for _ in 0..if is_dispersed { 0 } else { tries(model).min(100) } {
            clustering.weigh();
            let mut best = (f64::NEG_INFINITY, None);
            for _ in 0..CANDIDATES {
                let Some(new) = clustering.newborn(random) else { continue };
                let gain = clustering.propose(&[], &[new])
                    - clustering.spread.ln_density(&new)
                    - model.size * setting.masses.rough(&new);
                if gain > best.0 {
                    best = (gain, Some(new));
                }
            }
            clustering.population.centres.extend(best.1.map(|normal| Centre { normal, mass: 1.0 }));
            clustering.prepare();
            clustering.gibbs(random);
        }
        clustering.weigh();
        own
    }

    fn clustering<'a>(&'a mut self, setting: Setting<'a>, exposure: f64) -> Clustering<'a> {
        let Self { population, spread, cache, .. } = self;
        let mut own = Clustering { setting, population, spread, cache, exposure };
        own.prepare();
        own
    }

    pub fn sweep(&mut self, setting: Setting, studies: &[Study], random: &mut Random) {
        self.update_studies(setting, studies, random);
        self.draw_rates(setting.model, random);
        self.replace_childless(setting, random);
        self.update_population(setting, studies, random);
        self.add_unseen(setting, random);
    }

    fn update_studies(&mut self, setting: Setting, studies: &[Study], random: &mut Random) {
        let intensity = self.population.intensity(setting.model.volume);
        let entries = self.latents.iter().map(|own| 2.0 * SHARE_SHAPE + (own.singles() + own.centres.len()) as f64);
        let mut urn = entries.sum();
        for study in studies.iter().zip(&mut self.latents) {
            Pass::new(setting, &intensity, study, &mut self.scratch, &mut urn).run(random);
        }
    }

    fn draw_rates(&mut self, model: &Model, random: &mut Random) {
        let mut sum = 0.0;
        for latent in &mut self.latents {
            let [singles, centres] =
                [latent.singles(), latent.centres.len()].map(|own| gamma(SHARE_SHAPE + own as f64, 1.0, random));
            let GammaPrior { shape, rate } = Pass::peaks_given(model, latent);
            latent.rates = Rates { singles, centres, peaks: gamma(shape, rate, random) };
            sum += singles + centres;
        }
        for Latent { rates, .. } in &mut self.latents {
            (rates.singles, rates.centres) = (rates.singles / sum, rates.centres / sum);
        }
    }

    fn study_centre(setting: Setting, place: Point, random: &mut Random) -> Centre {
        let normal = Normal::new(place, setting.model.peak_spread.draw(random));
        Centre { normal, mass: setting.masses.rough(&normal) }
    }

    /// Study centres with no foci are Poisson with intensity ρ₂λ exp(−ηΦ). This draws those whose peaks all fell outside the
    /// mask. The others, ρ₂λ exp(−η), stay integrated out while the population moves, since they would hold it in place.
    fn replace_childless(&mut self, setting: Setting, random: &mut Random) {
        for latent in &mut self.latents {
            latent.drop_childless();
            let Rates { centres: share, peaks, .. } = latent.rates;
            let has_peaks = -expm1(-peaks);
            self.population.scatter(share * has_peaks, setting.window, random, |place, random| {
                let centre = Self::study_centre(setting, place, random);
                if uniform(random) * has_peaks > -expm1(-peaks * centre.mass) {
                    latent.centres.push(centre);
                }
            });
        }
    }

    fn add_unseen(&mut self, setting: Setting, random: &mut Random) {
        for Latent { centres, rates, .. } in &mut self.latents {
            self.population.scatter(rates.centres * exp(-rates.peaks), setting.window, random, |place, random| {
                centres.push(Self::study_centre(setting, place, random));
            });
        }
    }

    fn update_population(&mut self, setting: Setting, studies: &[Study], random: &mut Random) {
        let (points, mut exposure) = (&mut self.cache.points, 0.0);
        points.clear();
        for (study, Latent { centres, owners, rates }) in studies.iter().zip(&self.latents) {
            points.extend(study.foci.iter().zip(owners).filter(|own| *own.1 == SINGLE).map(|own| *own.0));
            points.extend(centres.iter().map(|own| own.normal.mean));
            exposure += rates.singles - rates.centres * expm1(-rates.peaks);
        }
        let mut clustering = self.clustering(setting, exposure);
        let background_share = clustering.gibbs(random);
        clustering.weigh();
        for turn in 0..tries(setting.model) {
            clustering.birth_or_death(random);
            match turn % 4 {
                0 => clustering.split_or_merge(random),
                2 => clustering.step(random),
                _ => {}
            }
        }
        self.background_share = background_share;
    }
}
