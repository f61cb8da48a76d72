//! The components of variance, and their maps.

use job::Map;
use schemars::JsonSchema;
use serde::Serialize;

use crate::pairing::GROUPS;

/// Places in an array of components.
pub const A: usize = 0;
pub const C: usize = 1;
pub const D: usize = 2;
pub const E: usize = 3;

/// Additive genetic, shared environmental, dominant genetic and unique variance. None is a path coefficient.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Variances {
    pub a: f64,
    pub c: f64,
    pub d: f64,
    pub e: f64,
}

impl From<[f64; 4]> for Variances {
    fn from([a, c, d, e]: [f64; 4]) -> Self {
        Self { a, c, d, e }
    }
}

impl Variances {
    pub fn total(&self) -> f64 {
        self.a + self.c + self.d + self.e
    }

    /// The covariances of MZ and of DZ twins.
    pub fn twin_covariances(&self) -> [f64; 2] {
        [self.a + self.c + self.d, 0.5 * self.a + self.c + 0.25 * self.d]
    }

    /// In the order of `Pairing::group_squares`.
    pub fn of_groups(&self) -> [f64; GROUPS] {
        let ([mz, dz], total) = (self.twin_covariances(), self.total());
        [total + mz, self.e, total + dz, 0.5 * self.a + 0.75 * self.d + self.e, total]
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct VarianceMaps {
    /// The additive genetic variance A, in the data's units squared.
    variance_a: Map,
    /// The variance C of the environment that twins share. 0 in a model without it.
    variance_c: Map,
    /// For ADE: the dominant genetic variance D.
    #[serde(skip_serializing_if = "Option::is_none")]
    variance_d: Option<Map>,
    /// The variance E that is unique to each twin, measurement error included.
    variance_e: Map,
    /// h²: A's share of the variance that the covariates leave.
    heritability: Map,
    /// For ADE: the share of A and D together.
    #[serde(skip_serializing_if = "Option::is_none")]
    broad_heritability: Option<Map>,
    /// c²: C's share.
    proportion_c: Map,
    /// For ADE, d²: D's share.
    #[serde(skip_serializing_if = "Option::is_none")]
    proportion_d: Option<Map>,
    /// e²: E's share.
    proportion_e: Map,
}

impl VarianceMaps {
    pub fn new(all: &[Variances], has_dominance: bool) -> Self {
        let map = |part: fn(&Variances) -> f64| Map::plain(Vec::from_iter(all.iter().map(part)));
        let share = |part: fn(&Variances) -> f64| {
            let of = |own: &Variances| if own.total() > 0.0 { part(own) / own.total() } else { 0.0 };
            Map::plain(Vec::from_iter(all.iter().map(of)))
        };
        Self {
            variance_a: map(|own| own.a),
            variance_c: map(|own| own.c),
            variance_d: has_dominance.then(|| map(|own| own.d)),
            variance_e: map(|own| own.e),
            heritability: share(|own| own.a),
            broad_heritability: has_dominance.then(|| share(|own| own.a + own.d)),
            proportion_c: share(|own| own.c),
            proportion_d: has_dominance.then(|| share(|own| own.d)),
            proportion_e: share(|own| own.e),
        }
    }
}
