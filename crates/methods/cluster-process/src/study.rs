//! The level of studies: which foci are reported singly, and about which of a study's centres the others lie.
//!
//! These moves have the shares ρ and the peaks per centre η integrated out, so none waits for a vague η to leave 0.

use libm::{exp, log};
use mcmc::Random;
use mcmc::draw::{accepts, uniform, weighted};
use point_process::{Point, Window};

use crate::mass::Masses;
use crate::normal::{Moments, minus, squared};
use crate::population::{Centre, Intensity};
use crate::priors::{GammaPrior, Model, SHARE_SHAPE};

/// The owner of a focus that is reported singly.
pub const SINGLE: usize = u32::MAX as usize;
const MOST_GATHERED: usize = 4;

/// What the moves of every level read.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub model: &'a Model,
    pub window: &'a Window,
    pub masses: &'a Masses,
}

/// A focus and those nearest to it, of which the first few may be gathered about a new centre.
struct Neighbourhood {
    foci: Vec<usize>,
    /// The marginal density of the first one, two, … as the peaks of one centre.
    marginals: Vec<f64>,
}

pub struct Study {
    pub foci: Vec<Point>,
    neighbourhoods: Vec<Neighbourhood>,
}

impl Study {
    pub fn new(foci: Vec<Point>, model: &Model) -> Self {
        let around = |first: usize| {
            let mut order = Vec::from_iter(0..foci.len());
            order.sort_by_cached_key(|&other| (other != first, squared(minus(foci[other], foci[first])).to_bits()));
            let nearest = order[..order.len().min(MOST_GATHERED)].to_vec();
            let marginal = |size| model.peak_spread.ln_marginal(&Moments::of(nearest[..size].iter().map(|&i| foci[i])));
            Neighbourhood { marginals: (1..=nearest.len()).map(marginal).map(exp).collect(), foci: nearest }
        };
        Self { neighbourhoods: (0..foci.len()).map(around).collect(), foci }
    }
}

/// ρ₁, ρ₂ and η.
#[derive(Clone, Copy, Default)]
pub struct Rates {
    pub singles: f64,
    pub centres: f64,
    pub peaks: f64,
}

#[derive(Clone)]
pub struct Latent {
    /// Some have no foci.
    pub centres: Vec<Centre>,
    /// For each focus, its centre or `SINGLE`.
    pub owners: Vec<usize>,
    pub rates: Rates,
}

impl Latent {
    pub fn singles(&self) -> usize {
        self.owners.iter().filter(|&&own| own == SINGLE).count()
    }

    pub fn mass(&self) -> f64 {
        self.centres.iter().map(|own| own.mass).sum()
    }

    fn remove(&mut self, centre: usize) {
        self.centres.swap_remove(centre);
        self.owners.iter_mut().filter(|own| **own == self.centres.len()).for_each(|own| *own = centre);
    }

    pub fn drop_childless(&mut self) {
        for centre in (0..self.centres.len()).rev() {
            if !self.owners.contains(&centre) {
                self.remove(centre);
            }
        }
    }
}

#[derive(Default)]
pub struct Scratch {
    intensities: Vec<f64>,
    weights: Vec<f64>,
    members: Vec<Moments>,
}

/// One pass over a study.
pub struct Pass<'a> {
    setting: Setting<'a>,
    intensity: &'a Intensity,
    study: &'a Study,
    latent: &'a mut Latent,
    scratch: &'a mut Scratch,
    /// The sum of the Dirichlet's shapes and of all studies' activation centres.
    urn: &'a mut f64,
    singles: f64,
    /// The conditional law of η.
    peaks: GammaPrior,
}

impl<'a> Pass<'a> {
    pub fn new(
        setting: Setting<'a>,
        intensity: &'a Intensity,
        (study, latent): (&'a Study, &'a mut Latent),
        scratch: &'a mut Scratch,
        urn: &'a mut f64,
    ) -> Self {
        scratch.intensities.clear();
        scratch.intensities.extend(study.foci.iter().map(|&focus| intensity.at(focus)));
        let (singles, peaks) = (latent.singles() as f64, Self::peaks_given(setting.model, latent));
        Self { setting, intensity, study, latent, scratch, urn, singles, peaks }
    }

    pub fn peaks_given(model: &Model, latent: &Latent) -> GammaPrior {
        let multiple = (latent.owners.len() - latent.singles()) as f64;
        GammaPrior { shape: model.peaks.shape + multiple, rate: model.peaks.rate + latent.mass() }
    }

    pub fn run(mut self, random: &mut Random) {
        for focus in 0..self.study.foci.len() {
            // Half of the tries take the focus alone, a quarter take two, and so on.
            let size = 1 + ((uniform(random) * 256.0) as u8).leading_zeros() as usize;
            self.gather_or_dissolve(focus, size.min(self.study.neighbourhoods[focus].foci.len()), random);
        }
        if !self.latent.centres.is_empty() {
            (0..self.study.foci.len()).for_each(|focus| self.allocate(focus, random));
            self.move_centres(random);
        }
    }

    /// Counts so many foci with this owner in, or with a negative number out.
    fn count(&mut self, owner: usize, foci: f64) {
        if owner == SINGLE {
            (self.singles, *self.urn) = (self.singles + foci, *self.urn + foci);
        } else {
            self.peaks.shape += foci;
        }
    }

    fn allocate(&mut self, focus: usize, random: &mut Random) {
        self.count(self.latent.owners[focus], -1.0);
        let (point, peaks, weights) =
            (self.study.foci[focus], self.peaks.shape / self.peaks.rate, &mut self.scratch.weights);
        weights.clear();
        weights.push(self.scratch.intensities[focus] * (SHARE_SHAPE + self.singles) / *self.urn);
        weights.extend(self.latent.centres.iter().map(|own| peaks * own.normal.density(point)));
        let owner = weighted(weights.iter().copied(), weights.iter().sum(), random).checked_sub(1).unwrap_or(SINGLE);
        self.latent.owners[focus] = owner;
        self.count(owner, 1.0);
    }

    /// The birth of a centre whose peaks are these single foci, or its death. The decision is in two stages, of which the
    /// first takes the centre to lie on the focus and far from the edge, so that most tries end before it is drawn.
    fn gather_or_dissolve(&mut self, focus: usize, size: usize, random: &mut Random) {
        let (study, owners) = (self.study, &self.latent.owners);
        let (Neighbourhood { foci, marginals }, owner) = (&study.neighbourhoods[focus], owners[focus]);
        let (foci, is_birth, number) = (&foci[..size], owner == SINGLE, size as f64);
        if foci.iter().any(|&own| owners[own] != owner)
            || !is_birth && owners.iter().filter(|&&own| own == owner).count() > size
        {
            return;
        }
        // The counts without these foci and their centre.
        let (mut singles, mut centres, mut urn) = (self.singles, self.latent.centres.len() as f64, *self.urn);
        let GammaPrior { mut shape, mut rate } = self.peaks;
        if is_birth {
            (singles, urn) = (singles - number, urn - number);
        } else {
            (centres, urn, shape) = (centres - 1.0, urn - 1.0, shape - number);
            rate = (rate - self.latent.centres[owner].mass).max(self.setting.model.peaks.rate);
        }
        let here = self.scratch.intensities[focus];
        let mut odds = marginals[size - 1] * here * (SHARE_SHAPE + centres) / urn;
        for (before, &own) in foci.iter().enumerate().map(|(i, own)| (i as f64, own)) {
            let as_single = self.scratch.intensities[own] * (SHARE_SHAPE + singles + before) / (urn + before);
            odds *= (shape + before) / (rate + 1.0) / as_single;
        }
        // The factor that is still missing is under 1, so most births can be turned down without it.
        let level = uniform(random);
        if is_birth && level >= odds {
            return;
        }
        odds *= exp(shape * log(rate / (rate + 1.0)));
        if level >= if is_birth { odds } else { 1.0 / odds } {
            return;
        }
        let moments = Moments::of(foci.iter().map(|&own| study.foci[own]));
        let Some(centre) = (if is_birth { self.proposal(&moments, random) } else { Some(self.latent.centres[owner]) })
        else {
            return;
        };
        let ln_correction = log(self.intensity.at(centre.normal.mean) / here)
            + (shape + number) * log((rate + 1.0) / (rate + centre.mass));
        if !accepts(if is_birth { ln_correction } else { -ln_correction }, random) {
            return;
        }
        let new_owner = if is_birth { self.latent.centres.len() } else { SINGLE };
        foci.iter().for_each(|&own| self.latent.owners[own] = new_owner);
        self.count(owner, -number);
        self.count(new_owner, number);
        if is_birth {
            self.latent.centres.push(centre);
            (*self.urn, self.peaks.rate) = (*self.urn + 1.0, rate + centre.mass);
        } else {
            self.latent.remove(owner);
            (*self.urn, self.peaks.rate) = (*self.urn - 1.0, rate);
        }
    }

    /// The conjugate draw of a centre for these peaks, unless it falls outside.
    fn proposal(&self, peaks: &Moments, random: &mut Random) -> Option<Centre> {
        let Setting { model, masses, .. } = self.setting;
        let normal = model.peak_spread.posterior_draw(peaks, random);
        masses.contains(normal.mean).then(|| Centre { normal, mass: masses.rough(&normal) })
    }

    fn move_centres(&mut self, random: &mut Random) {
        self.scratch.members.clear();
        self.scratch.members.resize(self.latent.centres.len(), Moments::default());
        for (&owner, &focus) in self.latent.owners.iter().zip(&self.study.foci).filter(|own| *own.0 != SINGLE) {
            self.scratch.members[owner].add(focus);
        }
        for (at, members) in self.scratch.members.iter().enumerate().filter(|own| own.1.count > 0.0) {
            let Some(new) = self.proposal(members, random) else { continue };
            let old = self.latent.centres[at];
            let rate = (self.peaks.rate + new.mass - old.mass).max(self.setting.model.peaks.rate);
            let ln_ratio = log(self.intensity.at(new.normal.mean) / self.intensity.at(old.normal.mean))
                + self.peaks.shape * log(self.peaks.rate / rate);
            if accepts(ln_ratio, random) {
                (self.latent.centres[at], self.peaks.rate) = (new, rate);
            }
        }
    }
}
