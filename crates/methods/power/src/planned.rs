//! The power of a planned test, and the subjects that it needs.

use numeric::distribution::{f_of_p, t_of_p};
use numeric::noncentral::{upper_f, upper_t};

/// The largest study that is searched for.
pub const MOST_SUBJECTS: u32 = 100_000_000;

/// A test of a linear model whose non-centrality grows as √N times the effect.
#[derive(Clone, Copy)]
pub struct PlannedTest {
    pub statistic: Statistic,
    /// The rank of the design: 1 for a one-sample test.
    pub regressors: u32,
    pub alpha: f64,
}

#[derive(Clone, Copy)]
pub enum Statistic {
    /// The effect is positive in the direction that is looked for.
    OneSidedT,
    TwoSidedT,
    /// With the contrast's rank.
    F(u32),
}

/// Cohen's f from a partial R².
pub fn effect_of_r_squared(r_squared: f64) -> f64 {
    (r_squared / (1.0 - r_squared)).sqrt()
}

impl PlannedTest {
    pub fn fewest_subjects(&self) -> u32 {
        self.regressors + 1
    }

    pub fn critical_value(&self, subjects: u32) -> f64 {
        let df = f64::from(subjects - self.regressors);
        match self.statistic {
            Statistic::OneSidedT => t_of_p(self.alpha, df),
            Statistic::TwoSidedT => t_of_p(self.alpha / 2.0, df),
            Statistic::F(rank) => f_of_p(self.alpha, rank.into(), df),
        }
    }

    /// `effect` is Cohen's d for one sample, and Cohen's f otherwise.
    pub fn power(&self, effect: f64, subjects: u32) -> f64 {
        self.power_beyond(self.critical_value(subjects), effect, subjects)
    }

    fn power_beyond(&self, critical: f64, effect: f64, subjects: u32) -> f64 {
        let (df, shift) = (f64::from(subjects - self.regressors), effect * f64::from(subjects).sqrt());
        // The series grow with the shift. Beyond this the chance of the other outcome is below 1e-17.
        let rank = if let Statistic::F(rank) = self.statistic { f64::from(rank) } else { 1.0 };
        let reach = if let Statistic::F(_) = self.statistic { (rank * critical).sqrt() } else { critical.abs() };
        if shift.abs() > 9.0 + 10.0 * reach {
            return f64::from(shift > 0.0 || !matches!(self.statistic, Statistic::OneSidedT));
        }
        match self.statistic {
            Statistic::OneSidedT => upper_t(critical, df, shift),
            Statistic::TwoSidedT => upper_f(critical * critical, 1.0, df, shift * shift),
            Statistic::F(rank) => upper_f(critical, rank.into(), df, shift * shift),
        }
    }

    /// The fewest subjects that reach `power`. None if the effect is not positive, or `MOST_SUBJECTS` are too few.
    pub fn subjects(&self, effect: f64, power: f64) -> Option<u32> {
        if !(effect > 0.0 && effect.is_finite()) {
            return None;
        }
        let (mut short, mut enough) = (self.fewest_subjects() - 1, self.fewest_subjects());
        while self.power(effect, enough) < power {
            if enough >= MOST_SUBJECTS {
                return None;
            }
            (short, enough) = (enough, (2 * enough).min(MOST_SUBJECTS));
        }
        while enough - short > 1 {
            let middle = short.midpoint(enough);
            if self.power(effect, middle) < power { short = middle } else { enough = middle }
        }
        Some(enough)
    }

    /// The smallest effect that `subjects` detect with `power`. None if it would exceed `largest`.
    pub fn effect(&self, subjects: u32, power: f64, largest: f64) -> Option<f64> {
        let critical = self.critical_value(subjects);
        let miss = |effect: f64| power - self.power_beyond(critical, effect, subjects);
        let mut high = 1.0 / f64::from(subjects).sqrt();
        while miss(high) > 0.0 {
            high = Some(2.0 * high).filter(|_| high < largest)?;
        }
        Some(numeric::distribution::crossing(miss, 0.0, [0.0, high])).filter(|&effect| effect <= largest)
    }
}
