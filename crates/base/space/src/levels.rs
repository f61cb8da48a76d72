//! The heights over which TFCE sums: all of them, or a ladder of levels as other programs use.

use crate::sort::{Entry, Sorter};

/// Levels beyond this one count as this one.
pub const MAX_LEVELS: usize = 1 << 17;

/// The levels are `step`, 2 `step`, ….
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Steps {
    /// None takes a hundredth of each map's own maximum.
    pub step: Option<f64>,
    /// Whether a height equal to a level reaches it.
    pub is_inclusive: bool,
    /// Whether the sum is multiplied by the step, which makes it an estimate of the integral.
    pub is_scaled: bool,
}

/// D(h): the integral, or sum, of h^H from 0 to a height.
#[derive(Clone, Copy)]
pub(crate) enum Depth<'a> {
    Cubic,
    Power(f64),
    /// An entry's height is its level's number.
    Table(&'a [f64]),
}

impl Depth<'_> {
    #[inline(always)]
    pub fn at(self, height: f32) -> f64 {
        let wide = f64::from(height);
        match self {
            Self::Cubic => wide * wide * (wide * (1.0 / 3.0)),
            Self::Power(power) => libm::pow(wide, power) / power,
            Self::Table(depths) => depths[height.to_bits() as usize],
        }
    }
}

#[derive(Default)]
pub(crate) struct Ladder {
    sorter: Sorter,
    depths: Vec<f64>,
}

impl Ladder {
    /// The cells where `sign · map` is positive, from the highest down, and the depth of their heights.
    pub fn descend(
        &mut self,
        (map, cells, sign): (&[f32], &[u32], f32),
        height_power: f64,
        steps: Option<Steps>,
    ) -> (&[Entry], Depth<'_>) {
        let top = f64::from(self.sorter.select(map, cells, sign, 0.0));
        let Some(Steps { step, is_inclusive, is_scaled }) = steps.filter(|_| top > 0.0) else {
            let depth = if height_power == 2.0 { Depth::Cubic } else { Depth::Power(height_power + 1.0) };
            return (self.sorter.descending(), depth);
        };
        let step = step.unwrap_or(top / 100.0);
        // The nudge settles a height that lies on a level, as the map's maximum does.
        let per_height = (1.0 + if is_inclusive { 1e-12 } else { -1e-12 }) / step;
        let level = |height: f32| ((f64::from(height) * per_height) as u32).min(MAX_LEVELS as u32);
        let (scale, mut depth) = (if is_scaled { step } else { 1.0 }, 0.0);
        self.depths.clear();
        self.depths.push(0.0);
        self.depths.extend((1..=level(top as f32)).map(|level| {
            depth += scale * libm::pow(f64::from(level) * step, height_power);
            depth
        }));
        (self.sorter.by_level(level, self.depths.len()), Depth::Table(&self.depths))
    }
}
