//! One p from the statistics at all λ. The choice of λ is made again in every draw.

use numeric::Matrix;
use omnibus::MinimumP;

use crate::ridge::Scored;

pub struct Verdict {
    /// The p at each λ alone.
    pub each: Vec<f64>,
    pub chosen: usize,
    pub ln_p: f64,
}

impl Verdict {
    /// Of the first row, against all rows.
    pub fn pooled(all: &Scored) -> Self {
        let law = MinimumP::weighted(&all.statistics, &vec![1.0; all.rows()]);
        let observed = law.test(all.statistics.row(0));
        let Some(&chosen) = all.ruled.first() else {
            return Self { each: observed.each, chosen: observed.best, ln_p: libm::log(observed.p) };
        };
        let at_choice = Matrix::from_fn(all.rows(), 1, |i, _| -law.test(all.statistics.row(i)).each[all.ruled[i]]);
        Self { each: observed.each, chosen, ln_p: libm::log(MinimumP::pooled(&at_choice).p) }
    }
}
