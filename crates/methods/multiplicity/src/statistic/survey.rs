//! What each variable has to offer a test: how many values, and whether they vary.

use crate::study::Study;

#[derive(Clone, Copy, Default)]
pub struct Survey {
    /// The subjects that have a value, the strata that hold any of them, and the fewest in one group.
    pub available: usize,
    pub strata: usize,
    pub smallest_group: usize,
    /// Within some stratum or, for sign flips, from zero.
    pub varies: bool,
    pub largest: f64,
}

impl Survey {
    /// `in_group` is working space.
    pub fn new(study: &Study, value: impl Fn(usize) -> f64, in_group: &mut Vec<usize>) -> Self {
        let mut survey = Self::default();
        in_group.clear();
        in_group.resize(if study.flips { 1 } else { study.groups }, 0);
        for members in &study.members {
            let mut first = study.flips.then_some(0.0);
            for &subject in members {
                let own = value(subject as usize);
                if !own.is_nan() {
                    in_group[study.labels[subject as usize] as usize] += 1;
                    survey.varies |= *first.get_or_insert(own) != own;
                    survey.largest = survey.largest.max(own);
                }
            }
            survey.strata += usize::from(first.is_some() && !study.flips);
        }
        Self { available: in_group.iter().sum(), smallest_group: in_group.iter().copied().min().unwrap_or(0), ..survey }
    }

    /// `max_missing` is a share of the subjects.
    pub fn is_testable(&self, study: &Study, least_group: usize, max_missing: f64) -> bool {
        let missing = (study.subjects() - self.available) as f64;
        self.varies && self.smallest_group >= least_group && missing <= max_missing * study.subjects() as f64 + 1e-9
    }
}
