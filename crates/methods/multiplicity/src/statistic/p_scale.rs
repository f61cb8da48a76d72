//! Tables from a statistic to −ln p, so that no tail is evaluated for a cell.

use std::f64::consts::LN_2;

use numeric::distribution::ln_upper_t;
use numeric::{Axis, Surface};
use resampling::{Law, Tail};

/// What interpolation adds to the error, relative to 1 + the value.
pub const TABLE_ERROR: f32 = 2e-4;

const FROM: f32 = -8.0;
const KNOTS_PER_UNIT: f32 = 64.0;
const KNOTS: usize = 2048;

/// Over a signed statistic that is oriented by the tail, or over the root of χ² or of F × its numerator df. On these
/// scales the curvature is at most about 2.
pub struct PTable {
    /// None for a signed statistic.
    stretch: Option<f32>,
    knots: Vec<f32>,
}

impl PTable {
    pub fn new(law: Law, tail: Tail) -> Self {
        let stretch = (!law.is_signed()).then_some(if let Law::F(tested, _) = law { tested } else { 1.0 });
        let tail = if tail == Tail::Both && law.is_signed() { tail } else { Tail::Upper };
        let knot = |index: usize| {
            let x = f64::from(FROM + index as f32 / KNOTS_PER_UNIT);
            let is_unused = x < 0.0 && (stretch.is_some() || tail == Tail::Both);
            if is_unused { 0.0 } else { -law.ln_p(stretch.map_or(x, |stretch| x * x / stretch), tail) as f32 }
        };
        Self { stretch: stretch.map(|stretch| stretch as f32), knots: (0..=KNOTS).map(knot).collect() }
    }

    /// NaN outside the table.
    #[inline]
    pub fn at(&self, value: f32) -> f32 {
        let position = (self.stretch.map_or(value, |stretch| (value * stretch).sqrt()) - FROM) * KNOTS_PER_UNIT;
        if !(0.0..KNOTS as f32).contains(&position) {
            return f32::NAN;
        }
        let index = position as u32 as usize;
        self.knots[index] + (position - index as f32) * (self.knots[index + 1] - self.knots[index])
    }
}

/// For Welch's t, whose degrees of freedom change from draw to draw. It is smooth in their inverse fourth root.
pub struct WelchTable(Surface);

impl WelchTable {
    pub fn new(subjects: usize, tail: Tail) -> Self {
        let t = Axis { from: -6.0, to: 10.0, knots: 161 };
        let root = Axis { from: (subjects as f32).powf(-0.25), to: 1.0, knots: 64 };
        let doubling = if tail == Tail::Both { LN_2 } else { 0.0 };
        Self(Surface::new(t, root, |t, root| -ln_upper_t(t, root.powi(-4)) - doubling))
    }

    #[inline]
    pub fn at(&self, value: f32, df: f32) -> f32 {
        self.0.at(value, 1.0 / df.sqrt().sqrt())
    }
}
