//! How each statistic codes the groups, and its distribution.

use numeric::basis::spanning;
use numeric::{Matrix, dot};
use resampling::Law;

use super::Statistic;
use super::formula::Form;
use super::survey::Survey;
use crate::study::Study;

/// The formula, the rows' codes, and the number of hypotheses.
pub fn coding(statistic: Statistic, study: &Study, is_counted: bool) -> (Form, Matrix, usize) {
    let (groups, sizes) = (study.groups, study.sizes());
    let by_group = |rows: usize, code: &dyn Fn(usize, usize) -> f64| {
        Matrix::from_fn(rows, sizes.len() * groups, |row, cell| code(row, cell % groups))
    };
    let is_studentised = matches!(statistic, Statistic::T | Statistic::F);
    let form = Form::Share { is_signed: statistic.is_signed(groups), is_studentised };
    if study.flips {
        return (form, by_group(1, &|_, flipped| (1.0 - 2.0 * flipped as f64) / (study.subjects() as f64).sqrt()), 1);
    }
    if statistic == Statistic::Welch {
        let totals = [0, 1].map(|group| sizes.iter().map(|sizes| sizes[group] as f64).sum::<f64>());
        let smaller = usize::from(totals[1] < totals[0]);
        let form = Form::Welch { sizes: [totals[smaller], totals[1 - smaller]], sign: 2.0 * smaller as f64 - 1.0 };
        return (form, by_group(1, &|_, group| f64::from(group == smaller)), 1);
    }
    // Centred within strata, and orthonormal over the subjects: each cell counts by the root of its size.
    let mut contrasts = match statistic {
        Statistic::Trend => by_group(1, &|_, group| group as f64),
        _ => by_group(groups - 1, &|row, group| f64::from(group == row + 1)),
    };
    let counts: Vec<f64> = sizes.iter().flatten().map(|&size| size as f64).collect();
    for row in 0..contrasts.rows() {
        for (codes, counts) in contrasts.row_mut(row).chunks_mut(groups).zip(counts.chunks(groups)) {
            let mean = dot(codes, counts) / counts.iter().sum::<f64>();
            codes.iter_mut().zip(counts).for_each(|(code, count)| *code = (*code - mean) * count.sqrt());
        }
    }
    let basis = spanning(&contrasts);
    let codes = match is_counted {
        true => by_group(groups, &|row, group| f64::from(group == row)),
        false => {
            Matrix::from_fn(basis.rows(), counts.len(), |row, cell| basis[(row, cell)] / counts[cell].max(1.0).sqrt())
        }
    };
    (form, codes, basis.rows())
}

/// None if no degrees of freedom are left.
pub fn constant_and_law(statistic: Statistic, study: &Study, tested: usize, survey: &Survey) -> Option<(f64, Law)> {
    let (within, tested) = ((survey.available - survey.strata) as f64, tested as f64);
    let df = Some(within - tested).filter(|&df| df >= 1.0);
    Some(match statistic {
        Statistic::T => (df?, Law::T(df?)),
        Statistic::F => (df? / tested, Law::F(tested, df?)),
        Statistic::Welch => (survey.available as f64, Law::T(df?)),
        Statistic::ChiSquare => (within + 1.0, Law::ChiSquared(tested * survey.largest)),
        // Here a missing value counts as its stratum's mean.
        Statistic::Trend => ((study.subjects() - study.members.len()) as f64, Law::Normal),
        _ if statistic.is_signed(study.groups) => (within, Law::Normal),
        _ => (within, Law::ChiSquared(tested)),
    })
}
