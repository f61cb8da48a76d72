//! The exact test of Hardy-Weinberg proportions (Wigginton, Cutler and Abecasis 2005).

/// Terms this much smaller than what they would be added to change nothing.
const NEGLIGIBLE: f64 = 1e-17;
/// Equally likely counts must both count, whatever the rounding.
const TIE: f64 = 1.0 + 1e-9;

/// The chance, given the alleles, of a count of heterozygotes that is no likelier than the one seen.
pub fn hardy_weinberg_p(copies: [u32; 3]) -> f64 {
    let (mut total, mut tail) = (1.0, 1.0);
    for has_more in [false, true] {
        let [mut none, mut one, mut two] = copies.map(f64::from);
        // Relative to the chance of the counts that were seen.
        let mut chance = 1.0;
        while chance > NEGLIGIBLE {
            if has_more {
                chance *= 4.0 * none * two / ((one + 1.0) * (one + 2.0));
                (none, one, two) = (none - 1.0, one + 2.0, two - 1.0);
            } else {
                chance *= one * (one - 1.0) / (4.0 * (none + 1.0) * (two + 1.0));
                (none, one, two) = (none + 1.0, one - 2.0, two + 1.0);
            }
            total += chance;
            tail += if chance <= TIE { chance } else { 0.0 };
            if total > 1e300 {
                return 1e-300;
            }
        }
    }
    tail / total
}

#[cfg(test)]
mod tests {
    use libm::lgamma;

    use super::*;

    #[test]
    fn equals_the_sum_over_all_counts() {
        for [none, one, two] in
            [[419, 434, 104], [10, 0, 0], [0, 30, 0], [25, 0, 25], [990, 9, 1], [3, 1, 0], [0, 0, 0]]
        {
            let ln_chance = |hets: u32| {
                let homs = [none, two].map(|own| f64::from((2 * own + one - hets) / 2));
                f64::from(hets) * 2f64.ln()
                    - lgamma(f64::from(hets) + 1.0)
                    - lgamma(homs[0] + 1.0)
                    - lgamma(homs[1] + 1.0)
            };
            let all =
                (one % 2..=one + 2 * none.min(two)).step_by(2).map(|hets| (ln_chance(hets) - ln_chance(one)).exp());
            let expected = all.clone().filter(|&own| own <= TIE).sum::<f64>() / all.sum::<f64>();
            assert!((hardy_weinberg_p([none, one, two]) / expected - 1.0).abs() < 1e-9);
        }
    }
}
