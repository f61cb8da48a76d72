//! The global maximum of the restricted likelihood over the between-input variance, for a pack of locations.

use crate::pack::{Number, Pack, WIDTH};
use crate::weighted::{Fit, Sample, variance_bound};

/// The step of the scan in σ² + min s. No weight changes by more than this factor between two of its points.
const RATIO: f64 = 1.5;
const TOLERANCE: f64 = 1e-9;
const MOST_STEPS: usize = 60;

#[derive(Default)]
pub struct Search {
    /// σ² + min s, and the slope there.
    scan: Vec<(Pack, Pack)>,
}

#[derive(Clone, Copy, Default)]
pub struct Maxima {
    pub variance: Pack,
    pub count: [u32; WIDTH],
    pub is_unsettled: [bool; WIDTH],
}

/// Two points, with slopes of opposite sign. They are equal for a maximum that is known already.
#[derive(Clone, Copy, Default)]
struct Bracket {
    older: (f64, f64),
    newer: (f64, f64),
}

impl Bracket {
    #[inline(always)]
    fn guess(&self) -> f64 {
        let ((a, at_a), (b, at_b)) = (self.older, self.newer);
        if at_a == at_b { b } else { b - at_b * (b - a) / (at_b - at_a) }
    }

    #[inline(always)]
    fn is_settled(&self, guess: f64) -> bool {
        (guess - self.newer.0).abs() <= TOLERANCE * guess || guess.is_nan()
    }

    /// Anderson and Björck's rule keeps the far end from staying put.
    #[inline(always)]
    fn narrow(&mut self, point: (f64, f64)) {
        if (point.1 > 0.0) == (self.newer.1 > 0.0) {
            let shrink = 1.0 - point.1 / self.newer.1;
            self.older.1 *= if shrink > 0.0 { shrink } else { 0.5 };
        } else {
            self.older = self.newer;
        }
        self.newer = point;
    }
}

/// Has the sign of the likelihood's slope, and is a straight line in `total` when all variances are equal.
#[inline(always)]
fn slope(sample: &Sample<Pack>, fit: &mut Fit<Pack>, total: Pack, least: Pack) -> Pack {
    fit.at(sample, (total - least).at_least(Pack::all(0.0)));
    let (observed, expected) = fit.slope_terms();
    total * (observed - expected) / expected
}

impl Search {
    /// `mean_square` is that of the unweighted residuals.
    #[inline(always)]
    pub fn maximise(&mut self, sample: &Sample<Pack>, fit: &mut Fit<Pack>, mean_square: Pack) -> Maxima {
        let (mut least, mut most) = (Pack::all(f64::MAX), Pack::all(0.0));
        for &own in &sample.variances {
            least = least.at_most(own);
            most = most.zip(own, |most, own| if own > most && own < f64::INFINITY { own } else { most });
        }
        let bound = mean_square.zip(most - least, variance_bound);
        self.scan.clear();
        let mut total = least;
        loop {
            self.scan.push((total, slope(sample, fit, total, least)));
            if !(0..WIDTH).any(|lane| total.0[lane] <= bound.0[lane]) {
                break;
            }
            total = total * Pack::all(RATIO);
        }

        let mut found = Maxima::default();
        for lane in 0..WIDTH {
            found.count[lane] = self.brackets(lane).count() as u32;
        }
        let (rounds, mut best) = (found.count.into_iter().max().unwrap_or(0), [f64::NEG_INFINITY; WIDTH]);
        for round in 0..rounds as usize {
            let known = |lane: usize| Bracket { older: (least.0[lane], 0.0), newer: (least.0[lane], 0.0) };
            let mut brackets: [Bracket; WIDTH] =
                std::array::from_fn(|lane| self.brackets(lane).nth(round).unwrap_or_else(|| known(lane)));
            for step in 0..=MOST_STEPS {
                let mut is_open = [false; WIDTH];
                for lane in 0..WIDTH {
                    total.0[lane] = brackets[lane].guess();
                    is_open[lane] = !brackets[lane].is_settled(total.0[lane]);
                    found.is_unsettled[lane] |= is_open[lane] && step == MOST_STEPS;
                }
                if !is_open.contains(&true) {
                    break;
                }
                let slopes = slope(sample, fit, total, least);
                for lane in (0..WIDTH).filter(|&lane| is_open[lane]) {
                    brackets[lane].narrow((total.0[lane], slopes.0[lane]));
                }
            }
            let variance = (total - least).at_least(Pack::all(0.0));
            if rounds > 1 {
                fit.at(sample, variance);
            }
            for lane in (0..WIDTH).filter(|&lane| round < found.count[lane] as usize) {
                let height = if found.count[lane] > 1 { fit.ln_likelihood(|own| own.0[lane]) } else { 0.0 };
                if height > best[lane] {
                    (best[lane], found.variance.0[lane]) = (height, variance.0[lane]);
                }
            }
        }
        found
    }

    /// σ² = 0 if the likelihood falls from there, and each step of the scan over which it turns down.
    fn brackets(&self, lane: usize) -> impl Iterator<Item = Bracket> {
        let point = move |(total, slope): &(Pack, Pack)| (total.0[lane], slope.0[lane]);
        let first = point(&self.scan[0]);
        let steps = self.scan.windows(2).map(move |pair| Bracket { older: point(&pair[0]), newer: point(&pair[1]) });
        let boundary = (first.1 <= 0.0).then_some(Bracket { older: first, newer: first });
        boundary.into_iter().chain(steps.filter(|step| step.older.1 > 0.0 && step.newer.1 <= 0.0))
    }
}
