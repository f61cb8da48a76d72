//! Weighted sums of independent posteriors: over tasks, runs, subjects and hemispheres. One factor is held at a time.

use job::{Result, Watch, map_each, quick_stream};
use numeric::dot;

use crate::classical::LeastSquares;
use crate::excursion::Excursion;
use crate::options::Budget;
use crate::posterior::{Posterior, Precision, Theta};
use crate::sheet::{Sheet, add};
use crate::statistics::RunStatistics;

/// The slot of a location that the result leaves out.
pub const LEFT_OUT: u32 = u32::MAX;
/// Draws behind a standard deviation, without exact traces.
const SPREAD_DRAWS: usize = 512;

/// One run on one hemisphere.
pub struct Member<'a> {
    pub sheet: &'a Sheet,
    pub run: &'a RunStatistics,
    pub theta: &'a Theta,
    /// The result's location for each of its person's.
    pub slots: &'a [u32],
    /// For each effect, the weight of each task.
    pub weights: Vec<Vec<f64>>,
}

pub struct Combination<'a> {
    pub members: Vec<Member<'a>>,
    pub locations: usize,
    pub budget: Budget,
    pub seed: u32,
    pub watch: &'a Watch,
}

/// Of one effect, at each location.
#[derive(Clone)]
pub struct Marginals {
    pub mean: Vec<f64>,
    pub variance: Vec<f64>,
    pub estimate: Vec<f64>,
    pub estimate_variance: Vec<f64>,
    pub df: Vec<f64>,
}

impl Member<'_> {
    /// Its locations that the result has: the index within the sheet, and the slot.
    fn kept(&self) -> impl Iterator<Item = (usize, usize)> {
        let slots = self.slots[self.sheet.locations.clone()].iter().enumerate();
        slots.filter(|(_, slot)| **slot != LEFT_OUT).map(|(at, &slot)| (at, slot as usize))
    }

    /// One effect at one location, from fields that lie side by side.
    fn effect_at(&self, at: usize, effect: usize, fields: &[f64], into: &mut [f64]) {
        let (weights, width) = (&self.weights[effect], into.len());
        into.fill(0.0);
        for (task, weight) in weights.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
            for &(node, share) in &self.sheet.weights[at] {
                add(into, weight * share, &fields[(node as usize * weights.len() + task) * width..]);
            }
        }
    }

    fn add_classical(&self, all: &mut [Marginals]) {
        for (at, slot) in self.kept() {
            let Some(fit) = LeastSquares::at(self.run, self.sheet.locations.start + at) else { continue };
            for (own, weights) in all.iter_mut().zip(&self.weights).filter(|(_, own)| own.iter().any(|&w| w != 0.0)) {
                own.estimate[slot] += dot(weights, &fit.estimates);
                own.estimate_variance[slot] += fit.variance_of(weights);
                own.df[slot] += fit.df;
            }
        }
    }

    fn add_variances(&self, covariance: &[f64], all: &mut [Marginals]) {
        let tasks = self.theta.tasks();
        for (at, slot) in self.kept() {
            for (entry, share) in self.sheet.pairs(at) {
                let (block, share) = (&covariance[entry * tasks * tasks..], share * self.sheet.elements.count(entry));
                for (own, weights) in all.iter_mut().zip(&self.weights) {
                    let form: f64 = weights.iter().zip(block.chunks(tasks)).map(|(w, row)| w * dot(weights, row)).sum();
                    own.variance[slot] += share * form;
                }
            }
        }
    }
}

impl Combination<'_> {
    /// Draws that are made together.
    fn width(&self) -> usize {
        if self.budget.is_exact { 64 } else { 16 }
    }

    fn each_posterior(&self, mut visit: impl FnMut(usize, Precision, &Posterior) -> Result<()>) -> Result<()> {
        for (index, member) in self.members.iter().enumerate() {
            let evidence = member.sheet.evidence(member.run);
            let precision = Precision { elements: &member.sheet.elements, evidence: &evidence, theta: member.theta };
            visit(index, precision, &Posterior::new(precision, self.budget.is_exact, self.watch)?)?;
        }
        Ok(())
    }

    /// A block of draws, whose stream depends on nothing but the seed, the member and the block.
    fn draw(&self, index: usize, posterior: &Posterior, block: usize) -> Result<Vec<f64>> {
        let (member, unit) = (&self.members[index], block.wrapping_mul(self.members.len()).wrapping_add(index));
        let mut stream = quick_stream(self.seed, unit as u32);
        posterior.deviations((member.sheet, member.run), self.width(), &mut stream, self.watch)
    }

    pub fn marginals(&self, effects: usize) -> Result<Vec<Marginals>> {
        let zeros = || vec![0.0; self.locations];
        let empty =
            Marginals { mean: zeros(), variance: zeros(), estimate: zeros(), estimate_variance: zeros(), df: zeros() };
        let mut all = vec![empty; effects];
        self.each_posterior(|index, precision, posterior| {
            let (member, mean, mut value) = (&self.members[index], posterior.mean(precision, self.watch)?, [0.0]);
            member.add_classical(&mut all);
            for (effect, own) in all.iter_mut().enumerate() {
                for (at, slot) in member.kept() {
                    member.effect_at(at, effect, &mean, &mut value);
                    own.mean[slot] += value[0];
                }
            }
            match posterior {
                Posterior::Exact(factor) => member.add_variances(&factor.selected_inverse(), &mut all),
                Posterior::Iterative(_) => self.add_drawn_variances(index, posterior, &mut all)?,
            }
            Ok(())
        })?;
        Ok(all)
    }

    fn add_drawn_variances(&self, index: usize, posterior: &Posterior, all: &mut [Marginals]) -> Result<()> {
        let (member, effects) = (&self.members[index], all.len());
        // These blocks come after any that the sets use, so that a draw is not ranked by itself.
        let squares = map_each((0..SPREAD_DRAWS / self.width()).collect(), |block| {
            let (fields, mut values) = (self.draw(index, posterior, (1 << 20) + block)?, vec![0.0; self.width()]);
            let mut squares = vec![0.0; effects * self.locations];
            for (effect, (at, slot)) in (0..effects).flat_map(|effect| member.kept().map(move |own| (effect, own))) {
                member.effect_at(at, effect, &fields, &mut values);
                squares[effect * self.locations + slot] = dot(&values, &values);
            }
            Ok(squares)
        });
        for block in squares.into_iter().collect::<Result<Vec<_>>>()? {
            for (own, squares) in all.iter_mut().zip(block.chunks(self.locations)) {
                add(&mut own.variance, 1.0 / SPREAD_DRAWS as f64, squares);
            }
        }
        Ok(())
    }

    /// Counts draws against each effect's excursions. Only ranked locations are kept, for as many draws as fit.
    pub fn count_draws(&self, excursions: &mut [Vec<Excursion>], draws: usize) -> Result<()> {
        let (width, mut rows, mut kept) = (self.width(), vec![vec![usize::MAX; self.locations]; excursions.len()], 0);
        for (rows, levels) in rows.iter_mut().zip(excursions.iter()) {
            for &location in levels.iter().flat_map(|level| &level.ranked) {
                if rows[location] == usize::MAX {
                    (rows[location], kept) = (kept, kept + 1);
                }
            }
        }
        let blocks = Vec::from_iter(0..if kept == 0 { 0 } else { draws.div_ceil(width) });
        for batch in blocks.chunks(((self.budget.spare / (4 * width * kept.max(1)) as f64) as usize).max(1)) {
            let mut sums = vec![vec![0.0f32; kept * width]; batch.len()];
            self.each_posterior(|index, _, posterior| {
                let member = &self.members[index];
                let added = map_each(batch.iter().zip(&mut sums).collect(), |(&block, sums)| {
                    let (fields, mut values) = (self.draw(index, posterior, block)?, vec![0.0; width]);
                    for (effect, rows) in rows.iter().enumerate() {
                        for (at, slot) in member.kept().filter(|&(_, slot)| rows[slot] != usize::MAX) {
                            member.effect_at(at, effect, &fields, &mut values);
                            sums[rows[slot] * width..].iter_mut().zip(&values).for_each(|(a, &b)| *a += b as f32);
                        }
                    }
                    Ok(())
                });
                added.into_iter().collect()
            })?;
            for (block, sums) in batch.iter().zip(&sums) {
                for (rows, levels) in rows.iter().zip(excursions.iter_mut()) {
                    let deviations = |location: usize| &sums[rows[location] * width..][..width];
                    levels.iter_mut().for_each(|level| level.count(width.min(draws - block * width), deviations));
                }
            }
        }
        Ok(())
    }
}
