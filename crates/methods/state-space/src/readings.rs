//! Gaussian readings as evidence. Many channels are first collapsed to no more scalars than there are states.

use dense::{quick_dot, row_products};
use job::{Result, Watch, refuse};
use libm::log;
use numeric::Matrix;
use numeric::basis::{project_out, spanning};

use crate::algebra::LN_TAU;
use crate::kernels::{correct, project, shrink, symmetrise};
use crate::model::Model;
use crate::moment::Evidence;
use crate::sensor::{Scalars, Sensor};
use crate::series::Series;

/// How many readings go into one matrix product.
pub const BATCH: usize = 1 << 21;

/// The whitened readings of the commonest pattern, in an orthonormal basis of the whitened B. What lies outside that
/// basis says nothing of the state, and only adds to the likelihood.
struct Collapsed {
    pattern: u32,
    scalars: Scalars,
    /// A row per step.
    values: Matrix,
    ln_rest: Vec<f64>,
}

impl Collapsed {
    /// None if it would save nothing, or a channel has no noise.
    fn new(model: &Model, series: &Series, sensor: &mut Sensor, watch: &Watch) -> Result<Option<Self>> {
        let n = model.states();
        if model.channels() <= 2 * n {
            return Ok(None);
        }
        let mut counts = vec![0_usize; series.steps() + 1];
        series.patterns.iter().for_each(|&pattern| counts[pattern as usize] += 1);
        let pattern = (0..counts.len()).max_by_key(|&pattern| counts[pattern]).unwrap_or(0) as u32;
        let steps: Vec<usize> = (0..series.steps()).filter(|&step| series.patterns[step] == pattern).collect();
        sensor.aim(model, series.data.row(steps[0]));
        let Scalars { weights, noise } = &sensor.scalars;
        if steps.len() < 2 || noise.len() <= 2 * n || noise.contains(&0.0) {
            return Ok(None);
        }
        let scales: Vec<f64> = noise.iter().map(|variance| variance.sqrt().recip()).collect();
        let white = Matrix::from_fn(n, scales.len(), |state, k| weights[k * n + state] * scales[k]);
        let basis = spanning(&white);
        let constant = noise.iter().map(|own| log(*own)).sum::<f64>() + (noise.len() - basis.rows()) as f64 * LN_TAU;
        let (mut values, mut ln_rest) = (Matrix::zeros(series.steps(), basis.rows()), vec![0.0; series.steps()]);
        let (mut batch, mut row) = (Matrix::default(), Vec::new());
        for steps in steps.chunks((BATCH / scales.len()).max(1)) {
            watch.check()?;
            batch.reset(scales.len());
            for &step in steps {
                sensor.read(model, series.data.row(step), &mut row);
                row.iter_mut().zip(&scales).for_each(|(value, scale)| *value *= scale);
                batch.push_row(&row);
            }
            for (i, inside) in row_products(&batch, &basis).each_row().enumerate() {
                let whole = quick_dot(batch.row(i), batch.row(i));
                let mut outside = whole - quick_dot(inside, inside);
                // The difference has lost too many digits.
                if outside < 1e-4 * whole {
                    project_out(batch.row_mut(i), &basis);
                    outside = quick_dot(batch.row(i), batch.row(i));
                }
                values.row_mut(steps[i]).copy_from_slice(inside);
                ln_rest[steps[i]] = -0.5 * (constant + outside);
            }
        }
        let scalars =
            Scalars { weights: row_products(&basis, &white).values().to_vec(), noise: vec![1.0; basis.rows()] };
        Ok(Some(Self { pattern, scalars, values, ln_rest }))
    }
}

/// Each step's scalars.
pub struct Readings<'a> {
    model: &'a Model,
    series: &'a Series,
    sensor: &'a mut Sensor,
    collapsed: Option<Collapsed>,
    /// The pattern at which the sensor is aimed.
    aimed: Option<u32>,
    values: Vec<f64>,
}

impl<'a> Readings<'a> {
    pub fn new(model: &'a Model, series: &'a Series, sensor: &'a mut Sensor, watch: &Watch) -> Result<Self> {
        let collapsed = Collapsed::new(model, series, sensor, watch)?;
        Ok(Self { model, series, sensor, collapsed, aimed: None, values: Vec::new() })
    }

    /// The scalars, their values, and the log density of whatever they leave out.
    pub fn at(&mut self, step: usize) -> (&Scalars, &[f64], f64) {
        let (pattern, row) = (self.series.patterns[step], self.series.data.row(step));
        if let Some(own) = self.collapsed.as_ref().filter(|own| own.pattern == pattern) {
            return (&own.scalars, own.values.row(step), own.ln_rest[step]);
        }
        if self.aimed.replace(pattern) != Some(pattern) {
            self.sensor.aim(self.model, row);
        }
        self.sensor.read(self.model, row, &mut self.values);
        (&self.sensor.scalars, &self.values, 0.0)
    }
}

/// Takes in the scalars one at a time, so that no matrix is inverted.
pub struct Gains<'a> {
    readings: Readings<'a>,
    /// For each scalar, Pw and the inverse of its innovation's variance.
    alongs: Vec<f64>,
    precisions: Vec<f64>,
    ln_normaliser: f64,
    /// The variances before the step's first scalar.
    before: Vec<f64>,
}

impl<'a> Gains<'a> {
    pub fn new(readings: Readings<'a>) -> Self {
        Self { readings, alongs: Vec::new(), precisions: Vec::new(), ln_normaliser: 0.0, before: Vec::new() }
    }
}

impl Evidence for Gains<'_> {
    fn repeats(&self, step: usize) -> bool {
        let patterns = &self.readings.series.patterns;
        patterns[step] == patterns[step - 1]
    }

    fn narrow(&mut self, step: usize, mean: &[f64], covariance: &mut [f64]) -> Result<()> {
        let (n, (scalars, ..)) = (mean.len(), self.readings.at(step));
        self.alongs.resize(scalars.weights.len(), 0.0);
        self.precisions.clear();
        self.before.clear();
        self.before.extend(covariance.iter().step_by(n + 1));
        self.ln_normaliser = 0.0;
        for (k, &noise) in scalars.noise.iter().enumerate() {
            let (weights, along) = (&scalars.weights[k * n..][..n], &mut self.alongs[k * n..][..n]);
            let variance = project(n, along, covariance, weights) + noise;
            if noise == 0.0 && variance <= 1e-14 * (0..n).map(|i| weights[i] * weights[i] * self.before[i]).sum::<f64>()
            {
                return no_variance(step);
            }
            shrink(n, covariance, weights, along, variance.recip(), noise / variance);
            self.precisions.push(variance.recip());
            self.ln_normaliser -= 0.5 * (LN_TAU + log(variance));
        }
        symmetrise(n, covariance);
        Ok(())
    }

    fn correct(&mut self, step: usize, mean: &mut [f64]) -> f64 {
        let (scalars, values, ln_rest) = self.readings.at(step);
        let squares = correct(mean.len(), mean, &scalars.weights, &self.alongs, &self.precisions, values);
        ln_rest + self.ln_normaliser - 0.5 * squares
    }
}

fn no_variance<T>(step: usize) -> Result<T> {
    refuse!(
        NoSolution,
        ["model"],
        "The model leaves a reading in row {} no variance at all. Raise observationCovariance, or drop the channels \
         that repeat others.",
        step + 1
    )
}
