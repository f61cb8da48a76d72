//! The prior of the states and of the filter's length, with the chance of staying integrated out.

use std::f64::consts::LN_2;

use libm::{exp, lgamma, log, log1p};
use mcmc::{Random, draw};

use super::states::States;

pub struct Prior {
    scans: usize,
    /// By the number of switches K: ln of the integral of α^(T−1−K) (1 − α)^K from ½ to 1.
    ln_states: Vec<f64>,
    /// By length, from 0 for no activation.
    pub ln_lengths: Vec<f64>,
    pub starts_at_rest: bool,
}

impl Prior {
    pub fn new(scans: usize, longest: usize, rest_prior: f64, starts_at_rest: bool) -> Self {
        let size = scans as f64;
        let ln_ways = |k: f64| lgamma(size + 1.0) - lgamma(k + 1.0) - lgamma(size - k + 1.0);
        // The integral is B(T − K, K + 1) times the chance of over K heads in T tosses.
        let (mut ln_states, mut ln_tail) = (vec![0.0; scans], f64::NEG_INFINITY);
        for switches in (0..scans).rev() {
            let (k, term) = (switches as f64, ln_ways(switches as f64 + 1.0) - size * LN_2);
            ln_tail = term.max(ln_tail) + log1p(exp(-(term - ln_tail).abs()));
            ln_states[switches] = lgamma(size - k) + lgamma(k + 1.0) - lgamma(size + 1.0) + ln_tail;
        }
        let mut ln_lengths = vec![log((1.0 - rest_prior) / longest as f64); longest + 1];
        ln_lengths[0] = log(rest_prior);
        Self { scans, ln_states, ln_lengths, starts_at_rest }
    }

    pub fn longest(&self) -> usize {
        self.ln_lengths.len() - 1
    }

    pub fn ln_states(&self, states: &States, switches: usize) -> f64 {
        if self.starts_at_rest && states.is_on(0) { f64::NEG_INFINITY } else { self.ln_states[switches] }
    }

    pub fn draw_states(&self, random: &mut Random) -> States {
        let (stay, mut is_on) =
            (0.5 + 0.5 * draw::uniform(random), !self.starts_at_rest && draw::uniform(random) < 0.5);
        States::from_fn(self.scans, |t| {
            is_on ^= t > 0 && draw::uniform(random) > stay;
            is_on
        })
    }

    /// The chance of staying given the switches: a beta variable above ½.
    pub fn draw_stay(&self, switches: usize, random: &mut Random) -> f64 {
        let (stays, leaves) = ((self.scans - 1 - switches) as f64, switches as f64);
        let ln_density = |stay: f64| stays * log(2.0 * stay) + leaves * log(2.0 - 2.0 * stay);
        // With this many switches the density falls from ½ on, under its tangent there.
        let slope = 2.0 * (stays - leaves);
        loop {
            if slope > -2.0 * (self.scans as f64).sqrt() {
                let [kept, left] = [stays, leaves].map(|count| draw::gamma(count + 1.0, 1.0, random));
                if kept > left {
                    return kept / (kept + left);
                }
            } else {
                let above = log(draw::uniform(random)) / slope;
                if above < 0.5 && draw::accepts(ln_density(0.5 + above) - slope * above, random) {
                    return 0.5 + above;
                }
            }
        }
    }
}
