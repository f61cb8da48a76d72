//! From the values that a kernel gives to those that are compared, clustered or enhanced.

use std::sync::Arc;

use numeric::Curve;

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
pub struct Heights(Option<Arc<Curve>>);

impl Heights {
    pub fn new(conversion: Conversion) -> Self {
        Self(conversion.curve())
    }

    pub fn of<'a>(&self, map: &'a [f32], buffer: &'a mut Vec<f32>) -> &'a [f32] {
        let Some(curve) = &self.0 else { return map };
        buffer.clear();
        buffer.extend_from_slice(map);
        curve.apply(buffer);
        buffer
    }
}
