//! The level of the population, given the activation centres: its Gibbs steps, and the judging of any other change.

use std::mem::swap;

use libm::log;
use mcmc::Random;
use mcmc::draw::{gamma, poisson, uniform};
use point_process::Point;

use crate::cloud::{self, Cloud};
use crate::mass::ROUGH_ERROR;
use crate::normal::{InverseWishart, Moments, Normal, Symmetric};
use crate::population::{Centre, Population};
use crate::priors::FREEDOM;
use crate::study::Setting;

/// The activation centres, and what is cached at each. Every sweep fills it anew, so no rounding builds up.
#[derive(Default)]
pub struct Cache {
    pub points: Vec<Point>,
    cloud: Cloud,
    /// θφ for each population centre, and λ.
    stamps: Vec<Vec<f32>>,
    totals: Vec<f32>,
    /// The same for a proposal.
    new_stamps: [Vec<f32>; 2],
    new_totals: Vec<f32>,
    levels: Vec<f32>,
    owners: Vec<u32>,
}

pub struct Clustering<'a> {
    pub setting: Setting<'a>,
    pub population: &'a mut Population,
    /// The prior of the centres' covariances, whose scale is T.
    pub spread: &'a mut InverseWishart,
    pub cache: &'a mut Cache,
    /// The points are Poisson with this share of λ.
    pub exposure: f64,
}

impl Clustering<'_> {
    fn floor(&self) -> f32 {
        ((self.population.background / self.setting.model.volume) as f32).max(1e-20)
    }

    /// Call it once the points are in the cache.
    pub fn prepare(&mut self) {
        self.cache.cloud.set(&self.cache.points);
        self.restamp();
    }

    fn restamp(&mut self) {
        let (floor, Cache { cloud, stamps, totals, .. }) = (self.floor(), &mut *self.cache);
        stamps.resize_with(self.population.centres.len(), Vec::new);
        totals.clear();
        totals.resize(cloud.length(), floor);
        for (stamp, centre) in stamps.iter_mut().zip(&self.population.centres) {
            cloud.stamp(&centre.normal, self.population.size, stamp);
            cloud::add(totals, stamp, 1.0, floor);
        }
    }

    /// Each centre's points, and last the background's.
    fn allocate(&mut self, random: &mut Random) -> Vec<Moments> {
        let Cache { points, stamps, totals, levels, owners, .. } = &mut *self.cache;
        levels.clear();
        levels.extend(totals.iter().map(|total| total * uniform(random) as f32));
        owners.clear();
        owners.resize(levels.len(), 0);
        cloud::allocate(stamps, levels, owners);
        let mut members = vec![Moments::default(); stamps.len() + 1];
        points.iter().zip(owners).for_each(|(&point, owner)| members[*owner as usize].add(point));
        members
    }

    /// Draws the allocations, the centres, θ, ε and T, and gives the share of the points that are background. The points
    /// that fell outside the mask are drawn too, which makes the step conjugate. The masses are stale until `weigh`.
    pub fn gibbs(&mut self, random: &mut Random) -> f64 {
        let (Setting { model, window, masses }, mut members) = (self.setting, self.allocate(random));
        let (scattered, population) = (members.pop().map_or(0.0, |own| own.count), &mut *self.population);
        for (centre, members) in population.centres.iter_mut().zip(&mut members) {
            let points = (0..poisson(self.exposure * population.size, random)).map(|_| centre.normal.draw(random));
            points.filter(|&own| !masses.contains(own)).for_each(|own| members.add(own));
            let new = self.spread.posterior_or_prior_draw(members, window, random);
            if masses.contains(new.mean) {
                centre.normal = new;
            }
        }
        let centres = population.centres.len() as f64;
        if let Some(shape) = model.size_shape {
            let clustered: f64 = members.iter().map(|own| own.count).sum();
            let mut draw = |count, mean: f64, exposure| gamma(shape + count, shape / mean + exposure, random).max(1e-9);
            population.size = draw(clustered, model.size, self.exposure * centres);
            population.background = draw(scattered, model.background, self.exposure);
        }
        let precisions = population.centres.iter().map(|own| own.normal.whitener.gram());
        let (prior, sum) = (model.inverse_scale, precisions.fold(Symmetric::default(), |sum, own| sum + own));
        let inverse_root = InverseWishart::new(prior.scale + sum, prior.freedom + FREEDOM * centres).draw(random);
        *self.spread = InverseWishart::new(inverse_root.inverse().gram(), FREEDOM);
        self.restamp();
        scattered / self.cache.points.len().max(1) as f64
    }

    pub fn weigh(&mut self) {
        let Setting { model, masses, .. } = self.setting;
        self.population.centres.iter_mut().for_each(|own| own.mass = masses.of_cluster(&own.normal, model));
    }

    /// The mean of a centre's density over the points; with none, of the one that was last proposed.
    pub fn mean_density(&self, centre: Option<usize>) -> f64 {
        let stamp = centre.map_or(&self.cache.new_stamps[0], |own| &self.cache.stamps[own]);
        cloud::sum(stamp) / (self.population.size * self.cache.points.len() as f64)
    }

    /// The log posterior ratio of a change of at most two centres each way, but for the masses of the new ones.
    pub fn propose(&mut self, removed: &[usize], added: &[Normal]) -> f64 {
        let (floor, model, population) = (self.floor(), self.setting.model, &*self.population);
        let Cache { cloud, stamps, totals, new_stamps, new_totals, levels, .. } = &mut *self.cache;
        // With β integrated out, a centre that joins k others has this prior intensity.
        let ln_intensity =
            |others: usize| log((model.count.shape + others as f64) / (model.count.rate + 1.0) / model.volume);
        let (mut ln_ratio, kept) = (0.0, population.centres.len() - removed.len());
        new_totals.clone_from(totals);
        for (i, &at) in removed.iter().enumerate() {
            let Centre { normal, mass } = &population.centres[at];
            cloud::add(new_totals, &stamps[at], -1.0, floor);
            ln_ratio +=
                self.exposure * population.size * mass - ln_intensity(kept + i) - self.spread.ln_density(normal);
        }
        for (i, (normal, stamp)) in added.iter().zip(new_stamps).enumerate() {
            cloud.stamp(normal, population.size, stamp);
            cloud::add(new_totals, stamp, 1.0, floor);
            ln_ratio += ln_intensity(kept + i) + self.spread.ln_density(normal);
        }
        ln_ratio + cloud::ln_ratio(new_totals, totals, levels)
    }

    /// Makes the last proposed change, if `ln_ratio` less the new centres' masses passes the Metropolis-Hastings test.
    pub fn decide(&mut self, removed: &[usize], added: &[Normal], ln_ratio: f64, random: &mut Random) {
        let (masses, weight) = (self.setting.masses, self.exposure * self.population.size);
        let margin = ln_ratio - log(uniform(random));
        let least = || added.iter().map(|own| (masses.rough(own) - ROUGH_ERROR).max(0.0)).sum::<f64>();
        if !(margin > 0.0 && margin > weight * least()) {
            return;
        }
        let mut fine = [0.0; 2];
        fine.iter_mut().zip(added).for_each(|(mass, own)| *mass = masses.of_cluster(own, self.setting.model));
        if margin <= weight * (fine[0] + fine[1]) {
            return;
        }
        let (centres, Cache { stamps, totals, new_stamps, new_totals, .. }) =
            (&mut self.population.centres, &mut *self.cache);
        for (i, (&normal, stamp)) in added.iter().zip(new_stamps).enumerate() {
            let centre = Centre { normal, mass: fine[i] };
            if let Some(&at) = removed.get(i) {
                centres[at] = centre;
                swap(&mut stamps[at], stamp);
            } else {
                centres.push(centre);
                stamps.push(std::mem::take(stamp));
            }
        }
        if let Some(&at) = removed.get(added.len()) {
            centres.swap_remove(at);
            stamps.swap_remove(at);
        }
        swap(totals, new_totals);
    }
}
