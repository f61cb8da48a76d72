//! From the chains to the result.

use job::schema::Table;
use job::{Map, Result, Warning, Watch, map_each};
use mcmc::{Chain, ChainSummary, Chains, Interval};
use meta::corpus::CorpusSummary;
use point_process::{StoredFit, evenly_spaced};
use schemars::JsonSchema;
use serde::Serialize;

use crate::analysis::ClusterProcess;
use crate::canvas::Canvas;
use crate::centres::{self, PopulationCentreRow};
use crate::check::{self, StudyCheckRow};
use crate::draw::Draw;
use crate::ellipsoid::Shapes;
use crate::regions::{CentreComparisonRow, CentreRegionRow, Held};
use crate::sampler::SCALARS;
use crate::sensitivity::{self, PriorScenarioRow};
use crate::smoother::{self, Smoothed};

/// The most draws that are rendered, stored, and searched for the table of centres.
const RENDERED: usize = 400;
const STORED: usize = 400;
const SEARCHED: usize = 4000;

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ClusterProcessGroup {
    /// Its level of `group`, or "all".
    name: String,
    /// Its experiments.
    studies: usize,
    /// The number of its population centres.
    centre_count: Interval,
    /// The share of its activation centres that are background.
    background_share: Interval,
    /// The expected activation centres of a new study.
    new_study: Interval,
    /// The expected activation centres of all its studies in each voxel.
    intensity: Map,
    /// That map's posterior standard deviation.
    sd: Map,
    /// The expected activation centres of a new study in each voxel.
    predictive: Map,
    /// The expected population centres in each voxel, smoothed by a Dirichlet-process mixture.
    centre_intensity: Map,
    /// The same without smoothing.
    centre_histogram: Map,
    /// Each experiment's posterior predictive check.
    checks: Table<StudyCheckRow>,
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CentreTables {
    /// The population centres that at least a quarter of the draws have, the surest first within each group.
    centres: Table<PopulationCentreRow>,
    /// Each group's centres in each of `regions` and `spheres`.
    regions: Table<CentreRegionRow>,
    /// For each pair of groups and each region, how their centres differ.
    comparisons: Table<CentreComparisonRow>,
    #[serde(flatten)]
    shapes: Shapes,
    /// With `sensitivity`, the fit under each prior.
    sensitivity: Table<PriorScenarioRow>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "ClusterProcessResult")]
pub struct Output {
    #[serde(flatten)]
    corpus: CorpusSummary,
    /// Each group's own fit.
    groups: Vec<ClusterProcessGroup>,
    #[serde(flatten)]
    tables: CentreTables,
    #[serde(flatten)]
    chains: ChainSummary,
    /// At most 400 of the draws, for classifying and simulating new studies.
    fit: StoredFit,
    /// What bears on how to read the result.
    warnings: Vec<Warning>,
}

/// Each group's draws, chain after chain.
fn by_group<'a>(chains: &[&'a Chain], groups: usize) -> Vec<Vec<Draw<'a>>> {
    let mut all = vec![Vec::new(); groups];
    for (_, body) in chains.iter().flat_map(|own| own.draws()) {
        all.iter_mut().zip(Draw::each(body)).for_each(|(own, draw)| own.push(draw));
    }
    all
}

/// For each chain, the draws of one of a group's `SCALARS`.
fn scalar(chains: &[&Chain], group: usize, index: usize) -> Vec<Vec<f64>> {
    chains.iter().map(|own| own.scalar(group * SCALARS.len() + index)).collect()
}

/// Of λ in each voxel. `MapSummary` would keep its tails too, which takes more memory than the whole fit.
fn mean_and_sd(draws: &[Draw], canvas: &Canvas, locations: usize, watch: &Watch) -> Result<[Vec<f64>; 2]> {
    const BATCH: usize = 4;
    let (used, mut maps) = (evenly_spaced(draws.len(), RENDERED), vec![vec![0.0; locations]; BATCH]);
    let (mut means, mut squares, count) = (vec![0.0; locations], vec![0.0; locations], used.len() as f64);
    for batch in used.chunks(BATCH) {
        watch.check()?;
        let work = Vec::from_iter(batch.iter().zip(&mut maps));
        map_each(work, |(&draw, map)| canvas.paint_population(&draws[draw].population(), 1.0, map));
        for map in &maps[..batch.len()] {
            for ((sum, square), &own) in means.iter_mut().zip(&mut squares).zip(map) {
                (*sum, *square) = (*sum + f64::from(own), *square + f64::from(own).powi(2));
            }
        }
    }
    for (mean, square) in means.iter_mut().zip(&mut squares) {
        (*mean, *square) = (*mean / count, ((*square - *mean * *mean / count) / (count - 1.0)).max(0.0).sqrt());
    }
    Ok([means, squares])
}

pub struct Summariser<'a> {
    job: &'a ClusterProcess,
    main: Vec<&'a Chain>,
    scenarios: Vec<&'a Chain>,
    names: Vec<&'a str>,
    tables: CentreTables,
}

impl<'a> Summariser<'a> {
    pub fn new(job: &'a ClusterProcess, chains: &'a Chains) -> Self {
        let mut main = Vec::from_iter(chains.each());
        let scenarios = main.split_off(job.schedule.chains);
        let names = job.corpus.levels.iter().map(String::as_str).collect();
        Self { job, main, scenarios, names, tables: CentreTables::default() }
    }

    pub fn output(mut self, watch: &Watch) -> Result<Output> {
        let ClusterProcess { corpus, sampler, regions, .. } = self.job;
        let (draws, canvas) = (by_group(&self.main, self.names.len()), Canvas::new(&sampler.window));
        let held = Vec::from_iter(draws.iter().map(|own| Held::each(regions, own, &sampler.window)));
        let groups =
            (0..draws.len()).map(|i| self.group(i, &draws[i], &held[i], &canvas, watch)).collect::<Result<_>>()?;
        self.compare(&held);
        self.vary_priors(&held);
        let (chains, bodies) = (self.diagnostics(), Vec::from_iter(self.main.iter().flat_map(|own| own.draws())));
        let fit = sampler.stored(evenly_spaced(bodies.len(), STORED).into_iter().map(|draw| bodies[draw].1));
        let warnings =
            [corpus.warnings(), self.job.scarce_foci(), chains.warnings(), self.missing_ellipsoids(&held)].concat();
        Ok(Output { corpus: corpus.summary(), groups, tables: self.tables, chains, fit, warnings })
    }

    fn group(
        &mut self,
        group: usize,
        draws: &[Draw],
        held: &[Held],
        canvas: &Canvas,
        watch: &Watch,
    ) -> Result<ClusterProcessGroup> {
        let ClusterProcess { options, corpus, sampler, regions, schedule, .. } = self.job;
        let (name, brain, members) = (self.names[group], &corpus.brain, corpus.members(Some(group)));
        let [mean, sd] = mean_and_sd(draws, canvas, brain.size(), watch)?;
        let of_one = |total: f64| total / members.len() as f64;
        for (region, held) in regions.iter().zip(held) {
            let new_study = of_one(region.locations.iter().map(|&at| mean[at as usize]).sum());
            self.tables.regions.rows.push(held.row([name, &region.name], new_study, schedule.chains));
            held.located.iter().for_each(|own| self.tables.shapes.add_both([name, &region.name], own));
        }
        let random = &mut job::quick_stream(schedule.seed, group as u32);
        let Smoothed { intensity, modes } = smoother::smoothed(draws, &sampler.window, canvas, random, watch)?;
        let searched = Vec::from_iter(evenly_spaced(draws.len(), SEARCHED).into_iter().map(|draw| draws[draw]));
        self.tables.centres.rows.extend(centres::rows(
            name,
            &searched,
            &modes,
            options.centre_radius,
            &mut self.tables.shapes,
        ));
        let [centre_count, background_share, new_study] =
            [0, 1, 2].map(|i| Interval::of(scalar(&self.main, group, i).concat()));
        Ok(ClusterProcessGroup {
            name: name.to_owned(),
            studies: members.len(),
            centre_count,
            background_share,
            new_study,
            predictive: brain.plain(mean.iter().copied().map(of_one)),
            intensity: brain.plain(mean),
            sd: brain.plain(sd),
            centre_intensity: brain.plain(intensity),
            centre_histogram: brain.plain(smoother::histogram(draws, &sampler.window)),
            checks: check::table(draws, members.iter().map(|&own| (own, corpus.studies[own].name.as_str()))),
        })
    }

    fn compare(&mut self, held: &[Vec<Held>]) {
        let CentreTables { comparisons, shapes, .. } = &mut self.tables;
        for (first, second) in (0..held.len()).flat_map(|second| (0..second).map(move |first| (first, second))) {
            let groups = format!("{} - {}", self.names[second], self.names[first]);
            for ((region, ours), theirs) in self.job.regions.iter().zip(&held[second]).zip(&held[first]) {
                comparisons.rows.extend(ours.minus(
                    theirs,
                    [&groups, &region.name],
                    &self.job.options.distances,
                    shapes,
                ));
            }
        }
    }

    fn vary_priors(&mut self, held: &[Vec<Held>]) {
        let ClusterProcess { scenarios, regions, sampler, .. } = self.job;
        let others = scenarios.iter().map(|own| own.0).zip(self.scenarios.chunks(1));
        for (scenario, chains) in
            [("as given", &self.main[..])].into_iter().filter(|_| !scenarios.is_empty()).chain(others)
        {
            for (group, draws) in by_group(chains, held.len()).iter().enumerate() {
                let (names, share) =
                    ([scenario, self.names[group]], Interval::of(scalar(chains, group, 1).concat()).mean);
                self.tables.sensitivity.rows.extend(sensitivity::rows(
                    names,
                    (draws, share),
                    (regions, &held[group]),
                    &sampler.window,
                ));
            }
        }
    }

    fn diagnostics(&self) -> ChainSummary {
        let is_fixed = self.job.sampler.groups[0].model.size_shape.is_none();
        let varying = SCALARS.len() - if is_fixed { 2 } else { 0 };
        let all = (0..self.names.len()).flat_map(|group| (0..varying).map(move |index| (group, index)));
        let named = |(group, index): (usize, usize)| {
            let whose = if self.names.len() > 1 { format!(" in {}", self.names[group]) } else { String::new() };
            (format!("{}{whose}", SCALARS[index]), scalar(&self.main, group, index))
        };
        let (names, parameters): (Vec<_>, Vec<_>) = all.map(named).unzip();
        ChainSummary::new(&names, &parameters)
    }

    fn missing_ellipsoids(&self, held: &[Vec<Held>]) -> Vec<Warning> {
        let each = self
            .names
            .iter()
            .zip(held)
            .flat_map(|(group, held)| held.iter().zip(&self.job.regions).map(move |own| (group, own)));
        let mut missing = each.filter(|(_, (held, _))| held.located.is_none());
        let Some((group, (_, region))) = missing.next() else { return Vec::new() };
        let whose = if self.names.len() > 1 { format!(" of \"{group}\"") } else { String::new() };
        let more = Some(missing.count())
            .filter(|&own| own > 0)
            .map(|own| format!(" Nor have {own} more rows of the regions' table."));
        let message = format!(
            "Under four draws{whose} have exactly one centre in {}, so it has no ellipsoid.{}",
            region.name,
            more.unwrap_or_default()
        );
        vec![Warning::new("NO_SINGLE_CENTRE", message)]
    }
}
