//! `simulateDcm`: the forward model, for one set of parameters or a cohort around several.

use job::schema::{AddedTable, Numbers};
use job::{Analysis, DEFAULT_SEED, Result, Room, Warning, Watch, map_each, on_threads, refuse, stream};
use numeric::{Matrix, norm};
use rand::RngExt;
use rand_distr::StandardNormal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::forward::integrate;
use crate::network::Network;
use crate::options::ForwardOptions;
use crate::timeline::{Timeline, Timing};

const MOST_DRAWS: usize = 100;
const MOST_VALUES: f64 = 1e7;

/// Predicts the BOLD series of a dynamic causal model, or simulates a cohort with subgroups.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[schemars(extend("required" = ["model", "parameters", "scans"]))]
#[schemars(extend("x-common" = ["model", "parameters", "events", "tr", "scans", "subjects", "spread", "snr"]))]
pub struct SimulateDcmOptions {
    #[serde(flatten)]
    forward: ForwardOptions,
    /// A row for each cluster: a table whose columns are named as the parameters, where those left out are 0; or
    /// numbers in the parameters' order, with or without the haemodynamic ones.
    #[serde(skip_serializing)]
    #[schemars(with = "DcmParametersInput", extend("x-group" = "Cohort"))]
    parameters: Vec<Vec<f64>>,
    /// The length of each series.
    #[serde(skip_serializing)]
    #[schemars(range(min = 2, max = 1_000_000))]
    scans: u32,
    /// The subjects in each cluster, or one count for all.
    subjects: Vec<u32>,
    /// The standard deviation of each connection within a cluster.
    #[schemars(range(min = 0))]
    spread: f64,
    /// That of each haemodynamic parameter.
    #[schemars(range(min = 0))]
    haemodynamic_spread: f64,
    /// Each series' standard deviation over that of its white noise. Default: no noise.
    #[schemars(range(min = 1e-6))]
    snr: Option<f64>,
    /// The seed of the subjects and their noise.
    seed: u32,
    #[serde(skip_serializing)]
    #[schemars(skip)]
    timing: Option<Timing>,
}

job::inputs! {
    DcmParametersInput "file";
}

impl Default for SimulateDcmOptions {
    fn default() -> Self {
        Self {
            forward: ForwardOptions::default(),
            parameters: Vec::new(),
            scans: 0,
            subjects: vec![1],
            spread: 0.0,
            haemodynamic_spread: 0.0,
            snr: None,
            seed: DEFAULT_SEED,
            timing: None,
        }
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SimulateDcmResult {
    regions: Vec<String>,
    parameters: Vec<String>,
    /// The cohort, as `dcm` and `huge` take it: a row per scan, with the subject and a column per region.
    #[schemars(with = "AddedTable")]
    data: Numbers,
    /// The same rows and regions without noise. Each series has a mean of 0.
    signal: Numbers,
    /// A row per subject, with its cluster and its parameters.
    #[schemars(with = "AddedTable")]
    truth: Numbers,
    warnings: Vec<Warning>,
}

/// One subject. The series have a row per scan.
struct Drawn {
    truth: Vec<f64>,
    signal: Matrix,
    data: Matrix,
}

impl SimulateDcmOptions {
    /// Unstable draws are replaced.
    fn draw(&self, network: &Network, timeline: &Timeline, subject: usize, cluster: usize) -> Result<Drawn> {
        let mut random = stream(self.seed, subject as u64);
        let mut normal = || random.sample::<f64, _>(StandardNormal);
        let spread = |i: usize| if i < network.connections.len() { self.spread } else { self.haemodynamic_spread };
        let stable = (0..MOST_DRAWS).find_map(|_| {
            let own: Vec<f64> =
                self.parameters[cluster].iter().enumerate().map(|(i, mean)| mean + spread(i) * normal()).collect();
            network
                .decays(&own, timeline.convention)
                .then(|| integrate(network, timeline, &own, false))?
                .map(|all| (own, all))
        });
        let Some((parameters, regions)) = stable else {
            refuse!(
                NoSolution,
                ["parameters"],
                "Row {} of `parameters` gives an unstable system. Weaken its connections or inputs, or lower `spread`.",
                cluster + 1
            );
        };
        let scans = timeline.scans();
        let mut signal = Matrix::from_rows(scans, regions.iter().map(Matrix::values));
        let mut data = Matrix::zeros(0, scans);
        for region in 0..signal.rows() {
            let own = signal.row_mut(region);
            let mean = own.iter().sum::<f64>() / scans as f64;
            own.iter_mut().for_each(|value| *value -= mean);
            let noise = self.snr.map_or(0.0, |snr| norm(own) / (scans as f64 - 1.0).sqrt() / snr);
            data.push_row(&own.iter().map(|value| value + noise * normal()).collect::<Vec<_>>());
        }
        Ok(Drawn {
            truth: [vec![cluster as f64], parameters].concat(),
            signal: signal.transposed(),
            data: data.transposed(),
        })
    }

    /// Each subject's cluster.
    fn members(&self, values_each: f64) -> Result<Vec<usize>> {
        let (clusters, counts) = (self.parameters.len(), &self.subjects);
        if (counts.len() != 1 && counts.len() != clusters) || counts.contains(&0) {
            refuse!(
                SizeMismatch,
                [],
                "`subjects` needs a count above 0 for each of the {clusters} rows of `parameters`, or one for all."
            );
        }
        let size = |cluster: usize| counts[cluster % counts.len()];
        if (0..clusters).map(|cluster| f64::from(size(cluster))).sum::<f64>() * values_each > MOST_VALUES {
            refuse!(
                LimitExceeded,
                [],
                "The cohort would hold over {MOST_VALUES} values. Use fewer `subjects` or `scans`."
            );
        }
        Ok((0..clusters).flat_map(|cluster| vec![cluster; size(cluster) as usize]).collect())
    }
}

impl Analysis for SimulateDcmOptions {
    type Output = SimulateDcmResult;

    fn run(&self, room: Room, watch: &Watch) -> Result<SimulateDcmResult> {
        let ([network], Some(timing)) = (&self.forward.model[..], &self.timing) else {
            refuse!(InvalidOption, ["model"], "A simulation takes one `model`, not {}.", self.forward.model.len());
        };
        network.check()?;
        let regions = network.regions.len();
        let members = self.members(f64::from(self.scans) * regions as f64)?;
        let timeline = Timeline::new(timing, &self.forward)?;
        let cohort: Vec<Drawn> = on_threads(room, || {
            let draw =
                |(subject, cluster)| watch.check().and_then(|()| self.draw(network, &timeline, subject, cluster));
            map_each(members.into_iter().enumerate().collect(), draw).into_iter().collect()
        })?;
        let stacked = |columns: usize, part: fn(&Drawn) -> &[f64]| {
            Numbers::new(columns, &cohort.iter().map(part).collect::<Vec<_>>().concat())
        };
        Ok(SimulateDcmResult {
            regions: network.regions.clone(),
            parameters: network.names(),
            data: stacked(regions, |own| own.data.values()),
            signal: stacked(regions, |own| own.signal.values()),
            truth: stacked(network.size() + 1, |own| &own.truth),
            warnings: Vec::new(),
        })
    }
}
