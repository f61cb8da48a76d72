//! The linear model at one point of the subjects' fields, with its derivatives.

use linear::Design;
use numeric::{Matrix, dot};
use space::convolution::Jet;

/// A residual variance below this share of the squared effect is rounding.
const EXACT_FIT: f64 = 1e-24;

pub struct Model {
    /// Their product with the subjects' values estimates the mean or the contrast.
    pub weights: Vec<f64>,
    /// Orthonormal rows that span the design.
    pub basis: Matrix,
    pub df: f64,
}

fn combined(weights: &[f64], jets: &[Jet]) -> Jet {
    weights.iter().zip(jets).fold(Jet::default(), |sum, (&weight, jet)| sum + jet.scaled(weight))
}

/// Cohen's d, which is NaN where the model fits exactly.
pub fn standardised(effect: f64, variance: f64) -> f64 {
    if variance > EXACT_FIT * effect * effect { effect / variance.sqrt() } else { f64::NAN }
}

impl Model {
    pub fn new(design: &Design, contrast: &[f64]) -> Self {
        let (weights, basis) = (design.subject_weights(contrast), design.basis().clone());
        Self { weights, basis, df: design.residual_df() as f64 }
    }

    pub fn effect(&self, subjects: &[Jet]) -> Jet {
        combined(&self.weights, subjects)
    }

    pub fn residualise(&self, subjects: &mut [Jet]) {
        for direction in self.basis.each_row() {
            let fitted = combined(direction, subjects);
            subjects.iter_mut().zip(direction).for_each(|(own, &weight)| *own = *own + fitted.scaled(-weight));
        }
    }

    pub fn variance(&self, residuals: &[Jet]) -> Jet {
        residuals.iter().fold(Jet::default(), |sum, &own| sum + own * own).scaled(1.0 / self.df)
    }

    /// The effect, or Cohen's d, for which the subjects are replaced by their residuals.
    pub fn field(&self, subjects: &mut [Jet], is_d: bool) -> Jet {
        let effect = self.effect(subjects);
        if !is_d {
            return effect;
        }
        self.residualise(subjects);
        let variance = self.variance(subjects);
        Jet { value: standardised(effect.value, variance.value), ..effect * variance.power(-0.5) }
    }

    /// The same without derivatives.
    pub fn value(&self, subjects: &mut [f64], is_d: bool) -> f64 {
        let effect = dot(&self.weights, subjects);
        if !is_d {
            return effect;
        }
        for direction in self.basis.each_row() {
            let fitted = dot(direction, subjects);
            subjects.iter_mut().zip(direction).for_each(|(own, weight)| *own -= weight * fitted);
        }
        standardised(effect, dot(subjects, subjects) / self.df)
    }
}
