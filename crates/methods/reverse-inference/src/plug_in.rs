//! CBMR as a classifier's back end. Each type's fitted intensity stands as the only draw.

use std::collections::BTreeSet;
use std::sync::Arc;

use job::{Result, Room, Watch};
use libm::log;
use mcmc::Random;
use point_process::{Pattern, Point, Posterior, StoredFit, Window};

pub const NAME: &str = "cbmr";

pub struct PlugIn {
    window: Arc<Window>,
    /// A record for each type: a study's expected foci in each voxel.
    fit: StoredFit,
    totals: Vec<f64>,
}

pub fn stored(maps: Vec<Vec<f32>>) -> StoredFit {
    StoredFit::new(NAME, maps.len(), Vec::new(), maps)
}

pub fn fit(
    window: &Window,
    patterns: &[Pattern],
    types: usize,
    spacing: f64,
    room: Room,
    watch: &Watch,
) -> Result<StoredFit> {
    let (mut counts, mut studies) = (vec![vec![0.0; window.brain.size()]; types], vec![0.0; types]);
    for Pattern { points, group } in patterns {
        studies[*group] += 1.0;
        // As in `cbmr`, a study counts once at a voxel.
        let voxels = BTreeSet::from_iter(points.iter().filter_map(|&point| window.locate(point)));
        voxels.into_iter().for_each(|at| counts[*group][at] += 1.0);
    }
    let totals = meta::spline_intensities(&window.brain.grid, spacing, &counts, room, watch)?;
    let per_study = |(map, studies): (&Vec<f64>, f64)| map.iter().map(|own| (own / studies) as f32).collect();
    Ok(stored(totals.iter().zip(studies).map(per_study).collect()))
}

impl PlugIn {
    pub fn new(window: &Arc<Window>, fit: &StoredFit) -> Result<Self> {
        let is_map = |own: &[f32]| own.len() == window.brain.size() && own.iter().all(|v| (0.0..1e6).contains(v));
        if fit.checked()? != fit.groups || !(0..fit.groups).all(|own| is_map(fit.record(own))) {
            return Err(StoredFit::damaged());
        }
        let totals = (0..fit.groups).map(|own| fit.record(own).iter().map(|&value| f64::from(value)).sum()).collect();
        Ok(Self { window: window.clone(), fit: fit.clone(), totals })
    }
}

impl Posterior for PlugIn {
    fn window(&self) -> &Window {
        &self.window
    }

    fn groups(&self) -> usize {
        self.fit.groups
    }

    fn draws(&self) -> usize {
        1
    }

    fn ln_likelihoods(&self, group: usize, _: usize, patterns: &[&[Point]], _: &mut Random) -> Vec<f64> {
        let (map, volume) = (self.fit.record(group), self.window.brain.grid.voxel_volume());
        let ln_intensity = |&point: &Point| {
            let expected = self.window.locate(point).map_or(0.0, |at| map[at]);
            log(f64::from(expected.max(f32::MIN_POSITIVE)) / volume)
        };
        patterns.iter().map(|own| own.iter().map(ln_intensity).sum::<f64>() - self.totals[group]).collect()
    }

    fn render(&self, group: usize, _: usize, into: &mut [f32]) {
        into.copy_from_slice(self.fit.record(group));
    }
}
