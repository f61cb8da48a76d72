//! Fixed effects, least squares and FLAME's first stage, for a pack of locations.

use job::{Result, refuse};
use libm::exp;
use numeric::distribution::{ln_upper_gamma, z_of_f, z_of_ln_p, z_of_t};
use numeric::simd::{Lanes, vectorised};

use crate::analysis::MixedEffects;
use crate::model::{Group, Test, Weights, least_df};
use crate::options::{Method, Missing};
use crate::outliers;
use crate::pack::{Number, Pack, WIDTH, combination, dot};
use crate::record::*;
use crate::reml::{Maxima, Search};
use crate::weighted::{Fit, Inverse, Sample};

/// Beyond f32's range a value counts as infinite, so that squares cannot overflow.
const LARGEST: f64 = 3.4e38;
/// Columns that leave less than this share of each other unexplained are dependent.
const SINGULAR: f64 = 1e-11;

/// A row per input, of each kind of data that was given.
#[derive(Default)]
pub struct Tile {
    pub copes: Vec<Lanes<f64>>,
    pub varcopes: Vec<Lanes<f64>>,
    pub df: Vec<Lanes<f64>>,
    pub voxelwise: Vec<Vec<Lanes<f64>>>,
}

#[derive(Default)]
pub struct GroupFit {
    pub sample: Sample<Pack>,
    pub input_df: Vec<Pack>,
    pub maxima: Maxima,
    fit: Fit<Pack>,
    present: Pack,
    df: Pack,
    /// Multiplies the covariance.
    scale: Pack,
    /// Cochran's Q, and the inputs' typical variance.
    heterogeneity: (Pack, Pack),
    outlier_probability: Vec<Pack>,
}

#[derive(Default)]
pub struct StageOne {
    pub groups: Vec<GroupFit>,
    is_fitted: [bool; WIDTH],
    search: Search,
}

#[inline(always)]
fn pack_of(row: &Lanes<f64>, first: usize) -> Pack {
    let mut pack = Pack::default();
    pack.0.copy_from_slice(&row[first..first + WIDTH]);
    pack
}

pub fn z_of(t: f64, df: f64) -> f64 {
    if df > 1e7 { t } else { z_of_t(t, df) }
}

pub fn z_of_ratio(f: f64, rank: usize, df: f64) -> f64 {
    let rank = rank as f64;
    if df > 1e7 { z_of_ln_p(ln_upper_gamma(f * rank / 2.0, rank / 2.0)) } else { z_of_f(f, rank, df) }
}

impl GroupFit {
    /// Returns an input with a negative variance, if there is one.
    #[inline(always)]
    fn load(&mut self, plan: &MixedEffects, group: &Group, tile: &Tile, first: usize) -> Option<usize> {
        let (sample, inputs, zero) = (&mut self.sample, group.inputs.len(), Pack::all(0.0));
        if sample.effects.is_empty() {
            sample.columns = group.columns();
            sample.design = group.basis.iter().flatten().map(|&own| Pack::all(own)).collect();
            sample.design.resize(inputs * sample.columns, zero);
            (sample.effects, sample.variances, self.input_df) =
                (vec![zero; inputs], vec![zero; inputs], vec![zero; inputs]);
            self.outlier_probability = vec![zero; inputs];
        }
        let needing = |variance: Pack, value: Pack| {
            variance.zip(value, |own, value| if value.abs() <= LARGEST { own } else { 0.0 })
        };
        let (mut present, mut least) = (zero, zero);
        for (k, &input) in group.inputs.iter().enumerate() {
            let effect = pack_of(&tile.copes[input], first);
            let given = if tile.varcopes.is_empty() { Pack::all(1.0) } else { pack_of(&tile.varcopes[input], first) };
            let df = if tile.df.is_empty() { Pack::all(plan.input_df[input]) } else { pack_of(&tile.df[input], first) };
            least = given.at_most(least);
            let mut variance =
                needing(needing(if plan.options.standard_errors { given * given } else { given }, given), effect);
            variance = variance.zip(df, |own, df| if df > 0.0 { own } else { 0.0 });
            for &regressor in &group.voxelwise {
                variance = needing(variance, pack_of(&tile.voxelwise[regressor][input], first));
            }
            let kept = |values: Pack| values.zip(variance, |own, variance| if variance > 0.0 { own } else { 0.0 });
            for (i, &regressor) in group.voxelwise.iter().enumerate() {
                sample.design[(group.basis.len() + i) * inputs + k] =
                    kept(pack_of(&tile.voxelwise[regressor][input], first));
            }
            (sample.effects[k], self.input_df[k], present) = (kept(effect), kept(df), present + kept(Pack::all(1.0)));
            let floored = variance.at_least(Pack::all(1.0 / (LARGEST * LARGEST)));
            sample.variances[k] = floored.zip(variance, |own, given| if given > 0.0 { own } else { f64::INFINITY });
        }
        self.present = present;
        if plan.options.voxelwise_columns.is_none() {
            for column in sample.design[group.basis.len() * inputs..].chunks_mut(inputs) {
                let mean = column.iter().fold(zero, |sum, &own| sum + own) / present.at_least(Pack::all(1.0));
                column.iter_mut().for_each(|own| *own = *own - mean);
            }
        }
        let is_negative = |&input: &usize| pack_of(&tile.varcopes[input], first).0.iter().any(|&own| own < 0.0);
        if least.0.iter().any(|&own| own < 0.0) { group.inputs.iter().copied().find(is_negative) } else { None }
    }

    /// Estimates the between-input variance, and rules out the locations that cannot be fitted.
    #[inline(always)]
    fn estimate(&mut self, plan: &MixedEffects, search: &mut Search, is_fitted: &mut [bool; WIDTH]) {
        let (options, sample, fit) = (&plan.options, &self.sample, &mut self.fit);
        self.df = self.present - Pack::all(sample.columns as f64);
        self.scale = Pack::all(1.0);
        fit.unweighted(sample);
        let (mut mean_square, size) = (fit.misfit / self.df, dot(&sample.effects, &sample.effects));
        let needs_residuals = options.method == Method::Ols || options.knapp_hartung;
        for lane in 0..WIDTH {
            is_fitted[lane] &= self.df.0[lane] >= least_df(options.method) as f64
                && (options.missing == Missing::DropInput || self.present.0[lane] == sample.effects.len() as f64)
                && fit.covariance.least_pivot.0[lane] > SINGULAR
                && (!needs_residuals || fit.misfit.0[lane] > 1e-24 * size.0[lane]);
            mean_square.0[lane] = if is_fitted[lane] { mean_square.0[lane] } else { f64::NAN };
        }
        self.maxima = match options.method {
            Method::Fixed => Maxima::default(),
            Method::Ols => Maxima { variance: mean_square, ..Maxima::default() },
            _ => search.maximise(sample, fit, mean_square),
        };
        if options.heterogeneity {
            fit.at(sample, Pack::all(0.0));
            self.heterogeneity = (fit.misfit, self.df / fit.slope_terms().1);
        }
    }

    /// An outlier's extra variance joins its own, and it no longer counts towards the degrees of freedom.
    fn down_weight(&mut self, is_fitted: &[bool; WIDTH]) {
        let (mut sample, mut fit) = (Sample::default(), Fit::default());
        self.outlier_probability.fill(Pack::all(0.0));
        for lane in (0..WIDTH).filter(|&lane| is_fitted[lane]) {
            sample.take_lane(&self.sample, lane);
            let Some(found) = outliers::find(&sample, &mut fit, self.maxima.variance.0[lane]) else { continue };
            (self.maxima.variance.0[lane], self.scale.0[lane]) = (found.variance, found.inflation);
            self.df.0[lane] = found.df;
            self.maxima.is_unsettled[lane] |= !found.is_settled;
            for (k, &probability) in found.probabilities.iter().enumerate() {
                self.sample.variances[k].0[lane] = sample.variances[k].max(1.0 / fit.weights[k] - found.variance);
                self.outlier_probability[k].0[lane] = probability;
            }
        }
    }

    #[inline(always)]
    fn conclude(&mut self, plan: &MixedEffects) {
        let options = &plan.options;
        if options.method == Method::Ols {
            self.sample
                .variances
                .iter_mut()
                .for_each(|own| own.0 = own.0.map(|own| if own.is_finite() { 0.0 } else { own }));
        }
        self.fit.at(&self.sample, self.maxima.variance);
        if options.knapp_hartung {
            self.scale = self.scale * self.fit.misfit / self.residual_df();
        }
        if options.method == Method::Fixed {
            let total = self.input_df.iter().fold(Pack::all(0.0), |sum, &own| sum + own);
            let (most, columns) = (options.max_df.unwrap_or(f64::INFINITY), self.sample.columns as f64);
            self.df.0 = total.0.map(|own| if own.is_finite() { (own.min(most) - columns).max(1.0) } else { most });
        }
    }

    fn residual_df(&self) -> Pack {
        self.present - Pack::all(self.sample.columns as f64)
    }
}

impl StageOne {
    /// Fits the locations of a tile from `first`, and writes a record for as many as `rows` holds.
    pub fn run(&mut self, plan: &MixedEffects, tile: &Tile, first: usize, rows: &mut [f64]) -> Result<()> {
        self.groups.resize_with(plan.model.groups.len(), GroupFit::default);
        self.is_fitted = [true; WIDTH];
        for (own, group) in self.groups.iter_mut().zip(&plan.model.groups) {
            if let Some(input) = vectorised(
                #[inline(always)]
                || own.load(plan, group, tile, first),
            ) {
                let number = input + 1;
                refuse!(
                    InvalidData,
                    ["varcope"],
                    "`varcope` is negative in input {number}. Check that it and `cope` are not swapped."
                );
            }
            vectorised(
                #[inline(always)]
                || own.estimate(plan, &mut self.search, &mut self.is_fitted),
            );
            if plan.options.outliers {
                own.down_weight(&self.is_fitted);
            }
            vectorised(
                #[inline(always)]
                || own.conclude(plan),
            );
        }
        for (lane, row) in rows.chunks_mut(plan.record.length).enumerate() {
            row[INPUTS] = self.groups.iter().map(|own| own.present.0[lane]).sum();
            if self.is_fitted[lane] {
                self.write_groups(plan, lane, row);
            }
        }
        for (slot, weights) in plan.record.coefficients.clone().zip(&plan.model.coefficients) {
            let value = self.effect(weights);
            self.fitted(plan, rows).for_each(|(lane, row)| row[slot] = value.0[lane]);
        }
        for (index, test) in plan.model.tests.iter().enumerate() {
            if test.is_f { self.write_f(plan, index, rows) } else { self.write_t(plan, index, rows) }
        }
        Ok(())
    }

    fn fitted<'a>(&self, plan: &MixedEffects, rows: &'a mut [f64]) -> impl Iterator<Item = (usize, &'a mut [f64])> {
        rows.chunks_mut(plan.record.length).enumerate().filter(|&(lane, _)| self.is_fitted[lane])
    }

    fn write_groups(&self, plan: &MixedEffects, lane: usize, row: &mut [f64]) {
        let (record, options) = (&plan.record, &plan.options);
        row[IS_FITTED] = 1.0;
        row[HAS_SEVERAL_MAXIMA] = self.groups.iter().any(|own| own.maxima.count[lane] > 1).into();
        row[IS_UNSETTLED] = self.groups.iter().any(|own| own.maxima.is_unsettled[lane]).into();
        for (index, (own, group)) in self.groups.iter().zip(&plan.model.groups).enumerate() {
            let between = own.maxima.variance.0[lane];
            row[record.between.start + index] = between;
            if options.heterogeneity {
                let (q, typical, df) =
                    (own.heterogeneity.0.0[lane], own.heterogeneity.1.0[lane], own.residual_df().0[lane]);
                let share = if options.method.is_flame() { between / (between + typical) } else { 1.0 - df / q };
                row[record.q.start + index] = q;
                row[record.q_p.start + index] = if df > 0.0 { exp(ln_upper_gamma(q / 2.0, df / 2.0)) } else { 1.0 };
                row[record.i_squared.start + index] = if df > 0.0 { share.max(0.0) } else { 0.0 };
            }
            if options.outliers {
                let outliers: f64 = own.outlier_probability.iter().map(|own| own.0[lane]).sum();
                row[record.outlier_share.start + index] = outliers / own.present.0[lane];
            }
            if record.residuals.is_empty() && record.standardised.is_empty() {
                continue;
            }
            for (k, &input) in group.inputs.iter().enumerate().filter(|&(k, _)| own.fit.weights[k].0[lane] > 0.0) {
                let (weight, residual) = (own.fit.weights[k].0[lane], own.fit.residuals[k].0[lane]);
                if options.save_inputs {
                    (row[record.residuals.start + input], row[record.weights.start + input]) = (residual, weight);
                }
                if !record.outlier_probability.is_empty() {
                    row[record.outlier_probability.start + input] = own.outlier_probability[k].0[lane];
                }
                if !record.standardised.is_empty() {
                    let slot = input as u64 * record.standardised.len() as u64 / plan.input_df.len() as u64;
                    row[record.standardised.start + slot as usize] = residual * weight.sqrt();
                }
            }
        }
    }

    fn effect(&self, weights: &Weights) -> Pack {
        let parts = self.groups.iter().zip(weights);
        parts.fold(Pack::all(0.0), |sum, (own, weights)| sum + combination(&own.fit.coefficients, weights))
    }

    /// Each group's part of the covariance of two contrasts.
    fn covariances(&self, left: &Weights, right: &Weights) -> impl Iterator<Item = Pack> {
        self.groups.iter().enumerate().map(|(i, own)| own.scale * own.fit.covariance.between(&left[i], &right[i]))
    }

    fn smallest_df(&self, test: &Test) -> Pack {
        let touched = self.groups.iter().enumerate().filter(|&(group, _)| test.touches(group));
        touched.fold(Pack::all(f64::INFINITY), |least, (_, own)| least.at_most(own.df))
    }

    fn write_t(&self, plan: &MixedEffects, index: usize, rows: &mut [f64]) {
        let (test, options, zero) = (&plan.model.tests[index], &plan.options, Pack::all(0.0));
        let weights = &test.rows[0];
        let (copes, varcopes) =
            (self.effect(weights), self.covariances(weights, weights).fold(zero, |sum, own| sum + own));
        let mut dfs = self.smallest_df(test);
        if options.satterthwaite && (0..self.groups.len()).filter(|&group| test.touches(group)).count() > 1 {
            let parts = self.covariances(weights, weights).zip(&self.groups);
            dfs = varcopes * varcopes / parts.fold(zero, |sum, (part, own)| sum + part * part / own.df);
        }
        for (lane, row) in self.fitted(plan, rows) {
            let (own, cope, varcope, df) =
                (&mut row[plan.record.test(index)], copes.0[lane], varcopes.0[lane], dfs.0[lane]);
            let t = cope / varcope.sqrt();
            let z = z_of(t, df);
            (own[COPE], own[VARCOPE], own[STATISTIC], own[DF], own[Z], own[Z_LOWER]) = (cope, varcope, t, df, z, z);
            own[Z_UPPER] = options.max_df.map_or(t, |most| z_of(t, most.max(df)));
            let level = options.effect_threshold;
            own[Z_ABOVE] = if level == 0.0 { z } else { z_of((cope - level) / varcope.sqrt(), df) };
        }
    }

    fn write_f(&self, plan: &MixedEffects, index: usize, rows: &mut [f64]) {
        let (test, zero) = (&plan.model.tests[index], Pack::all(0.0));
        let rank = test.rows.len();
        let mut covariance = vec![zero; rank * rank];
        for (i, j) in (0..rank).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            covariance[i * rank + j] = self.covariances(&test.rows[i], &test.rows[j]).fold(zero, |sum, own| sum + own);
        }
        let mut inverse = Inverse::default();
        inverse.invert(&covariance, rank);
        let squares = inverse.quadratic(&Vec::from_iter(test.rows.iter().map(|weights| self.effect(weights))));
        let dfs = self.smallest_df(test);
        for (lane, row) in self.fitted(plan, rows) {
            let (own, f, df) = (&mut row[plan.record.test(index)], squares.0[lane] / rank as f64, dfs.0[lane]);
            let z = z_of_ratio(f, rank, df);
            (own[STATISTIC], own[DF], own[Z], own[Z_LOWER]) = (f, df, z, z);
            own[Z_UPPER] = z_of_ratio(f, rank, plan.options.max_df.unwrap_or(f64::INFINITY).max(df));
        }
    }
}
