//! Welch's log spectra of time series, at any frequency: a periodogram is the cosine series of an autocovariance.

use std::f64::consts::{LN_10, PI};

use job::{Result, Room, Watch, map_each, refuse};
use linear::Responses;
use numeric::{Matrix, dot};
use space::{Grid, Point};

use super::fft::Fft;
use super::gaussian::Cut;
use super::{Fields, Scratch, along_curve, map_of, rows_of};
use crate::model::Model;

const DECIBELS: f64 = 10.0 / LN_10;
/// The Gaussian window at the ends of a segment.
const WINDOW_END: f64 = 0.05;
/// Power below this share of the mean is rounding.
const LEAST_POWER: f64 = 1e-15;

#[derive(Clone, Copy)]
pub struct Welch {
    /// In samples.
    pub segment: usize,
    pub sampling_rate: f64,
    pub average_logs: bool,
}

pub struct Spectra {
    /// In dB, from 0 to half the sampling rate, with a row per subject.
    values: Matrix,
    /// For each subject, the coefficients of the series whose logarithms are averaged: one, or one per segment.
    series: Vec<Matrix>,
    sampling_rate: f64,
}

impl Welch {
    /// The transforms are at least twice as long as a segment, so that the lags do not wrap around.
    fn length(&self) -> usize {
        (2 * self.segment).next_power_of_two()
    }

    /// Scaled to give a one-sided density.
    fn window(&self) -> Vec<f64> {
        let centre = (self.segment - 1) as f64 / 2.0;
        let bell = Vec::from_iter((0..self.segment).map(|i| libm::pow(WINDOW_END, (i as f64 / centre - 1.0).powi(2))));
        let scale = (2.0 / (self.sampling_rate * dot(&bell, &bell))).sqrt();
        bell.iter().map(|own| own * scale).collect()
    }

    /// One subject's values and series. Missing values at the end of `samples` only make it shorter.
    fn spectrum(&self, subject: usize, samples: &[f64], fft: &Fft, watch: &Watch) -> Result<(Vec<f64>, Matrix)> {
        let samples = &samples[..samples.iter().rposition(|own| !own.is_nan()).map_or(0, |last| last + 1)];
        let (number, segment, length) = (subject + 1, self.segment, self.length());
        if let Some(at) = samples.iter().position(|own| !own.is_finite()) {
            refuse!(InvalidData, ["data"], "Sample {} of subject {number} is missing or infinite.", at + 1);
        }
        if samples.len() < segment {
            refuse!(InvalidData, ["data"], "Subject {number} has {} samples, fewer than one `segment`.", samples.len());
        }
        let (window, mut work) = (self.window(), Vec::new());
        let segments = Vec::from_iter(samples.windows(segment).step_by(segment - segment / 2));
        let groups = segments.chunks(if self.average_logs { 1 } else { segments.len() });
        let (share, mut values, mut series) =
            (1.0 / groups.len() as f64, vec![0.0; length / 2 + 1], Matrix::zeros(0, segment));
        for group in groups {
            let (mut power, weight) = (vec![0.0; length], 1.0 / group.len() as f64);
            for own in group {
                watch.check()?;
                fft.transform(own.iter().zip(&window).map(|(value, weight)| value * weight), &mut work);
                power.iter_mut().zip(&work).for_each(|(sum, [re, im])| *sum += weight * (re * re + im * im));
            }
            fft.transform(power.iter().copied(), &mut work);
            let terms =
                Vec::from_iter((0..segment).map(|lag| work[lag][0] * (1.0 + f64::from(lag > 0)) / length as f64));
            if !terms[0].is_normal() {
                refuse!(
                    InvalidData,
                    ["data"],
                    "Subject {number} has only zeros in a segment, so its log spectrum is infinite."
                );
            }
            let least = LEAST_POWER * terms[0];
            values.iter_mut().zip(power).for_each(|(sum, own)| *sum += share * DECIBELS * libm::log(own.max(least)));
            series.push_row(&terms);
        }
        Ok((values, series))
    }
}

impl Spectra {
    pub fn new(data: &Responses, welch: Welch, room: Room, watch: &Watch) -> Result<Self> {
        if welch.segment > data.locations {
            refuse!(InvalidOption, ["data"], "`segment` is in samples, and the series have only {}.", data.locations);
        }
        let each = data.locations as f64 * if welch.average_logs { 3.0 } else { 1.0 } + 1.5 * welch.length() as f64;
        room.per_thread(8.0 * data.subjects as f64 * each, 32.0 * welch.length() as f64)?;
        let (rows, fft) = (rows_of(data), Fft::new(welch.length()));
        let all =
            map_each((0..data.subjects).collect(), |subject| welch.spectrum(subject, rows.row(subject), &fft, watch));
        let (values, series): (Vec<_>, Vec<_>) = all.into_iter().collect::<Result<Vec<_>>>()?.into_iter().unzip();
        Ok(Self { values: Matrix::from_rows(values[0].len(), values), series, sampling_rate: welch.sampling_rate })
    }

    /// The frequencies of `map`.
    pub fn grid(&self) -> Grid {
        let points = self.values.columns();
        let mut affine = std::array::from_fn(|i| std::array::from_fn(|j| f64::from(i == j)));
        affine[0][0] = self.sampling_rate / 2.0 / (points - 1) as f64;
        Grid { shape: [points, 1, 1], affine, voxels: (0..points as u32).collect() }
    }
}

impl Fields for Spectra {
    fn subjects_at(&self, point: Point, _: Cut, scratch: &mut Scratch, watch: &Watch) -> Result<()> {
        let wave = |lag: usize| {
            let rate = PI * lag as f64 / (self.values.columns() - 1) as f64;
            let (sin, cos) = libm::sincos(rate * point[2]);
            [cos, -rate * sin, -rate * rate * cos]
        };
        let waves = Vec::from_iter((0..self.series[0].columns()).map(wave));
        scratch.subjects.clear();
        for series in &self.series {
            watch.check()?;
            let mut logs = [0.0; 3];
            for terms in series.each_row() {
                let mut sums = [0.0; 3];
                for (term, wave) in terms.iter().zip(&waves) {
                    (0..3).for_each(|order| sums[order] += term * wave[order]);
                }
                let power = sums[0].max(LEAST_POWER * terms[0]);
                let slope = sums[1] / power;
                logs = [logs[0] + libm::log(power), logs[1] + slope, logs[2] + sums[2] / power - slope * slope];
            }
            scratch.subjects.push(along_curve(logs.map(|sum| DECIBELS * sum / series.rows() as f64)));
        }
        Ok(())
    }

    fn map(&self, model: &Model, is_d: bool, _: &Watch) -> Result<Vec<f64>> {
        Ok(map_of(&self.values, model, is_d))
    }
}
