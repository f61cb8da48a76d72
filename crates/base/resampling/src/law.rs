//! The parametric null distributions of the statistics.

use std::f64::consts::LN_2;

use numeric::distribution::{
    ln_complement, ln_upper_f, ln_upper_gamma, ln_upper_normal, ln_upper_t, z_of_ln_p, z_of_t,
};

use crate::Tail;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Law {
    T(f64),
    F(f64, f64),
    Normal,
    ChiSquared(f64),
    /// Of −ln of the least of this many p-values.
    LeastP(f64),
}

impl Law {
    /// t for one signed hypothesis, else F.
    pub fn of_test(is_f: bool, hypotheses: usize, df: f64) -> Self {
        if is_f { Self::F(hypotheses as f64, df) } else { Self::T(df) }
    }

    pub fn is_signed(self) -> bool {
        matches!(self, Self::T(_) | Self::Normal)
    }

    /// The same law with other residual degrees of freedom.
    pub fn with_df(self, df: f64) -> Self {
        match self {
            Self::T(_) => Self::T(df),
            Self::F(hypotheses, _) => Self::F(hypotheses, df),
            other => other,
        }
    }

    pub fn ln_p(self, statistic: f64, tail: Tail) -> f64 {
        let oriented = tail.orient(statistic);
        let one_sided = match self {
            Self::T(df) => ln_upper_t(oriented, df),
            Self::F(hypotheses, df) => ln_upper_f(oriented, hypotheses, df),
            Self::Normal => ln_upper_normal(oriented),
            Self::ChiSquared(df) => ln_upper_gamma(oriented / 2.0, df / 2.0),
            Self::LeastP(count) if oriented > 40.0 => libm::log(count) - oriented,
            Self::LeastP(count) => ln_complement(count * ln_complement(-oriented.max(0.0))),
        };
        if tail == Tail::Both { (one_sided + LN_2).min(0.0) } else { one_sided }
    }

    /// The normal deviate with the same upper tail.
    pub fn z(self, statistic: f64) -> f64 {
        match self {
            Self::T(df) => z_of_t(statistic, df),
            Self::Normal => statistic,
            _ => z_of_ln_p(self.ln_p(statistic, Tail::Upper)),
        }
    }

    /// The partial correlation r for t, and its square R² for F.
    pub fn correlation(self, statistic: f64) -> f64 {
        match self {
            Self::T(df) => statistic / (statistic * statistic + df).sqrt(),
            Self::F(hypotheses, df) => hypotheses * statistic / (hypotheses * statistic + df),
            _ => statistic,
        }
    }
}
