//! A field's draws: the occupied atoms with their groups' masses, and the other atoms when a map needs them.

use mcmc::Random;
use mcmc::draw::gamma;
use point_process::Point;

use super::exposure::Exposure;
use super::state::Atom;
use super::{Field, Parameters, State};
use crate::intensity::Intensity;
use crate::levy::Jumps;

/// Unoccupied atoms are drawn down to this jump, in units of its posterior scale, which leaves 2% of their mass.
const LEAST_JUMP: f64 = 0.02;
const MOST_UNOCCUPIED: usize = 20_000;

pub struct Draw<'a> {
    field: &'a Field,
    pub parameters: Parameters,
    exposure: Exposure<'a>,
    /// For each atom x, y, z and ν, and μ for each group.
    atoms: &'a [f32],
}

/// The larger of the atoms that hold no focus.
pub struct Unoccupied {
    /// If the field is not linked, the jumps have rate 1.
    pub(super) atoms: Vec<Atom>,
    /// The share of the expected mass that they leave out.
    pub lost: f64,
}

impl Field {
    pub fn record(&self, state: &State, random: &mut Random, into: &mut Vec<f32>) {
        let (Parameters { mass, base_rate, group_rate, sds }, exposure) =
            (&state.parameters, Exposure::new(self, &state.parameters));
        into.extend(
            [state.atoms.len() as f64, *mass, *base_rate, *group_rate].iter().chain(sds).map(|&own| own as f32),
        );
        for (atom, counts) in state.each_atom() {
            let masses = counts.iter().enumerate().map(|(group, &count)| {
                gamma(atom.jump + f64::from(count), group_rate * exposure.shrinkage(&atom.profile, group), random)
            });
            into.extend(atom.centre.into_iter().chain([atom.jump]).chain(masses).map(|own| own as f32));
        }
    }

    /// Takes what `record` wrote from the front of `body`.
    pub fn draw<'a>(&'a self, body: &mut &'a [f32]) -> Draw<'a> {
        let mut take = |count: usize| body.split_off(..count).unwrap_or_default();
        let head = Vec::from_iter(take(4 + self.groups()).iter().map(|&own| f64::from(own)));
        let parameters = Parameters { mass: head[1], base_rate: head[2], group_rate: head[3], sds: head[4..].to_vec() };
        let (exposure, atoms) = (Exposure::new(self, &parameters), take(head[0] as usize * (4 + self.groups())));
        Draw { field: self, parameters, exposure, atoms }
    }
}

impl Draw<'_> {
    /// Each one's centre and jump, and its groups' masses.
    pub fn occupied(&self) -> impl Iterator<Item = (Point, f64, &[f32])> {
        let each = self.atoms.chunks_exact(4 + self.field.groups());
        each.map(|own| ([own[0], own[1], own[2]].map(f64::from), f64::from(own[3]), &own[4..]))
    }

    /// A study's expected foci from the occupied atoms.
    pub fn occupied_foci(&self, group: usize) -> f64 {
        let inside = |centre| self.exposure.inside(&self.field.model.ladder.profile(centre), group);
        self.occupied().map(|(centre, _, masses)| f64::from(masses[group]) * inside(centre)).sum()
    }

    /// Those from all other atoms, on average.
    pub fn unoccupied_foci(&self, group: usize) -> f64 {
        let own = &self.exposure;
        let mean = own.mean_over_window(|at| own.inside(at, group) / (own.jump_rate(at) * own.shrinkage(at, group)));
        self.parameters.mass * mean / self.parameters.group_rate
    }

    /// A jump times its posterior rate has the same law at every place, that of a gamma field of rate 1.
    pub(super) fn unoccupied_above(&self, least: f64, random: &mut Random) -> Unoccupied {
        let Jumps { sizes, lost } = Jumps::new(self.parameters.mass, least, MOST_UNOCCUPIED, random);
        let atoms = sizes.into_iter().map(|size| {
            let atom = self.field.atom(self.field.model.frame.uniform(random), 0.0);
            Atom { jump: size / self.exposure.jump_rate(&atom.profile), ..atom }
        });
        Unoccupied { atoms: atoms.collect(), lost }
    }

    pub fn unoccupied(&self, random: &mut Random) -> Unoccupied {
        self.unoccupied_above(LEAST_JUMP, random)
    }

    /// A group's intensity, with the occupied atoms first. What `others` leave out is spread evenly.
    pub fn intensity(&self, group: usize, others: &Unoccupied, random: &mut Random) -> Intensity {
        let mut atoms = Vec::from_iter(self.occupied().map(|(centre, _, masses)| (centre, f64::from(masses[group]))));
        atoms.extend(others.atoms.iter().map(|atom| {
            let rate = self.parameters.group_rate * self.exposure.shrinkage(&atom.profile, group);
            (atom.centre, if self.exposure.is_linked { gamma(atom.jump, rate, random) } else { atom.jump / rate })
        }));
        Intensity { sd: self.parameters.sds[group], atoms, background: others.lost * self.unoccupied_foci(group) }
    }

    /// The terms of the population's intensity: the shared field over τ, under each group's kernel in turn.
    pub fn population(&self, others: &Unoccupied) -> impl Iterator<Item = Intensity> {
        let (own, scale) = (&self.exposure, 1.0 / (self.parameters.group_rate * self.field.groups() as f64));
        let jumps = self.occupied().map(|(centre, jump, _)| (centre, jump));
        let jumps = jumps.chain(others.atoms.iter().map(|atom| (atom.centre, atom.jump)));
        let (atoms, lost) = (Vec::from_iter(jumps.map(|(centre, jump)| (centre, scale * jump))), others.lost);
        self.parameters.sds.iter().enumerate().map(move |(group, &sd)| {
            let mean = own.mean_over_window(|at| own.inside(at, group) / own.jump_rate(at));
            Intensity { sd, atoms: atoms.clone(), background: lost * self.parameters.mass * scale * mean }
        })
    }
}
