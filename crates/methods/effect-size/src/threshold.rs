//! The threshold that screens the peaks: given, or by random fields, permutation or simulation.

use std::f64::consts::PI;

use job::{Code, Result, Room, Sharded, Warning, Watch, map_each, on_threads, refuse};
use linear::{GivenMatrix, Responses};
use numeric::Matrix;
use numeric::distribution::{f_of_p, t_of_p};
use numeric::simd::{LANES, Lanes};
use permutation::{Dataset, GlmOptions, PermutationGlm};
use random_fields::classic::Voxelwise;
use random_fields::simulate::SimulateField;
use resampling::{Law, Moves, NullMaxima, Ties};
use space::{Domain, Grid};

use crate::model::Model;
use crate::options::{Options, PeaksOf, ThresholdBy};

/// Sets of simulated subjects. Every sign flip of one is a null study in its own right, at a small share of its cost.
const SIMULATED_SETS: usize = 10;

enum Rule<'a> {
    Given(f64),
    Rft(Voxelwise),
    Permutation,
    Simulation(Voxelwise, &'a Grid),
}

pub struct Screen<'a> {
    rule: Rule<'a>,
    options: &'a Options,
    data: &'a Responses,
    /// Of the test in all subjects.
    law: Law,
    room: Room,
    watch: &'a Watch,
}

impl<'a> Screen<'a> {
    pub fn new(
        options: &'a Options,
        dataset: &'a Dataset,
        model: &Model,
        room: Room,
        watch: &'a Watch,
    ) -> Result<Self> {
        let (data, grid, stated) = (&dataset.responses, dataset.parts.grid(), options.fwhm.as_deref());
        let smooth = |grid| Voxelwise::new((data, grid), &model.design, stated, room, watch);
        let rule = match (options.threshold, options.threshold_by, grid) {
            (Some(_), Some(_), _) => refuse!(InvalidOption, [], "Give `threshold` or `thresholdBy`, not both."),
            (Some(given), ..) => Rule::Given(given),
            _ if model.peaks_of == PeaksOf::Mean => {
                refuse!(InvalidOption, [], "Peaks of the mean need a `threshold`, in the units of the data.")
            }
            (_, Some(ThresholdBy::Permutation), _) | (_, None, None) => Rule::Permutation,
            (_, Some(ThresholdBy::Simulation), Some(grid)) => Rule::Simulation(smooth(grid)?, grid),
            (_, None, Some(grid)) if stated.is_none() => {
                let usable = |theory: &Voxelwise| theory.threshold(model.law, model.tail, options.alpha).is_ok();
                match smooth(grid) {
                    Err(error) if error.code != Code::InvalidData => return Err(error),
                    theory => theory.ok().filter(usable).map_or(Rule::Permutation, Rule::Rft),
                }
            }
            (_, _, Some(grid)) => Rule::Rft(smooth(grid)?),
            _ => refuse!(
                InvalidOption,
                [],
                "Random fields and simulation need a volume, a slice or curves. Set `thresholdBy` to permutation."
            ),
        };
        if stated.is_some() && matches!(rule, Rule::Given(_) | Rule::Permutation) {
            refuse!(
                InvalidOption,
                [],
                "`fwhm` is the noise's smoothness, for a threshold by rft or simulation, and smooths nothing. Leave it out."
            );
        }
        Ok(Self { rule, options, data, law: model.law, room, watch })
    }

    pub fn method(&self) -> Option<ThresholdBy> {
        match self.rule {
            Rule::Given(_) => None,
            Rule::Rft(_) => Some(ThresholdBy::Rft),
            Rule::Permutation => Some(ThresholdBy::Permutation),
            Rule::Simulation(..) => Some(ThresholdBy::Simulation),
        }
    }

    /// For the model in all subjects, or in half of them.
    pub fn threshold(&self, model: &Model, warnings: &mut Vec<Warning>) -> Result<f64> {
        let Options { alpha, shuffles, seed, .. } = *self.options;
        let maxima = match &self.rule {
            &Rule::Given(given) => return Ok(self.at_same_level(given, model)),
            Rule::Rft(theory) => {
                warnings.extend(theory.warning.clone());
                return theory.threshold(model.law, model.tail, alpha);
            }
            Rule::Permutation => {
                let glm = glm(self.subjects_of(model)?, &model.design.matrix, &model.weights, model);
                self.null_maxima(GlmOptions { shuffles, seed, alpha, ..glm }, warnings)?
            }
            Rule::Simulation(theory, grid) => self.simulated_maxima(model, theory.fwhm, grid)?,
        };
        // A peak that ties with the critical maximum is not significant, however the two were rounded.
        let critical = NullMaxima::new(&maxima, Ties::Double).threshold(alpha);
        Ok(2.0 * critical - Ties::Double.floor(critical))
    }

    fn at_same_level(&self, given: f64, model: &Model) -> f64 {
        let p = libm::exp(self.law.ln_p(given.abs(), resampling::Tail::Upper)).max(f64::MIN_POSITIVE);
        match model.law {
            _ if model.law == self.law || model.peaks_of == PeaksOf::Mean => given,
            Law::T(df) => t_of_p(p, df).copysign(given),
            Law::F(hypotheses, df) if given > 0.0 => f_of_p(p, hypotheses, df),
            _ => given,
        }
    }

    fn subjects_of(&self, Model { subjects, .. }: &Model) -> Result<Responses> {
        let data = self.data;
        if subjects.len() == data.subjects {
            return Ok(data.clone());
        }
        self.room.per_thread(16.0 * subjects.len() as f64 * data.locations as f64, 0.0)?;
        let (mut own, mut rows) = (Matrix::zeros(subjects.len(), data.locations), vec![Lanes::all(0.0); data.subjects]);
        for tile in 0..data.tiles() {
            self.watch.check()?;
            data.read(tile, &mut rows);
            for (row, &subject) in subjects.iter().enumerate() {
                own.row_mut(row)[tile * LANES..][..data.width(tile)]
                    .copy_from_slice(&rows[subject][..data.width(tile)]);
            }
        }
        Ok(Responses::of_matrix(&own))
    }

    /// A null field's law depends only on its degrees of freedom, so the simulated design has no nuisance.
    fn simulated_maxima(&self, model: &Model, fwhm: [f64; 3], grid: &Grid) -> Result<Vec<f64>> {
        let (Options { shuffles, seed, .. }, hypotheses) = (self.options, model.hypotheses);
        let subjects = model.design.residual_df() + hypotheses;
        self.room.per_thread(16.0 * subjects as f64 * self.data.locations as f64, 0.0)?;
        let wave = |row: usize, column: usize| libm::cos(PI * column as f64 * (row as f64 + 0.5) / subjects as f64);
        let (design, weights) = (Matrix::from_fn(subjects, hypotheses, wave), Matrix::identity(hypotheses));
        let (noise, mut maxima) = (SimulateField::on_grid(grid, fwhm, *seed, self.room, self.watch)?, Vec::new());
        for set in 0..SIMULATED_SETS {
            let fields = Responses::of_matrix(&noise.sample(set * subjects..(set + 1) * subjects, grid, self.watch)?);
            let options = GlmOptions {
                shuffles: shuffles.div_ceil(SIMULATED_SETS as u32),
                shuffle_by: Some(Moves::Flip),
                seed: seed.wrapping_add(1 + set as u32),
                ..glm(fields, &design, &weights, model)
            };
            maxima.extend(self.null_maxima(options, &mut Vec::new())?);
        }
        Ok(maxima)
    }

    /// Runs a permutation GLM whole, with a share of its shuffles on each thread.
    fn null_maxima(&self, options: GlmOptions, warnings: &mut Vec<Warning>) -> Result<Vec<f64>> {
        let (room, watch) = (self.room, self.watch);
        let glm = PermutationGlm::plan(options, room, watch)?;
        let (units, share) = (glm.units(), glm.units().div_ceil(room.threads.max(1)));
        let work = |start: usize| -> Result<_> {
            let (mut scratch, mut tallies, end) = (Default::default(), Default::default(), units.min(start + share));
            for first in (start..end).step_by(glm.grain()) {
                PermutationGlm::merge(
                    &mut tallies,
                    glm.work(first..end.min(first + glm.grain()), &mut scratch, watch)?,
                );
            }
            Ok(tallies)
        };
        let mut merged = Default::default();
        for tallies in on_threads(room, || Ok(map_each((0..units).step_by(share).collect(), work)))? {
            PermutationGlm::merge(&mut merged, tallies?);
        }
        let result = glm.finish(merged, watch)?;
        warnings.extend(result.warnings);
        Ok(result.contrasts[0].pointwise.corrections.own.null_maxima.to_vec())
    }
}

/// The options that test `weights` as `model` tests its own: by F, or by t in its tail.
fn glm(responses: Responses, design: &Matrix, weights: &Matrix, model: &Model) -> GlmOptions {
    let given = |own: &Matrix| GivenMatrix {
        columns: own.columns(),
        values: own.values().to_vec().into(),
        row_names: vec![Some(model.name.clone())],
    };
    let is_f = !model.law.is_signed();
    GlmOptions {
        data: Some(Dataset { responses, parts: Domain::default() }),
        design: Some(given(design)),
        contrasts: Some(given(weights)),
        f_tests: is_f.then(|| given(&Matrix::from_fn(1, weights.rows(), |_, _| 1.0))),
        f_only: is_f,
        tail: (!is_f).then_some(model.tail),
        ..GlmOptions::default()
    }
}
