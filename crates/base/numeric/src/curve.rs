//! Costly functions of one or two variables as interpolation tables, for use on every location of a map.

/// Knots lie at the f32 values whose low bits are zero: 512 to an octave, so the error is about 1e-6 relative.
const FREE_BITS: u32 = 14;
const SMALLEST: f32 = 1.0 / (1u32 << 16) as f32;
const LARGEST: f32 = (1u64 << 48) as f32;
const KNOTS: usize = ((LARGEST.to_bits() - SMALLEST.to_bits()) >> FREE_BITS) as usize + 2;

pub struct Curve {
    /// For positive arguments, then for negative ones.
    knots: Vec<f32>,
    at_zero: f32,
}

impl Curve {
    pub fn new(function: impl Fn(f64) -> f64) -> Self {
        Self { knots: [half(&function), half(|x| function(-x))].concat(), at_zero: function(0.0) as f32 }
    }

    /// Extends `function` to negative arguments by `f(−x) = −f(x)`.
    pub fn odd(function: impl Fn(f64) -> f64) -> Self {
        let positive = half(&function);
        let knots = positive.iter().copied().chain(positive.iter().map(|knot| -knot)).collect();
        Self { knots, at_zero: function(0.0) as f32 }
    }

    /// NaN stays NaN.
    #[inline]
    pub fn at(&self, x: f32) -> f32 {
        let (size, first) = (x.abs(), (x.to_bits() >> 31) as usize * KNOTS);
        if size >= SMALLEST {
            let offset = size.min(LARGEST).to_bits() - SMALLEST.to_bits();
            let index = first + (offset >> FREE_BITS) as usize;
            let fraction = (offset & ((1 << FREE_BITS) - 1)) as f32 / (1 << FREE_BITS) as f32;
            self.knots[index] + fraction * (self.knots[index + 1] - self.knots[index])
        } else {
            self.at_zero + size / SMALLEST * (self.knots[first] - self.at_zero)
        }
    }
}

fn half(function: impl Fn(f64) -> f64) -> Vec<f32> {
    let argument = |knot: usize| f32::from_bits(SMALLEST.to_bits() + ((knot as u32) << FREE_BITS));
    (0..KNOTS).map(|knot| function(f64::from(argument(knot))) as f32).collect()
}

/// Equally spaced knots.
#[derive(Clone, Copy)]
pub struct Axis {
    pub from: f32,
    pub to: f32,
    pub knots: usize,
}

impl Axis {
    fn knot(self, index: usize) -> f64 {
        f64::from(self.from) + f64::from(self.to - self.from) * index as f64 / (self.knots - 1) as f64
    }

    /// The first of four knots around `x`, and their Lagrange weights.
    #[inline(always)]
    fn weights(self, x: f32) -> (usize, [f32; 4]) {
        let position = (x - self.from) * ((self.knots - 1) as f32 / (self.to - self.from));
        let first = (position as usize).saturating_sub(1).min(self.knots - 4);
        let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|knot| position - first as f32 - knot);
        (first, [b * c * d * (-1.0 / 6.0), a * c * d * 0.5, a * b * d * -0.5, a * b * c * (1.0 / 6.0)])
    }
}

/// A smooth function of two variables, by bicubic interpolation.
pub struct Surface {
    x: Axis,
    y: Axis,
    values: Vec<f32>,
}

impl Surface {
    pub fn new(x: Axis, y: Axis, function: impl Fn(f64, f64) -> f64) -> Self {
        let values = (0..x.knots * y.knots).map(|i| function(x.knot(i / y.knots), y.knot(i % y.knots)) as f32);
        Self { x, y, values: values.collect() }
    }

    /// NaN outside the table.
    #[inline]
    pub fn at(&self, x: f32, y: f32) -> f32 {
        if !((self.x.from..=self.x.to).contains(&x) && (self.y.from..=self.y.to).contains(&y)) {
            return f32::NAN;
        }
        let ((row, across), (column, along)) = (self.x.weights(x), self.y.weights(y));
        let mut sums = [0.0; 4];
        for i in 0..4 {
            let values = &self.values[(row + i) * self.y.knots + column..][..4];
            (0..4).for_each(|j| sums[j] += across[i] * values[j]);
        }
        (0..4).map(|j| along[j] * sums[j]).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_follows_its_function() {
        let lopsided = |x: f64| x.asinh() + (1.0 + x * x).ln();
        let (odd, general) = (Curve::odd(f64::asinh), Curve::new(lopsided));
        for x in [0.0, 1e-7, -0.013, 0.9, 3.1, -47.0, 1e9] {
            assert!((odd.at(x) - x.asinh()).abs() <= 2e-6 * x.asinh().abs(), "at {x}");
            assert!((f64::from(general.at(x)) - lopsided(x.into())).abs() <= 2e-6 * f64::from(x).abs(), "at {x}");
        }
        assert!(odd.at(f32::NAN).is_nan());
    }

    #[test]
    fn a_surface_follows_its_function_up_to_its_edges() {
        let axis = Axis { from: -1.0, to: 2.0, knots: 60 };
        let surface = Surface::new(axis, axis, |x, y| (x * y).sin());
        for (x, y) in [(-1.0, 2.0), (0.123, 0.456), (1.99, -0.98)] {
            assert!((surface.at(x, y) - (x * y).sin()).abs() < 1e-5);
        }
        assert!(surface.at(2.1, 0.0).is_nan() && surface.at(0.0, f32::NAN).is_nan());
    }
}
