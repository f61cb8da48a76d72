//! Replaces each location's values by their ranks among the subjects.

use job::{Buffer, Result, Watch};
use numeric::distribution::z_of_ln_p;
use numeric::simd::{LANES, Lanes};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Responses;

/// Ranks; ranks of the magnitudes with the signs put back; or the normal quantiles of rank / (subjects + 1).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Transform {
    Rank,
    SignedRank,
    Normal,
}

impl Transform {
    /// Equal values share their mean rank. A zero has a signed rank of 0.
    pub fn apply(self, data: &Responses, watch: &Watch) -> Result<Responses> {
        let values = if data.is_precise() {
            Buffer::F64(self.scores(data, |score| score, watch)?.into())
        } else {
            Buffer::F32(self.scores(data, |score| score as f32, watch)?.into())
        };
        Ok(Responses::new(data.subjects, data.locations, values))
    }

    fn scores<T: Copy + Default>(self, data: &Responses, narrow: fn(f64) -> T, watch: &Watch) -> Result<Vec<T>> {
        let score = |twice_rank: usize| match self {
            Self::Normal => -z_of_ln_p(libm::log(twice_rank.max(1) as f64 / (2 * data.subjects + 2) as f64)),
            _ => twice_rank as f64 / 2.0,
        };
        let by_twice_rank: Vec<f64> = (0..=2 * data.subjects).map(score).collect();
        let mut scores = vec![T::default(); data.subjects * data.locations];
        let (mut rows, mut order) = (vec![Lanes::all(0.0); data.subjects], Vec::new());
        for tile in 0..data.tiles() {
            watch.check()?;
            data.read(tile, &mut rows);
            for lane in 0..data.width(tile) {
                let key = |value: f64| if self == Self::SignedRank { value.abs() } else { value };
                order.clear();
                order.extend(rows.iter().map(|row| key(row[lane])).zip(0..data.subjects));
                order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
                let mut below = 0;
                for equal in order.chunk_by(|a, b| a.0 == b.0) {
                    let score = by_twice_rank[2 * below + equal.len() + 1];
                    for &(key, subject) in equal {
                        let sign = if self != Self::SignedRank {
                            1.0
                        } else if key == 0.0 {
                            0.0
                        } else {
                            rows[subject][lane].signum()
                        };
                        scores[subject * data.locations + tile * LANES + lane] = narrow(sign * score);
                    }
                    below += equal.len();
                }
            }
        }
        Ok(scores)
    }
}
