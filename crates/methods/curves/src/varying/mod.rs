//! The varying-coefficient model y_i(s) = x_i'β(s) + η_i(s) + ε_i(s), with its tests and bands.

mod functional_f;
mod options;
mod output;
mod response;
mod separate;

use std::ops::Range;

use job::{Code, PerUnit, QuickStream, Result, Room, Sharded, Warning, Watch, on_threads, quick_stream};
use numeric::Matrix;
use serde::{Deserialize, Serialize};

use crate::hypothesis::centred_along;
use crate::input::design_or_mean;
use crate::{Tally, largest_deviation, normals};
use options::Options;
pub use output::CurveTestRow;
use output::{Output, VaryingResponse};
use response::Response;
pub use separate::{SeparateTests, first_of_families};

/// The most numbers in a batch of weighted multipliers.
const BATCH_CELLS: usize = 4_000_000;
const MOST_IN_BATCH: usize = 96;

pub struct VaryingCoefficients {
    responses: Vec<Response>,
    subjects: usize,
    terms: usize,
    names: Vec<String>,
    draws: usize,
    alpha: f64,
    seed: u32,
    warnings: Vec<Warning>,
}

/// What is kept of one set's draws.
#[derive(Default, Serialize, Deserialize)]
pub struct Drawn {
    tests: Vec<Tally>,
    /// For each coefficient, each draw's largest deviation in standard errors.
    widths: Vec<PerUnit>,
}

impl Sharded for VaryingCoefficients {
    type Options = Options;
    type Partial = Vec<Drawn>;
    type Scratch = ();
    type Output = Output;

    fn plan(options: Options, room: Room, watch: &Watch) -> Result<Self> {
        let design_bytes = options.design.as_ref().map_or(0.0, |own| 8.0 * own.values.len() as f64);
        room.per_thread(
            bytes_needed(&options),
            2.0 * (MOST_IN_BATCH as f64 * design_bytes).min(8.0 * BATCH_CELLS as f64),
        )?;
        let sets = options.curves.sets()?;
        let (subjects, mut warnings) = (sets[0].subjects(), Vec::new());
        let design = design_or_mean(options.design.as_ref(), subjects)?;
        let responses = on_threads(room, || {
            sets.iter().map(|curves| Response::new(curves, &design, &options, &mut warnings, watch)).collect()
        })?;
        let Options { names, draws, alpha, seed, .. } = options;
        if alpha * f64::from(draws + 1) < 1.0 {
            let message =
                format!("With {draws} `draws`, no p can reach {alpha}, and the bands are too narrow. Use more.");
            warnings.push(Warning::new("FEW_DRAWS", message));
        } else if alpha * f64::from(draws + 1) < sets.len() as f64 {
            let message =
                format!("With {draws} `draws` and {} sets, no `pBonferroni` can reach {alpha}. Use more.", sets.len());
            warnings.push(Warning::new("FEW_DRAWS", message));
        }
        Ok(Self { responses, subjects, terms: design.columns(), names, draws: draws as usize, alpha, seed, warnings })
    }

    fn units(&self) -> usize {
        self.draws
    }

    fn grain(&self) -> usize {
        batch_size(self.terms, self.subjects)
    }

    fn work(&self, units: Range<usize>, (): &mut (), watch: &Watch) -> Result<Vec<Drawn>> {
        let mut all = Vec::new();
        for first in units.clone().step_by(self.grain()) {
            let batch = first..units.end.min(first + self.grain());
            let mut streams: Vec<QuickStream> =
                batch.clone().map(|draw| quick_stream(self.seed, draw as u32)).collect();
            let mut multipliers = Matrix::zeros(batch.len(), self.subjects);
            streams.iter_mut().enumerate().for_each(|(k, random)| normals(multipliers.row_mut(k), random));
            let drawn =
                self.responses.iter().map(|own| watch.check().map(|()| draw(own, first, &multipliers, &streams)));
            Self::merge(&mut all, drawn.collect::<Result<_>>()?);
        }
        Ok(all)
    }

    fn merge(into: &mut Vec<Drawn>, other: Vec<Drawn>) {
        if into.is_empty() {
            *into = other;
            return;
        }
        for (own, other) in into.iter_mut().zip(other) {
            own.tests.iter_mut().zip(other.tests).for_each(|(own, other)| own.merge(other));
            own.widths.iter_mut().zip(other.widths).for_each(|(own, other)| own.merge(other));
        }
    }

    fn finish(&self, merged: Vec<Drawn>, _: &Watch) -> Result<Output> {
        if merged.len() != self.responses.len() {
            return Err(job::Error::new(Code::Internal, "The draws do not belong to these curves."));
        }
        let summary = |(response, drawn)| VaryingResponse::new(response, drawn, &self.names, self.alpha);
        let responses = self.responses.iter().zip(&merged).map(summary).collect();
        Ok(Output::new(self.subjects, responses, self.alpha, self.warnings.clone()))
    }
}

fn batch_size(terms: usize, subjects: usize) -> usize {
    (BATCH_CELLS / terms / subjects.max(1000)).clamp(1, MOST_IN_BATCH)
}

/// The tests and the bands share their random numbers, so that none depends on what else was asked for.
fn draw(response: &Response, first: usize, multipliers: &Matrix, streams: &[QuickStream]) -> Drawn {
    let (mut drawn, Response { grid, smoother, standard_errors, .. }) = (Drawn::default(), response);
    for test in &response.tests {
        let departures = test.around_null.draws(multipliers, &mut streams.to_vec(), smoother);
        let departures = if test.is_constancy { centred_along(&departures, grid) } else { departures };
        let mut tally = Tally::default();
        for (k, own) in departures.values().chunks(test.around_null.rank() * grid.nodes()).enumerate() {
            tally.add(first + k, &test.local.statistics(own), &test.observed);
        }
        drawn.tests.push(tally);
    }
    let terms = standard_errors.rows();
    drawn.widths.resize(terms, PerUnit::default());
    for (row, own) in response.around_fit.draws(multipliers, &mut streams.to_vec(), smoother).each_row().enumerate() {
        drawn.widths[row % terms].push(first + row / terms, largest_deviation(own, standard_errors.row(row % terms)));
    }
    drawn
}

/// Each test keeps a copy of the curves, and a fit needs a few more for a while.
fn bytes_needed(options: &Options) -> f64 {
    let given = [&options.contrasts, &options.f_tests].into_iter().flatten();
    let tests =
        (options.term_tests.len() + given.map(|own| own.values.len() / own.columns.max(1)).sum::<usize>()) as f64;
    let terms = options.design.as_ref().map_or(1.0, |own| own.columns as f64);
    let draws = 2.0 * f64::from(options.draws) * (2.0 * tests + terms) * options.curves.data.len() as f64;
    options.curves.bytes(tests + 2.0, 9.0) + 12.0 * draws
}
