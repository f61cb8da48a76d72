//! What `power` is asked, and its checked form.

use job::{Result, refuse};
use numeric::distribution::{ln_upper_f, ln_upper_t};
use resampling::Tail;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::planned::{MOST_SUBJECTS, PlannedTest, Statistic, effect_of_r_squared};

pub const LARGEST_EFFECT: f64 = 100.0;
const LEAST_ALPHA: f64 = 1e-100;
const MOST_REGRESSORS: u32 = 100_000;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "PowerStatistic")]
pub enum Kind {
    #[serde(rename = "t")]
    T,
    #[serde(alias = "f")]
    F,
}

/// Gives the subjects that a t or F test needs, its power, or the smallest effect that it can find.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[schemars(rename = "PowerOptions", extend("x-common" = ["effectSize", "rSquared", "alpha", "power", "subjects"]))]
pub struct Options {
    /// Cohen's d for one sample. With several `regressors`, Cohen's f: the square root of R² / (1 − R²).
    #[schemars(extend("x-group" = "Question"))]
    effect_size: Option<f64>,
    /// Or the partial R² of the tested regressors.
    r_squared: Option<f64>,
    /// The chance of finding the effect that is wanted. Default: 0.8.
    power: Option<f64>,
    /// The size of the planned study. With an effect it gives the power, and without one the smallest effect.
    subjects: Option<u32>,
    /// The level of the test at one location. Default: 0.05.
    #[schemars(extend("x-group" = "Test"))]
    alpha: Option<f64>,
    /// Or the statistic's threshold in an earlier study, whose level is then kept.
    threshold: Option<f64>,
    /// The number of subjects in that study.
    pilot_subjects: Option<u32>,
    /// Default: `F` if `rank` is above 1, else `t`.
    statistic: Option<Kind>,
    /// The number of regressors that an F test tests together. Default: 1.
    rank: Option<u32>,
    /// The design's number of columns, with the intercept. Default: 1, the one-sample test; `rank` + 1 for F or with
    /// `rSquared`.
    regressors: Option<u32>,
    /// Which effects a t test looks for. Default: `upper`.
    tail: Option<Tail>,
}

pub enum Unknown {
    Subjects { effect: f64, power: f64 },
    Power { effect: f64, subjects: u32 },
    Effect { subjects: u32, power: f64 },
}

pub struct Question {
    pub test: PlannedTest,
    pub tail: Tail,
    /// Turns an effect into one that is positive in the tested direction, and back.
    pub sign: f64,
    pub unknown: Unknown,
}

impl Options {
    pub fn checked(&self) -> Result<Question> {
        let (test, tail) = (self.test()?, self.tail.unwrap_or(Tail::Upper));
        let sign = if tail == Tail::Lower { -1.0 } else { 1.0 };
        let power = self.power.unwrap_or(0.8);
        let is_power_used = self.subjects.is_none() || self.effect(sign)?.is_none();
        if is_power_used && !(power > test.alpha && power < 1.0) {
            refuse!(InvalidOption, [], "`power` must lie between `alpha`, {}, and 1; 80% is 0.8.", test.alpha);
        }
        let fewest = test.fewest_subjects();
        if self.subjects.is_some_and(|subjects| !(fewest..=MOST_SUBJECTS).contains(&subjects)) {
            refuse!(InvalidOption, [], "`subjects` must exceed the regressors: from {fewest} to {MOST_SUBJECTS}.");
        }
        let unknown = match (self.effect(sign)?, self.subjects) {
            (Some(effect), None) => Unknown::Subjects { effect, power },
            (None, Some(subjects)) => Unknown::Effect { subjects, power },
            (Some(effect), Some(subjects)) if self.power.is_none() => Unknown::Power { effect, subjects },
            (Some(_), Some(_)) => {
                refuse!(InvalidOption, [], "Of the effect, `power` and `subjects`, leave out the one to be found.")
            }
            (None, None) => refuse!(InvalidOption, [], "Give `effectSize`, `rSquared` or `subjects`."),
        };
        Ok(Question { test, tail, sign, unknown })
    }

    fn effect(&self, sign: f64) -> Result<Option<f64>> {
        let effect = match (self.effect_size, self.r_squared) {
            (None, None) => return Ok(None),
            (Some(_), Some(_)) => refuse!(InvalidOption, [], "Give `effectSize` or `rSquared`, not both."),
            (Some(effect), None) => effect,
            (None, Some(share)) if (0.0..1.0).contains(&share) => sign * effect_of_r_squared(share),
            (None, Some(_)) => refuse!(InvalidOption, [], "`rSquared` must be at least 0, and below 1."),
        };
        if !(0.0..=LARGEST_EFFECT).contains(&effect.abs()) {
            refuse!(LimitExceeded, [], "The effect size, {effect}, is beyond the limit of {LARGEST_EFFECT}.");
        }
        Ok(Some(effect))
    }

    fn test(&self) -> Result<PlannedTest> {
        let rank = self.rank.unwrap_or(1);
        let is_f = self.statistic.map_or(rank > 1, |kind| kind == Kind::F);
        let statistic = match (is_f, self.tail) {
            (true, None) => Statistic::F(rank),
            (true, Some(_)) => refuse!(InvalidOption, [], "An F test has no direction. Leave out `tail`."),
            _ if rank > 1 => refuse!(InvalidOption, [], "A t test has a `rank` of 1. Set `statistic` to F."),
            (false, Some(Tail::Both)) => Statistic::TwoSidedT,
            (false, _) => Statistic::OneSidedT,
        };
        let regressors = self.regressors.unwrap_or(rank.saturating_add((is_f || self.r_squared.is_some()).into()));
        if rank == 0 || !(rank..=MOST_REGRESSORS).contains(&regressors) {
            refuse!(InvalidOption, [], "`rank` must be from 1 to `regressors`, and that at most {MOST_REGRESSORS}.");
        }
        let alpha = self.level(statistic, regressors)?;
        if !(LEAST_ALPHA..1.0).contains(&alpha) {
            refuse!(InvalidOption, [], "The level, {alpha:e}, must lie between {LEAST_ALPHA:e} and 1. Check `alpha`.");
        }
        Ok(PlannedTest { statistic, regressors, alpha })
    }

    fn level(&self, statistic: Statistic, regressors: u32) -> Result<f64> {
        let (threshold, df) = match (self.alpha, self.threshold, self.pilot_subjects) {
            (alpha, None, None) => return Ok(alpha.unwrap_or(0.05)),
            (None, Some(threshold), Some(subjects)) if subjects > regressors => {
                (threshold.abs(), f64::from(subjects - regressors))
            }
            (None, Some(_), Some(_)) => refuse!(InvalidOption, [], "`pilotSubjects` must exceed the `regressors`."),
            _ => refuse!(InvalidOption, [], "Give either `alpha`, or both `threshold` and `pilotSubjects`."),
        };
        Ok(libm::exp(match statistic {
            Statistic::OneSidedT => ln_upper_t(threshold, df),
            Statistic::TwoSidedT => ln_upper_f(threshold * threshold, 1.0, df),
            Statistic::F(rank) => ln_upper_f(threshold, rank.into(), df),
        }))
    }
}
