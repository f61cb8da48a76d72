//! From the values that a kernel gives to those that are compared, clustered or enhanced.

use std::sync::Arc;

use numeric::Curve;
use numeric::distribution::crossing;
use numeric::simd::LANES;

use crate::statistic::Law;

/// An increasing function, which is odd if the statistic has a sign.
#[derive(Clone, Copy, PartialEq)]
pub enum Conversion {
    None,
    Correlation(Law),
    Z(Law),
}

impl Conversion {
    pub fn apply(self, value: f64) -> f64 {
        match self {
            Self::None => value,
            Self::Correlation(law) => law.correlation(value),
            Self::Z(law) => law.z(value),
        }
    }

    fn curve(self) -> Option<Arc<Curve>> {
        let function = |value| self.apply(value);
        match self {
            Self::None | Self::Z(Law::Normal) => None,
            Self::Correlation(law) | Self::Z(law) if law.is_signed() => Some(Arc::new(Curve::odd(function))),
            _ => Some(Arc::new(Curve::new(|value| function(value.max(0.0))))),
        }
    }
}

/// A conversion as a table, for whole maps.
#[derive(Clone, Default)]
pub struct Heights {
    curve: Option<Arc<Curve>>,
    /// Stretches of a map that stay below this magnitude are not converted, but set to 0.
    floor: f32,
}

impl Heights {
    pub fn new(conversion: Conversion) -> Self {
        Self { curve: conversion.curve(), floor: 0.0 }
    }

    /// For a use that ignores all heights up to `threshold`.
    #[must_use]
    pub fn beyond(self, threshold: f64, conversion: Conversion) -> Self {
        Self { floor: 0.99 * crossing(|value| -conversion.apply(value), -0.99 * threshold, [0.0, 1e3]) as f32, ..self }
    }

    pub fn of<'a>(&self, map: &'a [f32], buffer: &'a mut Vec<f32>) -> &'a [f32] {
        let Some(curve) = &self.curve else { return map };
        buffer.clear();
        if self.floor == 0.0 {
            buffer.extend_from_slice(map);
            curve.apply(buffer);
            return buffer;
        }
        buffer.resize(map.len(), 0.0);
        for (heights, values) in buffer.chunks_mut(LANES).zip(map.chunks(LANES)) {
            if !values.iter().fold(true, |all, value| all & (value.abs() < self.floor)) {
                heights.copy_from_slice(values);
                curve.apply(heights);
            }
        }
        buffer
    }
}
