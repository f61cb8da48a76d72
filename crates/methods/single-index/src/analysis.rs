//! The analysis as a job: it fits while planning, and its units are bootstrap draws and folds.

use std::ops::Range;
use std::sync::Arc;

use curves::{Curves, SubjectCurves};
use dense::{column_gram, mapped};
use job::schema::Numbers;
use job::{PerUnit, Result, Room, Sharded, Warning, Watch, map_each, on_threads, refuse, stream};
use numeric::Matrix;
use serde::{Deserialize, Serialize};

use crate::bootstrap::multipliers;
use crate::comparison::Comparison;
use crate::design::Design;
use crate::fit::{Fit, Settings};
use crate::hypotheses::{Test, questions};
use crate::intervals::Intervals;
use crate::options::{Options, Regressor};
use crate::output::Output;
use crate::summary::{describe, doubts};

/// A draw's index needs only to be exact beside its sampling error.
const DRAW_TOLERANCE: f64 = 1e-4;
const MOST_COVARIANCE_NODES: usize = 4000;

pub struct SingleIndex {
    options: Options,
    settings: Settings,
    fits: Vec<Fit>,
    /// For each response, or empty.
    intervals: Vec<Intervals>,
    tests: Vec<Test>,
    comparison: Comparison,
}

/// Each holds several numbers for a unit, in their order.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Partial {
    estimates: PerUnit,
    statistics: PerUnit,
    errors: PerUnit,
    unconverged: u32,
}

impl Sharded for SingleIndex {
    type Options = Options;
    type Partial = Partial;
    type Scratch = ();
    type Output = Output;

    fn plan(mut options: Options, room: Room, watch: &Watch) -> Result<Self> {
        let sets = options.curves.sets()?;
        options.curves.data.clear();
        let subjects: Vec<usize> = (0..sets[0].subjects()).collect();
        let (coded, settings) = (&options.coded, Settings::new(&options));
        if coded.varying.iter().chain(&coded.indexed).any(|own| own.values.len() != subjects.len()) {
            refuse!(
                SizeMismatch,
                ["covariates", "data"],
                "The covariates and the curves differ in their number of subjects."
            );
        }
        let design = Arc::new(Design::new(&coded.varying, &coded.indexed, &subjects)?);
        let (questions, comparison) = (questions(&options, &sets)?, Comparison::new(&options, &sets)?);
        check_size(&options, &sets, questions.len(), room)?;

        let fit = |curves: Curves| Fit::new(design.clone(), curves, settings, watch);
        let fits: Vec<Fit> = on_threads(room, || map_each(sets, fit).into_iter().collect())?;
        let tests =
            questions.into_iter().map(|own| Test::new(own, &fits, settings.search, watch)).collect::<Result<_>>()?;
        let intervals =
            if options.bands && options.draws > 0 { fits.iter().map(Intervals::new).collect() } else { Vec::new() };
        Ok(Self { options, settings, fits, intervals, tests, comparison })
    }

    /// A draw serves the intervals and every test, and its multipliers every response.
    fn units(&self) -> usize {
        self.draws() + self.comparison.units()
    }

    fn grain(&self) -> usize {
        let cells: usize = self.fits.iter().map(|fit| fit.response.curves.values.values().len()).sum();
        if self.comparison.units() > 0 { 1 } else { (200_000 / cells).clamp(1, 16) }
    }

    fn work(&self, units: Range<usize>, (): &mut (), watch: &Watch) -> Result<Partial> {
        let mut partial = Partial::default();
        for unit in units {
            watch.check()?;
            if let Some(fold) = unit.checked_sub(self.draws()) {
                let errors = self.comparison.errors(fold, &self.fits, self.settings, watch)?;
                errors.into_iter().for_each(|own| partial.errors.push(unit, own));
            } else {
                self.draw(unit, &mut partial);
            }
        }
        Ok(partial)
    }

    fn merge(into: &mut Partial, other: Partial) {
        into.estimates.merge(other.estimates);
        into.statistics.merge(other.statistics);
        into.errors.merge(other.errors);
        into.unconverged += other.unconverged;
    }

    fn finish(&self, merged: Partial, watch: &Watch) -> Result<Output> {
        let Self { options, fits, .. } = self;
        let (estimates, statistics) = (merged.estimates.ordered(), merged.statistics.ordered());
        let parts: Vec<SubjectCurves> = fits.iter().map(Fit::parts).collect();
        let (width, mut from) = (self.intervals.iter().map(Intervals::width).sum(), 0);
        let responses = fits.iter().zip(&parts).enumerate().map(|(j, (fit, parts))| {
            let drawn = self.intervals.get(j).map(|own| {
                let range = from..from + own.width();
                from = range.end;
                (own, estimates.chunks(width).map(|draw| &draw[range.clone()]).collect())
            });
            describe(fit, parts, &drawn, options, watch)
        });
        let responses = responses.collect::<Result<Vec<_>>>()?;
        let null =
            |number: usize| statistics.iter().copied().skip(number).step_by(self.tests.len()).collect::<Vec<f64>>();
        let mut warnings: Vec<Warning> =
            fits.iter().flat_map(doubts).chain(self.bootstrap_doubts(merged.unconverged)).collect();
        let names = |regressors: &[Regressor]| regressors.iter().map(|own| own.name.clone()).collect();
        Ok(Output {
            coefficient_names: names(&options.coded.varying),
            index_names: names(&options.coded.indexed),
            tests: self.tests.iter().enumerate().map(|(number, test)| test.outcome(&null(number))).collect(),
            comparison: self.comparison.table(&merged.errors.ordered(), &mut warnings),
            covariance: options.save_curves.then(|| covariance(&parts)),
            subjects: fits[0].levels.len(),
            ids: (),
            coding: (),
            nodes: None,
            links: None,
            converged: responses.iter().all(|own| own.converged),
            responses,
            warnings,
        })
    }
}

impl SingleIndex {
    fn draws(&self) -> usize {
        if self.intervals.is_empty() && self.tests.is_empty() { 0 } else { self.options.draws as usize }
    }

    fn draw(&self, unit: usize, partial: &mut Partial) {
        let nodes = self.fits.iter().map(|fit| fit.response.curves.nodes()).max().unwrap_or(0);
        let multipliers = multipliers(
            self.options.multipliers,
            self.fits[0].levels.len(),
            nodes,
            &mut stream(self.options.seed, unit as u64),
        );
        let (stopping, mut all_converged) = (self.settings.search.stopping.loosened(DRAW_TOLERANCE), true);
        for (intervals, fit) in self.intervals.iter().zip(&self.fits) {
            let (estimates, converged) = intervals.draw(fit, &multipliers, stopping);
            estimates.into_iter().for_each(|own| partial.estimates.push(unit, own));
            all_converged &= converged;
        }
        for test in &self.tests {
            let (statistic, converged) = test.draw(&self.fits, &multipliers, stopping);
            partial.statistics.push(unit, statistic);
            all_converged &= converged;
        }
        partial.unconverged += u32::from(!all_converged);
    }

    fn bootstrap_doubts(&self, unconverged: u32) -> Vec<Warning> {
        let (draws, mut all) = (self.draws(), Vec::new());
        if 20 * unconverged as usize > draws {
            let message =
                format!("In {unconverged} of {draws} draws a fit did not converge. The intervals and tests are rough.");
            all.push(Warning::new("DRAWS_NOT_CONVERGED", message));
        }
        if draws > 0 && ((draws + 1) as f64) < 2.0 / self.options.alpha {
            all.push(Warning::new("FEW_DRAWS", format!("{draws} draws are too few for this `alpha`. Raise `draws`.")));
        }
        all
    }
}

/// Of all responses' own curves, side by side.
fn covariance(parts: &[SubjectCurves]) -> Numbers {
    let (subjects, nodes) = (parts[0].smooth.rows(), parts.iter().map(|own| own.smooth.columns()).sum());
    let rows = (0..subjects).map(|i| parts.iter().flat_map(|own| own.smooth.row(i)).copied().collect::<Vec<f64>>());
    Numbers::new(
        nodes,
        mapped(&column_gram(&Matrix::from_rows(nodes, rows)), |_, _, own| own / subjects as f64).values(),
    )
}

fn check_size(options: &Options, sets: &[Curves], tests: usize, room: Room) -> Result<()> {
    let nodes: usize = sets.iter().map(Curves::nodes).sum();
    if options.save_curves && nodes > MOST_COVARIANCE_NODES {
        refuse!(
            LimitExceeded,
            [],
            "`saveCurves` takes at most {MOST_COVARIANCE_NODES} nodes in all, and there are {nodes}."
        );
    }
    let (subjects, terms) = (sets[0].subjects() as f64, options.coded.varying.len() as f64);
    let widest = sets.iter().map(Curves::nodes).max().unwrap_or(0) as f64;
    // In doubles: the curves, their parts and each source of draws; the smoothers; and the draws while they are ordered.
    let held = nodes as f64 * (subjects * (7.0 + 3.0 * tests as f64) + 6.0 * widest);
    let kept = if options.bands {
        4.0 * f64::from(options.draws) * (terms * nodes as f64 + 120.0 * sets.len() as f64)
    } else {
        0.0
    };
    let shapes = tests as f64 * widest * (sets.len() as f64).powi(4);
    room.per_thread(8.0 * (held + kept + shapes), 8.0 * widest * 7.0 * (subjects + widest)).map(drop)
}
