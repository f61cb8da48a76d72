//! The jumps of a gamma field, by the inverse Lévy measure algorithm (Wolpert and Ickstadt, 1998).

use libm::{exp, expm1, log};
use mcmc::Random;
use mcmc::draw::uniform;

const EULER: f64 = 0.577_215_664_901_532_9;

/// The exponential integral E₁ at e^t: its series, or Lentz's continued fraction.
fn exponential_integral(t: f64) -> f64 {
    let x = exp(t);
    if x <= 2.0 {
        let (mut sum, mut term, mut k) = (-EULER - t + x, x, 1.0);
        while term.abs() > 1e-17 {
            k += 1.0;
            term *= -x / k;
            sum += term / k;
        }
        return sum;
    }
    let (mut b, mut c, mut d) = (x + 1.0, f64::MAX, 1.0 / (x + 1.0));
    let mut fraction = d;
    for k in 1..200 {
        let a = -f64::from(k * k);
        b += 2.0;
        (c, d) = (b + a / c, 1.0 / (a * d + b));
        fraction *= c * d;
        if (c * d - 1.0).abs() < 1e-15 {
            break;
        }
    }
    fraction * exp(-x)
}

/// Newton's method on ln E₁(e^t), which is concave.
fn inverse_exponential_integral(level: f64) -> f64 {
    let mut t = if level > 0.4 { -EULER - level + exp(-EULER - level) } else { log(-log(level)) };
    for _ in 0..50 {
        let value = exponential_integral(t);
        let step = log(value / level) * value * exp(exp(t));
        t += step;
        if step.abs() < 1e-7 {
            break;
        }
    }
    exp(t)
}

/// The largest jumps of a field of rate 1.
pub struct Jumps {
    /// Descending.
    pub sizes: Vec<f64>,
    /// The share of the field's expected mass that is in the smaller ones.
    pub lost: f64,
}

impl Jumps {
    /// At most `most`, and none below `least`. `mass` is that of the base measure.
    pub fn new(mass: f64, least: f64, most: usize, random: &mut Random) -> Self {
        let (mut sizes, mut arrival, mut cut) = (Vec::new(), 0.0, f64::INFINITY);
        while sizes.len() < most && cut > least {
            arrival -= log(uniform(random));
            cut = inverse_exponential_integral((arrival / mass).min(700.0)).max(least);
            sizes.extend((cut > least).then_some(cut));
        }
        Self { sizes, lost: -expm1(-cut) }
    }
}

#[cfg(test)]
mod tests {
    use mcmc::draw::gamma;
    use mcmc::geweke_z;

    use super::*;

    /// From `test/oracles/gamma-field.py`.
    #[test]
    fn inverts_scipys_exponential_integral() {
        for (x, level) in [
            (1e-200, 459.93980293390763),
            (1e-09, 20.146050173044877),
            (0.02, 3.3547077833097094),
            (0.5, 0.5597735947761608),
            (0.7, 0.373768843233509),
            (1.99, 0.049582290526736426),
            (2.01, 0.04822888130348477),
            (8.0, 3.7665622843924906e-05),
            (40.0, 1.036773261451657e-19),
        ] {
            assert!((inverse_exponential_integral(level) / x - 1.0).abs() < 1e-10, "{x}");
        }
    }

    #[test]
    fn the_total_mass_has_its_gamma_law_and_truncation_loses_what_is_stated() {
        let random = &mut job::quick_stream(0, 0);
        for mass in [0.3, 1.0, 12.0] {
            let totals = Vec::from_iter((0..4000).map(|_| Jumps::new(mass, 1e-12, 9999, random).sizes.iter().sum()));
            let direct = Vec::from_iter((0..4000).map(|_| gamma(mass, 1.0, random)));
            for power in [0.25, 1.0, 2.0] {
                let [a, b] = [&totals, &direct].map(|all| Vec::from_iter(all.iter().map(|&x| libm::pow(x, power))));
                assert!(geweke_z(&a, &b).abs() < 4.0, "{mass}");
            }
            let restored = (0..4000).map(|_| Jumps::new(mass, 0.02, 3, random));
            let restored = Vec::from_iter(restored.map(|own| own.sizes.iter().sum::<f64>() + mass * own.lost));
            assert!(geweke_z(&restored, &[mass; 8]).abs() < 4.0, "{mass}");
        }
    }
}
