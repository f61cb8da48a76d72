//! Given the foci's atoms, updates the centres, the jumps and the parameters.
//!
//! Γ(ν + b) / Γ(ν) is a polynomial in ν. Given a power l drawn from it, the restaurant franchise's number of tables, ν
//! integrates out to (β + φ)^−l. a integrates out too, so both are drawn last.

use libm::{exp, log};
use mcmc::draw::{accepts, gamma, normal, slice, uniform};
use mcmc::{Random, Sweep};
use numeric::dot;

use super::exposure::{Exposure, ln_rising};
use super::split_merge::Pull;
use super::{Field, Parameters, State};
use crate::frame::squared_distance;
use crate::ladder::Profile;
use crate::priors::Law;

/// Near the window's edge the centre of an atom with so many foci lies off their mean, and needs a random walk too.
const LARGE_ATOM: u32 = 6;

/// What an atom's place adds to the log density, beside its kernels.
#[inline]
fn ln_edge(profile: &Profile, counts: &[u32], tables: f64, exposure: &Exposure) -> f64 {
    let shared = if exposure.is_linked { tables * log(exposure.jump_rate(profile)) } else { 0.0 };
    -shared - exposure.ln_shrinkage_of(profile, counts)
}

/// The Metropolis decision of a random walk, whose step is tuned in the warm-up.
fn walks(ln_ratio: f64, step: &mut f64, sweep: Sweep, random: &mut Random) -> bool {
    let is_accepted = accepts(ln_ratio, random);
    if sweep.is_warmup() {
        *step = (*step * exp((f64::from(is_accepted) - 0.44) / (1.0 + sweep.index as f64).sqrt())).clamp(1e-4, 5.0);
    }
    is_accepted
}

impl Field {
    pub(super) fn update_parameters(&self, state: &mut State, sweep: Sweep, random: &mut Random) {
        // The atoms mix more slowly than τ does, so it gets only one of its two moves.
        let can_rescale = self.model.laws.base_rate.fixed().or(self.model.laws.group_rate.fixed()).is_none();
        let rescales = can_rescale && uniform(random) < 0.5;
        if rescales {
            self.rescale(state, sweep, random);
        }
        let tables = self.tables(state, random);
        let edges = self.move_centres(state, &tables, random);
        let mut density = edges + self.ln_remainder(state, &state.parameters);
        self.update_kernels(state, &tables, &mut density, random);
        for rate in 0..2 - usize::from(rescales) {
            self.update_rate(rate, state, &tables, &mut density, sweep, random);
        }

        let exposure = Exposure::new(self, &state.parameters);
        if let Law::Gamma { shape, rate } = self.model.laws.mass {
            state.parameters.mass = gamma(shape + state.atoms.len() as f64, rate + exposure.occupancy(), random);
        }
        for (atom, &tables) in state.atoms.iter_mut().zip(&tables) {
            atom.jump = if exposure.is_linked { gamma(tables, exposure.jump_rate(&atom.profile), random) } else { 0.0 };
        }
    }

    /// The terms of the log density that belong to no atom.
    fn ln_remainder(&self, state: &State, parameters: &Parameters) -> f64 {
        let (laws, occupancy) = (self.model.laws, Exposure::new(self, parameters).occupancy());
        let unoccupied = match laws.mass {
            Law::Fixed(mass) => -mass * occupancy,
            Law::Gamma { shape, rate } => -(shape + state.atoms.len() as f64) * log(rate + occupancy),
        };
        let priors =
            laws.base_rate.ln_density(parameters.base_rate) + laws.group_rate.ln_density(parameters.group_rate);
        unoccupied + priors - self.foci.len() as f64 * log(parameters.group_rate)
    }

    /// Given the tables, and without the kernels and their prior.
    fn ln_density(&self, state: &State, parameters: &Parameters, tables: &[f64]) -> f64 {
        let exposure = Exposure::new(self, parameters);
        let edges =
            state.each_atom().zip(tables).map(|((atom, counts), &own)| ln_edge(&atom.profile, counts, own, &exposure));
        edges.sum::<f64>() + self.ln_remainder(state, parameters)
    }

    /// Multiplies τ, 1/β and every jump by one factor, which changes only how alike the groups are.
    fn rescale(&self, state: &mut State, sweep: Sweep, random: &mut Random) {
        let factor = exp(state.steps[2] * normal(random));
        let density = |parameters: &Parameters, factor: f64| {
            let exposure = Exposure::new(self, parameters);
            let atoms = state.each_atom().map(|(atom, counts)| {
                let (jump, profile) = (factor * atom.jump, &atom.profile);
                ln_rising(jump, counts) - jump * exposure.jump_rate(profile) - exposure.ln_shrinkage_of(profile, counts)
            });
            atoms.sum::<f64>() + self.ln_remainder(state, parameters)
        };
        let mut proposal = state.parameters.clone();
        proposal.base_rate /= factor;
        proposal.group_rate *= factor;
        let ln_ratio = density(&proposal, factor) - density(&state.parameters, 1.0);
        if walks(ln_ratio, &mut state.steps[2], sweep, random) {
            state.parameters = proposal;
            state.atoms.iter_mut().for_each(|atom| atom.jump *= factor);
        }
    }

    /// l, for each atom.
    fn tables(&self, state: &State, random: &mut Random) -> Vec<f64> {
        if !self.model.laws.is_linked {
            return vec![0.0; state.atoms.len()];
        }
        let each = state.each_atom().map(|(atom, counts)| {
            let opens = |&before: &u32| before == 0 || uniform(random) * (atom.jump + f64::from(before)) < atom.jump;
            counts.iter().flat_map(|&count| 0..count).filter(opens).count() as f64
        });
        each.collect()
    }

    /// Gives the sum of the atoms' `ln_edge`.
    fn move_centres(&self, state: &mut State, tables: &[f64], random: &mut Random) -> f64 {
        let (frame, exposure) = (&self.model.frame, Exposure::new(self, &state.parameters));
        let (mut pulls, mut edges) = (vec![Pull::default(); state.atoms.len()], 0.0);
        for (focus, &owner) in self.foci.iter().zip(&state.owners) {
            pulls[owner as usize].add(focus.point, state.parameters.sds[focus.group].powi(-2));
        }
        for (index, (atom, counts)) in state.atoms.iter_mut().zip(state.counts.chunks_exact(self.groups())).enumerate()
        {
            let (mean, precision) = (pulls[index].mean(), pulls[index].precision);
            let (sd, mut edge) = (precision.sqrt().recip(), ln_edge(&atom.profile, counts, tables[index], &exposure));
            for is_walk in [false, true].into_iter().take(1 + usize::from(atom.size >= LARGE_ATOM)) {
                let centre = frame.near(if is_walk { atom.centre } else { mean }, sd, random);
                if frame.locate(centre).is_none() {
                    continue;
                }
                let profile = self.model.ladder.profile(centre);
                let proposed = ln_edge(&profile, counts, tables[index], &exposure);
                let kernels = precision * (squared_distance(atom.centre, mean) - squared_distance(centre, mean)) / 2.0;
                if accepts(proposed - edge + if is_walk { kernels } else { 0.0 }, random) {
                    (atom.centre, atom.profile, edge) = (centre, profile, proposed);
                }
            }
            edges += edge;
        }
        edges
    }

    /// The slope of `ln_density` in each ln σ.
    fn slopes(&self, state: &State, at: &Parameters, tables: &[f64]) -> Vec<f64> {
        let (exposure, ladder) = (Exposure::new(self, at), &self.model.ladder);
        let (rungs, mut slopes) = (Vec::from_iter(at.sds.iter().map(|&sd| ladder.slope(sd))), vec![0.0; self.groups()]);
        let mass = match self.model.laws.mass {
            Law::Fixed(mass) => mass,
            Law::Gamma { shape, rate } => (shape + state.atoms.len() as f64) / (rate + exposure.occupancy()),
        };
        let none = vec![0; self.groups()];
        let atoms = state.each_atom().zip(tables).map(|((atom, counts), &own)| (&atom.profile, counts, own));
        let strata = ladder.strata.iter().map(|(share, profile)| (profile, &none[..], mass * share));
        for (profile, counts, weight) in atoms.chain(strata) {
            let shared = weight / exposure.jump_rate(profile);
            for (group, slope) in slopes.iter_mut().enumerate() {
                *slope -=
                    (f64::from(counts[group]) + shared) * rungs[group].of(profile) / exposure.shrinkage(profile, group);
            }
        }
        slopes.iter().zip(&self.studies).map(|(slope, studies)| slope * studies / at.group_rate).collect()
    }

    /// Moves each ln σ under its kernels, its prior and a linear stand-in for the rest, and corrects for that at the end.
    /// The stand-in is taken where the kernels alone put σ, so it does not depend on the present value.
    fn update_kernels(&self, state: &mut State, tables: &[f64], density: &mut f64, random: &mut Random) {
        let [least, most] = self.model.laws.sds;
        if least == most {
            return;
        }
        let mut spreads = vec![(0.0, 0.0); self.groups()];
        for (focus, &owner) in self.foci.iter().zip(&state.owners) {
            spreads[focus.group].0 += squared_distance(focus.point, state.atoms[owner as usize].centre);
            spreads[focus.group].1 += self.model.frame.dimensions as f64;
        }
        // A uniform precision has the density σ⁻² in ln σ.
        let sds = spreads.iter().map(|(squares, terms)| (squares / (terms + 2.0)).sqrt().clamp(least, most)).collect();
        let mut proposal = Parameters { sds, ..state.parameters };
        let (slopes, range) = (self.slopes(state, &proposal, tables), log(least) - 1e-12..=log(most) + 1e-12);
        let mut changes = Vec::new();
        for (group, &(squares, terms)) in spreads.iter().enumerate() {
            let stand_in = |x: f64| match range.contains(&x) {
                true => (slopes[group] - terms - 2.0) * x - squares * exp(-2.0 * x) / 2.0,
                false => f64::NEG_INFINITY,
            };
            let from = log(state.parameters.sds[group]);
            let to = slice(stand_in, from, 3.0 / (terms + 2.0).sqrt(), random);
            proposal.sds[group] = exp(to).clamp(least, most);
            changes.push(to - from);
        }
        let proposed = self.ln_density(state, &proposal, tables);
        if accepts(proposed - *density - dot(&slopes, &changes), random) {
            (state.parameters, *density) = (proposal, proposed);
        }
    }

    /// β if `which` is 0, and else τ.
    fn update_rate(
        &self,
        which: usize,
        state: &mut State,
        tables: &[f64],
        density: &mut f64,
        sweep: Sweep,
        random: &mut Random,
    ) {
        if [self.model.laws.base_rate, self.model.laws.group_rate][which].fixed().is_none() {
            let mut proposal = state.parameters.clone();
            *[&mut proposal.base_rate, &mut proposal.group_rate][which] *= exp(state.steps[which] * normal(random));
            let proposed = self.ln_density(state, &proposal, tables);
            if walks(proposed - *density, &mut state.steps[which], sweep, random) {
                (state.parameters, *density) = (proposal, proposed);
            }
        }
    }
}
