//! A costly function of one variable as an interpolation table, for use on every location of a map.

/// Knots lie at the f32 values whose low bits are zero: 512 to an octave, so the error is about 1e-6 relative.
const FREE_BITS: u32 = 14;
const SMALLEST: f32 = 1.0 / (1u32 << 16) as f32;
const LARGEST: f32 = (1u64 << 48) as f32;

/// Tabulates `f` for positive arguments and extends it by `f(−x) = −f(x)`.
pub struct OddCurve {
    knots: Vec<f32>,
    at_zero: f32,
}

impl OddCurve {
    pub fn new(function: impl Fn(f64) -> f64) -> Self {
        let indices = SMALLEST.to_bits() >> FREE_BITS..=(LARGEST.to_bits() >> FREE_BITS) + 1;
        let knots = indices.map(|index| function(f64::from(f32::from_bits(index << FREE_BITS))) as f32).collect();
        Self { knots, at_zero: function(0.0) as f32 }
    }

    #[inline]
    pub fn at(&self, x: f32) -> f32 {
        let size = x.abs();
        let value = if size >= SMALLEST {
            let offset = size.min(LARGEST).to_bits() - SMALLEST.to_bits();
            let index = (offset >> FREE_BITS) as usize;
            let fraction = (offset & ((1 << FREE_BITS) - 1)) as f32 / (1 << FREE_BITS) as f32;
            self.knots[index] + fraction * (self.knots[index + 1] - self.knots[index])
        } else {
            self.at_zero + size / SMALLEST * (self.knots[0] - self.at_zero)
        };
        f32::from_bits(value.to_bits() ^ (x.to_bits() & (1 << 31)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_its_function() {
        let curve = OddCurve::new(f64::asinh);
        for x in [0.0, 1e-7, -0.013, 0.9, 3.1, -47.0, 1e9] {
            assert!((curve.at(x) - x.asinh()).abs() <= 2e-6 * x.asinh().abs(), "at {x}");
        }
    }
}
