//! The twin models, each fitted together with those that it contains.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::fitter::Cone;
use super::{Fitter, Moments, Point};
use crate::Variances;
use crate::variances::{A, C, D, E};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "UPPERCASE")]
pub enum TwinModel {
    Ace,
    Ade,
    Ae,
    Ce,
    E,
}

impl TwinModel {
    /// The simpler first.
    pub(crate) const ALL: [Self; 5] = [Self::E, Self::Ae, Self::Ce, Self::Ace, Self::Ade];

    /// E comes last.
    pub(crate) fn components(self) -> &'static [usize] {
        match self {
            Self::Ace => &[A, C, E],
            Self::Ade => &[A, D, E],
            Self::Ae => &[A, E],
            Self::Ce => &[C, E],
            Self::E => &[E],
        }
    }
}

#[derive(Clone, Copy)]
pub struct Nested {
    pub full: Point,
    /// The best fit without A, without C, without D, and with E alone. For a component that it lacks, `full`.
    pub reduced: [Point; 4],
}

/// What is within the fits' tolerance of 0 is 0.
pub fn likelihood_ratio(full: &Point, reduced: &Point) -> f64 {
    let ratio = reduced.deviance - full.deviance;
    if ratio > 1e-9 { ratio } else { 0.0 }
}

impl Nested {
    pub fn converged(&self) -> bool {
        self.full.converged && self.reduced.iter().all(|point| point.converged)
    }

    /// The correlation of the estimates of a model's first two components, where both are 0.
    pub fn null_correlation(moments: &Moments, model: TwinModel) -> f64 {
        Cone::of(model.components()).regression(moments.counts, Variances::default().of_groups()).leading_correlation()
    }
}

impl Fitter {
    /// Each fit starts from the best one inside it, so no likelihood ratio is negative.
    pub fn nested(&mut self, moments: &Moments, model: TwinModel) -> Nested {
        let df = moments.subjects() - if self.criterion.reml { moments.columns as f64 } else { 0.0 };
        let plain = self.climb(moments, &Cone::of(&[E]), [moments.squares.iter().sum::<f64>() / df, 0.0, 0.0]);
        let (components, mut without) = (model.components(), [None, None, None, Some(plain)]);
        let full = match *components {
            [first, second, _] => {
                let [one, other] = [first, second].map(|own| self.extend(moments, &[own, E], &plain));
                (without[first], without[second]) = (Some(other), Some(one));
                self.extend(moments, components, if one.deviance <= other.deviance { &one } else { &other })
            }
            [only, _] => {
                without[only] = Some(plain);
                self.extend(moments, components, &plain)
            }
            _ => plain,
        };
        Nested { full, reduced: without.map(|point| point.unwrap_or(full)) }
    }
}
