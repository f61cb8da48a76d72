//! A chain over all groups, which share nothing but the mask.

use std::collections::HashMap;
use std::sync::Arc;

use job::{Result, Watch, refuse};
use libm::{exp, log};
use mcmc::draw::{index, uniform};
use mcmc::{Random, Record, Sampler, Sweep};
use point_process::{Pattern, Point, StoredFit, Window};

use crate::check;
use crate::draw::Draw;
use crate::group::State;
use crate::mass::Masses;
use crate::normal::{InverseWishart, Symmetric};
use crate::population::{Centre, Population};
use crate::priors::{FREEDOM, Model, Priors};
use crate::study::{Latent, Rates, Setting, Study};

const MOST_FOCI_OF_STUDY: usize = 5000;
/// The studies whose rates a draw keeps for new ones.
pub const LENDERS: usize = 32;
/// Of each group, in this order. The last two vary only if they are learnt.
pub const SCALARS: [&str; 8] = [
    "population centres",
    "background share",
    "activation centres of a study",
    "share of multiple foci",
    "spread of studies (mm)",
    "log density of the foci",
    "cluster size",
    "background size",
];

pub struct Group {
    pub model: Model,
    pub studies: Vec<Study>,
}

pub struct Groups {
    pub window: Arc<Window>,
    masses: Arc<Masses>,
    pub groups: Vec<Group>,
    has_checks: bool,
}

/// Moves each coordinate that occurs twice by up to half a millimetre, the size of its rounding. Exact ties would let a
/// covariance shrink to nothing.
fn untied(patterns: &[&Pattern]) -> Vec<Vec<Point>> {
    let (mut counts, random) = (HashMap::new(), &mut job::quick_stream(0, 0));
    let keys = |point: &Point| [0, 1, 2].map(|axis| (axis, (point[axis] + 0.0).to_bits()));
    patterns.iter().flat_map(|own| &own.points).flat_map(keys).for_each(|key| *counts.entry(key).or_insert(0) += 1);
    let mut moved =
        |point: &Point| keys(point).map(|key| point[key.0] + f64::from(counts[&key] > 1) * (uniform(random) - 0.5));
    patterns.iter().map(|own| own.points.iter().map(&mut moved).collect()).collect()
}

impl Groups {
    pub fn new(
        (window, masses): (&Arc<Window>, &Arc<Masses>),
        patterns: &[Pattern],
        groups: usize,
        priors: &Priors,
        has_checks: bool,
    ) -> Result<Self> {
        if let Some(foci) = patterns.iter().map(|own| own.points.len()).find(|&own| own > MOST_FOCI_OF_STUDY) {
            refuse!(
                LimitExceeded,
                ["foci"],
                "An experiment has {foci} foci, and the limit is {MOST_FOCI_OF_STUDY}. Check `study`."
            );
        }
        let group = |group: usize| {
            let own = Vec::from_iter(patterns.iter().filter(|own| own.group == group));
            if own.is_empty() {
                refuse!(InvalidData, ["foci"], "A group has no experiments.");
            }
            let model = priors.model(window, own.len(), own.iter().map(|own| own.points.len()).sum())?;
            Ok(Group { studies: untied(&own).into_iter().map(|foci| Study::new(foci, &model)).collect(), model })
        };
        let groups = (0..groups).map(group).collect::<Result<_>>()?;
        Ok(Self { window: window.clone(), masses: masses.clone(), groups, has_checks })
    }

    pub fn setting<'a>(&'a self, group: &'a Group) -> Setting<'a> {
        Setting { model: &group.model, window: &self.window, masses: &self.masses }
    }

    /// A record for each draw and group, the groups of a draw together.
    pub fn stored<'a>(&self, bodies: impl Iterator<Item = &'a [f32]>) -> StoredFit {
        let settings = self.groups[0].model.peak_spread.scale.0.to_vec();
        StoredFit::new(crate::METHOD, self.groups.len(), settings, bodies.flat_map(Draw::each).map(|own| own.stored))
    }
}

/// Evenly spaced studies from a random one.
fn lenders(model: &Model, latents: &[Latent], random: &mut Random) -> Vec<Rates> {
    let (count, first) = (latents.len().min(LENDERS), index(latents.len(), random));
    let lent = |Latent { centres, rates, .. }: &Latent| {
        // With no centre, η is a draw from its prior, and a vague one now and then gives a thousand peaks.
        if centres.is_empty() && model.peaks.shape < 1.0 { Rates { peaks: 0.0, ..*rates } } else { *rates }
    };
    (0..count).map(|i| lent(&latents[(first + i * latents.len() / count) % latents.len()])).collect()
}

impl Sampler for Groups {
    type State = Vec<State>;

    fn start(&self, chain: usize, random: &mut Random, _: &Watch) -> Result<Vec<State>> {
        Ok(self.groups.iter().map(|own| State::start(self.setting(own), &own.studies, chain > 0, random)).collect())
    }

    fn sweep(&self, states: &mut Vec<State>, _: Sweep, random: &mut Random) {
        for (group, state) in self.groups.iter().zip(states) {
            state.sweep(self.setting(group), &group.studies, random);
        }
    }

    fn record(&self, states: &mut Vec<State>, random: &mut Random, into: &mut Record) {
        for (Group { model, studies }, state) in self.groups.iter().zip(states) {
            let State { population, latents, .. } = &*state;
            let (intensity, total, centres) =
                (population.intensity(model.volume), population.total(), population.centres.len() as f64);
            let foci = studies.iter().map(|own| own.foci.len()).sum::<usize>().max(1) as f64;
            let ln_volumes: f64 = population.centres.iter().map(|own| log(own.normal.root.determinant())).sum();
            into.scalars.extend([
                centres,
                state.background_share,
                total / studies.len() as f64,
                latents.iter().map(|own| own.owners.len() - own.singles()).sum::<usize>() as f64 / foci,
                if centres > 0.0 { exp(ln_volumes / (3.0 * centres)) } else { 0.0 },
                studies.iter().flat_map(|own| &own.foci).map(|&own| log(intensity.at(own) / total)).sum(),
                population.size,
                population.background,
            ]);
            let checked = studies.iter().zip(latents).filter(|_| self.has_checks);
            let signs = checked
                .map(|(own, latent)| check::signs(&own.foci, latent, (population, &intensity), &self.window, random));
            let checks = Vec::from_iter(signs);
            Draw::write(population, &lenders(model, latents, random), &checks, &mut into.body);
        }
    }

    /// The rates are left out, since a sweep draws them before it reads them.
    fn save(&self, states: Vec<State>) -> Vec<f64> {
        let mut saved = Vec::new();
        let counted = |centres: &[Centre]| {
            Vec::from_iter([centres.len() as f64].into_iter().chain(centres.iter().flat_map(Centre::numbers)))
        };
        for State { population, spread, latents, .. } in states {
            saved.extend(counted(&population.centres));
            saved.extend([population.size, population.background].into_iter().chain(spread.scale.0));
            for Latent { centres, owners, .. } in latents {
                saved.extend(counted(&centres).into_iter().chain(owners.into_iter().map(|own| own as f64)));
            }
        }
        saved
    }

    fn restore(&self, saved: &[f64]) -> Vec<State> {
        fn centres(next: &mut impl FnMut() -> f64) -> Vec<Centre> {
            (0..next() as usize).map(|_| Centre::from_numbers(std::array::from_fn(|_| next()))).collect()
        }
        let mut numbers = saved.iter().copied();
        let next = &mut || numbers.next().unwrap_or_default();
        let state = |group: &Group| {
            let population = Population { centres: centres(next), size: next(), background: next() };
            let spread = InverseWishart::new(Symmetric(std::array::from_fn(|_| next())), FREEDOM);
            let latent = |study: &Study| Latent {
                centres: centres(next),
                owners: study.foci.iter().map(|_| next() as usize).collect(),
                rates: Rates::default(),
            };
            State::new(population, spread, group.studies.iter().map(latent).collect())
        };
        self.groups.iter().map(state).collect()
    }
}
