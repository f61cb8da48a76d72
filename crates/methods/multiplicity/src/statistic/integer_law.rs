//! The exact permutation distribution of a sum of whole scores, by counting subsets.

use std::collections::BTreeMap;
use std::sync::Arc;

use job::{Result, Watch};
use numeric::simd::{LANES, Lanes};

use super::fisher::convolved;
use super::formula::Form;
use super::linear::Linear;
use super::{Marginal, Statistic, variables_in};

/// The most steps for one variable, and for all. Beyond them a distribution is resampled.
const MOST_STEPS: [f64; 2] = [2e8, 1e10];

/// A stratum's scores, ascending, and how many of them are summed. With no number, any subset is.
type Urn = (Vec<u64>, Option<usize>);

impl Linear {
    pub(super) fn integer_laws(&self, watch: &Watch) -> Result<Vec<Option<Marginal>>> {
        let (study, mut rows) = (&self.relabellings.study, vec![Lanes::all(0.0); self.data.subjects]);
        let (mut all, mut known, mut steps) = (Vec::new(), BTreeMap::new(), 0.0);
        for tile in 0..self.data.tiles() {
            self.data.read(tile, &mut rows);
            let rows = if self.is_scored { &mut rows } else { study.pair_up(&mut rows) };
            for index in variables_in(tile, self.variables.len()) {
                watch.check()?;
                let urns = self.variables[index].zip(self.urns(|subject| rows[subject][index % LANES]));
                all.push(urns.and_then(|(variable, urns)| {
                    let entry = known.entry((urns, variable.available)).or_insert_with_key(|(urns, _)| {
                        let needed = cost(urns);
                        steps += if needed <= MOST_STEPS[0] { needed } else { 0.0 };
                        let mut cells = vec![0.0; self.sums.df(1)];
                        let value = |[correlation, mass]: [f64; 2]| {
                            cells[0] = correlation;
                            [self.value(variable, &mut cells), mass]
                        };
                        (needed <= MOST_STEPS[0] && steps <= MOST_STEPS[1])
                            .then(|| Arc::new(correlations(urns, variable.available).map(value).collect()))
                    });
                    entry.clone()
                }));
            }
        }
        Ok(all)
    }

    fn urns(&self, value: impl Fn(usize) -> f64) -> Option<Vec<Urn>> {
        let study = &self.relabellings.study;
        let is_even = study.members.iter().all(|members| members.len() == study.members[0].len());
        let is_a_sum = matches!(self.sums.form, Form::Share { is_signed: true, .. }) && !self.sums.is_counted;
        if !is_a_sum || (self.statistic.uses_ranks() && !is_even) {
            return None;
        }
        // Tied ranks are halves.
        let factor = if (0..study.subjects()).any(|subject| value(subject).fract().abs() == 0.5) { 2.0 } else { 1.0 };
        let urn = |members: &Vec<u32>| {
            let mut values: Vec<f64> = members.iter().map(|&subject| factor * value(subject as usize)).collect();
            let mut labels: Vec<f64> = members.iter().map(|&subject| study.labels[subject as usize].into()).collect();
            if study.flips {
                values = values.iter().filter(|own| !own.is_nan()).map(|own| own.abs()).collect();
            } else if study.groups > 2 {
                // For a trend in a binary outcome, the events pick from the groups' scores.
                values.iter().all(|&own| own == 0.0 || own == 1.0).then(|| std::mem::swap(&mut values, &mut labels))?;
            }
            let least = if study.flips { 0.0 } else { values.iter().copied().fold(f64::INFINITY, f64::min) };
            let whole = |own: &f64| ((own - least).fract() == 0.0 && own - least < 1e9).then_some((own - least) as u64);
            let mut scores = values.iter().map(whole).collect::<Option<Vec<_>>>()?;
            scores.sort_unstable();
            Some((scores, (!study.flips).then(|| labels.iter().sum::<f64>() as usize)))
        };
        study.members.iter().map(urn).collect::<Option<_>>().filter(|_| self.statistic != Statistic::LogRank)
    }
}

fn cost(urns: &[Urn]) -> f64 {
    let total = |scores: &[u64]| scores.iter().sum::<u64>() as f64 + 1.0;
    let own = urns.iter().map(|(scores, drawn)| total(scores) * (scores.len() * drawn.unwrap_or(0).max(8)) as f64);
    let between = urns[1..].iter().map(|(scores, _)| total(scores)).sum::<f64>();
    own.sum::<f64>() + between * (between + total(&urns[0].0))
}

/// The chance of each sum.
fn sums((scores, drawn): &Urn) -> Vec<f64> {
    let mut by_size = vec![vec![0.0; scores.iter().sum::<u64>() as usize + 1]; drawn.unwrap_or(0) + 1];
    by_size[0][0] = 1.0;
    let mut reach = 0;
    for (seen, &score) in (1..).zip(scores) {
        let score = score as usize;
        reach += score;
        for size in (0..by_size.len().min(seen + 1)).rev() {
            // The newest score is in a random subset of `size` with this chance.
            let (chance, smaller) =
                if drawn.is_some() { (size as f64 / seen as f64, size.max(1) - 1) } else { (0.5, 0) };
            for sum in (0..=reach).rev() {
                let with = sum.checked_sub(score).map_or(0.0, |rest| by_size[smaller][rest]);
                by_size[size][sum] = (1.0 - chance) * by_size[size][sum] + chance * with;
            }
        }
    }
    by_size.pop().unwrap_or_default()
}

/// The correlation of the scores with the labels or signs that each sum gives, and its chance.
fn correlations(urns: &[Urn], available: usize) -> impl Iterator<Item = [f64; 2]> {
    let (mut mean, mut squares, mut label_squares) = (0.0, 0.0, 0.0);
    for (scores, drawn) in urns {
        let (size, total) = (scores.len() as f64, scores.iter().sum::<u64>() as f64);
        let (share, centre) = drawn.map_or((0.5, 0.0), |drawn| (drawn as f64 / size, total / size));
        mean += share * total;
        squares += scores.iter().map(|&score| (score as f64 - centre).powi(2)).sum::<f64>();
        label_squares += share * (1.0 - share) * if drawn.is_some() { size } else { available as f64 };
    }
    let law = urns.iter().map(sums).reduce(|law, more| convolved(&law, &more)).unwrap_or_default();
    let spread = (squares * label_squares).sqrt();
    (0..).zip(law).filter(|&(_, mass)| mass > 0.0).map(move |(sum, mass)| [(f64::from(sum) - mean) / spread, mass])
}
