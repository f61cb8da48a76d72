//! The Markov chain over the states and the filter's length.

use libm::{exp, log};
use mcmc::{Random, draw};
use numeric::distribution::normalise_logs;

use super::likelihood::{Factor, Trial};
use super::prior::Prior;
use super::states::{States, switches};

/// An iteration draws this share of the scans, in turn.
const SWEEP_PARTS: usize = 10;
const BLOCK_MOVES: usize = 4;
const WHOLE_MOVES: usize = 6;
/// Most filters are no longer.
const SHORT: usize = 9;
const MOST_EDGE_MOVES: usize = 40;

pub struct Chain<'a> {
    trial: &'a Trial,
    prior: &'a Prior,
    pub random: Random,
    pub states: States,
    /// The scans that differ from the one before.
    pub switches: Vec<usize>,
    /// 0 is no activation.
    pub length: usize,
    /// Of the states and the length, up to a constant.
    pub ln_posterior: f64,
    /// Until this is set the chain stays among the active models, where its start has put it.
    pub may_rest: bool,
    /// After `iterate`, that of the chain's own states.
    pub factor: Factor,
    proposal: States,
    weights: [Vec<f64>; 2],
    next_scan: usize,
}

impl<'a> Chain<'a> {
    /// Starts from the series, averaged over `2 · reach + 1` scans and cut at its median.
    pub fn new(trial: &'a Trial, prior: &'a Prior, reach: usize, random: Random) -> Self {
        let (scans, values) = (trial.scans, &trial.residuals);
        let window = |t: usize| &values[t.saturating_sub(reach)..scans.min(t + reach + 1)];
        let smooth = Vec::from_iter((0..scans).map(|t| window(t).iter().sum::<f64>() / window(t).len() as f64));
        let mut sorted = smooth.clone();
        sorted.sort_by(f64::total_cmp);
        let mut states = States::from_fn(scans, |t| t > 0 && smooth[t] > sorted[(scans - 1) / 2]);
        if states.overlap(0) == 0 {
            states.toggle(scans / 3..2 * scans / 3);
        }
        let mut chain = Self {
            trial,
            prior,
            random,
            proposal: states.clone(),
            states,
            switches: Vec::new(),
            length: 1,
            ln_posterior: f64::NEG_INFINITY,
            may_rest: false,
            factor: Factor::new(prior.longest()),
            weights: Default::default(),
            next_scan: 0,
        };
        chain.consider(|_| true);
        chain
    }

    pub fn iterate(&mut self) {
        if self.length == 0 {
            self.proposal = self.prior.draw_states(&mut self.random);
            self.consider(|_| true);
        } else {
            self.draw_scans(self.trial.scans.div_ceil(SWEEP_PARTS));
            self.move_edges();
            (0..BLOCK_MOVES).for_each(|_| self.add_or_remove_block());
            self.invert_stretch();
        }
        let cap = if draw::index(4, &mut self.random) == 0 { 2 * SHORT } else { SHORT };
        self.move_whole(cap, WHOLE_MOVES);
        if draw::index(3, &mut self.random) == 0 {
            self.move_whole(self.prior.longest(), 1);
        }
    }

    /// Factors the proposal for filters up to `length`, and gives its prior.
    fn examine(&mut self, length: usize) -> f64 {
        self.proposal.edges(&mut self.factor.edges);
        let ln_prior = self.prior.ln_states(&self.proposal, switches(&self.factor.edges, self.trial.scans).len());
        self.factor.set(self.trial, &self.proposal, if ln_prior.is_finite() { length } else { 0 });
        ln_prior
    }

    fn adopt(&mut self) {
        self.states.copy_from(&self.proposal);
        switches(&self.factor.edges, self.trial.scans).clone_into(&mut self.switches);
    }

    /// Takes the proposal if `accepts` its gain in the log posterior, and otherwise makes it the states again.
    fn consider(&mut self, accepts: impl FnOnce(f64) -> bool) {
        let proposed = self.examine(self.length)
            + self.factor.ln_evidence(self.trial, self.length)
            + self.prior.ln_lengths[self.length];
        if accepts(proposed - self.ln_posterior) {
            self.ln_posterior = proposed;
            self.adopt();
        } else {
            self.proposal.copy_from(&self.states);
        }
    }

    /// `ln_odds` are those of proposing the way back against the way there.
    fn metropolis(&mut self, ln_odds: f64) {
        let needed = log(draw::uniform(&mut self.random)) - ln_odds;
        self.consider(|gain| gain > needed);
    }

    /// Gibbs draws of single scans.
    fn draw_scans(&mut self, count: usize) {
        for _ in 0..count {
            let (scan, chance) = (self.next_scan, draw::uniform(&mut self.random));
            self.next_scan = (scan + 1) % self.trial.scans;
            self.proposal.toggle(scan..scan + 1);
            self.consider(|gain| chance * (1.0 + exp(-gain)) < 1.0);
        }
    }

    /// Moves switches by a few scans, but never past their neighbours. Their number does not change.
    fn move_edges(&mut self) {
        for _ in 0..(2 * self.switches.len()).min(MOST_EDGE_MOVES) {
            let k = draw::index(self.switches.len(), &mut self.random);
            let step = [-3, -2, -1, -1, -1, 1, 1, 1, 2, 3][draw::index(10, &mut self.random)];
            let (from, before) = (self.switches[k], k.checked_sub(1).map_or(0, |earlier| self.switches[earlier]));
            let (to, after) =
                (from.saturating_add_signed(step), self.switches.get(k + 1).copied().unwrap_or(self.trial.scans));
            if before < to && to < after {
                self.proposal.toggle(from.min(to)..from.max(to));
                self.metropolis(0.0);
            }
        }
    }

    /// Adds two switches between two others, or removes two that follow each other: a birth, split, death or merge.
    fn add_or_remove_block(&mut self) {
        let (scans, count) = (self.trial.scans, self.switches.len());
        let widest = (scans / 3).min(20);
        let ln_places = log(((scans - 1) * widest) as f64);
        if draw::index(2, &mut self.random) == 0 {
            let start = 1 + draw::index(scans - 1, &mut self.random);
            let end = start + 1 + draw::index(widest, &mut self.random);
            if end < scans && !self.switches.iter().any(|own| (start..=end).contains(own)) {
                self.proposal.toggle(start..end);
                self.metropolis(ln_places - log((count + 1) as f64));
            }
        } else if count > 1 {
            let k = draw::index(count - 1, &mut self.random);
            if self.switches[k + 1] - self.switches[k] <= widest {
                self.proposal.toggle(self.switches[k]..self.switches[k + 1]);
                self.metropolis(log((count - 1) as f64) - ln_places);
            }
        }
    }

    /// Inverts any stretch, half of the time to the end. It frees a chain whose trend has taken the place of a block.
    fn invert_stretch(&mut self) {
        let scans = self.trial.scans;
        let [start, end] = [scans, 2 * scans].map(|places| draw::index(places, &mut self.random).min(scans));
        self.proposal.toggle(start.min(end)..start.max(end));
        self.metropolis(0.0);
    }

    /// One of the changes that the filter can nearly undo. Each is as likely as its reverse.
    fn propose_whole(&mut self) {
        let (scans, kind, is_later) =
            (self.trial.scans, draw::index(7, &mut self.random), draw::index(2, &mut self.random) == 0);
        match kind {
            0..3 => {
                let by = if is_later { scans - 1 - kind / 2 } else { 1 + kind / 2 };
                self.proposal = States::from_fn(scans, |t| self.states.is_on((t + by) % scans));
            }
            // All onsets, or all ends, by one scan. No switch may meet another or leave.
            3..6 => {
                let moved = self.switches.iter().filter(|&&at| self.states.is_on(at) == (kind == 3));
                let is_free = |&at: &usize| {
                    let to = if is_later { at + 1 } else { at - 1 };
                    (1..scans).contains(&to) && self.states.is_on(to) == self.states.is_on(to - 1)
                };
                if moved.clone().all(is_free) {
                    moved.for_each(|&at| self.proposal.toggle(if is_later { at..at + 1 } else { at - 1..at }));
                }
            }
            // On and off change places, with the filter's sign.
            _ => self.proposal.toggle(draw::index(4, &mut self.random)..scans),
        }
    }

    /// The chances of the proposal's lengths up to `cap` go into `weights[slot]`. Gives its log posterior summed over them.
    fn weigh_lengths(&mut self, slot: usize, cap: usize) -> f64 {
        let ln_prior = self.examine(cap);
        let ln_weight = |(length, own): (usize, &f64)| {
            if length > 0 || self.may_rest {
                own + self.factor.ln_evidence(self.trial, length)
            } else {
                f64::NEG_INFINITY
            }
        };
        self.weights[slot].clear();
        self.weights[slot].extend(self.prior.ln_lengths[..=cap].iter().enumerate().map(ln_weight));
        ln_prior + normalise_logs(&mut self.weights[slot])
    }

    /// Moves of the whole sequence are judged with the length summed out, and the length is then drawn exactly. All
    /// that happens among the lengths up to `cap`, which costs far less than among all, and only if the chain is there.
    fn move_whole(&mut self, cap: usize, moves: usize) {
        let cap = cap.min(self.prior.longest());
        if self.length > cap {
            // Only to leave the factor as that of the chain's own states.
            return self.consider(|_| true);
        }
        let mut current = self.weigh_lengths(0, cap);
        for _ in 0..moves {
            self.propose_whole();
            let proposed = self.weigh_lengths(1, cap);
            if draw::accepts(proposed - current, &mut self.random) {
                current = proposed;
                self.weights.swap(0, 1);
                self.adopt();
            } else {
                self.proposal.copy_from(&self.states);
            }
        }
        self.length = draw::weighted(self.weights[0].iter().copied(), 1.0, &mut self.random);
        self.consider(|_| true);
    }
}

#[cfg(test)]
mod tests {
    use super::super::likelihood::tests::{SERIES, evidence};
    use super::*;

    /// The chances of the lengths 0 to 3, then of each scan being on.
    fn features(states: &States, length: usize) -> Vec<f64> {
        (0..4).map(|own| own == length).chain((0..10).map(|t| states.is_on(t))).map(f64::from).collect()
    }

    fn enumerated(trial: &Trial, prior: &Prior) -> Vec<f64> {
        let all = Vec::from_iter((0..4096usize).map(|code| (States::from_fn(10, |t| code >> t & 1 == 1), code >> 10)));
        let ln_posterior = |(states, length): &(States, usize)| {
            let switches = (1..10).filter(|&t| states.is_on(t) != states.is_on(t - 1)).count();
            prior.ln_states(states, switches) + prior.ln_lengths[*length] + evidence(trial, states, *length)
        };
        let (mut weights, mut means) = (Vec::from_iter(all.iter().map(ln_posterior)), vec![0.0; 14]);
        normalise_logs(&mut weights);
        for ((states, length), weight) in all.iter().zip(weights) {
            means.iter_mut().zip(features(states, *length)).for_each(|(mean, own)| *mean += weight * own);
        }
        means
    }

    #[test]
    fn enumeration_has_the_reference_values() {
        let trial = Trial::new(&SERIES, 3).unwrap();
        let at_rest = [
            0.0, 0.13007, 0.23758, 0.63235, 0.0, 0.08089, 0.41803, 0.86912, 0.77763, 0.567, 0.18584, 0.31081, 0.31439,
            0.37199,
        ];
        for (starts_at_rest, expected) in [(true, &at_rest[..]), (false, &[0.0, 0.08587, 0.14208, 0.77206])] {
            let found = enumerated(&trial, &Prior::new(10, 3, 0.0, starts_at_rest));
            assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5), "{found:?}");
        }
    }

    #[test]
    fn each_move_keeps_the_posterior() {
        let trial = Trial::new(&SERIES, 3).unwrap();
        let moves: [fn(&mut Chain); 6] = [
            |_| {},
            |chain| chain.move_whole(2, 3),
            |chain| chain.invert_stretch(),
            |chain| chain.move_edges(),
            |chain| (0..8).for_each(|_| chain.add_or_remove_block()),
            |chain| chain.iterate(),
        ];
        for (rest_prior, starts_at_rest) in [(0.0, true), (0.7, true), (0.3, false)] {
            let prior = Prior::new(10, 3, rest_prior, starts_at_rest);
            let expected = enumerated(&trial, &prior);
            for (k, step) in moves.iter().enumerate() {
                let (mut chain, mut draws) =
                    (Chain::new(&trial, &prior, 1, job::quick_stream(0, k as u32)), Vec::new());
                chain.may_rest = true;
                for _ in 0..40_000 {
                    chain.draw_scans(3);
                    step(&mut chain);
                    chain.move_whole(3, usize::from(k > 0));
                    draws.push(features(&chain.states, chain.length));
                }
                for (feature, &truth) in expected.iter().enumerate().filter(|own| *own.1 > 0.0) {
                    let z = mcmc::geweke_z(&Vec::from_iter(draws.iter().map(|own| own[feature])), &[truth; 8]);
                    assert!(z.abs() < 4.5, "move {k}, feature {feature}, prior {rest_prior}: {z}");
                }
            }
        }
    }

    #[test]
    fn the_chance_of_staying_has_its_mean() {
        let (prior, random) = (Prior::new(40, 3, 0.0, true), &mut job::quick_stream(0, 0));
        for switches in [0, 6, 20, 24, 39] {
            let density = |stay: f64| stay.powi(39 - switches) * (1.0 - stay).powi(switches);
            let grid = || (0..10_000).map(|k| 0.5 + (f64::from(k) + 0.5) / 20_000.0);
            let mean = grid().map(|stay| stay * density(stay)).sum::<f64>() / grid().map(density).sum::<f64>();
            let draws = Vec::from_iter((0..20_000).map(|_| prior.draw_stay(switches as usize, random)));
            assert!(mcmc::geweke_z(&draws, &[mean; 8]).abs() < 4.0);
        }
    }
}
