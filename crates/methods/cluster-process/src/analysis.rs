//! `clusterProcess`: its options, and its chains as the units of a job.

use std::ops::Range;
use std::sync::Arc;

use job::{Result, Room, Sharded, Warning, Watch, refuse};
use mcmc::{Chains, Schedule, run_chains};
use meta::corpus::{Corpus, CorpusOptions};
use point_process::{Pattern, Region, RegionOptions, Window};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::mass::Masses;
use crate::output::{Output, Summariser};
use crate::sampler::Groups;
use crate::{Priors, sensitivity};

mcmc::chain_options!(ChainOptions { chains: 4, draws: 400, warmup: 2000, thin: 30 });

/// Finds the population centres about which studies' foci cluster, with the uncertainty of each apart from the studies'
/// scatter about it.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "ClusterProcessOptions", extend("required" = ["foci"]))]
#[schemars(extend("x-common" = ["foci", "mask", "group", "expectedCentres", "spheres"]))]
pub struct Options {
    #[serde(flatten)]
    corpus: CorpusOptions,
    #[serde(flatten)]
    priors: Priors,
    /// Fit again under eight other priors, with one chain each.
    sensitivity: bool,
    #[serde(flatten)]
    regions: RegionOptions,
    /// With `group`, the distances in mm that two groups' centres in a region may exceed.
    pub distances: Vec<f64>,
    /// How near a draw's centre must be to a row of `centres` to count for it, in mm.
    #[schemars(range(min = 0.1, max = 1000))]
    pub centre_radius: f64,
    #[serde(flatten)]
    chains: ChainOptions,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            corpus: CorpusOptions::default(),
            priors: Priors::default(),
            sensitivity: false,
            regions: RegionOptions::default(),
            distances: vec![2.0, 4.0],
            centre_radius: 10.0,
            chains: ChainOptions::default(),
        }
    }
}

/// Its units are the main fit's chains, and then one for each scenario.
pub struct ClusterProcess {
    pub(crate) options: Options,
    pub(crate) corpus: Corpus,
    pub(crate) schedule: Schedule,
    pub(crate) regions: Vec<Region>,
    pub(crate) sampler: Groups,
    pub(crate) scenarios: Vec<(&'static str, Groups)>,
    room: Room,
}

impl ClusterProcess {
    /// The draws and the maps, and what a chain caches at each focus for each centre.
    fn check_memory(&self) -> Result<()> {
        let (mut of_draw, mut of_chain) = (0.0, 0.0);
        for group in &self.sampler.groups {
            let (centres, foci) =
                (2.0 * group.model.needed_centres, group.studies.iter().map(|own| own.foci.len()).sum::<usize>());
            of_draw += 600.0 + 40.0 * centres + 4.0 * group.studies.len() as f64;
            of_chain += foci as f64 * (200.0 + 4.0 * centres);
        }
        let maps = self.corpus.brain.size() as f64 * (80.0 + 40.0 * self.sampler.groups.len() as f64);
        self.room.per_thread(maps + of_draw * self.units() as f64 * self.schedule.draws as f64, of_chain).map(|_| ())
    }

    /// Fixed sizes put a floor under the intensity, which a group with few foci cannot get below.
    pub(crate) fn scarce_foci(&self) -> Vec<Warning> {
        let (Corpus { studies, levels, .. }, priors) = (&self.corpus, &self.options.priors);
        let warning = |(group, name): (usize, &String)| {
            let (members, expected) = (self.corpus.members(Some(group)), priors.activations_per_study);
            let mean = members.iter().map(|&own| studies[own].points.len() as f64).sum::<f64>() / members.len() as f64;
            let message = format!(
                "The experiments of \"{name}\" have {mean:.2} foci each, but the fixed priors expect {expected} activation centres, so the fit is too high. Lower `activationsPerStudy`, or set `clusterSizeShape` to 1."
            );
            (priors.cluster_size_shape.is_none() && 2.0 * mean < expected)
                .then(|| Warning::new("PRIORS_EXCEED_FOCI", message))
        };
        levels.iter().enumerate().filter_map(warning).collect()
    }
}

impl Sharded for ClusterProcess {
    type Options = Options;
    type Partial = Chains;
    type Scratch = ();
    type Output = Output;

    fn plan(options: Options, room: Room, _: &Watch) -> Result<Self> {
        let (corpus, schedule) = (Corpus::unmerged(&options.corpus)?, options.chains.schedule()?);
        if let Some(group) = (0..corpus.levels.len()).find(|&group| corpus.members(Some(group)).len() < 2) {
            let whose =
                if corpus.levels.len() > 1 { format!(" in \"{}\"", corpus.levels[group]) } else { String::new() };
            refuse!(InvalidData, ["foci"], "There is one experiment{whose}, but the cluster process needs at least 2.");
        }
        if options.distances.iter().any(|&own| own < 0.0) || !(1..=100).contains(&options.distances.len()) {
            refuse!(InvalidOption, [], "`distances` cannot be negative, and there must be 1 to 100 of them.");
        }
        let (window, patterns) = (Arc::new(Window { brain: corpus.brain.clone() }), Pattern::all_of(&corpus));
        let (regions, masses) = (options.regions.regions(&corpus.brain)?, Arc::new(Masses::new(&window)));
        let fit =
            |priors, has_checks| Groups::new((&window, &masses), &patterns, corpus.levels.len(), priors, has_checks);
        let others = if options.sensitivity { sensitivity::scenarios(&options.priors)? } else { Vec::new() };
        let sampler = fit(&options.priors, true)?;
        let scenarios = others.iter().map(|(name, priors)| Ok((*name, fit(priors, false)?))).collect::<Result<_>>()?;
        let own = Self { options, corpus, schedule, regions, sampler, scenarios, room };
        own.check_memory()?;
        Ok(own)
    }

    fn units(&self) -> usize {
        self.schedule.chains + self.scenarios.len()
    }

    fn grain(&self) -> usize {
        1
    }

    fn work(&self, units: Range<usize>, (): &mut (), watch: &Watch) -> Result<Chains> {
        let mut all = Chains::default();
        for unit in units {
            let sampler = unit.checked_sub(self.schedule.chains).map_or(&self.sampler, |own| &self.scenarios[own].1);
            all.merge(run_chains(sampler, &self.schedule, unit..unit + 1, watch)?);
        }
        Ok(all)
    }

    fn merge(into: &mut Chains, other: Chains) {
        into.merge(other);
    }

    fn finish(&self, chains: Chains, watch: &Watch) -> Result<Output> {
        job::on_threads(self.room, || Summariser::new(self, &chains).output(watch))
    }
}
