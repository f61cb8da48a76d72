//! Smooth random fields: white noise on a padded grid, smoothed, cropped and divided by its exact standard deviation.

mod canvas;
pub(crate) mod covariance;
mod drawn;
mod kernel;
mod noise;
mod normal;
mod options;
mod output;
mod spheres;
mod statistic;

use std::ops::Range;

use job::{Array, Result, Room, Sharded, Stream, Warning, Watch, refuse};
use numeric::Matrix;
use resampling::Tail;
use space::Grid;

use canvas::Canvas;
use covariance::Basis;
use drawn::{Drawn, Piece};
use kernel::{Kernel, KernelScratch};
pub use noise::{Noise, NoiseKind, NoiseOptions};
use options::Options;
use output::{Output, Volumes, threshold_of};
use statistic::Statistic;

const MAX_KEPT_VALUES: f64 = 5e8;
/// The voxels of noise that one range of units should draw.
const GRAIN_VOXELS: f64 = 4e6;

pub struct SimulateField {
    options: Options,
    canvas: Canvas,
    noise: Noise,
    kernel: Kernel,
    basis: Option<Basis>,
    statistic: Statistic,
    mean: Option<Array<f32>>,
}

#[derive(Default)]
pub struct Scratch {
    white: Vec<f32>,
    kernel: KernelScratch,
    squares: [Vec<f32>; 2],
    unkept: Vec<f32>,
}

fn checked_statistic(options: &Options) -> Result<Statistic> {
    let statistic = Statistic::new(options.field, options.df.as_deref().unwrap_or_default())?;
    if options.tail != Tail::Upper && !statistic.is_signed() {
        refuse!(InvalidOption, [], "F and χ² fields have only an upper tail. Leave out `tail`.");
    }
    if options.spheres.sphere_centres.is_some() && !statistic.is_standard() {
        refuse!(
            InvalidOption,
            [],
            "t, F and χ² fields are null. For a signal, leave out `field`, and analyse the fields as subjects."
        );
    }
    Ok(statistic)
}

/// In mm, and 0 for no smoothing.
fn checked_fwhm(options: &Options, canvas: &Canvas) -> Result<[f64; 3]> {
    let Some(widths) = &options.fwhm else { return Ok([0.0; 3]) };
    if options.fwhm_map.is_some() {
        refuse!(InvalidOption, [], "Give `fwhm` or `fwhmMap`, not both.");
    }
    if let Some(width) = widths.iter().find(|&&width| width <= 0.0) {
        refuse!(InvalidOption, [], "`fwhm` must be above 0, not {width}. For white noise, leave it out.");
    }
    canvas.per_axis(widths, "fwhm")
}

fn check_memory(options: &Options, canvas: &Canvas, padded: f64, room: Room) -> Result<()> {
    let (size, count) = (canvas.size() as f64, f64::from(options.count));
    let kept = if options.keep_fields { size * count } else { 0.0 };
    if kept > MAX_KEPT_VALUES {
        refuse!(
            LimitExceeded,
            [],
            "These fields would take {:.1} GB, and the limit is 2 GB. Lower `count`, or turn off `keepFields` to keep \
             only their maxima.",
            4.0 * kept / 1e9
        );
    }
    let rows = options.covariance.as_ref().map_or(Ok(0), |given| Basis::checked_size(given, canvas))? as f64;
    // The fields exist in pieces, joined, and as the host's copy.
    room.per_thread(12.0 * kept + 40.0 * count + 32.0 * size + 64.0 * rows * rows, 12.0 * padded + 16.0 * size)?;
    Ok(())
}

impl SimulateField {
    /// Gaussian noise of unit variance on a study's grid. `fwhm` is in mm, and may be 0 along an axis of one voxel.
    pub fn on_grid(grid: &Grid, fwhm: [f64; 3], seed: u32, room: Room, watch: &Watch) -> Result<Self> {
        let fwhm = Some(fwhm.map(|width| width.max(1e-3)).to_vec());
        Self::plan(Options { canvas: Some(Canvas::around(grid)), fwhm, seed, ..Options::default() }, room, watch)
    }

    /// The fields with these numbers, a row each, at the grid's locations.
    pub fn sample(&self, units: Range<usize>, grid: &Grid, watch: &Watch) -> Result<Matrix> {
        let (mut field, mut scratch) = (vec![0.0; self.canvas.size()], Scratch::default());
        let mut rows = Matrix::zeros(units.len(), grid.voxels.len());
        for (row, unit) in units.enumerate() {
            self.draw(&mut job::stream(self.options.seed, unit as u64), &mut field, &mut scratch, watch)?;
            rows.row_mut(row)
                .iter_mut()
                .zip(&*grid.voxels)
                .for_each(|(own, &voxel)| *own = field[voxel as usize].into());
        }
        Ok(rows)
    }

    fn draw(&self, stream: &mut Stream, field: &mut [f32], scratch: &mut Scratch, watch: &Watch) -> Result<()> {
        let Scratch { white, kernel, squares, .. } = scratch;
        self.statistic.build(field, squares, &mut |component| {
            let Some(basis) = &self.basis else {
                white.resize(self.kernel.layout().input_length(), 0.0);
                self.noise.fill(stream, white);
                return self.kernel.smooth(white, component, kernel, watch);
            };
            white.resize(2 * basis.size(), 0.0);
            self.noise.fill(stream, &mut white[..basis.size()]);
            basis.combine(white, component);
            watch.check()
        })?;
        if let Some(mean) = &self.mean {
            field.iter_mut().zip(&**mean).for_each(|(value, mean)| *value += mean);
        }
        self.canvas.clear_outside(field);
        Ok(())
    }

    fn warnings(&self, has_threshold: bool) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if !matches!(self.noise, Noise::Gaussian) && !matches!(self.statistic, Statistic::Noise) {
            let message = "The noise is not Gaussian, so the `field` follows its named law only approximately.";
            warnings.push(Warning::new("NON_GAUSSIAN_COMPONENTS", message));
        }
        if !has_threshold && !self.options.keep_fields {
            let message = "There are fewer than 1 / `alpha` fields, and so no threshold. Raise `count`.";
            warnings.push(Warning::new("FEW_FIELDS", message));
        }
        warnings
    }
}

impl Sharded for SimulateField {
    type Options = Options;
    type Partial = Drawn;
    type Scratch = Scratch;
    type Output = Output;

    fn plan(mut options: Options, room: Room, watch: &Watch) -> Result<Self> {
        let Some(canvas) = options.canvas.take() else { refuse!(InvalidOption, [], "Give `shape` or `mask`.") };
        let (noise, statistic) = (options.noise.checked()?, checked_statistic(&options)?);
        let fwhm = checked_fwhm(&options, &canvas)?;
        let sphere_fwhm = options.spheres.fwhm(&canvas, fwhm)?;
        let range = options.fwhm_map.as_ref().map(|widths| kernel::range_of(&canvas, widths)).transpose()?;
        let padded = match range {
            Some([_, most]) => canvas.padded_size([most; 3], "fwhmMap")?,
            None => canvas.padded_size(fwhm, "fwhm")?,
        };
        check_memory(&options, &canvas, padded.max(canvas.padded_size(sphere_fwhm, "sphereFwhm")?), room)?;

        let kernel = match options.fwhm_map.as_ref().zip(range) {
            Some((widths, range)) => Kernel::varying(&canvas, widths, range),
            None => Kernel::stationary(&canvas, fwhm),
        };
        let basis = options.covariance.as_ref().map(|given| Basis::new(given, &canvas, &kernel, watch)).transpose()?;
        let mean = options.spheres.mean(&canvas, sphere_fwhm, watch)?.map(Array::from);
        Ok(Self { options, canvas, noise, kernel, basis, statistic, mean })
    }

    fn units(&self) -> usize {
        self.options.count as usize
    }

    fn grain(&self) -> usize {
        let voxels = self.kernel.layout().input_length() as f64 * f64::from(self.statistic.components());
        (GRAIN_VOXELS / voxels).ceil() as usize
    }

    fn work(&self, units: Range<usize>, scratch: &mut Scratch, watch: &Watch) -> Result<Drawn> {
        let (size, keep, mut drawn) = (self.canvas.size(), self.options.keep_fields, Drawn::default());
        let room = size * if units.start == 0 && keep { self.units() } else { 0 };
        let mut fields = if keep { Vec::with_capacity(room) } else { std::mem::take(&mut scratch.unkept) };
        fields.resize(size * if keep { units.len() } else { 1 }, 0.0);
        for (i, unit) in units.clone().enumerate() {
            let field = &mut fields[if keep { i * size } else { 0 }..][..size];
            self.draw(&mut job::stream(self.options.seed, unit as u64), field, scratch, watch)?;
            drawn.maxima.push(unit, self.canvas.maximum(field, self.options.tail));
        }
        if keep {
            drawn.pieces.push(Piece { start: size * units.start, values: fields });
        } else {
            scratch.unkept = fields;
        }
        Ok(drawn)
    }

    fn merge(into: &mut Drawn, other: Drawn) {
        into.merge(other);
    }

    fn finish(&self, drawn: Drawn, _: &Watch) -> Result<Output> {
        let (canvas, maxima) = (&self.canvas, drawn.maxima.ordered());
        let mut mask = vec![1.0; canvas.size()];
        canvas.clear_outside(&mut mask);
        let (threshold, threshold_interval) = threshold_of(&maxima, self.options.alpha);
        Ok(Output {
            fields: self.options.keep_fields.then(|| Volumes::new(canvas, Some(maxima.len()), drawn.joined().into())),
            mean: self.mean.clone().map(|mean| Volumes::new(canvas, None, mean)),
            mask: Volumes::new(canvas, None, mask.into()),
            locations: canvas.runs().map(|run| run.len()).sum(),
            maxima: maxima.into(),
            threshold,
            threshold_interval,
            warnings: self.warnings(threshold.is_some()),
        })
    }
}
