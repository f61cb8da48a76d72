//! The two-sided p of Student's t, from a table. Its continued fraction would take longer than the rest of a scan.

use std::f64::consts::{LN_2, PI};

use libm::{exp, lgamma, log, log1p};
use numeric::distribution::ln_upper_t;

const PER_UNIT: usize = 128;
const REACH: usize = 8;

pub struct StudentTail {
    pub df: f64,
    /// ln p and its change over one step, from t = 0.
    knots: Vec<[f64; 2]>,
}

impl StudentTail {
    pub fn new(df: usize) -> Self {
        let df = df as f64;
        let front = lgamma((df + 1.0) / 2.0) - lgamma(df / 2.0) - 0.5 * log(df * PI);
        let knot = |step: usize| {
            let t = step as f64 / PER_UNIT as f64;
            let (tail, ln_density) = (ln_upper_t(t, df), front - (df + 1.0) / 2.0 * log1p(t * t / df));
            [tail + LN_2, -exp(ln_density - tail) / PER_UNIT as f64]
        };
        Self { df, knots: (0..=PER_UNIT * REACH).map(knot).collect() }
    }

    /// By Hermite's cubic, within 1e-10.
    #[inline]
    pub fn ln_p(&self, t: f64) -> f64 {
        let steps = t.abs() * PER_UNIT as f64;
        let Some(&[[from, leaving], [to, arriving], ..]) = self.knots.get(steps as usize..) else {
            return ln_upper_t(t.abs(), self.df) + LN_2;
        };
        let (x, rise) = (steps - (steps as usize) as f64, to - from);
        from + x * (leaving + x * (3.0 * rise - 2.0 * leaving - arriving + x * (leaving + arriving - 2.0 * rise)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equals_the_continued_fraction() {
        for df in [1, 2, 7, 470, 8000] {
            let tail = StudentTail::new(df);
            for t in (0..2000).map(|k| f64::from(k) * 0.0051) {
                assert!((tail.ln_p(-t) - ln_upper_t(t, df as f64) - LN_2).abs() < 1e-10, "{df} {t}");
            }
        }
    }
}
