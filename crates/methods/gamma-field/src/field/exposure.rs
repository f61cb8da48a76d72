//! How much the studies have seen of a place, and so how they shrink the atoms there.

use libm::{log, log1p};

use super::{Field, Parameters};
use crate::ladder::{Profile, Rung};

/// For one value of the parameters.
pub struct Exposure<'a> {
    field: &'a Field,
    /// Each group's kernel, and n / τ.
    groups: Vec<(Rung, f64)>,
    base_rate: f64,
    pub is_linked: bool,
}

impl<'a> Exposure<'a> {
    pub fn new(field: &'a Field, parameters: &Parameters) -> Self {
        let group = |(&sd, studies): (&f64, &f64)| (field.model.ladder.rung(sd), studies / parameters.group_rate);
        let groups = parameters.sds.iter().zip(&field.studies).map(group).collect();
        Self { field, groups, base_rate: parameters.base_rate, is_linked: field.model.laws.is_linked }
    }

    /// K. Interpolation may overshoot 0.
    #[inline(always)]
    pub fn inside(&self, profile: &Profile, group: usize) -> f64 {
        self.groups[group].0.of(profile).abs()
    }

    /// r: the posterior rate of a group's mass, over τ.
    #[inline(always)]
    pub fn shrinkage(&self, profile: &Profile, group: usize) -> f64 {
        1.0 + self.groups[group].1 * self.inside(profile, group)
    }

    /// φ
    #[inline]
    fn ln_shrinkage(&self, profile: &Profile) -> f64 {
        log((0..self.groups.len()).map(|group| self.shrinkage(profile, group)).product())
    }

    /// β + φ: the posterior rate of a jump. It is 1 if the field is not linked.
    #[inline]
    pub fn jump_rate(&self, profile: &Profile) -> f64 {
        if self.is_linked { self.base_rate + self.ln_shrinkage(profile) } else { 1.0 }
    }

    /// Σ b ln r
    #[inline]
    pub fn ln_shrinkage_of(&self, profile: &Profile, counts: &[u32]) -> f64 {
        let (mut sum, mut product) = (0.0, 1.0);
        for (group, &count) in counts.iter().enumerate() {
            let own = self.shrinkage(profile, group);
            // Most counts are small, and then share a logarithm.
            if count < 4 {
                product *= [1.0, own, own * own, own * own * own][count as usize];
            } else {
                sum += f64::from(count) * log(own);
            }
            if product > 1e200 {
                (sum, product) = (sum + log(product), 1.0);
            }
        }
        sum + log(product)
    }

    pub fn mean_over_window(&self, value: impl Fn(&Profile) -> f64) -> f64 {
        self.field.model.ladder.strata.iter().map(|(share, profile)| share * value(profile)).sum()
    }

    /// The number of atoms that are expected to hold a focus, over a.
    pub fn occupancy(&self) -> f64 {
        self.mean_over_window(|profile| match self.ln_shrinkage(profile) {
            own if self.is_linked => log1p(own / self.base_rate),
            own => own,
        })
    }
}

/// ln Π Γ(ν + b) / Γ(ν), over the groups' counts b.
pub fn ln_rising(jump: f64, counts: &[u32]) -> f64 {
    let (mut sum, mut product) = (0.0, 1.0);
    for before in counts.iter().flat_map(|&count| 0..count) {
        product *= jump + f64::from(before);
        if !(1e-150..1e150).contains(&product) {
            (sum, product) = (sum + log(product), 1.0);
        }
    }
    sum + log(product)
}
