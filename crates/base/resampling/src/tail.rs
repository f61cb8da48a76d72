//! The side of a test.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Which effects count: positive ones, negative ones, or both.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Tail {
    Upper,
    Lower,
    Both,
}

impl Tail {
    /// Turns a statistic so that larger means more extreme.
    #[inline(always)]
    pub fn orient(self, statistic: f64) -> f64 {
        match self {
            Self::Upper => statistic,
            Self::Lower => -statistic,
            Self::Both => statistic.abs(),
        }
    }

    /// The signs of a map that are clustered, each on its own.
    pub fn signs(self) -> &'static [f32] {
        match self {
            Self::Upper => &[1.0],
            Self::Lower => &[-1.0],
            Self::Both => &[1.0, -1.0],
        }
    }

    /// The same test, applied to the negated statistic.
    #[must_use]
    pub fn mirrored(self) -> Self {
        match self {
            Self::Upper => Self::Lower,
            Self::Lower => Self::Upper,
            Self::Both => Self::Both,
        }
    }
}
