//! Single draws from common laws.

use libm::{exp, log};
use rand::RngExt;
use rand_distr::{Distribution, Gamma, Open01, Poisson, StandardNormal};

use crate::Random;

/// Never 0 or 1.
#[inline]
pub fn uniform(random: &mut Random) -> f64 {
    random.sample(Open01)
}

/// From 0 to `count` − 1, the same on every back end.
#[inline]
pub fn index(count: usize, random: &mut Random) -> usize {
    random.random_range(0..count as u32) as usize
}

#[inline]
pub fn normal(random: &mut Random) -> f64 {
    random.sample(StandardNormal)
}

/// The Metropolis-Hastings decision. A NaN is rejected.
#[inline]
pub fn accepts(ln_ratio: f64, random: &mut Random) -> bool {
    ln_ratio >= 0.0 || log(uniform(random)) < ln_ratio
}

/// The logarithm of a gamma draw of rate 1, which does not underflow at small shapes. −∞ if the shape is 0.
pub fn ln_gamma(shape: f64, random: &mut Random) -> f64 {
    if shape < 1.0 {
        return ln_gamma(shape.max(0.0) + 1.0, random) + log(uniform(random)) / shape;
    }
    Gamma::new(shape, 1.0).map_or(f64::NAN, |law| log(law.sample(random)))
}

pub fn gamma(shape: f64, rate: f64, random: &mut Random) -> f64 {
    if shape < 1.0 {
        return exp(ln_gamma(shape, random)) / rate;
    }
    Gamma::new(shape, 1.0).map_or(f64::NAN, |law| law.sample(random) / rate)
}

pub fn poisson(mean: f64, random: &mut Random) -> usize {
    Poisson::new(mean).map_or(0, |law| law.sample(random) as usize)
}

/// An index in proportion to its weight, given the weights' sum.
pub fn weighted(weights: impl IntoIterator<Item = f64>, total: f64, random: &mut Random) -> usize {
    let (mut left, mut last) = (uniform(random) * total, 0);
    for (index, weight) in weights.into_iter().enumerate().filter(|own| own.1 > 0.0) {
        (left, last) = (left - weight, index);
        if left < 0.0 {
            break;
        }
    }
    last
}

/// One step of Neal's slice sampler, with stepping out by `width` at most 32 times.
pub fn slice(mut ln_density: impl FnMut(f64) -> f64, from: f64, width: f64, random: &mut Random) -> f64 {
    const STEPS: usize = 32;
    let level = ln_density(from) + log(uniform(random));
    let (start, leftwards) = (from - width * uniform(random), index(STEPS, random));
    let mut reach = |mut end: f64, step: f64, most: usize| {
        for _ in 0..most {
            if ln_density(end) > level { end += step } else { break }
        }
        end
    };
    let (mut low, mut high) = (reach(start, -width, leftwards), reach(start + width, width, STEPS - 1 - leftwards));
    // The interval closes on `from` long before this ends, unless the density there is NaN.
    for _ in 0..200 {
        let proposal = low + (high - low) * uniform(random);
        if ln_density(proposal) > level {
            return proposal;
        }
        *(if proposal < from { &mut low } else { &mut high }) = proposal;
    }
    from
}

#[cfg(test)]
mod tests {
    use numeric::distribution::digamma;

    use super::*;
    use crate::geweke_z;

    fn draws(mut draw: impl FnMut() -> f64) -> Vec<f64> {
        (0..20_000).map(|_| draw()).collect()
    }

    #[test]
    fn small_shapes_keep_their_logarithms() {
        let random = &mut job::quick_stream(0, 0);
        for shape in [0.001, 0.5, 3.0] {
            assert!(geweke_z(&draws(|| ln_gamma(shape, random)), &[digamma(shape); 8]).abs() < 4.0);
        }
    }

    #[test]
    fn the_slice_sampler_keeps_its_law() {
        let (random, mut at) = (&mut job::quick_stream(0, 0), 1.0);
        let direct = draws(|| gamma(2.5, 2.0, random));
        let sliced = draws(|| {
            at = slice(|x| 1.5 * log(x) - 2.0 * x, at, 0.05, random);
            at
        });
        for power in [1, 2] {
            let [a, b] = [&direct, &sliced].map(|all| Vec::from_iter(all.iter().map(|own| own.powi(power))));
            assert!(geweke_z(&a, &b).abs() < 4.0);
        }
        assert!(geweke_z(&direct, &Vec::from_iter(sliced.iter().map(|own| 1.2 * own))) < -4.0);
    }
}
