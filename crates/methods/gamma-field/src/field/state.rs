//! Where a field's chain is.

use libm::{exp, log};
use mcmc::Random;
use mcmc::draw::uniform;
use point_process::Point;

use super::exposure::Exposure;
use super::{Field, Parameters};
use crate::ladder::Profile;
use crate::priors::RATE_RANGE;

#[derive(Clone, Copy)]
pub struct Atom {
    /// θ
    pub centre: Point,
    pub profile: Profile,
    /// ν, or 0 if the field is not linked.
    pub jump: f64,
    /// Its foci. An atom with none is a free slot.
    pub size: u32,
}

pub struct State {
    pub parameters: Parameters,
    /// Of the random walks on β, on τ, and on their joint scale.
    pub(super) steps: [f64; 3],
    pub(super) atoms: Vec<Atom>,
    /// b: a row per atom, and a column per group.
    pub(super) counts: Vec<u32>,
    /// Each focus's atom.
    pub(super) owners: Vec<u32>,
}

impl State {
    pub fn occupied(&self) -> usize {
        self.atoms.len()
    }

    #[inline]
    pub(super) fn count(&self, atom: usize, group: usize) -> u32 {
        self.counts[atom * self.parameters.sds.len() + group]
    }

    pub(super) fn each_atom(&self) -> impl Iterator<Item = (&Atom, &[u32])> {
        self.atoms.iter().zip(self.counts.chunks_exact(self.parameters.sds.len()))
    }

    pub(super) fn add_atom(&mut self, atom: Atom) -> usize {
        self.atoms.push(atom);
        self.counts.resize(self.atoms.len() * self.parameters.sds.len(), 0);
        self.atoms.len() - 1
    }

    #[inline]
    pub(super) fn leave(&mut self, focus: usize, group: usize) {
        let atom = self.owners[focus] as usize;
        self.atoms[atom].size -= 1;
        self.counts[atom * self.parameters.sds.len() + group] -= 1;
    }

    #[inline]
    pub(super) fn join(&mut self, focus: usize, group: usize, atom: usize) {
        self.owners[focus] = atom as u32;
        self.atoms[atom].size += 1;
        self.counts[atom * self.parameters.sds.len() + group] += 1;
    }

    pub(super) fn drop_empty_atoms(&mut self) {
        let (groups, mut places, mut kept) = (self.parameters.sds.len(), Vec::with_capacity(self.atoms.len()), 0);
        for atom in 0..self.atoms.len() {
            places.push(kept as u32);
            if self.atoms[atom].size > 0 {
                self.atoms[kept] = self.atoms[atom];
                self.counts.copy_within(atom * groups..(atom + 1) * groups, kept * groups);
                kept += 1;
            }
        }
        self.atoms.truncate(kept);
        self.counts.truncate(kept * groups);
        self.owners.iter_mut().for_each(|own| *own = places[*own as usize]);
    }

    pub fn save(&self, into: &mut Vec<f64>) {
        let Parameters { mass, base_rate, group_rate, ref sds } = self.parameters;
        into.extend([mass, base_rate, group_rate, self.atoms.len() as f64].iter().chain(&self.steps).chain(sds));
        into.extend(self.atoms.iter().flat_map(|&Atom { centre: [x, y, z], jump, .. }| [x, y, z, jump]));
        into.extend(self.owners.iter().map(|&own| f64::from(own)));
    }
}

impl Field {
    pub(super) fn atom(&self, centre: Point, jump: f64) -> Atom {
        Atom { centre, profile: self.model.ladder.profile(centre), jump, size: 0 }
    }

    pub(super) fn state(&self, parameters: Parameters, atoms: Vec<Atom>, owners: Vec<u32>) -> State {
        let mut state =
            State { parameters, steps: [0.3; 3], counts: vec![0; atoms.len() * self.groups()], atoms, owners };
        for (index, focus) in self.foci.iter().enumerate() {
            state.join(index, focus.group, state.owners[index] as usize);
        }
        state
    }

    /// Each focus has an atom of its own. The parameters are random, and expect about the number of foci that there are.
    pub fn start(&self, random: &mut Random) -> State {
        let (laws, frame, foci) = (self.model.laws, &self.model.frame, self.foci.len().max(1) as f64);
        let mut between = |low: f64, high: f64| exp(log(low) + uniform(random) * log(high / low));
        let (studies, bounded) = (self.studies.iter().sum::<f64>(), |own: f64| own.clamp(RATE_RANGE[0], RATE_RANGE[1]));
        let sd = laws.sds[0] * libm::pow(laws.sds[1] / laws.sds[0], between(0.25, 0.6));
        let mass = laws.mass.fixed().unwrap_or(between(0.03, 0.3) * foci);
        let group_rate = laws.group_rate.fixed().unwrap_or(bounded(between(0.3, 3.0) * studies / self.groups() as f64));
        let base_rate = laws.base_rate.fixed().unwrap_or(bounded(mass * studies / (foci * group_rate)));
        let parameters = Parameters { mass, base_rate, group_rate, sds: vec![sd; self.groups()] };
        let exposure = Exposure::new(self, &parameters);
        let atoms = self.foci.iter().map(|focus| {
            let mut tries = std::iter::once(focus.point).chain((0..100).map(|_| frame.near(focus.point, sd, random)));
            let inside = tries.find(|&own| frame.locate(own).is_some());
            let atom = self.atom(inside.unwrap_or_else(|| frame.uniform(random)), 0.0);
            Atom { jump: f64::from(laws.is_linked) / exposure.jump_rate(&atom.profile), ..atom }
        });
        self.state(parameters, atoms.collect(), (0..self.foci.len() as u32).collect())
    }

    /// Takes what `State::save` wrote from the front of `saved`.
    pub fn restore(&self, saved: &mut &[f64]) -> State {
        let mut take = |count: usize| saved.split_off(..count).unwrap_or_default();
        let (head, sds) = (take(7), take(self.groups()).to_vec());
        let atoms = take(4 * head[3] as usize).as_chunks().0.iter().map(|&[x, y, z, jump]| self.atom([x, y, z], jump));
        let parameters = Parameters { mass: head[0], base_rate: head[1], group_rate: head[2], sds };
        let state =
            self.state(parameters, atoms.collect(), take(self.foci.len()).iter().map(|&own| own as u32).collect());
        State { steps: [head[4], head[5], head[6]], ..state }
    }
}
