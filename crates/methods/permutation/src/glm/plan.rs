//! Checks the options and prepares the tests: their shuffles, statistics and observed maps.

use std::sync::Arc;

use job::{Result, Room, Warning, Watch, refuse};
use numeric::Matrix;
use resampling::{Shuffler, Tail};

use super::contrasts::Hypotheses;
use super::dataset::{Dataset, take_datasets};
use super::options::{Options, Over};
use super::shuffling::Exchangeability;
use super::side::{Side, Subject};
use super::spatial::Spatial;
use super::test::{Setting, Test};
use crate::statistic::{Combination, Partial, is_perfect_fit};

pub struct PermutationGlm {
    pub(super) options: Options,
    /// `data`, then `otherData`, each with its spatial statistics.
    pub(super) inputs: Vec<Dataset>,
    pub(super) spatial: Vec<Spatial>,
    pub(super) hypotheses: Hypotheses,
    pub(super) tests: Vec<Test>,
    /// Every contrast of one input after another, then the combinations.
    pub(super) sides: Vec<Side>,
    /// Whether this round finds the null means for `nonstationary`.
    pub(super) is_surveying: bool,
    /// The shuffles of one pass over the data.
    pub(super) batch: usize,
    pub(super) warnings: Vec<Warning>,
}

impl PermutationGlm {
    /// `listed` replaces the shuffles that the options would give.
    pub(crate) fn new(mut options: Options, listed: Option<Shuffler>, room: Room, watch: &Watch) -> Result<Self> {
        options.check_conflicts()?;
        let (inputs, mut warnings) = (take_datasets(&mut options, watch)?, Vec::new());
        let hypotheses = Hypotheses::new(&options, inputs[0].responses.subjects, &mut warnings)?;
        let errors = Exchangeability::new(&options, inputs[0].responses.subjects)?;
        let spatial = inputs.iter().map(|data| Spatial::new(&options, &data.parts)).collect::<Result<_>>()?;
        let (is_surveying, tests, sides) = (options.nonstationary, Vec::new(), Vec::new());
        let mut glm = Self { options, inputs, spatial, hypotheses, tests, sides, is_surveying, batch: 0, warnings };

        let shufflers = match listed.map(Arc::new) {
            Some(listed) => vec![listed; glm.hypotheses.contrasts.len()],
            None => glm.shufflers(&errors, watch)?,
        };
        for input in 0..glm.inputs.len() {
            for (contrast, shuffler) in shufflers.iter().enumerate() {
                glm.add_contrast(input, contrast, shuffler, errors.groups.as_deref(), watch)?;
            }
        }
        if let Some(combination) = glm.options.combine {
            glm.add_combinations(combination, watch)?;
        }
        glm.batch = glm.batch_for(room)?;
        Ok(glm)
    }

    /// One for each contrast.
    fn shufflers(&mut self, errors: &Exchangeability, watch: &Watch) -> Result<Vec<Arc<Shuffler>>> {
        let contrasts: Vec<_> = self.hypotheses.contrasts.iter().collect();
        let mut shufflers = Vec::new();
        for together in contrasts.chunks(if self.options.shares_shuffles() { contrasts.len() } else { 1 }) {
            let shuffler =
                errors.shuffler(together, &self.hypotheses.design, &self.options, &mut self.warnings, watch)?;
            shufflers.extend(std::iter::repeat_n(Arc::new(shuffler), together.len()));
        }
        Ok(shufflers)
    }

    fn add_contrast(
        &mut self,
        input: usize,
        index: usize,
        shuffler: &Arc<Shuffler>,
        groups: Option<&[u32]>,
        watch: &Watch,
    ) -> Result<()> {
        let contrasts = &self.hypotheses.contrasts;
        let contrast = &contrasts[index];
        let shared = |side: &Side| Some((side.test, side.sign * contrasts[side.about.contrast].sign_of(contrast)?));
        let earlier = self.sides[input * contrasts.len()..].iter().find_map(shared);
        let (test, sign) = match earlier.filter(|_| !self.options.custom_statistic) {
            Some(earlier) => earlier,
            None => {
                let setting = Setting { options: &self.options, hypotheses: &self.hypotheses, groups, watch };
                let test = Test::new(input, &self.inputs[input], contrast, Arc::clone(shuffler), setting)?;
                self.warnings.extend(perfect_fits(&test, &contrast.name));
                self.tests.push(test);
                (self.tests.len() - 1, 1.0)
            }
        };
        let (name, weights) = (contrast.name.clone(), contrast.weights.clone());
        self.add_side(Subject { name, weights, tail: contrast.tail, contrast: index, is_combined: false }, test, sign);
        Ok(())
    }

    fn add_side(&mut self, about: Subject, test: usize, sign: f64) {
        let spatial = &self.spatial[self.tests[test].input];
        self.sides.push(Side::new(about, (test, &self.tests[test]), sign, spatial, &self.options));
    }

    fn add_combinations(&mut self, combination: Combination, watch: &Watch) -> Result<()> {
        let (count, contrasts) = (self.sides.len(), self.hypotheses.contrasts.len());
        let over =
            self.options.combine_over.unwrap_or(if self.inputs.len() > 1 { Over::Inputs } else { Over::Contrasts });
        let sets: Vec<Vec<usize>> = match over {
            Over::Inputs => (0..contrasts).map(|first| (first..count).step_by(contrasts).collect()).collect(),
            Over::Contrasts => {
                (0..count).step_by(contrasts).map(|first| (first..first + contrasts).collect()).collect()
            }
            Over::Both => vec![(0..count).collect()],
        };
        for set in sets {
            let sides: Vec<&Side> = set.iter().map(|&side| &self.sides[side]).collect();
            let first = &self.tests[sides[0].test];
            if sides.len() < 2 {
                refuse!(
                    InvalidOption,
                    [],
                    "`combine` needs at least two tests: give `otherData`, or several contrasts."
                );
            }
            if sides.iter().any(|side| self.tests[side.test].observed.len() != first.observed.len()) {
                refuse!(SizeMismatch, ["data", "otherData"], "Inputs that are combined must have the same locations.");
            }
            let partial = |side: &&Side| {
                Some(Partial { statistic: Arc::clone(self.tests[side.test].tiled()?), tail: side.view.tail })
            };
            let test = Test::combining(combination, sides.iter().filter_map(partial).collect(), first, watch)?;
            let distinct = &sides[..if over == Over::Inputs { 1 } else { contrasts }];
            let about = Subject {
                name: distinct.iter().map(|side| &*side.about.name).collect::<Vec<_>>().join(" + "),
                weights: Matrix::from_rows(
                    sides[0].about.weights.columns(),
                    distinct.iter().flat_map(|side| side.about.weights.each_row()),
                ),
                tail: Tail::Upper,
                contrast: sides[0].about.contrast,
                is_combined: true,
            };
            self.tests.push(test);
            self.add_side(about, self.tests.len() - 1, 1.0);
        }
        Ok(())
    }

    /// The positions of a test's sides.
    pub(super) fn sides_of(&self, test: usize) -> Vec<usize> {
        (0..self.sides.len()).filter(|&side| self.sides[side].test == test).collect()
    }
}

fn perfect_fits(test: &Test, name: &str) -> Option<Warning> {
    let count = (0..test.observed.len()).filter(|&location| is_perfect_fit(test.law, test.at(location).0)).count();
    let message = format!(
        "The model fits the data perfectly at {count} of the locations, so the statistic of \"{name}\" is capped there. \
         Check that no regressor was taken from the data, or mask them out."
    );
    (count > 0).then(|| Warning::new("PERFECT_FIT", message))
}
