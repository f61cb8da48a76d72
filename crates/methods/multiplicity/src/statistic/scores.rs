//! The statistics by name, and the scores that they put in place of a variable's values.

use std::sync::Arc;

use job::{Result, Watch};
use linear::Responses;
use numeric::simd::LANES;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::study::Study;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(inline)]
pub enum Statistic {
    T,
    Welch,
    Wilcoxon,
    #[serde(rename = "F")]
    F,
    KruskalWallis,
    Fisher,
    ChiSquare,
    Trend,
    LogRank,
}

/// Replaces the keys of one stratum's subjects, which are ascending, by their scores. The flag is a negative value's.
type Scorer = fn(&mut [(f64, bool, u32)], bool);

impl Statistic {
    pub fn name(self) -> String {
        let name = format!("{self:?}");
        if self == Self::F { name } else { name[..1].to_lowercase() + &name[1..] }
    }

    pub fn is_signed(self, groups: usize) -> bool {
        match self {
            Self::F | Self::KruskalWallis | Self::ChiSquare => false,
            Self::LogRank => groups == 2,
            _ => true,
        }
    }

    pub fn uses_ranks(self) -> bool {
        matches!(self, Self::Wilcoxon | Self::KruskalWallis)
    }

    /// The data as scores with a row per subject, or None if they are used as they are.
    pub(super) fn scored(self, data: &Responses, study: &Arc<Study>, watch: &Watch) -> Result<Option<Responses>> {
        let score: Scorer = match self {
            Self::Wilcoxon | Self::KruskalWallis => ranks,
            Self::LogRank => log_rank_scores,
            Self::ChiSquare => category_numbers,
            _ => return Ok(None),
        };
        let everyone = vec![(0..study.subjects() as u32).collect()];
        let strata = if self == Self::ChiSquare { everyone } else { study.members.clone() };
        let (study, by_size) = (Arc::clone(study), study.flips || self == Self::LogRank);
        let (variables, is_precise) = (data.locations, data.is_precise());
        let change = move |tile: usize, rows: &mut [_]| {
            let (rows, mut sorted) = (study.pair_up(rows), Vec::new());
            for (lane, members) in
                (0..LANES.min(variables - tile * LANES)).flat_map(|lane| strata.iter().map(move |own| (lane, own)))
            {
                let present = members.iter().map(|&subject| (rows[subject as usize][lane], subject));
                sorted.clear();
                sorted.extend(present.filter(|(value, _)| !value.is_nan()).map(|(value, subject)| {
                    (if by_size { value.abs() } else { value }, value.is_sign_negative(), subject)
                }));
                sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
                score(&mut sorted, study.flips);
                for &(score, _, subject) in &sorted {
                    rows[subject as usize][lane] = if is_precise { score } else { f64::from(score as f32) };
                }
            }
        };
        data.changed(change, watch).map(Some)
    }
}

/// Equal values share their mean rank. Signed ranks leave out the zeros.
fn ranks(sorted: &mut [(f64, bool, u32)], is_signed: bool) {
    let mut below = 0;
    for equal in sorted.chunk_by_mut(|a, b| a.0 == b.0).filter(|equal| !(is_signed && equal[0].0 == 0.0)) {
        let rank = (2 * below + equal.len() + 1) as f64 / 2.0;
        equal.iter_mut().for_each(|own| own.0 = if is_signed && own.1 { -rank } else { rank });
        below += equal.len();
    }
}

/// The event, 1 or 0, less the Nelson-Aalen hazard so far. A censored time is negative.
fn log_rank_scores(sorted: &mut [(f64, bool, u32)], _: bool) {
    let (mut at_risk, mut hazard) = (sorted.len(), 0.0);
    for equal in sorted.chunk_by_mut(|a, b| a.0 == b.0) {
        hazard += equal.iter().filter(|own| !own.1).count() as f64 / at_risk as f64;
        equal.iter_mut().for_each(|own| own.0 = f64::from(!own.1) - hazard);
        at_risk -= equal.len();
    }
}

fn category_numbers(sorted: &mut [(f64, bool, u32)], _: bool) {
    for (equal, number) in sorted.chunk_by_mut(|a, b| a.0 == b.0).zip(0..) {
        equal.iter_mut().for_each(|own| own.0 = f64::from(number));
    }
}
