//! The expected Euler characteristic of an excursion set, and the p-values and thresholds that it gives.

use std::f64::consts::{LN_2, PI, TAU};

use job::{Result, refuse};
use libm::{asinh, exp, lgamma, log, log1p, sinh};
use numeric::distribution::crossing;
use resampling::{Law, Tail};

/// Λ of white noise that is smoothed to a FWHM of 1. An LKC is this to the power d / 2 times the resel count.
pub const ROUGHNESS: f64 = 4.0 * LN_2;

/// Heights are searched at sinh of these, which suits heavy tails too.
const SEARCHED: [f64; 2] = [-5.0, 60.0];
const STEP: f64 = 0.04;

pub fn lkc_of_resels(resels: [f64; 4]) -> [f64; 4] {
    std::array::from_fn(|d| resels[d] * libm::pow(ROUGHNESS, d as f64 / 2.0))
}

pub fn resels_of_lkc(lkc: [f64; 4]) -> [f64; 4] {
    std::array::from_fn(|d| lkc[d] / libm::pow(ROUGHNESS, d as f64 / 2.0))
}

/// ρ₀ to ρ₃ of one field, per unit of LKC.
fn densities(law: Law, u: f64) -> [f64; 4] {
    let of_dimension = |d: f64| match law {
        Law::Normal => exp(-0.5 * (u * u + (d + 1.0) * log(TAU))) * [1.0, u, u * u - 1.0][d as usize - 1],
        Law::T(df) => {
            let ratio = exp(lgamma((df + 1.0) / 2.0) - lgamma(df / 2.0)) / (df / 2.0).sqrt();
            exp(-0.5 * ((df - 1.0) * log1p(u * u / df) + (d + 1.0) * log(TAU)))
                * [1.0, u * ratio, (df - 1.0) * u * u / df - 1.0][d as usize - 1]
        }
        Law::ChiSquared(k) if u > 0.0 => {
            exp(0.5 * ((k - d) * log(u) - u - d * log(TAU) - (k - 2.0) * LN_2) - lgamma(k / 2.0))
                * [1.0, u - (k - 1.0), u * u - (2.0 * k - 1.0) * u + (k - 1.0) * (k - 2.0)][d as usize - 1]
        }
        Law::F(k, df) if u > 0.0 && df + k > d => {
            let x = k * u / df;
            let gammas = lgamma((df + k - d) / 2.0) - lgamma(df / 2.0) - lgamma(k / 2.0);
            let third = (df - 1.0) * (df - 2.0) * x * x - (2.0 * df * k - df - k - 1.0) * x + (k - 1.0) * (k - 2.0);
            exp(gammas + 0.5 * ((k - d) * log(x) - (df + k - 2.0) * log1p(x) - d * log(TAU) + (2.0 - d) * LN_2))
                * [1.0, (df - 1.0) * x - (k - 1.0), third][d as usize - 1]
        }
        _ => 0.0,
    };
    [exp(law.ln_p(u, Tail::Upper)), of_dimension(1.0), of_dimension(2.0), of_dimension(3.0)]
}

/// A statistic's field, or the minimum of several independent ones.
#[derive(Clone, Copy)]
pub struct Field {
    pub law: Law,
    pub minimum_of: u32,
}

impl Field {
    pub fn single(law: Law) -> Self {
        Self { law, minimum_of: 1 }
    }

    /// With g_d = √π / Γ((d + 1) / 2), the series Σ g_d ρ_d xᵈ of independent fields multiply.
    pub fn densities(self, u: f64) -> [f64; 4] {
        let (own, factors) = (densities(self.law, u), [1.0, PI.sqrt(), 2.0, PI.sqrt()]);
        let times = |all: [f64; 4], _| {
            std::array::from_fn(|d| {
                (0..=d).map(|i| factors[i] * own[i] * factors[d - i] * all[d - i]).sum::<f64>() / factors[d]
            })
        };
        (1..self.minimum_of).fold(own, times)
    }
}

pub struct Expected {
    pub field: Field,
    pub lkc: [f64; 4],
    /// The local maxima of the curve, as (height, value).
    humps: Vec<[f64; 2]>,
}

impl Expected {
    pub fn new(field: Field, lkc: [f64; 4]) -> Result<Self> {
        let dimension = lkc.iter().rposition(|&own| own != 0.0).unwrap_or(0);
        if let Law::T(df) | Law::F(_, df) = field.law
            && df <= dimension as f64
        {
            refuse!(
                InvalidDesign,
                ["data"],
                "A field in {dimension} dimensions needs more than {dimension} residual degrees of freedom to have a \
                 threshold, and this one has {df}. Add subjects, or use a permutation test."
            );
        }
        let mut expected = Self { field, lkc, humps: Vec::new() };
        let (along, mut last) = (|x: f64| expected.at(sinh(x)), [f64::INFINITY; 2]);
        let mut humps = Vec::new();
        for x in (0..=350).map(|step| SEARCHED[0] + STEP * f64::from(step)) {
            let value = along(x);
            if last[1] > last[0] && last[1] >= value {
                let top = crossing(|x| along(x + 1e-5) - along(x - 1e-5), 0.0, [x - 2.0 * STEP, x]);
                humps.push([sinh(top), along(top).max(last[1])]);
            }
            last = [last[1], value];
        }
        expected.humps = humps;
        Ok(expected)
    }

    pub fn at(&self, u: f64) -> f64 {
        numeric::dot(&self.lkc, &self.field.densities(u))
    }

    /// The curve is not monotone, and may be negative. This is its largest value at or above `u`, and never below the
    /// chance that one point exceeds `u`.
    pub fn envelope(&self, u: f64) -> f64 {
        let (densities, higher) = (self.field.densities(u), self.humps.iter().filter(|hump| hump[0] > u));
        higher.map(|hump| hump[1]).fold(numeric::dot(&self.lkc, &densities).max(densities[0]), f64::max)
    }

    /// The corrected p of a height that the tail has oriented.
    pub fn p(&self, height: f64, tail: Tail) -> f64 {
        (tail.signs().len() as f64 * self.envelope(height)).clamp(f64::MIN_POSITIVE, 1.0)
    }

    /// The largest height at which the curve equals `level`.
    pub fn height_of(&self, level: f64) -> f64 {
        sinh(crossing(|x| self.envelope(sinh(x)), level, [asinh(-40.0), SEARCHED[1]]))
    }

    pub fn threshold(&self, alpha: f64, tail: Tail) -> f64 {
        self.height_of(alpha / tail.signs().len() as f64)
    }
}
