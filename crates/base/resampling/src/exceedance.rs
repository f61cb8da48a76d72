//! Counts exceedances and finds each shuffle's maximum, one tile at a time.
//!
//! Nearly every comparison is settled on a rough f32 value. The few that are too close to call, and the candidates
//! for a maximum, are computed again in f64, so the outcome is that of a computation done wholly in f64.

use numeric::simd::{Bracket, LANES, Lanes, count_above, not_below, set_bits, vectorised};

use crate::coverage::Covering;
use crate::{Counts, Coverage, Ladder, Tail, Ties};

/// The scale of a kernel's rough values: any odd, increasing function of the statistic that is cheap to compute.
/// A rough value of NaN means "ask for the exact one".
pub trait RoughScale {
    /// The range in which the rough value of `statistic` lies, given rounding.
    fn bracket(&self, statistic: f64) -> [f32; 2];
    /// The most by which the rough value of a statistic near `rough` can be off.
    fn error(&self, rough: f32) -> f32;
}

/// The observed statistics of one side of a test.
pub struct Observed {
    pub tail: Tail,
    /// Oriented by the tail.
    pub values: Vec<f64>,
    brackets: Vec<Bracket>,
    /// For a step-down test.
    pub ladder: Option<Ladder>,
}

impl Observed {
    pub fn new(statistics: &[f64], tail: Tail, scale: &dyn RoughScale) -> Self {
        let values: Vec<f64> = statistics.iter().map(|&statistic| tail.orient(statistic)).collect();
        let bracket = |tile: &[f64]| {
            let mut bracket = Bracket { low: Lanes::all(f32::INFINITY), high: Lanes::all(f32::INFINITY) };
            for (lane, &value) in tile.iter().enumerate() {
                [bracket.low[lane], bracket.high[lane]] = scale.bracket(value);
            }
            bracket
        };
        Self { tail, brackets: values.chunks(LANES).map(bracket).collect(), values, ladder: None }
    }

    /// `Exceedances` then also counts for a step-down test.
    #[must_use]
    pub fn stepping_down(self, scale: &dyn RoughScale) -> Self {
        Self { ladder: Some(Ladder::new(&self.values, Ties::Double).on_scale(&self.values, scale)), ..self }
    }
}

/// The tally of one batch of shuffles.
pub struct Exceedances<'a> {
    observed: &'a Observed,
    counts: Vec<Lanes<i32>>,
    maxima: Vec<f64>,
    /// For each shuffle, the rough value below which a location cannot beat its maximum so far.
    gates: Vec<f32>,
    covering: Option<Covering<'a>>,
    /// The gates of the shuffles at hand for locations that exceed their observed value.
    lowered_gates: Vec<f32>,
    oriented: Vec<Lanes<f32>>,
    doubts: Vec<u64>,
}

impl<'a> Exceedances<'a> {
    pub fn new(observed: &'a Observed, shuffles: usize) -> Self {
        Self {
            observed,
            counts: vec![Lanes::all(0); observed.brackets.len()],
            maxima: vec![f64::NEG_INFINITY; shuffles],
            gates: vec![f32::NEG_INFINITY; shuffles],
            covering: observed.ladder.as_ref().map(|ladder| Covering::new(ladder, shuffles)),
            lowered_gates: vec![0.0; shuffles],
            oriented: Vec::new(),
            doubts: vec![0; shuffles],
        }
    }

    /// Takes the rough values of consecutive shuffles, from `first`, in one tile. `exact(shuffle, lane)` gives a
    /// statistic in f64.
    pub fn add(
        &mut self,
        tile: usize,
        first: usize,
        rough: &[Lanes<f32>],
        scale: &dyn RoughScale,
        exact: impl Fn(usize, usize) -> f64,
    ) {
        let (tail, bracket, counts) = (self.observed.tail, &self.observed.brackets[tile], &mut self.counts[tile]);
        let rough = oriented(rough, tail, &mut self.oriented);
        let observed = &self.observed.values[tile * LANES..];
        let in_use = u64::MAX >> (LANES - observed.len().min(LANES));
        let mut gates = [&self.gates[first..first + rough.len()]; 2];
        if let Some(covering) = &self.covering {
            covering.lower(tile, first, gates[0], &mut self.lowered_gates);
            gates[1] = &self.lowered_gates;
        }
        count_above(rough, bracket, gates, counts, &mut self.doubts);
        if self.doubts[..rough.len()].iter().fold(0, |any, doubts| any | doubts) == 0 {
            return;
        }

        for ((shuffle, row), doubts) in (first..).zip(rough).zip(&self.doubts) {
            let doubts = doubts & in_use;
            if doubts == 0 {
                continue;
            }
            if let Some(covering) = &mut self.covering {
                let reaching = doubts & not_below(row, &bracket.low);
                covering.add((shuffle, tile), reaching, row, scale, |lane| tail.orient(exact(shuffle, lane)));
            }
            let top = set_bits(doubts).fold(f32::NEG_INFINITY, |top, lane| top.max(row[lane]));
            let gate = self.gates[shuffle];
            let gate = if top < gate { gate } else { gate.max(top - 2.0 * scale.error(top)) };
            for lane in set_bits(doubts) {
                let settled = row[lane] > bracket.high[lane] || row[lane] < bracket.low[lane];
                if settled && row[lane] < gate {
                    continue;
                }
                let value = tail.orient(exact(shuffle, lane));
                counts[lane] += i32::from(!settled && value >= Ties::Double.floor(observed[lane]));
                if value > self.maxima[shuffle] {
                    (self.maxima[shuffle], self.gates[shuffle]) = (value, scale.bracket(value)[0]);
                }
            }
        }
    }

    /// Empty unless the test steps down.
    pub fn take_coverage(&mut self) -> Coverage {
        self.covering.take().map(Covering::finish).unwrap_or_default()
    }

    /// The counts, and each shuffle's maximum.
    pub fn finish(self) -> (Counts, Vec<f64>) {
        let mut counts = Vec::with_capacity(self.counts.len() * LANES);
        self.counts.iter().for_each(|tile| counts.extend(tile.map(|count| count as u32)));
        counts.truncate(self.observed.values.len());
        (Counts(counts), self.maxima)
    }
}

fn oriented<'a>(rows: &'a [Lanes<f32>], tail: Tail, buffer: &'a mut Vec<Lanes<f32>>) -> &'a [Lanes<f32>] {
    const SIGN: u32 = 1 << 31;
    let (keep, toggle) = match tail {
        Tail::Upper => return rows,
        Tail::Lower => (!0, SIGN),
        Tail::Both => (!SIGN, 0),
    };
    buffer.resize(rows.len(), Lanes::all(0.0));
    vectorised(
        #[inline(always)]
        || {
            for (turned, row) in buffer.iter_mut().zip(rows) {
                (0..LANES).for_each(|lane| turned[lane] = f32::from_bits(row[lane].to_bits() & keep ^ toggle));
            }
        },
    );
    buffer
}
