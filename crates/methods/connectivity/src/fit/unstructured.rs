//! Any covariance in time, within the directions that centring and filtering have left.

use std::f64::consts::{PI, TAU};

use dense::{column_gram, column_products, product, row_products};
use job::{Result, Warning, refuse};
use numeric::Matrix;

use super::alternation::{Alternated, alternate};
use super::{Fit, Temporal, Whitening};
use crate::cohort::Cohort;
use crate::options::{Options, TemporalModel};
use crate::symmetric::{Inverted, ridged, scaled, trace};

#[derive(Debug, PartialEq)]
enum Maximum {
    Unique,
    Several,
    Unbounded,
}

/// Derksen and Makam (2021), for runs of known mean.
fn maximum(scans: usize, regions: usize, runs: usize) -> Maximum {
    let (mut divisor, mut rest) = (scans, regions);
    while rest > 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    let [scans, regions, runs, divisor] = [scans, regions, runs, divisor].map(|own| own as i64);
    match scans * scans + regions * regions - runs * scans * regions {
        ..0 => Maximum::Unique,
        excess if excess != 0 && excess != divisor * divisor => Maximum::Unbounded,
        _ if divisor == 1 => Maximum::Unique,
        _ => Maximum::Several,
    }
}

/// Orthonormal rows: the waves of the pass band, or all but the constant, or all scans.
fn directions(scans: usize, is_centred: bool, options: &Options) -> Result<Matrix> {
    let length = scans as f64;
    let Some(band) = &options.pass_band else {
        let cosine =
            |k: usize, t: usize| (2.0 / length).sqrt() * libm::cos(PI * (k + 1) as f64 * (t as f64 + 0.5) / length);
        return Ok(if is_centred { Matrix::from_fn(scans - 1, scans, cosine) } else { Matrix::identity(scans) });
    };
    let (&[low, high], Some(tr)) = (&band[..], options.tr) else {
        refuse!(InvalidOption, [], "`passBand` takes two frequencies in Hz, such as 0.01,0.1, and needs `tr`.");
    };
    let mut waves = Matrix::zeros(0, scans);
    for cycles in (1..=scans / 2).filter(|&cycles| (low..=high).contains(&(cycles as f64 / (length * tr)))) {
        for phase in &[0.0, PI / 2.0][..if 2 * cycles == scans { 1 } else { 2 }] {
            let wave = Vec::from_iter((0..scans).map(|t| libm::cos(TAU * (cycles * t) as f64 / length - phase)));
            let norm = numeric::norm(&wave);
            waves.push_row(&Vec::from_iter(wave.iter().map(|own| own / norm)));
        }
    }
    if waves.rows() == 0 {
        refuse!(InvalidOption, [], "No frequency of {scans} scans, {tr} s apart, lies in the `passBand`.");
    }
    Ok(waves)
}

pub fn fit(cohort: &Cohort, options: &Options) -> Result<Fit> {
    let length = cohort.common_length("The unstructured model")?;
    let basis = directions(length, cohort.is_centred, options)?;
    let (size, regions, runs) = (basis.rows(), cohort.regions(), cohort.series.len());
    let mut warnings = Vec::new();
    match maximum(size, regions, cohort.free_runs()) {
        Maximum::Unbounded if options.ridge == 0.0 => {
            let more = (1..).find(|more| maximum(size, regions, cohort.free_runs() + more) == Maximum::Unique);
            refuse!(
                NoSolution,
                ["data"],
                "With {runs} subjects, {size} free scans and {regions} regions the unstructured likelihood has no maximum. It takes {} subjects; or set `temporal` to ar2.",
                runs + more.unwrap_or(0)
            );
        }
        Maximum::Several if options.ridge == 0.0 => warnings.push(Warning::new(
            "NOT_UNIQUE",
            format!(
                "With {runs} subjects the unstructured likelihood has many equal maxima, and this is one. Add subjects."
            ),
        )),
        _ => {}
    }
    let white = Whitening { covariance: column_gram(&basis), whitener: basis.clone(), ln_determinant: 0.0 };
    let Alternated { spatial, time, log_likelihood, scans, rounds, converged } = alternate(
        cohort,
        white,
        options,
        |products| {
            let projected = ridged(&row_products(&product(&basis, products), &basis), options.ridge);
            let own = scaled(&projected, length as f64 / trace(&projected));
            let Some(Inverted { whitener, ln_determinant, .. }) = Inverted::of(&own) else {
                refuse!(
                    NoSolution,
                    ["data"],
                    "The covariance in time is singular, as it is when series were band-passed. Set `temporal` to ar2 or oscillator, or state a `ridge` such as 0.01, or project on the `passBand`."
                );
            };
            let covariance = column_products(&basis, &product(&own, &basis));
            Ok(Whitening { covariance, whitener: product(&whitener, &basis), ln_determinant })
        },
    )?;
    Ok(Fit {
        model: TemporalModel::Unstructured,
        spatial,
        temporal: Temporal::Unstructured(time),
        log_likelihood,
        temporal_parameters: size * (size + 1) / 2 - 1,
        scans,
        rounds,
        converged,
        warnings,
    })
}
