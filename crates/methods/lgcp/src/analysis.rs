//! The analysis: its units are chains.

use std::ops::Range;

use job::schema::Table;
use job::{Result, Room, Sharded, Warning, Watch, on_threads, quick_stream, refuse};
use mcmc::{ChainSummary, Chains, Interval, Schedule, run_chains};
use meta::corpus::{Corpus, Study};
use point_process::{Region, evenly_spaced};

use crate::design::{Design, Profile};
use crate::draws::{Draw, Recorder, packed_length};
use crate::hmc::Hmc;
use crate::laplace::{Approximation, FULL_ROUNDS, Laplace};
use crate::maps::{Mapper, active};
use crate::model::{Basis, Model};
use crate::options::Options;
use crate::output::{LgcpCoefficientRow, LgcpRegionRow, Output, Trajectories};
use crate::predictive;
use crate::stored::{schedule_under, store};

/// The usual number of draws and the most bytes for them: of the maps, and of the stored fit.
const FOR_MAPS: (usize, f64) = (400, 2e8);
const FOR_STORE: (usize, f64) = (100, 3e7);
const LEAST_STORED: usize = 10;
const MOST_PROFILES: usize = 50;
/// The share of a field's variance whose loss is worth a warning.
const MUCH_DROPPED: f64 = 0.25;
const MUCH_LATTICE_ERROR: f64 = 0.03;

pub struct Lgcp {
    options: Options,
    room: Room,
    corpus: Corpus,
    regions: Vec<Region>,
    design: Design,
    model: Model,
    schedule: Schedule,
    /// The draws of each chain that keep their fields.
    kept: usize,
    approximation: Option<Approximation>,
}

fn draws_within((usual, bytes): (usize, f64), fields: usize, modes: usize) -> usize {
    usual.min((bytes / (4.0 * fields as f64 * packed_length(modes) as f64)) as usize)
}

impl Sharded for Lgcp {
    type Options = Options;
    type Partial = Chains;
    type Scratch = ();
    type Output = Output;

    fn plan(options: Options, room: Room, watch: &Watch) -> Result<Self> {
        let (corpus, Options { priors, stated, .. }) = (Corpus::unmerged(&options.corpus)?, &options);
        if priors.learn_kappa && stated.publications.is_none() {
            refuse!(
                InvalidOption,
                [],
                "`learnKappa` needs `publication`, since without it there are no random effects."
            );
        }
        if stated.profiles.len() > MOST_PROFILES {
            refuse!(LimitExceeded, [], "`at` has over {MOST_PROFILES} entries.");
        }
        let (regions, schedule) =
            (options.regions.regions(&corpus.brain)?, schedule_under(priors, options.chains.schedule()?));
        let locations =
            |study: &Study| Vec::from_iter(study.points.iter().filter_map(|&own| corpus.brain.locate(own, false)));
        let foci = Vec::from_iter(corpus.studies.iter().map(locations));
        let design =
            Design::new(stated, options.standardize, &Vec::from_iter(foci.iter().map(|own| own.len() as f64)))?;
        let basis = Basis::new(&corpus.brain, priors, watch)?;
        let wanted = options.map_draws.unwrap_or(draws_within(FOR_MAPS, design.fields, basis.torus.modes));
        let kept = wanted.div_ceil(schedule.chains).clamp(2, schedule.draws);
        let (shared, each) = memory(&basis, &design, &schedule, kept);
        Room { threads: room.threads.min(schedule.chains), ..room }.per_thread(shared, each)?;
        let publications = stated.publications.as_ref().map(|own| &own.1[..]);
        let model = Model::new(basis, &design.matrix, design.fields, &foci, publications, priors);
        let approximate = || Approximation::fit(&model, FULL_ROUNDS, &mut quick_stream(schedule.seed, 0), watch);
        let approximation = priors.laplace.then(approximate).transpose()?;
        Ok(Self { options, room, corpus, regions, design, model, schedule, kept, approximation })
    }

    fn units(&self) -> usize {
        self.schedule.chains
    }

    fn grain(&self) -> usize {
        1
    }

    fn work(&self, chains: Range<usize>, (): &mut (), watch: &Watch) -> Result<Chains> {
        let (recorder, path_length) = (self.recorder(), self.options.priors.path_length);
        match &self.approximation {
            Some(approximation) => run_chains(&Laplace { recorder, approximation }, &self.schedule, chains, watch),
            None => run_chains(&Hmc { recorder, path_length }, &self.schedule, chains, watch),
        }
    }

    fn merge(into: &mut Chains, other: Chains) {
        into.merge(other);
    }

    fn finish(&self, chains: Chains, watch: &Watch) -> Result<Output> {
        on_threads(self.room, || self.report(&chains, watch))
    }
}

/// The bytes that the draws and maps take, and those of a running chain.
fn memory(basis: &Basis, design: &Design, schedule: &Schedule, kept: usize) -> (f64, f64) {
    let (fields, mapped) = (design.fields as f64, kept as f64 * schedule.chains as f64);
    let (modes, maps) =
        (fields * basis.torus.modes as f64, (design.groups.len() + design.profiles.len()) as f64 + fields);
    let each_draw = 4.0 * design.matrix.rows() as f64 + 100.0 * design.names.len() as f64 + 400.0;
    let draws = 2.0 * modes * mapped + each_draw * schedule.draws as f64 * schedule.chains as f64;
    let lattice = 4.0 * fields * (fields + 5.0) * basis.lattice.cells() as f64;
    (draws + basis.mask_size as f64 * (200.0 + 0.4 * mapped + 64.0 * maps), 80.0 * modes + lattice)
}

impl Lgcp {
    fn recorder(&self) -> Recorder<'_> {
        Recorder { model: &self.model, design: &self.design, kept: [self.kept, self.schedule.draws] }
    }

    fn report(&self, chains: &Chains, watch: &Watch) -> Result<Output> {
        let Self { options, corpus, design, model, .. } = self;
        let (recorder, brain) = (self.recorder(), &corpus.brain);
        let draws = recorder.read_all(chains);
        self.check_totals(&draws)?;
        let mapped = Vec::from_iter(draws.iter().copied().filter(|own| !own.packed.is_empty()));
        let lattice_error = recorder.lattice_error(&mapped, brain.grid.voxel_volume())?;
        let mapper = Mapper { model, brain, regions: &self.regions, draws: &mapped, watch, idle: Default::default() };

        let mut regions = Table::<LgcpRegionRow>::default();
        let name = if let [only] = &design.groups[..] { &only.name } else { "all" };
        let (overall, intensity) = mapper.intensity(name, &design.groups, &mut regions.rows)?;
        let mut each = |kinds: &[Profile]| {
            let one =
                |kind: &Profile| Ok(mapper.intensity(&kind.name, std::slice::from_ref(kind), &mut regions.rows)?.0);
            kinds.iter().map(one).collect::<Result<Vec<_>>>()
        };
        let groups = if design.groups.len() > 1 { each(&design.groups)? } else { vec![overall] };
        let (profiles, active) = (each(&design.profiles)?, active(&intensity.mean, options.display_quantile));
        let contrasts = design.groups[1..].iter().map(|own| mapper.contrast(own, &design.groups[0], &active));
        let varying = (0..design.fields).filter(|k| !design.markers.contains(k));

        let publications = options.stated.publications.as_ref().map_or(&[][..], |own| &own.0);
        let random = &mut quick_stream(self.schedule.seed, 1);
        let (count_check, random_effects) =
            predictive::check(&model.counts, &corpus.studies, publications, &draws, random, watch)?;
        let mut summary = ChainSummary::of(chains, &recorder.names());
        let (coefficients, trajectories) = (self.coefficients(&draws), self.trajectories(&draws));
        // Independent draws from one Gaussian can disagree only by chance.
        let of_chains = if self.approximation.is_some() { Vec::new() } else { summary.warnings() };
        let warnings =
            [corpus.warnings(), of_chains, self.doubts(&draws, trajectories.as_ref(), lattice_error)].concat();
        summary.converged = self.approximation.as_ref().map_or(summary.converged, |own| own.converged);
        let stored = draws_within(FOR_STORE, design.groups.len(), model.basis.torus.modes).max(LEAST_STORED);
        let stored = Vec::from_iter(evenly_spaced(mapped.len(), stored).into_iter().map(|at| mapped[at]));
        Ok(Output {
            maps: intensity.maps(brain),
            active: brain.labels(active.iter().map(|&own| own.into())),
            groups,
            group_contrasts: contrasts.collect::<Result<_>>()?,
            profiles,
            effects: varying.map(|k| mapper.effect(k, &design.names[k], &active)).collect::<Result<_>>()?,
            coefficients,
            regions,
            random_effects,
            count_check,
            chains: summary,
            trajectories,
            approximate: self.approximation.is_some(),
            cell_size: model.basis.cell_size,
            shortest_wave: model.basis.torus.wave,
            waves: model.basis.torus.modes,
            map_draws: mapped.len(),
            fit: store(&recorder, brain.grid.shape, &stored),
            summary: corpus.summary(),
            warnings,
        })
    }

    /// Refuses a fit of which a draw expects far more foci of an average study than any study has. With few foci
    /// the posterior is rightly wide, so the largest count is taken as at least 100.
    fn check_totals(&self, draws: &[Draw]) -> Result<()> {
        let (factor, advice) = if self.approximation.is_some() {
            (10.0, "Lower `cellSize`, or leave out `laplace`.")
        } else {
            (1000.0, "Lower `cellSize` or `sigmaScale`.")
        };
        let (most, groups) = (self.model.counts.foci.iter().copied().fold(100.0, f64::max), self.design.groups.len());
        if !draws.iter().all(|own| own.foci[..groups].iter().all(|&foci| foci <= factor * most)) {
            refuse!(NoSolution, [], "The fit ran away: some draws expect far more foci than any study has. {advice}");
        }
        Ok(())
    }

    fn coefficients(&self, draws: &[Draw]) -> Table<LgcpCoefficientRow> {
        let mut table = Table::default();
        for (k, (name, &[centre, scale])) in self.design.names.iter().zip(&self.design.units).enumerate() {
            let is_local = k < self.design.fields;
            table.rows.push(LgcpCoefficientRow {
                term: name.clone(),
                kind: if is_local { "local" } else { "global" }.into(),
                posterior: Interval::of(draws.iter().map(|own| own.coefficients[k])),
                centre,
                scale,
                variance_dropped: is_local.then(|| mean(draws, |own| own.dropped[k])),
            });
        }
        table
    }

    fn trajectories(&self, draws: &[Draw]) -> Option<Trajectories> {
        let each = |tally: usize| mean(draws, |own| own.tallies[tally]) / self.schedule.thin as f64;
        let divergences = draws.iter().map(|own| own.tallies[1]).sum();
        self.approximation.is_none().then(|| Trajectories {
            acceptance: each(0),
            divergences,
            steps: each(2),
            step_size: each(3),
        })
    }

    fn doubts(&self, draws: &[Draw], trajectories: Option<&Trajectories>, lattice_error: f64) -> Vec<Warning> {
        let (priors, mut warnings) = (&self.options.priors, Vec::new());
        let mut warn = |code, message: String| warnings.push(Warning::new(code, message));
        if let Some(Trajectories { divergences, .. }) = trajectories.filter(|own| own.divergences > 0.0) {
            let message = "Part of the posterior may have been missed. Raise `warmup`, or lower `sigmaScale`.";
            warn(
                "DIVERGENCES",
                format!("Trajectories diverged: {divergences} of {}. {message}", draws.len() * self.schedule.thin),
            );
        }
        if self.approximation.as_ref().is_some_and(|own| !own.converged) {
            warn("NOT_CONVERGED", "The Gaussian approximation had not settled. Run without `laplace`.".into());
        }
        if lattice_error > MUCH_LATTICE_ERROR {
            let message = format!("The maps' totals differ from the fitted ones by {:.0}%.", 100.0 * lattice_error);
            warn("COARSE_LATTICE", format!("{message} Lower `cellSize`."));
        }
        // Within a tenth of a bound, or of the whole range if that is narrow.
        let margin = libm::pow(priors.rho_max / priors.rho_min, 0.1).min(1.1);
        for (k, name) in self.design.names[..self.design.fields].iter().enumerate() {
            for (option, bound) in [("rhoMin", priors.rho_min), ("rhoMax", priors.rho_max)] {
                let share = mean(draws, |own| f64::from((1.0 / margin..margin).contains(&(own.spreads[k][1] / bound))));
                if share > 1.0 / 3.0 {
                    let message = format!(
                        "ρ of \"{name}\" piles up at `{option}`: {:.0}% of its draws are next to {bound}.",
                        100.0 * share
                    );
                    warn("RHO_AT_BOUND", format!("{message} The prior decides that field's smoothness; widen it."));
                }
            }
            // The draws are weighed by σ², since nothing is lost of a field that is flat.
            let variance = |own: &Draw| own.spreads[k][0].powi(2);
            let (lost, whole) = (mean(draws, |own| own.dropped[k] * variance(own)), mean(draws, variance));
            if lost > MUCH_DROPPED * whole.max(1.0) {
                let message =
                    format!("The waves that were cut hold {:.0}% of the variance of \"{name}\".", 100.0 * lost / whole);
                warn("VARIANCE_DROPPED", format!("{message} For finer maps, lower `cellSize` and `shortestWave`."));
            }
        }
        warnings
    }
}

fn mean(draws: &[Draw], value: impl Fn(&Draw) -> f64) -> f64 {
    draws.iter().map(value).sum::<f64>() / draws.len() as f64
}
