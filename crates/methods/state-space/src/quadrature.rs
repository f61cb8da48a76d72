//! The moments of a normal law times any likelihood, by adaptive Gauss-Hermite quadrature.

use std::sync::LazyLock;

use libm::log;
use numeric::Matrix;
use numeric::decompose::symmetric_eigen;
use numeric::distribution::normalise_logs;
use serde::{Deserialize, Serialize};

use crate::likelihood::{Projection, Tilt};

pub const NODES: usize = 64;
const MOST_ROUNDS: u32 = 60;

/// The nodes for N(0, 1), each with its log weight.
pub static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
    let jacobi = Matrix::from_fn(NODES, NODES, |i, j| if i.abs_diff(j) == 1 { (i.max(j) as f64).sqrt() } else { 0.0 });
    // Christoffel's sum keeps the digits of the outer weights, which the eigenvectors lose.
    let weighted = |node: f64| {
        let (mut before, mut now, mut squares) = (0.0, 1.0, 0.0);
        for k in (0..NODES).map(|k| k as f64) {
            squares += now * now;
            (before, now) = (now, (node * now - k.sqrt() * before) / (k + 1.0).sqrt());
        }
        (node, -log(squares))
    };
    symmetric_eigen(&jacobi).map(|own| own.0).unwrap_or_default().into_iter().map(weighted).collect()
});

/// Where the nodes lie, in the normal law's standard units. Each round moves them to the moments that it found.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Placement {
    centre: f64,
    spread: f64,
    round: u32,
}

pub enum Outcome {
    Again(Placement),
    Done(Tilt),
}

impl Placement {
    pub const FIRST: Self = Self { centre: 0.0, spread: 1.0, round: 0 };

    fn standard(self, k: usize) -> f64 {
        self.centre + self.spread * RULE[k].0
    }

    pub fn nodes(self, law: Projection) -> [f64; NODES] {
        std::array::from_fn(|k| law.mean + law.variance.sqrt() * self.standard(k))
    }

    /// From the log likelihood at each node.
    pub fn weigh(self, law: Projection, mut shares: [f64; NODES]) -> Outcome {
        for (k, (node, ln_weight)) in RULE.iter().enumerate() {
            shares[k] += ln_weight + 0.5 * (node * node - self.standard(k) * self.standard(k));
        }
        let ln_evidence = normalise_logs(&mut shares) + log(self.spread);
        if law.variance == 0.0 || !ln_evidence.is_finite() {
            return Outcome::Done(Tilt { ln_evidence, ..Tilt::NONE });
        }
        let centre: f64 = (0..NODES).map(|k| shares[k] * self.standard(k)).sum();
        let kept: f64 = (0..NODES).map(|k| shares[k] * (self.standard(k) - centre).powi(2)).sum();
        let (moved, ratio) = ((centre - self.centre).abs() / self.spread, kept.sqrt() / self.spread);
        if (moved < 0.5 && (0.8..1.25).contains(&ratio)) || self.round == MOST_ROUNDS {
            let (slope, curvature) = (centre / law.variance.sqrt(), (1.0 - kept) / law.variance);
            return Outcome::Done(Tilt { ln_evidence, slope, curvature, kept });
        }
        // Mass on the outermost nodes means that it lies further out; mass on one inner node, that they are too far apart.
        let factor = if moved > RULE[NODES - 2].0 { 2.0 } else { ratio.max(0.25) };
        Outcome::Again(Self { centre, spread: self.spread * factor, round: self.round + 1 })
    }
}

pub fn tilt(law: Projection, ln_likelihood: impl Fn(f64) -> f64) -> Tilt {
    let mut placement = Placement::FIRST;
    loop {
        match placement.weigh(law, placement.nodes(law).map(&ln_likelihood)) {
            Outcome::Again(next) => placement = next,
            Outcome::Done(tilt) => return tilt,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_narrow_likelihood_far_from_the_prior() {
        let law = Projection { mean: 1.0, variance: 4.0 };
        for (reading, noise) in [(0.5, 1.0), (3.0, 1e-6), (200.0, 0.01)] {
            let found = tilt(law, |z| -0.5 * ((reading - z).powi(2) / noise + log(std::f64::consts::TAU * noise)));
            let exact = Tilt::gaussian(law, reading, noise);
            for (found, exact) in
                [(found.ln_evidence, exact.ln_evidence), (found.slope, exact.slope), (found.kept, exact.kept)]
            {
                assert!((found / exact - 1.0).abs() < 1e-9, "{found} is not {exact}");
            }
        }
    }
}
