//! How many functional principal components to keep.

use job::{Result, Watch};
use numeric::Matrix;

use crate::Pca;
use dense::{mapped, with_rows};

const FOLDS: usize = 10;
const MOST_TRIED: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum ComponentRule {
    /// The fewest that explain this share of the variance.
    Share(f64),
    /// The first minimum of N ln(mean square left) + 2 L (n + W − L), for N values and L components.
    Aic,
    /// The same with ln N for 2.
    Bic,
    /// The least error in held-out subjects, each node being predicted from the subject's other nodes.
    CrossValidation,
}

pub struct ComponentCount {
    /// At least 1, if there is any component.
    pub count: usize,
    /// The rule's criterion for 1, 2, … components.
    pub criterion: Vec<f64>,
}

impl Pca {
    /// `smooth` are the curves that were decomposed, and `raw` the same before smoothing, with NaN for missing nodes.
    pub fn count(&self, rule: ComponentRule, smooth: &Matrix, raw: &Matrix, watch: &Watch) -> Result<ComponentCount> {
        let rank = self.eigenvalues.len();
        // With as many components as nodes nothing is left to judge them by.
        let tried = rank.min(raw.columns() - 1).min(raw.rows().saturating_sub(2)).clamp(1, MOST_TRIED).min(rank);
        let (criterion, last) = match rule {
            ComponentRule::Share(share) => {
                let mut sums = self.shares();
                (1..rank).for_each(|l| sums[l] += sums[l - 1]);
                let last = sums.iter().position(|&sum| sum >= share - 1e-13);
                (sums, last)
            }
            ComponentRule::Aic | ComponentRule::Bic => {
                let values = raw.values().iter().filter(|own| !own.is_nan()).count() as f64;
                let penalty = if rule == ComponentRule::Aic { 2.0 } else { libm::log(values) };
                let parameters = |count: usize| count as f64 * (raw.rows() + raw.columns() - count) as f64;
                let information = |(l, left): (usize, f64)| {
                    values * libm::log(left / raw.rows() as f64) + penalty * parameters(l + 1)
                };
                let all: Vec<f64> =
                    self.left_over(smooth, raw, tried, false).into_iter().enumerate().map(information).collect();
                let last = all.windows(2).position(|pair| pair[1] >= pair[0]);
                (all, last)
            }
            ComponentRule::CrossValidation => {
                let errors = self.held_out_errors(smooth, raw, tried, watch)?;
                let last = (0..errors.len()).min_by(|&a, &b| errors[a].total_cmp(&errors[b]));
                (errors, last)
            }
        };
        Ok(ComponentCount { count: last.map_or(criterion.len(), |last| last + 1), criterion })
    }

    fn held_out_errors(&self, smooth: &Matrix, raw: &Matrix, tried: usize, watch: &Watch) -> Result<Vec<f64>> {
        let (folds, mut errors) = (FOLDS.min(raw.rows()), vec![0.0; tried]);
        for fold in 0..folds {
            watch.check()?;
            let (held, others): (Vec<usize>, Vec<usize>) = (0..raw.rows()).partition(|i| i % folds == fold);
            let trained = Self::new(&with_rows(smooth, &others), &self.weights)?;
            errors.truncate(trained.eigenvalues.len().max(1));
            let own = trained.left_over(&with_rows(smooth, &held), &with_rows(raw, &held), errors.len(), true);
            errors.iter_mut().zip(own).for_each(|(sum, own)| *sum += own / raw.rows() as f64);
        }
        Ok(errors)
    }

    /// Σ ∫(raw − its projection)² for 1, 2, … components. The smooth curves stand in for missing nodes in the scores.
    /// With `without_own_node`, each residual is that of a projection that did not see its node.
    fn left_over(&self, smooth: &Matrix, raw: &Matrix, count: usize, without_own_node: bool) -> Vec<f64> {
        let scores = self.scores(&mapped(raw, |i, m, own| if own.is_nan() { smooth[(i, m)] } else { own }), count);
        let (mut left, mut leverages) = (mapped(raw, |_, m, own| own - self.mean[m]), vec![0.0; raw.columns()]);
        let next = |(l, function): (usize, &[f64])| {
            let mut squares = vec![0.0; function.len()];
            for i in 0..left.rows() {
                for ((own, value), sum) in left.row_mut(i).iter_mut().zip(function).zip(&mut squares) {
                    *own -= scores[(i, l)] * value;
                    *sum += if own.is_nan() { 0.0 } else { *own * *own };
                }
            }
            let at_node = |m: usize| {
                leverages[m] += f64::from(without_own_node) * self.weights[m] * function[m].powi(2);
                self.weights[m] * squares[m] / (1.0 - leverages[m]).max(1e-9).powi(2)
            };
            // Below this, what is left is rounding.
            (0..function.len()).map(at_node).sum::<f64>().max(1e-20 * self.eigenvalues[0] * raw.rows() as f64)
        };
        self.functions.each_row().take(count).enumerate().map(next).collect()
    }
}
