//! Replaces each location's values by their ranks among the subjects.

use numeric::distribution::z_of_ln_p;
use numeric::simd::Lanes;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Ranks; ranks of the magnitudes with the signs put back; or the normal quantiles of rank / (subjects + 1).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Transform {
    Rank,
    SignedRank,
    Normal,
}

#[derive(Clone)]
pub(crate) struct Ranker {
    is_signed: bool,
    by_twice_rank: Vec<f64>,
}

impl Ranker {
    /// Unless `is_precise`, scores are rounded to f32, so that they are the same whether kept or made on the fly.
    pub fn new(transform: Transform, subjects: usize, is_precise: bool) -> Self {
        let score = |twice_rank: usize| match transform {
            Transform::Normal => -z_of_ln_p(libm::log(twice_rank.max(1) as f64 / (2 * subjects + 2) as f64)),
            _ => twice_rank as f64 / 2.0,
        };
        let scores =
            (0..=2 * subjects).map(score).map(|score| if is_precise { score } else { f64::from(score as f32) });
        Self { is_signed: transform == Transform::SignedRank, by_twice_rank: scores.collect() }
    }

    /// Ranks the first `width` lanes. Equal values share their mean rank, and a zero has a signed rank of 0.
    pub fn apply(&self, rows: &mut [Lanes<f64>], width: usize) {
        let mut order = Vec::with_capacity(rows.len());
        for lane in 0..width {
            order.clear();
            order.extend(
                rows.iter().map(|row| if self.is_signed { row[lane].abs() } else { row[lane] }).zip(0..rows.len()),
            );
            order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            let mut below = 0;
            for equal in order.chunk_by(|a, b| a.0 == b.0) {
                let score = self.by_twice_rank[2 * below + equal.len() + 1];
                for &(key, subject) in equal {
                    let value = &mut rows[subject][lane];
                    *value = if self.is_signed { score.copysign(*value) * f64::from(key != 0.0) } else { score };
                }
                below += equal.len();
            }
        }
    }
}
