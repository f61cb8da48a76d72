//! Convolution fields of images or curves. The effect needs one image; the subjects are read a patch at a time.

use std::array::from_fn;
use std::ops::Range;

use job::{Result, Room, Watch, map_each, refuse};
use linear::Responses;
use numeric::simd::{LANES, Lanes, vectorised};
use space::convolution::{Jet, Region};
use space::{Lattice, Point, Smoother, SmoothingKernel, SmoothingScratch};

use super::gaussian::{Cut, Gaussian, deviation_of};
use super::{Fields, Scratch};
use crate::model::{Model, standardised};

/// In voxels.
const LEAST_FWHM: f64 = 0.5;
/// A patch with more values than this is read in chunks of subjects.
const PATCH_VALUES: usize = 1 << 22;
const TILES_TOGETHER: usize = 64;
const SUBJECTS_TOGETHER: usize = 8;

pub struct Convolved {
    data: Responses,
    lattice: Lattice,
    /// In mm.
    fwhm: f64,
    pub kernel: Gaussian,
    /// Each location's place in the lattice's box.
    cells: Vec<usize>,
    /// In that box: the unsmoothed effect, and 1 in the mask.
    effect: Vec<f64>,
    mask: Vec<f64>,
}

/// The voxels near a point, one subject after another.
#[derive(Default)]
pub struct Patch {
    region: Region,
    subjects: Range<usize>,
    values: Vec<f64>,
    tile: Vec<Lanes<f64>>,
}

/// Consecutive locations of one tile that are consecutive in a patch.
struct Run {
    location: usize,
    cell: usize,
    length: usize,
}

/// The product of a weight per subject with the data.
fn weighted(data: &Responses, weights: &[f64], watch: &Watch) -> Result<Vec<f64>> {
    let parts = map_each((0..data.tiles()).step_by(TILES_TOGETHER).collect(), |first: usize| {
        let (mut rows, mut part) = (vec![Lanes::all(0.0); data.subjects], Vec::new());
        for tile in first..data.tiles().min(first + TILES_TOGETHER) {
            watch.check()?;
            data.read(tile, &mut rows);
            let sums = vectorised(
                #[inline(always)]
                || {
                    let mut sums = [0.0; LANES];
                    for (row, weight) in rows.iter().zip(weights) {
                        (0..LANES).for_each(|lane| sums[lane] += weight * row[lane]);
                    }
                    sums
                },
            );
            part.extend_from_slice(&sums[..data.width(tile)]);
        }
        Ok(part)
    });
    Ok(parts.into_iter().collect::<Result<Vec<_>>>()?.concat())
}

impl Convolved {
    pub fn new(data: Responses, lattice: Lattice, fwhm: f64, model: &Model, room: Room, watch: &Watch) -> Result<Self> {
        let widths = lattice.axes.map(|axis| axis.map(|axis| fwhm / lattice.grid.spacing(axis)));
        if let Some(least) = widths.into_iter().flatten().find(|own| !(LEAST_FWHM..f64::INFINITY).contains(own)) {
            refuse!(
                InvalidOption,
                [],
                "`fwhm` is in mm, or in the units of a curve's axis, and must be at least half a voxel. It is {least:.2} voxels."
            );
        }
        let kernel = Gaussian { deviations: widths.map(|own| own.map_or(0.0, deviation_of)), size: lattice.size };
        let ([nx, ny, nz], locations) = (lattice.size, data.locations as f64);
        let padded = |axis: usize| (kernel.size[axis] + kernel.reach(axis, Cut::Rough)) as f64;
        let patch: f64 =
            (0..3).map(|axis| kernel.size[axis].min(2 * kernel.reach(axis, Cut::Precise) + 3) as f64).product();
        let patches = 8.0 * (patch * data.subjects as f64).min(patch.max(PATCH_VALUES as f64));
        room.per_thread(
            40.0 * (nx * ny * nz) as f64 + 8.0 * (6 + model.basis.rows()) as f64 * locations,
            patches.max(16.0 * padded(0) * padded(1) * padded(2) + 40.0 * locations) + 640.0 * data.subjects as f64,
        )?;
        let cells =
            Vec::from_iter((0..data.locations).map(|own| lattice.voxel(own)).map(|[x, y, z]| x + nx * (y + ny * z)));
        let (mut effect, mut mask) = (vec![0.0; nx * ny * nz], vec![0.0; nx * ny * nz]);
        for (&cell, value) in cells.iter().zip(weighted(&data, &model.weights, watch)?) {
            (effect[cell], mask[cell]) = (value, 1.0);
        }
        Ok(Self { data, lattice, fwhm, kernel, cells, effect, mask })
    }

    fn smoothed(&self, image: &[f64]) -> Vec<f64> {
        let all = self.kernel.smoothed(image);
        self.cells.iter().map(|&cell| all[cell]).collect()
    }

    fn runs(&self, [xs, ys, zs]: &Region) -> Vec<Run> {
        let voxels = zs.clone().flat_map(|z| ys.clone().flat_map(move |y| xs.clone().map(move |x| [x, y, z])));
        let mut runs: Vec<Run> = Vec::new();
        for (cell, voxel) in voxels.enumerate() {
            let Some(location) = self.lattice.location(voxel).map(|own| own as usize) else { continue };
            match runs.last_mut() {
                Some(run)
                    if run.cell + run.length == cell
                        && !location.is_multiple_of(LANES)
                        && run.location + run.length == location =>
                {
                    run.length += 1;
                }
                _ => runs.push(Run { location, cell, length: 1 }),
            }
        }
        runs
    }

    fn load(&self, patch: &mut Patch, region: Region, subjects: Range<usize>) {
        let cells: usize = region.iter().map(Range::len).product();
        patch.values.clear();
        patch.values.resize(cells * subjects.len(), 0.0);
        patch.tile.resize(subjects.len(), Lanes::all(0.0));
        for runs in self.runs(&region).chunk_by(|a, b| a.location / LANES == b.location / LANES) {
            self.data.read_from(subjects.start, runs[0].location / LANES, &mut patch.tile);
            for (image, row) in patch.values.chunks_exact_mut(cells).zip(&patch.tile) {
                for run in runs {
                    image[run.cell..][..run.length].copy_from_slice(&row[run.location % LANES..][..run.length]);
                }
            }
        }
        (patch.region, patch.subjects) = (region, subjects);
    }

    /// Over some subjects, the sum of the squared smoothed residuals. `fitted` has a map per row of the basis.
    fn squares(
        &self,
        subjects: Range<usize>,
        (model, fitted): (&Model, &[Vec<f64>]),
        smoother: &Smoother,
        watch: &Watch,
    ) -> Result<Vec<f64>> {
        let data = &self.data;
        let mut maps = vec![vec![0.0f32; data.locations]; subjects.len()];
        let mut rows = vec![Lanes::all(0.0); subjects.len()];
        for tile in 0..data.tiles() {
            data.read_from(subjects.start, tile, &mut rows);
            for ((subject, row), map) in subjects.clone().zip(&mut rows).zip(&mut maps) {
                for (direction, fitted) in model.basis.each_row().zip(fitted) {
                    let weight = direction[subject];
                    row.iter_mut().zip(&fitted[tile * LANES..]).for_each(|(own, fitted)| *own -= weight * fitted);
                }
                map[tile * LANES..].iter_mut().zip(row.iter()).for_each(|(into, &own)| *into = own as f32);
            }
        }
        let (mut squares, mut scratch) = (vec![0.0; data.locations], SmoothingScratch::default());
        for map in &mut maps {
            watch.check()?;
            smoother.smooth(map, &mut scratch);
            squares.iter_mut().zip(map).for_each(|(sum, own)| *sum += f64::from(*own).powi(2));
        }
        Ok(squares)
    }

    /// The smoother divides by the smoothed mask, which cancels in d. Its f32 is enough to choose the starts.
    fn d_map(&self, model: &Model, watch: &Watch) -> Result<Vec<f64>> {
        let (data, smoother) = (&self.data, Smoother::new(&self.lattice.grid, self.fwhm, SmoothingKernel::Sampled));
        let fitted = model.basis.each_row().map(|row| weighted(data, row, watch)).collect::<Result<Vec<_>>>()?;
        let firsts = Vec::from_iter((0..data.subjects).step_by(SUBJECTS_TOGETHER));
        let mut squares = vec![0.0; data.locations];
        for round in firsts.chunks(SUBJECTS_TOGETHER) {
            let part = |first: usize| {
                self.squares(first..data.subjects.min(first + SUBJECTS_TOGETHER), (model, &fitted), &smoother, watch)
            };
            for part in map_each(round.to_vec(), part) {
                squares.iter_mut().zip(part?).for_each(|(sum, own)| *sum += own);
            }
        }
        let mut effect = Vec::from_iter(self.cells.iter().map(|&cell| self.effect[cell] as f32));
        smoother.smooth(&mut effect, &mut SmoothingScratch::default());
        Ok(effect
            .iter()
            .zip(squares)
            .map(|(&effect, squares)| standardised(effect.into(), squares / model.df))
            .collect())
    }
}

impl Fields for Convolved {
    fn subjects_at(
        &self,
        point: Point,
        cut: Cut,
        Scratch { subjects, patch }: &mut Scratch,
        watch: &Watch,
    ) -> Result<()> {
        let (mut window, count) = (self.kernel.window(point, cut), self.data.subjects);
        let holds = |region: &Region| {
            region.iter().zip(&window.region).all(|(own, needed)| own.start <= needed.start && needed.end <= own.end)
        };
        let is_held = patch.subjects == (0..count) && holds(&patch.region);
        // A climb that has left one patch is given a margin, since it may come back.
        let margin = usize::from(!patch.subjects.is_empty());
        let precise = self.kernel.window(point, Cut::Precise).region;
        let region: Region = from_fn(|axis| {
            precise[axis].start.saturating_sub(margin)..self.kernel.size[axis].min(precise[axis].end + margin)
        });
        let chunk =
            if is_held { count } else { (PATCH_VALUES / region.iter().map(Range::len).product::<usize>()).max(1) };
        subjects.clear();
        for first in (0..count).step_by(chunk) {
            watch.check()?;
            if !is_held {
                self.load(patch, region.clone(), first..count.min(first + chunk));
            }
            let images = patch.values.chunks_exact(patch.values.len() / patch.subjects.len());
            subjects.extend(images.map(|image| window.jet(image, &patch.region)));
        }
        Ok(())
    }

    fn map(&self, model: &Model, is_d: bool, watch: &Watch) -> Result<Vec<f64>> {
        if is_d { self.d_map(model, watch) } else { Ok(self.smoothed(&self.effect)) }
    }

    fn effect_at(&self, point: Point, cut: Cut) -> Option<Jet> {
        Some(self.kernel.window(point, cut).jet(&self.effect, &self.kernel.whole()))
    }

    fn inside_at(&self, point: Point) -> Option<Jet> {
        let inside = self.kernel.window(point, Cut::Precise).jet(&self.mask, &self.kernel.whole());
        Some(inside * self.kernel.mass(point).power(-1.0))
    }

    fn interior(&self, locations: usize) -> Vec<usize> {
        let inside = self.smoothed(&self.mask);
        let most = inside.iter().copied().fold(0.0, f64::max);
        (0..locations).filter(|&location| inside[location] >= 0.995 * most).collect()
    }
}
