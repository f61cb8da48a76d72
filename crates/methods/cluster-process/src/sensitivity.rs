//! The fit under other answers to the prior questions.

use job::Result;
use mcmc::Interval;
use point_process::{Region, Window};
use schemars::JsonSchema;
use serde::Serialize;

use crate::Priors;
use crate::draw::Draw;
use crate::ellipsoid::volume;
use crate::normal::{Symmetric, minus, squared};
use crate::regions::Held;

#[derive(Clone, Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct PriorScenarioRow {
    /// What was changed.
    scenario: String,
    /// The group of experiments.
    group: String,
    /// The posterior mean of the number of population centres.
    centres: f64,
    /// Its standard deviation.
    centres_sd: f64,
    /// The posterior mean of the background's share.
    background_share: f64,
    /// The region that the rest is of. Null if there are none.
    region: Option<String>,
    /// How far its only centre lies from that of the main fit, in mm.
    shift: Option<f64>,
    /// Of that centre's 95% ellipsoid, in mm³.
    volume: Option<f64>,
    /// Of the studies' ellipsoid.
    study_volume: Option<f64>,
}

/// With the default answers, these are the paper's eight other scenarios.
pub fn scenarios(given: &Priors) -> Result<Vec<(&'static str, Priors)>> {
    let doubled = |own: Symmetric| Some((0..9).map(|at| 2.0 * own.at(at / 3, at % 3)).collect());
    let [study_covariance, peak_covariance] = given.covariances()?.map(doubled);
    let (own, &Priors { expected_centres: centres, activations_per_study: each, clustered_share: share, .. }) =
        (|| given.clone(), given);
    let step = 0.05f64.min(0.5 * share.min(1.0 - share));
    Ok(vec![
        ("a sixth fewer centres", Priors { expected_centres: centres * 5.0 / 6.0, ..own() }),
        ("a sixth more centres", Priors { expected_centres: centres * 7.0 / 6.0, ..own() }),
        ("more background", Priors { clustered_share: share - step, ..own() }),
        ("less background", Priors { clustered_share: share + step, ..own() }),
        ("twice the studies' covariance", Priors { study_covariance, ..own() }),
        ("a tenth more activations", Priors { activations_per_study: 1.1 * each, ..own() }),
        ("a tenth fewer activations", Priors { activations_per_study: 0.9 * each, ..own() }),
        ("twice the peaks' covariance", Priors { peak_covariance, ..own() }),
    ])
}

/// `main` is what the main fit found in `regions`.
pub fn rows(
    [scenario, group]: [&str; 2],
    (draws, background_share): (&[Draw], f64),
    (regions, main): (&[Region], &[Held]),
    window: &Window,
) -> Vec<PriorScenarioRow> {
    let Interval { mean: centres, sd: centres_sd, .. } = Interval::of(draws.iter().map(|own| own.count() as f64));
    let (scenario, group) = (scenario.to_owned(), group.to_owned());
    let whole = PriorScenarioRow { scenario, group, centres, centres_sd, background_share, ..Default::default() };
    let row = |((region, main), Held { located, .. }): ((&Region, &Held), Held)| PriorScenarioRow {
        region: Some(region.name.clone()),
        shift: located.as_ref().zip(main.located.as_ref()).map(|(a, b)| squared(minus(a.place, b.place)).sqrt()),
        volume: located.as_ref().map(|own| volume(&own.of_centre)),
        study_volume: located.as_ref().map(|own| volume(&own.of_studies)),
        ..whole.clone()
    };
    let rows = Vec::from_iter(regions.iter().zip(main).zip(Held::each(regions, draws, window)).map(row));
    if rows.is_empty() { vec![whole] } else { rows }
}
