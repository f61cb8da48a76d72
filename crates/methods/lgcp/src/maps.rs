//! Maps and regions, from the draws that kept their fields. They are rendered on the mask's own voxels.

use std::sync::{Mutex, OnceLock, PoisonError};

use job::{Result, Watch};
use libm::{expm1, log, log1p};
use mcmc::{Interval, quantile};
use meta::brain::Brain;
use point_process::{MapSummary, Region};

use crate::design::Profile;
use crate::draws::Draw;
use crate::model::Model;
use crate::output::{LgcpContrast, LgcpEffect, LgcpRegionRow, LgcpStudyKind};
use crate::torus::Scratch;
use crate::vectors::{add, exponentiate};

/// The least standardised difference that a masked map shows.
const LEAST_Z: f64 = 2.0;

pub struct Mapper<'a> {
    pub model: &'a Model,
    pub brain: &'a Brain,
    pub regions: &'a [Region],
    pub draws: &'a [Draw<'a>],
    pub watch: &'a Watch,
    pub idle: Mutex<Vec<Scratch>>,
}

/// Where the mean intensity reaches this quantile.
pub fn active(intensity: &[f64], share: f64) -> Vec<bool> {
    let mut sorted = intensity.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let least = quantile(&sorted, share);
    intensity.iter().map(|&own| own >= least).collect()
}

impl Mapper<'_> {
    /// Σ row[k] × field k, without its level.
    fn render(&self, draw: &Draw, row: &[f64], into: &mut [f32]) {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut scratch = idle().pop().unwrap_or_default();
        self.model.basis.voxels.synthesise(&draw.combined(row), into, &mut scratch);
        idle().push(scratch);
    }

    fn summary(&self, maps: usize, render: impl Fn(usize, &mut [f32]) + Sync) -> Result<MapSummary> {
        MapSummary::of(maps * self.brain.size(), &Vec::from_iter(0..self.draws.len()), render, self.watch)
    }

    /// The mean intensity of these kinds of study. It appends its regions' rows.
    pub fn intensity(
        &self,
        name: &str,
        kinds: &[Profile],
        rows: &mut Vec<LgcpRegionRow>,
    ) -> Result<(LgcpStudyKind, MapSummary)> {
        let sums = Vec::from_iter(self.draws.iter().map(|_| OnceLock::new()));
        let ln_volume = log(self.brain.grid.voxel_volume() / kinds.len() as f64);
        let summary = self.summary(1, |number, map| {
            let (draw, mut other) = (&self.draws[number], vec![0.0; if kinds.len() > 1 { map.len() } else { 0 }]);
            for (i, kind) in kinds.iter().enumerate() {
                let own = if i == 0 { &mut *map } else { &mut other };
                self.render(draw, &kind.row, own);
                exponentiate(own, draw.level(&kind.row) + ln_volume);
                if i > 0 {
                    add(map, 1.0, &other);
                }
            }
            let total = map.iter().map(|&own| f64::from(own)).sum::<f64>();
            sums[number].get_or_init(|| (total, Vec::from_iter(self.regions.iter().map(|region| region.sum(map)))));
        })?;
        let sums = Vec::from_iter(sums.into_iter().filter_map(OnceLock::into_inner));
        rows.extend(self.regions.iter().enumerate().flat_map(|(at, region)| {
            self.quantities(sums.iter().map(|(total, regions)| [regions[at], *total]).collect()).map(
                |(quantity, posterior)| {
                    let (region, voxels) = (region.name.clone(), region.locations.len());
                    LgcpRegionRow { region, voxels, group: name.into(), quantity: quantity.into(), posterior }
                },
            )
        }));
        let foci = Interval::of(sums.iter().map(|own| own.0));
        Ok((LgcpStudyKind { name: name.into(), foci, maps: summary.maps(self.brain) }, summary))
    }

    /// From each draw's expected foci in a region and in all.
    fn quantities(&self, sums: Vec<[f64; 2]>) -> impl Iterator<Item = (&'static str, Interval)> {
        let of = |value: fn(f64, f64, f64) -> f64| {
            Interval::of(sums.iter().zip(self.draws).map(|(&[inside, total], draw)| value(inside, total, draw.kappa)))
        };
        let for_new = || ("newProbability", of(|inside, _, kappa| -expm1(-kappa * log1p(inside / kappa))));
        [
            Some(("foci", of(|inside, _, _| inside))),
            Some(("probability", of(|inside, _, _| -expm1(-inside)))),
            self.model.counts.publications.is_some().then(for_new),
            Some(("share", of(|inside, total, _| inside / total))),
        ]
        .into_iter()
        .flatten()
    }

    pub fn contrast(&self, group: &Profile, first: &Profile, active: &[bool]) -> Result<LgcpContrast> {
        let row = Vec::from_iter(group.row.iter().zip(&first.row).map(|(own, other)| own - other));
        let MapSummary { mean, sd, .. } = self.summary(1, |number, map| {
            let draw = &self.draws[number];
            let level = (draw.level(&group.row) - draw.level(&first.row)) as f32;
            self.render(draw, &row, map);
            map.iter_mut().for_each(|own| *own += level);
        })?;
        let z = Vec::from_iter(mean.iter().zip(&sd).map(|(mean, sd)| if *sd > 0.0 { mean / sd } else { 0.0 }));
        let masked = z.iter().zip(active).map(|(&z, &is_active)| if is_active && z.abs() >= LEAST_Z { z } else { 0.0 });
        let (name, masked) = (format!("{} − {}", group.name, first.name), self.brain.plain(masked));
        let [effect, sd, z] = [mean, sd, z].map(|own| self.brain.plain(own));
        Ok(LgcpContrast { name, effect, sd, z, masked })
    }

    pub fn effect(&self, field: usize, name: &str, active: &[bool]) -> Result<LgcpEffect> {
        let (size, row) = (self.brain.size(), Vec::from_iter((0..self.model.fields).map(|k| f64::from(k == field))));
        let MapSummary { mean, sd, lower, upper } = self.summary(2, |number, maps| {
            let (draw, (effect, ratio)) = (&self.draws[number], maps.split_at_mut(size));
            self.render(draw, &row, effect);
            effect.iter_mut().for_each(|own| *own += draw.coefficients[field] as f32);
            ratio.copy_from_slice(effect);
            exponentiate(ratio, 0.0);
        })?;
        let map = |values: &[f64]| self.brain.plain(values.iter().copied());
        Ok(LgcpEffect {
            name: name.into(),
            effect: map(&mean[..size]),
            sd: map(&sd[..size]),
            ratio: map(&mean[size..]),
            ratio_variance: self.brain.plain(sd[size..].iter().map(|own| own * own)),
            ratio_lower: map(&lower[size..]),
            ratio_upper: map(&upper[size..]),
            masked: self
                .brain
                .plain(mean[size..].iter().zip(active).map(|(&own, &is_active)| if is_active { own } else { 1.0 })),
        })
    }
}
