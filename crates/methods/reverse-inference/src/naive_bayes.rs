//! The baseline: naive Bayes on MKDA's binary maps, with each voxel active at the rate (count + 1)/(studies + 2).

use std::sync::Arc;

use job::{Result, refuse};
use libm::log;
use point_process::{Pattern, Point, StoredFit, Window};

use crate::prediction::Prediction;

pub const NAME: &str = "naiveBayes";
const MOST_SPHERE_VOXELS: f64 = 1e7;

#[derive(Clone)]
pub struct NaiveBayes {
    window: Arc<Window>,
    radius: f64,
    offsets: Vec<[isize; 3]>,
    /// Voxels that are active in a smaller share of all studies are ignored.
    min_rate: f64,
    studies: Vec<u32>,
    /// For each type, its studies that are active at each voxel.
    counts: Vec<Vec<u32>>,
}

impl NaiveBayes {
    fn untrained(window: &Arc<Window>, types: usize, radius: f64, min_rate: f64) -> Result<Self> {
        let spacing = [0, 1, 2].map(|axis| window.brain.grid.spacing(axis));
        if spacing.iter().map(|step| 2.0 * radius / step + 1.0).product::<f64>() > MOST_SPHERE_VOXELS {
            refuse!(LimitExceeded, ["mask"], "`radius` is too large for these voxels. Both are in mm.");
        }
        let (offsets, counts) = (meta::sphere_offsets(radius, spacing), vec![vec![0; window.brain.size()]; types]);
        Ok(Self { window: window.clone(), radius, offsets, min_rate, studies: vec![0; types], counts })
    }

    pub fn fit(window: &Arc<Window>, patterns: &[Pattern], types: usize, radius: f64, min_rate: f64) -> Result<Self> {
        let mut own = Self::untrained(window, types, radius, min_rate)?;
        own.count(patterns, 1);
        if !own.used().contains(&true) {
            refuse!(InvalidOption, [], "No voxel is active in {min_rate} of the studies. Lower `minRate`.");
        }
        Ok(own)
    }

    /// The fit to the other studies.
    pub fn without<'a>(&self, patterns: impl IntoIterator<Item = &'a Pattern>) -> Self {
        let mut own = self.clone();
        own.count(patterns, -1);
        own
    }

    fn count<'a>(&mut self, patterns: impl IntoIterator<Item = &'a Pattern>, change: i32) {
        let add = |count: &mut u32| *count = count.wrapping_add_signed(change);
        let mut seen = vec![false; self.window.brain.size()];
        for Pattern { points, group } in patterns {
            add(&mut self.studies[*group]);
            self.active(points, &mut seen).into_iter().for_each(|at| add(&mut self.counts[*group][at]));
        }
    }

    /// The voxels within the radius of a focus. `seen` is all false, before and after.
    fn active(&self, points: &[Point], seen: &mut [bool]) -> Vec<usize> {
        let (brain, mut active) = (&self.window.brain, Vec::new());
        for centre in points.iter().filter_map(|&point| self.window.locate(point)).map(|at| brain.grid.indices(at)) {
            for offset in &self.offsets {
                let at = [0, 1, 2].map(|axis| centre[axis].wrapping_add_signed(offset[axis]));
                if (0..3).all(|axis| at[axis] < brain.grid.shape[axis]) {
                    let location = brain.locations[brain.voxel(at)] as usize;
                    if seen.get_mut(location).is_some_and(|own| !std::mem::replace(own, true)) {
                        active.push(location);
                    }
                }
            }
        }
        active.iter().for_each(|&at| seen[at] = false);
        active
    }

    fn used(&self) -> Vec<bool> {
        let least = self.min_rate * self.studies.iter().map(|&own| f64::from(own)).sum::<f64>() - 1e-9;
        let total = |at: usize| self.counts.iter().map(|own| f64::from(own[at])).sum::<f64>();
        (0..self.window.brain.size()).map(|at| least <= 0.0 || total(at) >= least).collect()
    }

    fn rate(&self, own: usize, count: u32) -> f64 {
        (f64::from(count) + 1.0) / (f64::from(self.studies[own]) + 2.0)
    }

    pub fn predict(&self, patterns: &[&[Point]], priors: &[f64]) -> Vec<Prediction> {
        let (used, mut seen) = (self.used(), vec![false; self.window.brain.size()]);
        // The log likelihood of an empty map, and what an active voxel adds to it for each count.
        let terms = Vec::from_iter(self.counts.iter().enumerate().map(|(own, counts)| {
            let rates = (0..=self.studies[own]).map(|count| self.rate(own, count));
            let (ln_inactive, logits): (Vec<f64>, Vec<f64>) =
                rates.map(|rate| (log(1.0 - rate), log(rate / (1.0 - rate)))).unzip();
            let kept = counts.iter().zip(&used).filter(|own| *own.1);
            (kept.map(|(&count, _)| ln_inactive[count as usize]).sum::<f64>(), logits)
        }));
        let of = |points: &&[Point]| {
            let active = Vec::from_iter(self.active(points, &mut seen).into_iter().filter(|&at| used[at]));
            Prediction::new(priors, 1, |_, own| {
                terms[own].0 + active.iter().map(|&at| terms[own].1[self.counts[own][at] as usize]).sum::<f64>()
            })
        };
        patterns.iter().map(of).collect()
    }

    /// For each type, its probability given only that a voxel is active.
    pub fn given_active(&self, priors: &[f64]) -> Vec<Vec<f64>> {
        let joint = |own: usize, at: usize| priors[own] * self.rate(own, self.counts[own][at]);
        let share = |own: usize, at: usize| joint(own, at) / (0..priors.len()).map(|each| joint(each, at)).sum::<f64>();
        (0..priors.len()).map(|own| (0..self.window.brain.size()).map(|at| share(own, at)).collect()).collect()
    }

    /// The settings are the radius, the least rate and each type's studies. The records are the counts.
    pub fn stored(&self) -> StoredFit {
        let settings = [self.radius, self.min_rate].into_iter().chain(self.studies.iter().map(|&own| own.into()));
        let records = self.counts.iter().map(|own| Vec::from_iter(own.iter().map(|&count| count as f32)));
        StoredFit::new(NAME, self.studies.len(), settings.collect(), records)
    }

    pub fn restored(window: &Arc<Window>, fit: &StoredFit) -> Result<Self> {
        let [radius, min_rate, studies @ ..] = &*fit.settings else { return Err(StoredFit::damaged()) };
        let is_whole = |(own, &studies): (usize, &f64)| {
            let (counts, is_count) = (fit.record(own), |&count: &f32| (0.0..=studies).contains(&count.into()));
            studies < 1e7 && counts.len() == window.brain.size() && counts.iter().all(is_count)
        };
        let has_sizes = fit.checked()? == fit.groups && studies.len() == fit.groups && *radius > 0.0;
        if !(has_sizes && studies.iter().enumerate().all(is_whole)) {
            return Err(StoredFit::damaged());
        }
        Ok(Self {
            studies: studies.iter().map(|&own| own as u32).collect(),
            counts: (0..fit.groups).map(|own| fit.record(own).iter().map(|&count| count as u32).collect()).collect(),
            ..Self::untrained(window, 0, *radius, *min_rate)?
        })
    }
}
