//! The result of the hidden Markov model of activation.

use job::schema::{AddedMeshes, AddedTable, Numbers};
use job::{Array, Map, Result, Warning, refuse};
use schemars::JsonSchema;
use serde::Serialize;

use super::HmmActivation;
use super::posterior::{Layout, PARAMETERS, Part};

const AGREEING: f64 = 1.05;

job::added! {
    PerScan "Matrix | ResultMap";
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "HmmActivationResult")]
pub struct Output {
    /// The probability that each scan is active. Its onsets include the haemodynamic delay. For a table a matrix with a
    /// row per scan and a column per series; for maps a series of maps. So are the next four.
    #[schemars(with = "PerScan")]
    activation: Numbers,
    /// 1 where that probability is over one half.
    #[schemars(with = "PerScan")]
    state: Numbers,
    /// The most probable sequence that the chains visited.
    #[schemars(with = "PerScan")]
    best_state: Numbers,
    /// The posterior mean of the signal without its noise.
    #[schemars(with = "PerScan")]
    signal: Numbers,
    /// Its posterior standard deviation.
    #[schemars(with = "PerScan")]
    signal_sd: Numbers,
    /// For a table: the signal's 2.5% quantiles.
    #[serde(skip_serializing_if = "Option::is_none")]
    signal_lower: Option<Numbers>,
    /// And its 97.5% quantiles.
    #[serde(skip_serializing_if = "Option::is_none")]
    signal_upper: Option<Numbers>,
    /// What each trial has beside those.
    trials: Vec<HmmTrial>,
    /// The series that the report draws: those whose activation stands out most from their noise.
    examples: Vec<HmmExample>,
    /// The bound on the filter's length.
    max_length: usize,
    /// The draws of all chains for one series and trial.
    draws: usize,
    /// Seconds between scans, if they are known.
    #[serde(skip_serializing_if = "Option::is_none")]
    tr: Option<f64>,
    /// Whether every `rHat` is under 1.05.
    converged: bool,
    /// 1 at the series that were fitted in every trial. A trial that is constant or exactly a line gets zeros.
    mask: Map,
    /// For a table: a row per series and trial.
    #[serde(skip_serializing_if = "Option::is_none")]
    variables: Option<AddedTable>,
    /// The meshes, for the report.
    #[serde(skip_serializing_if = "Option::is_none")]
    meshes: Option<AddedMeshes>,
    /// What bears on how to read the result.
    warnings: Vec<Warning>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct HmmTrial {
    /// Its first scan, from 0.
    start: usize,
    /// Its number of scans.
    scans: usize,
    /// The posterior probability of any activation. It is 1 if `restPrior` is 0.
    active: Map,
    /// The first scan of the trial, from 0, that is more likely on than off, or −1.
    onset: Map,
    /// The standard deviation of the noise.
    noise: HmmParameter,
    /// The level just before the first scan.
    offset: HmmParameter,
    /// The drift over the whole trial.
    trend: HmmParameter,
    /// The chance that a state lasts to the next scan.
    stay: HmmParameter,
    /// The filter's length in scans, with 0 for no activation.
    length: HmmParameter,
    /// The least effective size of the noise, the length, and the number and the mean time of the active scans.
    ess: Map,
    /// The iterations per independent draw that this implies.
    correlation_time: Map,
    /// The largest R-hat of the same four.
    r_hat: Map,
    /// For a table: the probability of each length from 0, with a column per series.
    #[serde(skip_serializing_if = "Option::is_none")]
    length_probabilities: Option<Numbers>,
    /// For a table: the posterior mean of the filter, with a row per tap.
    #[serde(skip_serializing_if = "Option::is_none")]
    filter: Option<Numbers>,
    /// With `covariances`: that of the states, for each series.
    #[serde(skip_serializing_if = "Option::is_none")]
    state_covariances: Option<Vec<Numbers>>,
    /// And that of the signal.
    #[serde(skip_serializing_if = "Option::is_none")]
    signal_covariances: Option<Vec<Numbers>>,
}

#[derive(Serialize, JsonSchema)]
pub struct HmmParameter {
    /// Its posterior mean.
    mean: Map,
    /// Its 2.5% quantile.
    lower: Map,
    /// Its 97.5% quantile.
    upper: Map,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct HmmExample {
    /// Its place among the analysed series, from 0.
    series: usize,
    /// Its values.
    values: Array<f64>,
    /// Its own of `activation`.
    activation: Array<f64>,
    /// Its own of `signal`.
    signal: Array<f64>,
    /// Its own of `signalSd`.
    signal_sd: Array<f64>,
}

impl HmmActivation {
    /// `records` has each location's trials in turn.
    pub(super) fn output(&self, records: &[&[f64]]) -> Result<Output> {
        let mut start = 0;
        let by_trial = Vec::from_iter(self.trials.iter().map(|(_, _, layout)| {
            start += layout.size();
            (layout, Vec::from_iter(records.iter().map(|record| &record[start - layout.size()..start])))
        }));
        let everywhere = |place: usize, holds: fn(f64) -> bool| {
            Vec::from_iter((0..records.len()).map(|i| by_trial.iter().all(|(_, own)| holds(own[i][place]))))
        };
        let (fitted, agreeing) = (everywhere(0, |own| own == 1.0), everywhere(3, |own| own < AGREEING));
        if by_trial.iter().all(|(_, own)| own.iter().all(|record| record[0] == 0.0)) {
            refuse!(InvalidData, ["data"], "There is nothing to fit: every series is constant, or exactly a line.");
        }
        let per_scan = |part: Part, change: fn(f64) -> f64| Numbers {
            columns: records.len(),
            values: by_trial.iter().flat_map(|(layout, own)| rows(layout, own, part)).map(change).collect(),
        };
        let (is_table, same) = (self.options.is_table, |own| own);
        Ok(Output {
            activation: per_scan(Part::Activation, same),
            state: per_scan(Part::Activation, |own| f64::from(own > 0.5)),
            best_state: per_scan(Part::Best, same),
            signal: per_scan(Part::Signal, same),
            signal_sd: per_scan(Part::SignalSd, same),
            signal_lower: is_table.then(|| per_scan(Part::Lower, same)),
            signal_upper: is_table.then(|| per_scan(Part::Upper, same)),
            trials: self
                .trials
                .iter()
                .zip(&by_trial)
                .map(|((scans, ..), (layout, own))| self.trial(scans.start, layout, own))
                .collect(),
            examples: self.examples(&by_trial),
            max_length: self.trials[0].2.longest,
            draws: self.draws * self.options.chains as usize,
            tr: self.options.series.tr,
            converged: !agreeing.contains(&false),
            mask: Map::labels(&Vec::from_iter(fitted.iter().map(|&own| u32::from(own)))),
            variables: None,
            meshes: None,
            warnings: warnings(&fitted, &agreeing),
        })
    }

    fn trial(&self, start: usize, layout: &Layout, records: &[&[f64]]) -> HmmTrial {
        let map = |value: &dyn Fn(&[f64]) -> f64| Map::plain(Array::from_iter(records.iter().map(|own| value(own))));
        let at = |place: usize| map(&|record| record[place]);
        let [noise, offset, trend, stay, length]: [_; PARAMETERS] =
            std::array::from_fn(|k| HmmParameter { mean: at(4 + 3 * k), lower: at(5 + 3 * k), upper: at(6 + 3 * k) });
        let matrix = |part| {
            layout
                .has_quantiles
                .then(|| Numbers { columns: records.len(), values: rows(layout, records, part).collect() })
        };
        let squares = |part| {
            layout
                .has_covariances
                .then(|| records.iter().map(|own| Numbers::new(layout.scans, &own[layout.range(part)])).collect())
        };
        let draws = (self.draws * self.options.chains as usize) as f64;
        HmmTrial {
            start,
            scans: layout.scans,
            active: at(1),
            onset: map(&|record| {
                record[layout.range(Part::Activation)]
                    .iter()
                    .position(|&own| own > 0.5)
                    .map_or(-1.0, |scan| scan as f64)
            }),
            noise,
            offset,
            trend,
            stay,
            length,
            ess: at(2),
            correlation_time: map(&|record| if record[2] > 0.0 { draws / record[2] } else { 0.0 }),
            r_hat: at(3),
            length_probabilities: matrix(Part::Lengths),
            filter: matrix(Part::Filter),
            state_covariances: squares(Part::StateCovariance),
            signal_covariances: squares(Part::SignalCovariance),
        }
    }

    fn examples(&self, by_trial: &[(&Layout, Vec<&[f64]>)]) -> Vec<HmmExample> {
        const SHOWN: usize = 4;
        let contrast = |i: usize| -> f64 {
            let of_trial = |(layout, own): &(&Layout, Vec<&[f64]>)| {
                let mut signal = own[i][layout.range(Part::Signal)].to_vec();
                crate::runs::detrend(&mut signal);
                if own[i][0] == 1.0 { numeric::dot(&signal, &signal) / own[i][4].powi(2) } else { 0.0 }
            };
            by_trial.iter().map(of_trial).sum()
        };
        let mut order = Vec::from_iter((0..by_trial[0].1.len()).map(|i| (contrast(i), i)));
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut columns = crate::runs::Columns::default();
        let example = |(_, series): (f64, usize)| {
            self.options.series.data.read(series / numeric::simd::LANES, &mut columns);
            let [activation, signal, signal_sd] = [Part::Activation, Part::Signal, Part::SignalSd].map(|part| {
                by_trial.iter().flat_map(|(layout, own)| &own[series][layout.range(part)]).copied().collect()
            });
            HmmExample {
                series,
                values: columns.series[series % numeric::simd::LANES].clone().into(),
                activation,
                signal,
                signal_sd,
            }
        };
        order.into_iter().take(SHOWN).map(example).collect()
    }
}

/// A part's entries in turn, each at every location.
fn rows<'a>(layout: &Layout, records: &'a [&[f64]], part: Part) -> impl Iterator<Item = f64> + use<'a> {
    layout.range(part).flat_map(move |place| records.iter().map(move |record| record[place]))
}

fn warnings(fitted: &[bool], agreeing: &[bool]) -> Vec<Warning> {
    let all = [
        ("CONSTANT_SERIES", fitted, "are constant or exactly a line in some trial, which got zeros."),
        ("CHAINS_DISAGREE", agreeing, "have an R-hat of 1.05 or more: several sequences explain them. Raise `draws`."),
    ];
    let failing = |flags: &[bool]| flags.iter().filter(|&&own| !own).count();
    let warning = |(code, flags, what): (&str, &[bool], &str)| {
        Warning::new(code, format!("{} of the {} series {what}", failing(flags), flags.len()))
    };
    all.into_iter().filter(|own| failing(own.1) > 0).map(warning).collect()
}
