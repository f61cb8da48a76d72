//! Splits an atom or merges two, with Dahl's (2003) sequential allocation. The jumps of the parts add up to the whole's.

use std::f64::consts::TAU;

use libm::{exp, lgamma, log};
use mcmc::Random;
use mcmc::draw::{accepts, gamma, index, uniform};
use point_process::Point;

use super::exposure::{Exposure, ln_rising};
use super::state::Atom;
use super::{Field, Focus, State};
use crate::frame::squared_distance;

const FOCI_PER_PROPOSAL: usize = 64;
const MOST_PROPOSALS: usize = 64;
/// The two foci that start a proposal are at most so far apart in the tour.
const NEARBY: usize = 24;

/// The normal law of a centre, given some foci.
#[derive(Clone, Copy, Default)]
pub struct Pull {
    pub precision: f64,
    sum: Point,
}

impl Pull {
    #[inline]
    pub fn add(&mut self, point: Point, precision: f64) {
        self.precision += precision;
        (0..3).for_each(|axis| self.sum[axis] += precision * point[axis]);
    }

    #[inline]
    pub fn mean(&self) -> Point {
        self.sum.map(|own| own / self.precision)
    }
}

#[derive(Clone)]
struct Part {
    pull: Pull,
    counts: Vec<u32>,
    size: f64,
}

impl Part {
    fn add(&mut self, Focus { point, group }: Focus, sds: &[f64]) {
        self.pull.add(point, sds[group].powi(-2));
        self.counts[group] += 1;
        self.size += 1.0;
    }
}

impl Field {
    /// The atom's log density over that of the proposal for its centre, without the terms that every partition has.
    fn score(&self, atom: &Atom, part: &Part, mass: f64, exposure: &Exposure) -> f64 {
        let (frame, Pull { precision, sum }) = (&self.model.frame, part.pull);
        let kernels =
            (squared_distance(sum, [0.0; 3]) / precision - frame.dimensions as f64 * log(precision / TAU)) / 2.0;
        let sizes = if exposure.is_linked {
            ln_rising(atom.jump, &part.counts) - log(atom.jump) - exposure.jump_rate(&atom.profile) * atom.jump
        } else {
            lgamma(part.size)
        };
        log(mass / frame.volume()) + kernels + sizes - exposure.ln_shrinkage_of(&atom.profile, &part.counts)
    }

    fn proposed(&self, part: &Part, jump: f64, random: &mut Random) -> Option<Atom> {
        let centre = self.model.frame.near(part.pull.mean(), part.pull.precision.sqrt().recip(), random);
        self.model.frame.locate(centre).map(|_| self.atom(centre, jump))
    }

    /// The probability that a focus goes to the first part.
    fn leaning(&self, parts: &[Part; 2], focus: Focus, sds: &[f64]) -> f64 {
        let variances = parts.each_ref().map(|own| sds[focus.group].powi(2) + 1.0 / own.pull.precision);
        let [first, second] = [0, 1].map(|i| squared_distance(focus.point, parts[i].pull.mean()) / variances[i]);
        let heights = (variances[0] / variances[1]).sqrt().powi(self.model.frame.dimensions as i32);
        1.0 / (1.0 + parts[1].size / parts[0].size * heights * exp(((first - second) / 2.0).clamp(-25.0, 25.0)))
    }

    fn split_or_merge(
        &self,
        anchors: [usize; 2],
        state: &mut State,
        exposure: &Exposure,
        random: &mut Random,
    ) -> Option<()> {
        let (owners, sds) = (anchors.map(|own| state.owners[own]), &state.parameters.sds);
        let is_split = owners[0] == owners[1];
        let empty = Part { pull: Pull::default(), counts: vec![0; self.groups()], size: 0.0 };
        let (mut whole, mut parts) = (empty.clone(), [empty.clone(), empty]);
        let others = (0..self.foci.len()).filter(|own| owners.contains(&state.owners[*own]) && !anchors.contains(own));
        let (mut second, mut ln_proposal) = (Vec::new(), 0.0);
        for (turn, focus) in anchors.into_iter().chain(others).enumerate() {
            let mut side = turn;
            if turn > 1 {
                let first = self.leaning(&parts, self.foci[focus], sds);
                side = usize::from(if is_split { uniform(random) > first } else { state.owners[focus] == owners[1] });
                ln_proposal += log([first, 1.0 - first][side]);
            }
            parts[side].add(self.foci[focus], sds);
            whole.add(self.foci[focus], sds);
            second.extend((side == 1).then_some(focus));
        }

        let (old, sizes) = (owners.map(|own| state.atoms[own as usize]), [parts[0].size, parts[1].size]);
        let (merged, apart) = if is_split {
            let shares = sizes.map(|size| gamma(size, 1.0, random));
            let jumps = shares.map(|own| old[0].jump * own / (shares[0] + shares[1]));
            (old[0], [self.proposed(&parts[0], jumps[0], random)?, self.proposed(&parts[1], jumps[1], random)?])
        } else {
            (self.proposed(&whole, old[0].jump + old[1].jump, random)?, old)
        };
        if exposure.is_linked {
            // The beta law of the first part's share, and the Jacobian.
            let share = |i: usize| (sizes[i] - 1.0) * log(apart[i].jump / merged.jump) - lgamma(sizes[i]);
            ln_proposal += share(0) + share(1) + lgamma(whole.size) - log(merged.jump);
        }
        let score = |atom, part| self.score(atom, part, state.parameters.mass, exposure);
        let gain = score(&apart[0], &parts[0]) + score(&apart[1], &parts[1]) - score(&merged, &whole) - ln_proposal;
        accepts(if is_split { gain } else { -gain }, random).then_some(())?;

        let kept = owners[0] as usize;
        state.atoms[kept] = Atom { size: old[0].size, ..if is_split { apart[0] } else { merged } };
        let target = if is_split { state.add_atom(apart[1]) } else { kept };
        for focus in second {
            state.leave(focus, self.foci[focus].group);
            state.join(focus, self.foci[focus].group, target);
        }
        Some(())
    }

    pub(super) fn split_and_merge(&self, state: &mut State, random: &mut Random) {
        let (count, exposure) = (self.foci.len(), Exposure::new(self, &state.parameters));
        for _ in 0..count.saturating_sub(1).div_ceil(FOCI_PER_PROPOSAL).min(MOST_PROPOSALS) {
            let first = index(count, random);
            let second = (first + 1 + index(NEARBY.min(count - 1), random)) % count;
            self.split_or_merge([self.tour[first], self.tour[second]], state, &exposure, random);
        }
    }
}
