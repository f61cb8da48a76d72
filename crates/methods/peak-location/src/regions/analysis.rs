//! From the subjects' data to their fields, the peaks, and a region for each.

use job::schema::Table;
use job::{Analysis, Map, Result, Room, Watch, map_each, on_threads, quick_stream, refuse};
use numeric::distribution::chi_square_of_p;
use random_fields::study::Study;
use space::Lattice;

use super::ellipsoid::{Ellipsoid, Peak, labels};
use super::landscape::Landscape;
use super::options::{Continuation, Options, Target};
use super::output::Output;
use super::search::{MOST_PEAKS, given_starts, highest, starts_in};
use super::warnings::warnings;
use crate::climb::{Reason, Summit, Terrain};
use crate::fields::convolved::Convolved;
use crate::fields::gaussian::Cut;
use crate::fields::spectra::Spectra;
use crate::fields::splines::Splines;
use crate::fields::{Fields, Scratch};
use crate::model::Model;
use crate::monte_carlo::{Simulated, simulate};
use crate::spread::{Method, Recipe};

const DEFAULT_TOP: usize = 10;
/// The curvature, as a share of the height, that rounding gives a constant; and that a kernel's cut does, times σ².
const ROUNDING: f64 = 1e-13;
const CUT_ERROR: f64 = 1e-7;

impl Analysis for Options {
    type Output = Output;

    fn run(&self, room: Room, watch: &Watch) -> Result<Output> {
        on_threads(room, || self.locate(room, watch))
    }
}

impl Options {
    fn locate(&self, room: Room, watch: &Watch) -> Result<Output> {
        let study = Study::new(&self.study)?;
        if self.study.f_tests.is_some() {
            refuse!(
                InvalidContrast,
                [],
                "Peak regions need one t contrast, not an F test. Pick two `levels`, or `test` one column."
            );
        }
        let test = study.only_test()?;
        let model = Model::new(&study.design, test.weights.row(0));
        let subjects = study.data.subjects;
        let target = self.target(model.weights.iter().all(|own| (own * subjects as f64 - 1.0).abs() < 1e-6))?;
        let landscape = self.landscape(&study, model, target == Target::D, room, watch)?;
        let (terrain, lattice) = (&landscape.terrain, &landscape.terrain.lattice);

        let map = landscape.fields.map(&landscape.model, landscape.is_d, watch)?;
        let starts = match &self.starts {
            Some(given) => given_starts(given, &landscape, test.tail, watch)?,
            None => starts_in(&map, lattice, test.tail),
        };
        let usual = if self.threshold.is_some() || self.starts.is_some() { MOST_PEAKS } else { DEFAULT_TOP };
        let top = self.top.map_or(usual, |top| top.max(1) as usize);
        let summits = highest(&landscape, &starts, top, self.threshold.unwrap_or(f64::NEG_INFINITY), watch)?;

        let proper = summits.iter().filter(|own| own.fault.is_none()).count();
        let alpha = self.alpha / if self.simultaneous { proper.max(1) as f64 } else { 1.0 };
        let peaks = self.peaks(&landscape, summits, alpha, watch)?;

        let regions = Vec::from_iter(peaks.iter().map(|own| own.in_world(terrain, if self.is_curve { 1 } else { 3 })));
        let mut table = Table::default();
        table.rows.extend(
            peaks.iter().zip(&regions).enumerate().map(|(i, (own, region))| own.row(i + 1, region.as_ref(), terrain)),
        );
        let [step, .., first] = lattice.grid.affine[0];
        Ok(Output {
            name: test.name.clone(),
            target,
            method: self.method,
            tail: test.tail,
            level: 1.0 - alpha,
            dimensions: terrain.dimension(),
            subjects,
            df: landscape.model.df,
            locations: map.len(),
            mask: Map::labels(&vec![1; map.len()]),
            field: Map::plain(map),
            labels: Map::labels(&labels(&peaks, terrain)),
            positions: self.is_curve.then(|| (0..lattice.grid.shape[0]).map(|i| first + step * i as f64).collect()),
            peaks: table,
            regions,
            points: None,
            variables: None,
            converged: peaks.iter().all(|own| own.summit.converged),
            warnings: [study.warnings.clone(), warnings(self, lattice, &peaks, subjects, alpha)].concat(),
        })
    }

    fn landscape(&self, study: &Study, model: Model, is_d: bool, room: Room, watch: &Watch) -> Result<Landscape> {
        let (continuation, lattice, data) = (self.continuation()?, Lattice::new(&study.grid), &study.data);
        if data.locations < 3 {
            refuse!(
                InvalidData,
                ["data"],
                "A peak needs at least 3 voxels or points, and the data have {}.",
                data.locations
            );
        }
        let (dimension, df) = (lattice.dimension(), study.design.residual_df());
        if df <= dimension {
            refuse!(
                InvalidDesign,
                ["data"],
                "A region in {dimension}-D needs at least {} subjects with this model, and there are {}.",
                data.subjects + dimension + 1 - df,
                data.subjects
            );
        }
        let (fields, terrain): (Box<dyn Fields>, _) = match continuation {
            Continuation::Kernel(fwhm) => {
                let fields = Convolved::new(data.clone(), lattice.clone(), fwhm, &model, room, watch)?;
                let widest = fields.kernel.deviations.into_iter().fold(0.0, f64::max);
                (Box::new(fields), Terrain::new(lattice, CUT_ERROR / (widest * widest), false))
            }
            Continuation::Splines => (Box::new(Splines::new(data, room)?), Terrain::new(lattice, ROUNDING, true)),
            Continuation::Spectra(welch) => {
                let fields = Spectra::new(data, welch, room, watch)?;
                let terrain = Terrain::new(Lattice::new(&fields.grid()), ROUNDING, true);
                (Box::new(fields), terrain)
            }
        };
        Ok(Landscape { terrain, fields, model, is_d })
    }

    fn peaks(&self, landscape: &Landscape, summits: Vec<Summit>, alpha: f64, watch: &Watch) -> Result<Vec<Peak>> {
        let Landscape { terrain, model, is_d, fields } = landscape;
        let pooled = self.pooled.then(|| landscape.pooled_moments(watch)).transpose()?;
        let recipe = Recipe { terrain, model, is_d: *is_d, method: self.method, pooled: pooled.as_ref() };
        let chi_square = chi_square_of_p(alpha, terrain.dimension() as f64);
        let region = |number: u32, summit: &Summit| -> Result<std::result::Result<Ellipsoid, Reason>> {
            if let Some(fault) = summit.fault {
                return Ok(Err(fault));
            }
            let scratch = &mut Scratch::default();
            fields.subjects_at(summit.point, Cut::Precise, scratch, watch)?;
            let spread = match recipe.spread(&mut scratch.subjects, summit.sign) {
                Ok(spread) => spread,
                Err(reason) => return Ok(Err(reason)),
            };
            let (critical_value, dropped) = if self.method == Method::MonteCarlo {
                match simulate(&spread, alpha, self.draws as usize, &mut quick_stream(self.seed, number), watch)? {
                    Some(Simulated { critical_value, dropped }) => (critical_value, Some(dropped)),
                    None => return Ok(Err(Reason::Flat)),
                }
            } else {
                (chi_square, None)
            };
            let is_identifiable = landscape.is_identifiable(summit, (&spread, critical_value), scratch, watch)?;
            Ok(Ok(Ellipsoid { spread, critical_value, dropped, is_identifiable }))
        };
        let peak = |(number, summit): (u32, Summit)| {
            let region = region(number, &summit)?;
            let is_near_edge = landscape.is_near_edge(&summit, region.as_ref().ok().map(|own| &own.spread));
            Ok(Peak { is_near_edge, region, summit })
        };
        map_each((0..).zip(summits).collect(), peak).into_iter().collect()
    }
}
