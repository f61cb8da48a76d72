//! Who is whose twin.

use std::f64::consts::FRAC_1_SQRT_2;

use job::{Array, Result, refuse};
use serde::Deserialize;

use crate::Variances;

/// A pair's sum and difference are independent, so all data fall into five groups of equal variance: the sums and
/// differences of MZ pairs, those of DZ pairs, and singletons.
pub const GROUPS: usize = 5;
pub const SINGLETONS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Zygosity {
    Monozygotic,
    Dizygotic,
}

impl Zygosity {
    /// The groups of a pair's sum and of its difference.
    pub(crate) fn groups(self) -> [usize; 2] {
        if self == Self::Monozygotic { [0, 1] } else { [2, 3] }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pair {
    /// Their rows, the earlier first.
    pub twins: [usize; 2],
    pub zygosity: Zygosity,
}

/// Both lists are in the order of the families' numbers, whatever the order of the rows.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pairing {
    pub pairs: Vec<Pair>,
    pub singletons: Vec<usize>,
}

/// As the SDK passes it: each subject's family, and 1 if monozygotic.
#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct GivenTwins {
    families: Array<u32>,
    is_monozygotic: Array<u8>,
}

impl GivenTwins {
    pub fn pairing(&self) -> Result<Pairing> {
        self.among(&Vec::from_iter(0..self.families.len().min(self.is_monozygotic.len())))
    }

    /// Of some subjects only, numbered in that order.
    pub fn among(&self, subjects: &[usize]) -> Result<Pairing> {
        let zygosity = |i: usize| if self.is_monozygotic[i] == 0 { Zygosity::Dizygotic } else { Zygosity::Monozygotic };
        let (families, kinds): (Vec<_>, Vec<_>) = subjects.iter().map(|&i| (self.families[i], zygosity(i))).unzip();
        Pairing::new(&families, &kinds)
    }
}

#[inline(always)]
pub(crate) fn sum_and_difference(first: f64, second: f64) -> [f64; 2] {
    [(first + second) * FRAC_1_SQRT_2, (first - second) * FRAC_1_SQRT_2]
}

impl Pairing {
    /// From each subject's family and zygosity. A singleton's zygosity has no effect.
    pub fn new(families: &[u32], zygosity: &[Zygosity]) -> Result<Self> {
        if families.len() != zygosity.len() {
            refuse!(SizeMismatch, [], "Every subject needs a `family` and a `zygosity`.");
        }
        let mut rows = Vec::from_iter(0..families.len());
        rows.sort_by_key(|&row| families[row]);
        let mut pairing = Self { pairs: Vec::new(), singletons: Vec::new() };
        for members in rows.chunk_by(|&a, &b| families[a] == families[b]) {
            match *members {
                [row] => pairing.singletons.push(row),
                [a, b] if zygosity[a] == zygosity[b] => {
                    pairing.pairs.push(Pair { twins: [a, b], zygosity: zygosity[a] })
                }
                [a, b] => refuse!(InvalidData, [], "The twins in rows {} and {} differ in `zygosity`.", a + 1, b + 1),
                _ => refuse!(InvalidData, [], "The `family` of row {} has more than two members.", members[0] + 1),
            }
        }
        let [mz, dz] = pairing.pair_counts();
        if mz == 0 || dz == 0 {
            refuse!(
                InvalidDesign,
                [],
                "There are {mz} complete MZ pairs and {dz} complete DZ pairs. Genes and shared environment can be told \
                 apart only with both kinds. Check `family` and `zygosity`."
            );
        }
        Ok(pairing)
    }

    pub fn subjects(&self) -> usize {
        2 * self.pairs.len() + self.singletons.len()
    }

    /// MZ, then DZ.
    pub fn pair_counts(&self) -> [usize; 2] {
        let mz = self.pairs.iter().filter(|pair| pair.zygosity == Zygosity::Monozygotic).count();
        [mz, self.pairs.len() - mz]
    }

    /// Makes values with these variances independent and of variance 1. The first twin's place gets the pair's sum,
    /// and the second's its difference.
    pub fn whiten(&self, variances: &Variances, values: &mut [f64]) {
        let scales = variances.of_groups().map(|variance| 1.0 / variance.sqrt());
        for &Pair { twins: [a, b], zygosity } in &self.pairs {
            let (turned, groups) = (sum_and_difference(values[a], values[b]), zygosity.groups());
            (values[a], values[b]) = (turned[0] * scales[groups[0]], turned[1] * scales[groups[1]]);
        }
        self.singletons.iter().for_each(|&row| values[row] *= scales[SINGLETONS]);
    }

    /// Applies the transpose of the matrix that `whiten` applies.
    pub fn whiten_transposed(&self, variances: &Variances, values: &mut [f64]) {
        let scales = variances.of_groups().map(|variance| 1.0 / variance.sqrt());
        for &Pair { twins: [a, b], zygosity } in &self.pairs {
            let groups = zygosity.groups();
            [values[a], values[b]] = sum_and_difference(values[a] * scales[groups[0]], values[b] * scales[groups[1]]);
        }
        self.singletons.iter().for_each(|&row| values[row] *= scales[SINGLETONS]);
    }

    /// The sums of squares of the MZ sums and differences, of the DZ ones, and of the singletons.
    pub fn group_squares(&self, values: &[f64]) -> [f64; GROUPS] {
        let (mut all, mut mz) = ([0.0; 2], [0.0; 2]);
        for &Pair { twins: [a, b], zygosity } in &self.pairs {
            let (turned, is_mz) =
                (sum_and_difference(values[a], values[b]), f64::from(zygosity == Zygosity::Monozygotic));
            for k in 0..2 {
                all[k] += turned[k] * turned[k];
                mz[k] += is_mz * turned[k] * turned[k];
            }
        }
        [
            mz[0],
            mz[1],
            all[0] - mz[0],
            all[1] - mz[1],
            self.singletons.iter().map(|&row| values[row] * values[row]).sum(),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::Zygosity::{Dizygotic as Dz, Monozygotic as Mz};
    use super::*;

    #[test]
    fn refuses_what_is_no_twin_study() {
        let message = |families: &[u32], zygosity: &[Zygosity]| Pairing::new(families, zygosity).unwrap_err().message;
        assert!(message(&[0, 0, 0], &[Mz; 3]).contains("more than two"));
        assert!(message(&[0, 0], &[Mz, Dz]).contains("differ"));
        assert!(message(&[0, 0, 1], &[Mz, Mz, Dz]).contains("0 complete DZ"));
    }

    #[test]
    fn whitening_undoes_the_twins_covariance() {
        let pairing = Pairing::new(&[7, 2, 5, 2, 7], &[Mz, Dz, Mz, Dz, Mz]).unwrap();
        let variances = Variances { a: 2.0, c: 0.5, d: 0.4, e: 1.0 };
        let covariance = |i: usize, j: usize| match (i.min(j), i.max(j)) {
            (0, 4) => 2.9,
            (1, 3) => 1.6,
            _ => 3.9 * f64::from(i == j),
        };
        let whitened = |mut values: [f64; 5]| {
            pairing.whiten(&variances, &mut values);
            values
        };
        let half: [[f64; 5]; 5] = std::array::from_fn(|j| whitened(std::array::from_fn(|i| covariance(i, j))));
        for i in 0..5 {
            let row = whitened(half.map(|column| column[i]));
            assert!((0..5).all(|j| (row[j] - f64::from(i == j)).abs() < 1e-14), "{row:?}");
        }
    }
}
