//! The correction as a sharded analysis whose units are resamples.

use std::ops::Range;

use job::{Array, PerUnit, Result, Room, Sharded, Warning, Watch, refuse};
use numeric::product::ROW_STEP;
use numeric::simd::LANES;
use space::Domain;

use crate::bootstrap::{self, Bootstrap, Draws, Scratch};
use crate::fit::Fit;
use crate::maxima::Terrain;
use crate::model::Model;
use crate::options::{Effect, Options, ThresholdBy};
use crate::output::Output;
use crate::planning::NextStudy;
use crate::split::{SplitPeaks, split_peaks};
use crate::threshold::Screen;

/// Peaks × resamples, each of which is kept until the end.
const MOST_OVERSHOOTS: f64 = 2e7;
/// With this many subjects or fewer, the correction of d overshoots.
const FEW_SUBJECTS: usize = 20;
/// More resamples in one pass over the residuals gain nothing.
const LARGEST_BATCH: usize = 4 * ROW_STEP;

pub struct PeakEffectSize {
    pub(crate) model: Model,
    pub(crate) fit: Fit,
    pub(crate) domain: Domain,
    terrain: Terrain,
    pub(crate) threshold: f64,
    pub(crate) threshold_by: Option<ThresholdBy>,
    pub(crate) peaks: Vec<usize>,
    pub(crate) draws: Draws,
    pub(crate) split: Option<SplitPeaks>,
    pub(crate) next: NextStudy,
    pub(crate) truth: Option<Array<f64>>,
    pub(crate) warnings: Vec<Warning>,
    batch: usize,
}

/// The resamples that a thread maps at once, beside the residuals and `overshoots` kept results.
fn batch_for(model: &Model, locations: usize, overshoots: f64, room: Room) -> Result<usize> {
    let (subjects, rank) = (model.subjects.len() as f64, model.directions.rows() as f64);
    let padded = locations.next_multiple_of(LANES) as f64;
    let shared = padded * (4.0 * subjects + 8.0 * model.hypotheses as f64 + 64.0) + 64.0 * overshoots;
    let each = 4.0 * padded + 12.0 * subjects * (rank + 1.0);
    let fitting = ((room.per_thread(shared, each)? / each) as usize).min(LARGEST_BATCH);
    Ok(if fitting > ROW_STEP { fitting - fitting % ROW_STEP } else { fitting })
}

fn few_subjects(model: &Model) -> Option<Warning> {
    let subjects = model.subjects.len();
    let fault = if model.effect == Effect::CohensD { "tends to overshoot" } else { "is unreliable" };
    let message = format!("With {subjects} subjects the bootstrap's correction {fault}, and splitting can do better.");
    (subjects <= FEW_SUBJECTS).then(|| Warning::new("FEW_SUBJECTS", message))
}

impl Sharded for PeakEffectSize {
    type Options = Options;
    type Partial = PerUnit;
    type Scratch = Scratch;
    type Output = Output;

    fn plan(mut options: Options, room: Room, watch: &Watch) -> Result<Self> {
        let Some(dataset) = options.dataset.take() else { refuse!(InvalidOption, [], "`data` is required.") };
        let data = &dataset.responses;
        data.check("data")?;
        dataset.parts.check(data.locations)?;
        if options.truth.as_ref().is_some_and(|truth| truth.len() != data.locations) {
            refuse!(SizeMismatch, ["truth", "data"], "`truth` needs a value for each location of the data.");
        }
        let Some(graph) = dataset.parts.neighbours(options.connectivity)? else {
            refuse!(InvalidOption, ["data"], "Peaks need to know which locations touch. Give `mesh` or `adjacency`.")
        };
        let model = Model::new(&options, data.subjects)?;
        let (inflation, draws) = (bootstrap::inflation(&model)?, Draws::new(&options, data.subjects)?);
        batch_for(&model, data.locations, 0.0, room)?;
        let mut warnings = Vec::from_iter(model.design.warnings(false).into_iter().chain(few_subjects(&model)));

        let screen = Screen::new(&options, &dataset, &model, room, watch)?;
        let (threshold, threshold_by) = (screen.threshold(&model, &mut warnings)?, screen.method());
        let next = NextStudy::new(&options, &model, threshold, data.locations)?;
        let split = split_peaks(&options, (data, &graph), (&model, &screen), &mut warnings, room, watch)?;

        let fit = Fit::new(data, &model, &|tile| bootstrap::pool(tile, &inflation), room, watch)?;
        let peaks = fit.peaks(&model, threshold, options.top, &graph);
        let overshoots = peaks.len() as f64 * draws.count() as f64;
        if overshoots > MOST_OVERSHOOTS {
            refuse!(
                LimitExceeded,
                [],
                "{} peaks in {} resamples exceed the limit of 20,000,000. Raise `threshold`, or set `top`.",
                peaks.len(),
                draws.count()
            );
        }
        let batch = batch_for(&model, data.locations, overshoots, room)?;
        let (domain, terrain, truth) = (dataset.parts, Terrain::new(graph), options.truth);
        Ok(Self {
            model,
            fit,
            domain,
            terrain,
            threshold,
            threshold_by,
            peaks,
            draws,
            split,
            next,
            truth,
            warnings,
            batch,
        })
    }

    fn units(&self) -> usize {
        if self.peaks.is_empty() { 0 } else { self.draws.count() }
    }

    fn grain(&self) -> usize {
        self.batch
    }

    fn work(&self, resamples: Range<usize>, scratch: &mut Scratch, watch: &Watch) -> Result<PerUnit> {
        let Self { model, fit, terrain, draws, peaks, .. } = self;
        Bootstrap { model, fit, terrain, draws, peaks }.overshoots(resamples, scratch, watch)
    }

    fn merge(into: &mut PerUnit, other: PerUnit) {
        into.merge(other);
    }

    fn finish(&self, overshoots: PerUnit, watch: &Watch) -> Result<Output> {
        self.output(&overshoots.ordered(), watch)
    }
}
