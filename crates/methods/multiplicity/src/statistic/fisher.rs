//! Fisher's exact test, conditional on the events in each stratum.

use libm::{exp, lgamma, log};
use resampling::Tail;

use super::{Margins, Scoring};

/// The chance of each number of events, from 0, in the second of two groups.
pub fn hypergeometric([first, second]: [usize; 2], events: usize) -> Vec<f64> {
    let (least, most, mut law) = (events.saturating_sub(first), events.min(second), vec![0.0; events + 1]);
    let ln_choose = |n: usize, k: usize| [n, k, n - k].map(|count| lgamma(count as f64 + 1.0));
    let ln_choose = |n, k| ln_choose(n, k).iter().zip([1.0, -1.0, -1.0]).map(|(term, sign)| term * sign).sum::<f64>();
    // Outwards from the mode by the ratio of neighbours, which keeps symmetric tables equal to many digits.
    let mode = ((events + 1) * (second + 1) / (first + second + 2)).clamp(least, most);
    let ratio =
        |k: usize| ((second - k) as f64 * (events - k) as f64) / ((k + 1) as f64 * (first + k + 1 - events) as f64);
    law[mode] = exp(ln_choose(second, mode) + ln_choose(first, events - mode) - ln_choose(first + second, events));
    (mode..most).for_each(|k| law[k + 1] = law[k] * ratio(k));
    (least..mode).rev().for_each(|k| law[k] = law[k + 1] / ratio(k));
    let total: f64 = law.iter().sum();
    law.iter().map(|mass| mass / total).collect()
}

pub fn convolved(a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut law = vec![0.0; a.len() + b.len() - 1];
    for (i, &mass) in a.iter().enumerate().filter(|&(_, &mass)| mass > 0.0) {
        law[i..].iter_mut().zip(b).for_each(|(sum, other)| *sum += mass * other);
    }
    law
}

/// Two-sided, it sums the outcomes that are no more likely than the one seen.
pub fn ln_fisher_p(law: &[f64], events: usize, tail: Tail) -> f64 {
    let p: f64 = match tail {
        Tail::Upper => law[events..].iter().rev().sum(),
        Tail::Lower => law[..=events].iter().sum(),
        Tail::Both => law.iter().filter(|&&mass| mass <= law[events] * (1.0 + 1e-7)).sum(),
    };
    log(p.clamp(f64::MIN_POSITIVE, 1.0))
}

pub struct Fisher {
    /// Of the two groups in each stratum.
    pub sizes: Vec<[usize; 2]>,
    pub tail: Tail,
}

impl Scoring for Fisher {
    fn value(&self, margins: &Margins, events: usize, missing: usize) -> f64 {
        -self.describe(margins, events, missing)[1]
    }

    /// The statistic is the second group's rate of events minus the first's.
    fn describe(&self, margins: &Margins, events: usize, missing: usize) -> [f64; 2] {
        let [first, second] = [0, 1].map(|group| self.sizes.iter().map(|sizes| sizes[group]).sum::<usize>());
        let (sizes, total) = ([first + missing - margins.missing, second - missing], margins.total());
        let ln_p = match margins.missing {
            0 => ln_fisher_p(margins.prepared(|| margins.law(&self.sizes)), events, self.tail),
            _ => ln_fisher_p(&hypergeometric(sizes, total), events, self.tail),
        };
        [events as f64 / sizes[1] as f64 - (total - events) as f64 / sizes[0] as f64, ln_p]
    }
}
