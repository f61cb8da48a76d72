//! What is kept of one trial's draws, and the record that is made of it.

use std::ops::Range;

use mcmc::{Convergence, Interval, draw, quantile};
use numeric::Matrix;

use super::chain::Chain;
use super::likelihood::Trial;
use super::prior::Prior;

/// Noise, offset, trend, chance of staying, length; then the share of scans that are on and their mean time.
const TRACKED: usize = 7;
pub const PARAMETERS: usize = 5;
/// Fitted, the chance of activation, the effective size and R-hat; then each parameter's mean and interval.
pub const SCALARS: usize = 4 + 3 * PARAMETERS;

/// The places of a trial's numbers in its record, after the scalars.
#[derive(Clone)]
pub struct Layout {
    pub scans: usize,
    pub longest: usize,
    pub has_quantiles: bool,
    pub has_covariances: bool,
}

#[derive(Clone, Copy)]
pub enum Part {
    Activation,
    Best,
    Signal,
    SignalSd,
    Lower,
    Upper,
    Lengths,
    Filter,
    StateCovariance,
    SignalCovariance,
}

impl Layout {
    pub fn range(&self, part: Part) -> Range<usize> {
        let (scans, detailed) = (self.scans, usize::from(self.has_quantiles));
        let square = if self.has_covariances { scans * scans } else { 0 };
        let sizes = [
            scans,
            scans,
            scans,
            scans,
            detailed * scans,
            detailed * scans,
            detailed * (self.longest + 1),
            detailed * self.longest,
            square,
            square,
        ];
        let start = SCALARS + sizes[..part as usize].iter().sum::<usize>();
        start..start + sizes[part as usize]
    }

    pub fn size(&self) -> usize {
        self.range(Part::SignalCovariance).end
    }
}

pub struct Posterior<'a> {
    trial: &'a Trial,
    layout: &'a Layout,
    turns_positive: bool,
    /// For each tracked quantity, the draws of all chains in turn.
    tracked: [Vec<f64>; TRACKED],
    /// Sums of the draws, in the record's places. The signal is without the least-squares line, and in units.
    sums: Vec<f64>,
    best: f64,
    /// For quantiles and covariances: each scan's draws of the signal, and of the state.
    signals: Vec<Vec<f64>>,
    states: Vec<Vec<f64>>,
    taps: Vec<f64>,
    signal: Vec<f64>,
}

impl<'a> Posterior<'a> {
    pub fn new(trial: &'a Trial, layout: &'a Layout, turns_positive: bool) -> Self {
        let kept = |is_kept: bool| vec![Vec::new(); if is_kept { trial.scans } else { 0 }];
        Self {
            trial,
            layout,
            turns_positive,
            tracked: Default::default(),
            sums: vec![0.0; layout.size()],
            best: f64::NEG_INFINITY,
            signals: kept(layout.has_quantiles),
            states: kept(layout.has_covariances),
            taps: Vec::new(),
            signal: Vec::new(),
        }
    }

    /// Draws the noise, the filter and the line given the chain's states, into `taps` and `signal`. Gives the noise's
    /// SD, and the line's mean and slope.
    fn draw_regression(&mut self, Chain { factor, length, random, .. }: &mut Chain) -> [f64; 3] {
        let (scans, size) = (self.trial.scans, self.trial.scans as f64);
        let noise =
            (factor.residual_squares(*length) / draw::gamma((scans - *length - 2) as f64 / 2.0, 0.5, random)).sqrt();
        self.taps.clear();
        self.taps.extend(factor.solved[..*length].iter().map(|own| own + noise * draw::normal(random)));
        factor.back_substitute(&mut self.taps);
        let lengths = [size.sqrt(), (size * (size * size - 1.0) / 12.0).sqrt()];
        let [mean, slope] = [0, 1].map(|k| {
            let taken: f64 = self.taps.iter().zip(&factor.on_line).map(|(tap, own)| tap * own[k]).sum();
            (noise * draw::normal(random) - taken) / lengths[k]
        });
        // Each edge adds or removes the filter, and the running sum of those steps is the convolution.
        self.signal.clear();
        self.signal.resize(scans, 0.0);
        for (&edge, sign) in factor.edges.iter().zip([1.0, -1.0].into_iter().cycle()) {
            self.signal[edge..].iter_mut().zip(&self.taps).for_each(|(step, tap)| *step += sign * tap);
        }
        let mut level = 0.0;
        for (t, value) in self.signal.iter_mut().enumerate() {
            level += *value;
            *value = level + mean + slope * (t as f64 - (size - 1.0) / 2.0);
        }
        [noise, mean, slope]
    }

    pub fn add(&mut self, chain: &mut Chain, prior: &Prior) {
        let ([noise, mean, slope], Trial { scans, line, unit, .. }) = (self.draw_regression(chain), self.trial);
        let (size, height) = (*scans as f64, self.taps.iter().sum::<f64>());
        let is_turned = self.turns_positive && height < 0.0;
        let is_best = chain.ln_posterior > self.best;
        self.best = self.best.max(chain.ln_posterior);
        let [activation, best, signal, squares] =
            [Part::Activation, Part::Best, Part::Signal, Part::SignalSd].map(|part| self.layout.range(part).start);
        let (mut on, mut times) = (0.0, 0.0);
        for (t, &value) in self.signal.iter().enumerate() {
            let state = f64::from(chain.length > 0 && chain.states.is_on(t) != is_turned);
            (on, times) = (on + state, times + state * t as f64);
            self.sums[activation + t] += state;
            self.sums[signal + t] += value;
            self.sums[squares + t] += value * value;
            if is_best {
                self.sums[best + t] = state;
            }
            self.signals.get_mut(t).into_iter().for_each(|own| own.push(value));
            self.states.get_mut(t).into_iter().for_each(|own| own.push(state));
        }
        if self.layout.has_quantiles {
            self.sums[self.layout.range(Part::Lengths).start + chain.length] += 1.0;
            let filter = &mut self.sums[self.layout.range(Part::Filter)];
            filter
                .iter_mut()
                .zip(&self.taps)
                .for_each(|(sum, tap)| *sum += if is_turned { -unit * tap } else { unit * tap });
        }
        // The model's line is offset + trend · t/T, with t from 1.
        let (level, per_scan) = (line[0] + unit * (mean + f64::from(is_turned) * height), line[1] + unit * slope);
        let stay = prior.draw_stay(chain.switches.len(), &mut chain.random);
        let values = [
            unit * noise,
            level - per_scan * (size + 1.0) / 2.0,
            per_scan * size,
            stay,
            chain.length as f64,
            on,
            times / f64::max(on, 1.0),
        ];
        self.tracked.iter_mut().zip(values).for_each(|(all, value)| all.push(value));
    }

    pub fn record(mut self, chains: usize) -> Vec<f64> {
        let (draws, layout, Trial { scans, line, unit, .. }) = (self.tracked[0].len(), self.layout, self.trial);
        let (mut record, count) = (std::mem::take(&mut self.sums), draws as f64);
        for part in [Part::Activation, Part::Signal, Part::SignalSd, Part::Lengths, Part::Filter] {
            record[layout.range(part)].iter_mut().for_each(|sum| *sum /= count);
        }
        for (part, all, scale) in
            [(Part::StateCovariance, &self.states, 1.0), (Part::SignalCovariance, &self.signals, *unit)]
        {
            if layout.has_covariances {
                record[layout.range(part)].copy_from_slice(covariance(all, scale).values());
            }
        }
        let [signal, spread, lower, upper] =
            [Part::Signal, Part::SignalSd, Part::Lower, Part::Upper].map(|part| layout.range(part).start);
        for t in 0..*scans {
            let (mean, own) = (record[signal + t], |value: f64| {
                line[0] + line[1] * (t as f64 - (*scans as f64 - 1.0) / 2.0) + unit * value
            });
            (record[signal + t], record[spread + t]) =
                (own(mean), unit * (record[spread + t] - mean * mean).max(0.0).sqrt());
            if let Some(all) = self.signals.get_mut(t) {
                all.sort_unstable_by(f64::total_cmp);
                [record[lower + t], record[upper + t]] = [0.025, 0.975].map(|share| own(quantile(all, share)));
            }
        }
        // The noise, the length, and how much and when the states are on.
        let watched = [0, 4, 5, 6]
            .map(|k| Convergence::of(&Vec::from_iter(self.tracked[k].chunks(draws / chains).map(<[f64]>::to_vec))));
        record[..4].copy_from_slice(&[
            1.0,
            self.tracked[4].iter().filter(|&&length| length > 0.0).count() as f64 / count,
            watched.iter().map(|own| own.ess).fold(count, f64::min),
            watched.iter().map(|own| own.r_hat).fold(1.0, f64::max).min(1e3),
        ]);
        for (all, fields) in self.tracked.iter().zip(record[4..SCALARS].chunks_mut(3)) {
            let Interval { mean, lower, upper, .. } = Interval::of(all.iter().copied());
            fields.copy_from_slice(&[mean, lower, upper]);
        }
        record
    }
}

fn covariance(draws: &[Vec<f64>], scale: f64) -> Matrix {
    let count = draws[0].len() as f64;
    let centred = draws.iter().map(|own| {
        let mean = own.iter().sum::<f64>() / count;
        Vec::from_iter(own.iter().map(|value| scale * (value - mean) / count.sqrt()))
    });
    Matrix::from_rows(draws[0].len(), centred).gram()
}
