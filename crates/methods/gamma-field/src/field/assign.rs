//! Gives each focus an atom, old or new, by Neal's (2000) algorithm 8 with one auxiliary atom near the focus.

use libm::log;
use mcmc::Random;
use mcmc::draw::uniform;

use super::blocks::Block;
use super::exposure::Exposure;
use super::state::Atom;
use super::{Field, Focus, State};
use crate::kernels::{Kernels, Terms};

/// In standard deviations. Beyond it a kernel is below 3 × 10⁻⁷ of its peak.
const REACH: f64 = 5.5;

/// The atoms within reach of a block.
#[derive(Default)]
struct Candidates {
    kernels: Kernels,
    atoms: Vec<u32>,
    /// Where each atom was last among the candidates.
    slots: Vec<u32>,
    group: usize,
}

impl Candidates {
    fn gather(&mut self, block: &Block, state: &State, exposure: &Exposure) {
        let (sd, mut count) = (state.parameters.sds[block.group], 0);
        self.atoms.resize(state.atoms.len(), 0);
        for (index, atom) in (0..).zip(&state.atoms) {
            self.atoms[count] = index;
            count += usize::from((block.squared_distance(atom.centre) < (REACH * sd).powi(2)) & (atom.size > 0));
        }
        self.atoms.truncate(count);
        self.slots.resize(state.atoms.len(), 0);
        self.kernels.reset(sd);
        self.group = block.group;
        for slot in 0..count {
            let atom = self.atoms[slot] as usize;
            self.slots[atom] = slot as u32;
            self.kernels.push(state.atoms[atom].centre, self.weight(atom, state, exposure));
        }
    }

    /// (ν + b) / r
    #[inline(always)]
    fn weight(&self, atom: usize, state: &State, exposure: &Exposure) -> f64 {
        let own = &state.atoms[atom];
        let shape = if own.size > 0 { own.jump + f64::from(state.count(atom, self.group)) } else { 0.0 };
        shape / exposure.shrinkage(&own.profile, self.group)
    }

    #[inline]
    fn slot_of(&self, atom: usize) -> Option<usize> {
        let slot = *self.slots.get(atom)? as usize;
        (self.atoms.get(slot) == Some(&(atom as u32))).then_some(slot)
    }

    #[inline]
    fn reweigh(&mut self, atom: usize, state: &State, exposure: &Exposure) {
        if let Some(slot) = self.slot_of(atom) {
            self.kernels.weigh(slot, self.weight(atom, state, exposure));
        }
    }

    fn admit(&mut self, atom: usize, state: &State) {
        if self.slot_of(atom).is_none() {
            self.slots.resize(state.atoms.len(), 0);
            self.slots[atom] = self.atoms.len() as u32;
            self.atoms.push(atom as u32);
            self.kernels.push(state.atoms[atom].centre, 0.0);
        }
    }
}

impl Field {
    /// The auxiliary atom and its jump's rate, if the focus takes it. It does if its weight 1 / r (β + φ) exceeds `needed`.
    #[inline]
    fn fresh_atom(
        &self,
        focus: usize,
        needed: f64,
        state: &State,
        exposure: &Exposure,
        random: &mut Random,
    ) -> Option<(Atom, f64)> {
        let (Focus { point, group }, old) = (self.foci[focus], &state.atoms[state.owners[focus] as usize]);
        // The weight is at most 1/β, so most foci need not look.
        if needed * state.parameters.base_rate > 1.0 {
            return None;
        }
        let atom = if old.size == 0 {
            *old
        } else {
            self.atom(self.model.frame.near(point, state.parameters.sds[group], random), 0.0)
        };
        let rate = exposure.jump_rate(&atom.profile);
        let is_taken = needed * rate * exposure.shrinkage(&atom.profile, group) < 1.0;
        (is_taken && self.model.frame.locate(atom.centre).is_some()).then_some((atom, rate))
    }

    pub(super) fn assign(&self, state: &mut State, random: &mut Random) {
        let (frame, exposure) = (&self.model.frame, Exposure::new(self, &state.parameters));
        let (mut candidates, mut terms) = (Candidates::default(), Terms::default());
        for block in &self.blocks {
            candidates.gather(block, state, &exposure);
            let novelty =
                state.parameters.mass / (frame.volume() * frame.kernel_peak(state.parameters.sds[block.group]));
            for focus in block.foci.clone() {
                let old = state.owners[focus] as usize;
                state.leave(focus, block.group);
                candidates.reweigh(old, state, &exposure);
                let (sum, share) = (candidates.kernels.sum_at(self.foci[focus].point, &mut terms), uniform(random));
                let new =
                    match self.fresh_atom(focus, sum * share / ((1.0 - share) * novelty), state, &exposure, random) {
                        Some((atom, rate)) => {
                            let new = if state.atoms[old].size == 0 { old } else { state.add_atom(atom) };
                            state.atoms[new].jump = if exposure.is_linked { -log(uniform(random)) / rate } else { 0.0 };
                            candidates.admit(new, state);
                            new
                        }
                        None if sum > 0.0 => candidates.atoms[terms.choose(sum, random)] as usize,
                        None => old,
                    };
                state.join(focus, block.group, new);
                candidates.reweigh(new, state, &exposure);
            }
        }
    }
}
