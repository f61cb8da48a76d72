//! Runs a sampler's chains in legs, after each of which a chain can be saved and resumed with the same bits.

use std::collections::BTreeMap;
use std::ops::Range;

use job::{Array, Result, Watch, stream};
use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use crate::{Random, Schedule};

const LEGS: usize = 100;

#[derive(Clone, Copy)]
pub struct Sweep {
    /// From 0, the warm-up included.
    pub index: usize,
    /// The number of sweeps in the warm-up.
    pub warmup: usize,
}

impl Sweep {
    /// Only then may a sampler tune itself.
    pub fn is_warmup(self) -> bool {
        self.index < self.warmup
    }
}

/// Where a sampler appends a draw.
#[derive(Default)]
pub struct Record {
    /// The same number each time. They get diagnostics.
    pub scalars: Vec<f64>,
    /// The rest of the draw, of any length.
    pub body: Vec<f32>,
}

pub trait Sampler {
    type State;

    /// Chains should start apart, so that their agreement means something.
    fn start(&self, chain: usize, random: &mut Random, watch: &Watch) -> Result<Self::State>;
    fn sweep(&self, state: &mut Self::State, sweep: Sweep, random: &mut Random);
    fn record(&self, state: &mut Self::State, random: &mut Random, into: &mut Record);
    /// All that cannot be recomputed, the tuning included. Saved progress holds it, so it is a stored format.
    fn save(&self, state: Self::State) -> Vec<f64>;
    /// Called before every leg, so that running sums and caches are renewed too.
    fn restore(&self, saved: &[f64]) -> Self::State;
}

#[derive(Clone, Serialize, Deserialize)]
struct Leg {
    scalars: Array<f64>,
    body: Array<f32>,
    /// Where each draw's body ends.
    ends: Array<u32>,
}

impl Leg {
    fn draws(&self) -> impl Iterator<Item = (&[f64], &[f32])> {
        let width = self.scalars.len() / self.ends.len();
        (0..self.ends.len()).map(move |draw| {
            let start = draw.checked_sub(1).map_or(0, |before| self.ends[before]);
            (&self.scalars[draw * width..][..width], &self.body[start as usize..self.ends[draw] as usize])
        })
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Chain(Vec<Leg>);

impl Chain {
    /// Each draw's scalars and body.
    pub fn draws(&self) -> impl Iterator<Item = (&[f64], &[f32])> {
        self.0.iter().flat_map(Leg::draws)
    }

    pub fn scalar(&self, index: usize) -> Vec<f64> {
        self.draws().map(|(scalars, _)| scalars[index]).collect()
    }
}

/// The `Partial` of an analysis whose units are chains.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Chains(BTreeMap<usize, Chain>);

impl Chains {
    pub fn merge(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub fn each(&self) -> impl Iterator<Item = &Chain> {
        self.0.values()
    }

    /// Chain after chain.
    pub fn draws(&self) -> impl Iterator<Item = (&[f64], &[f32])> {
        self.each().flat_map(Chain::draws)
    }

    /// For each chain, the draws of one scalar.
    pub fn scalar(&self, index: usize) -> Vec<Vec<f64>> {
        self.each().map(|chain| chain.scalar(index)).collect()
    }
}

#[derive(Serialize, Deserialize)]
struct Unfinished {
    legs_done: usize,
    state: Array<f64>,
    chain: Chain,
}

fn random_of(schedule: &Schedule, chain: usize, part: usize) -> Random {
    Random::from_rng(&mut stream(schedule.seed, (chain as u64) << 32 | part as u64))
}

/// Runs one chain, whose number decides its random stream. With a `unit`, its progress is shown and saved as that unit's.
pub fn run_chain<S: Sampler>(
    sampler: &S,
    schedule: &Schedule,
    chain: usize,
    unit: Option<usize>,
    watch: &Watch,
) -> Result<Chain> {
    let mut own = match unit.map(|unit| watch.kept_state(unit)).transpose()?.flatten() {
        Some(kept) => kept,
        None => {
            let state = sampler.start(chain, &mut random_of(schedule, chain, LEGS), watch)?;
            Unfinished { legs_done: 0, state: sampler.save(state).into(), chain: Chain::default() }
        }
    };
    let (Schedule { warmup, thin, .. }, sweeps) = (*schedule, schedule.sweeps());
    let length = sweeps.div_ceil(LEGS).max(10);
    for first in (own.legs_done * length..sweeps).step_by(length) {
        let (mut state, mut random) = (sampler.restore(&own.state), random_of(schedule, chain, own.legs_done));
        let (mut record, mut ends, end) = (Record::default(), Vec::new(), sweeps.min(first + length));
        for index in first..end {
            watch.check()?;
            sampler.sweep(&mut state, Sweep { index, warmup }, &mut random);
            if index >= warmup && (index + 1 - warmup).is_multiple_of(thin) {
                sampler.record(&mut state, &mut random, &mut record);
                ends.push(record.body.len() as u32);
            }
        }
        if !ends.is_empty() {
            record.body.shrink_to_fit();
            own.chain.0.push(Leg { scalars: record.scalars.into(), body: record.body.into(), ends: ends.into() });
        }
        (own.legs_done, own.state) = (own.legs_done + 1, sampler.save(state).into());
        if let Some(unit) = unit.filter(|_| end < sweeps) {
            watch.keep_state(unit, end as f64 / sweeps as f64, &own)?;
        }
    }
    Ok(own.chain)
}

/// The `work` of an analysis whose units are chains.
pub fn run_chains<S: Sampler>(sampler: &S, schedule: &Schedule, units: Range<usize>, watch: &Watch) -> Result<Chains> {
    let run = |unit| Ok((unit, run_chain(sampler, schedule, unit, Some(unit), watch)?));
    units.map(run).collect::<Result<_>>().map(Chains)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::draw::normal;

    /// An AR(1) chain that cancels its job at a given sweep.
    struct Walk<'a>(Option<usize>, Option<&'a Watch>);

    impl Sampler for Walk<'_> {
        type State = [f64; 2];

        fn start(&self, chain: usize, _: &mut Random, _: &Watch) -> Result<[f64; 2]> {
            Ok([chain as f64, 0.0])
        }
        fn sweep(&self, state: &mut [f64; 2], sweep: Sweep, random: &mut Random) {
            *state = [0.5 * state[0] + normal(random), sweep.index as f64];
            if self.0 == Some(sweep.index) {
                self.1.unwrap().cancel();
            }
        }
        fn record(&self, state: &mut [f64; 2], _: &mut Random, into: &mut Record) {
            into.scalars.extend(*state);
            into.body.extend(vec![state[0] as f32; state[1] as usize % 4]);
        }
        fn save(&self, state: [f64; 2]) -> Vec<f64> {
            state.to_vec()
        }
        fn restore(&self, saved: &[f64]) -> [f64; 2] {
            [saved[0], saved[1]]
        }
    }

    const SCHEDULE: Schedule = Schedule { chains: 2, draws: 500, warmup: 100, thin: 3, seed: 0 };

    #[test]
    fn draws_follow_the_warmup_at_even_steps_with_their_own_bodies() {
        let chains = run_chains(&Walk(None, None), &SCHEDULE, 0..2, &Watch::default()).unwrap();
        assert_eq!(chains.scalar(1)[1], Vec::from_iter((0..500).map(|draw| f64::from(102 + 3 * draw))));
        assert_ne!(chains.scalar(0)[0], chains.scalar(0)[1]);
        assert!(chains.draws().all(|(scalars, body)| body == vec![scalars[0] as f32; scalars[1] as usize % 4]));
    }

    #[test]
    fn a_resumed_chain_has_the_same_bits() {
        let (stopped, resumed, plain) = (Watch::default(), Watch::default(), Walk(None, None));
        assert!(run_chains(&Walk(Some(805), Some(&stopped)), &SCHEDULE, 1..2, &stopped).is_err());
        assert_eq!(stopped.done(), 0.5);
        resumed.keep_state(1, 0.5, &stopped.kept_state::<Unfinished>(1).unwrap()).unwrap();
        // It would stop again if it went over the first half.
        let rest = run_chains(&Walk(Some(400), Some(&resumed)), &SCHEDULE, 1..2, &resumed).unwrap();
        assert_eq!(rest.scalar(0), run_chains(&plain, &SCHEDULE, 1..2, &Watch::default()).unwrap().scalar(0));
    }
}
