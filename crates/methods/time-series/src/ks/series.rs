//! The test of one location.

use std::sync::PoisonError;

use job::{Result, refuse};

use super::KsTest;
use super::distance::{Gap, between_samples, from_distribution, key_of};
use super::laws::{limit_p, one_sample_p, two_sample_p};
use super::memory::{Memory, autocorrelation, without_means};
use super::options::Method;
use crate::runs::detrend;

/// The places in a location's record. Those from `Fitted` to `MeanSizeLimit` come again for the second sample.
#[derive(Clone, Copy)]
pub enum Field {
    Tested,
    Gap,
    At,
    Scaled,
    Critical,
    P,
    PClassical,
    HasTies,
    IsSorted,
    Fitted,
    Rho,
    Size,
    MeanSize,
    MeanSizeLimit,
}

pub const PER_SAMPLE: usize = 5;
pub const FIELDS: usize = Field::Fitted as usize + 2 * PER_SAMPLE;

#[derive(Default)]
pub struct Buffers {
    /// The series as they are compared.
    pub values: [Vec<f64>; 2],
    centred: Vec<f64>,
    keys: Vec<u64>,
    pub points: Vec<[f64; 2]>,
}

/// Two sizes count as their product over their sum.
fn joint([first, second]: [f64; 2]) -> f64 {
    if second > 0.0 { first * second / (first + second) } else { first }
}

impl KsTest {
    /// `beside` is the other series, or the caller's probabilities, or nothing.
    pub(super) fn test(&self, own: &[f64], beside: &[f64], buffers: &mut Buffers) -> Result<[f64; FIELDS]> {
        let mut record = [0.0; FIELDS];
        (record[Field::P as usize], record[Field::PClassical as usize]) = (1.0, 1.0);
        let Some(first) = self.prepare(0, own, buffers) else { return Ok(record) };
        let second = if self.options.other_data.is_some() { self.prepare(1, beside, buffers) } else { Some(first) };
        let Some(memories) = second.map(|second| [first, second]) else { return Ok(record) };

        let (whole, method) = (self.gap(beside, [1, 1], buffers)?, self.options.method);
        let gap =
            if method == Method::Thinning { self.gap(beside, memories.map(Memory::thinning), buffers)? } else { whole };
        let (distance, counts) = (gap.signed.abs(), gap.sizes.map(|size| size as f64));
        let kept = |k: usize| if method == Method::EffectiveSize { 1.0 - memories[k].rho } else { 1.0 };
        let sizes = [0, 1].map(|k| counts[k] * kept(k));
        let root = joint(sizes).sqrt();
        let [p, critical] = match method {
            Method::Thinning => self.exact(distance, gap.sizes),
            Method::LimitingProcess => {
                let [p, point] = self.process.test(root * distance, first.rho, self.options.alpha);
                [p, point / root]
            }
            Method::EffectiveSize | Method::Classical => [limit_p(root * distance), self.limit_point / root],
        };
        let classical = limit_p(joint(whole.sizes.map(|size| size as f64)).sqrt() * whole.signed.abs());
        let is_sorted = own.len() > 9 && (own.is_sorted() || own.is_sorted_by(|a, b| a >= b));
        let general = [
            1.0,
            gap.signed,
            gap.at,
            root * distance,
            critical,
            p,
            classical,
            f64::from(whole.has_ties),
            f64::from(is_sorted),
        ];
        record[..general.len()].copy_from_slice(&general);
        for (k, fields) in record[general.len()..].chunks_mut(PER_SAMPLE).enumerate() {
            let [exactly, limit] = memories[k].sizes_for_a_mean(whole.sizes[k].max(1));
            fields.copy_from_slice(&[memories[k].fitted, memories[k].rho, sizes[k], exactly, limit]);
        }
        Ok(record)
    }

    /// Puts a series into its buffer, and finds its autocorrelation. None if it is constant.
    pub(super) fn prepare(
        &self,
        which: usize,
        raw: &[f64],
        Buffers { values, centred, .. }: &mut Buffers,
    ) -> Option<Memory> {
        let (values, runs, options) = (&mut values[which], &self.runs[which], &self.options);
        raw.clone_into(values);
        for run in runs.iter().filter(|_| self.detrends) {
            detrend(&mut values[run.clone()]);
        }
        let mut fitted = if raw.len() > 1 { autocorrelation(values, runs, raw)? } else { 0.0 };
        if let Some(labels) = options.labels.as_ref().filter(|_| options.remove_means) {
            without_means(values, labels, centred);
            fitted = autocorrelation(centred, runs, raw).unwrap_or(0.0);
        }
        let known = if options.method == Method::Classical { Some(0.0) } else { self.known[which] };
        Some(Memory::new(fitted, known, options.correct_bias, raw.len()))
    }

    /// Of every `steps`-th value of the prepared series.
    pub(super) fn gap(&self, beside: &[f64], steps: [usize; 2], buffers: &mut Buffers) -> Result<Gap> {
        let (Buffers { values, keys, points, .. }, options) = (buffers, &self.options);
        keys.clear();
        if let Some(labels) = &options.labels {
            let (scans, labels, mut kept) = (&values[0][..], &labels[..], 0);
            keys.resize(scans.len(), 0);
            for t in (0..scans.len()).step_by(steps[0]) {
                keys[kept] = key_of(scans[t], labels[t]);
                kept += usize::from(labels[t] < 2);
            }
            keys.truncate(kept);
            return Ok(between_samples(keys));
        }
        if options.other_data.is_some() {
            (0..2).for_each(|k| keys.extend(values[k].iter().step_by(steps[k]).map(|&value| key_of(value, k as u8))));
            return Ok(between_samples(keys));
        }
        let probability = |t: usize, value| {
            options.distribution.map_or_else(|| beside[t], |own| options.probability_below(own, value))
        };
        points.clear();
        points.extend(values[0].iter().enumerate().step_by(steps[0]).map(|(t, &value)| [value, probability(t, value)]));
        match from_distribution(points) {
            Some(gap) => Ok(gap),
            None => {
                refuse!(InvalidOption, [], "`cdf` must give numbers from 0 to 1 that never fall as the value rises.")
            }
        }
    }

    /// The p of independent values, and the distance at which it falls to `alpha`.
    fn exact(&self, distance: f64, sizes: [usize; 2]) -> [f64; 2] {
        let is_two = self.options.labels.is_some() || self.options.other_data.is_some();
        if is_two && sizes.contains(&0) {
            return [1.0, 1.0];
        }
        let p = |distance| if is_two { two_sample_p(distance, sizes) } else { one_sample_p(distance, sizes[0]) };
        let points = || self.exact_points.lock().unwrap_or_else(PoisonError::into_inner);
        let known = points().get(&sizes).copied();
        let point = known.unwrap_or_else(|| {
            let (mut low, mut high) =
                (0.0, (1.5 * self.limit_point / joint(sizes.map(|own| own as f64)).sqrt()).min(1.0));
            for _ in 0..20 {
                let middle = f64::midpoint(low, high);
                if p(middle) > self.options.alpha { low = middle } else { high = middle }
            }
            high
        });
        points().insert(sizes, point);
        [p(distance), point]
    }
}
