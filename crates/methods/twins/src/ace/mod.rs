//! `twinAce`: a likelihood fit at every location. Its units are blocks of locations, then batches of shuffles.

mod options;
mod output;
mod record;
mod shuffles;
mod smoothing;
mod tile;

use std::ops::Range;

use job::{Array, PerUnit, Result, Room, Sharded, Watch, refuse};
use numeric::distribution::chi_square_of_p;
use numeric::simd::{LANES, Lanes};
use serde::{Deserialize, Serialize};
use space::Neighbours;

use self::options::Options;
use self::output::Output;
use self::record::Record;
use self::smoothing::Smoothed;
use self::tile::{Tile, TurnedDesign};
use crate::inference::Mixture;
use crate::likelihood::{Fitter, Moments};
use crate::study::Study;
use crate::{Criterion, TwinFit, TwinModel};

const TILES_PER_BLOCK: usize = 8;
const SHUFFLES_PER_BATCH: usize = 250;
/// Up to so many locations, intervals and the comparison of models take about a second.
const FEW_LOCATIONS: usize = 5000;

pub struct TwinAce {
    options: Options,
    study: Study,
    smoothed: Option<Smoothed>,
    turned: TurnedDesign,
    record: Record,
    graph: Option<Neighbours>,
    /// The rise in deviance at the ends of an interval.
    cut: f64,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Partial {
    /// The locations' records, by block.
    records: Vec<(u32, Array<f64>)>,
    /// For each shuffle: its largest likelihood ratio, and the size of its largest cluster.
    maxima: PerUnit,
    sizes: PerUnit,
}

#[derive(Default)]
pub struct Scratch {
    tile: Tile,
    moments: Moments,
    fitter: Fitter,
    fit: TwinFit,
}

impl TwinAce {
    fn blocks(&self) -> usize {
        self.study.data.tiles().div_ceil(TILES_PER_BLOCK)
    }

    fn criterion(&self) -> Criterion {
        Criterion { reml: self.options.reml, unbounded: self.options.unbounded }
    }

    /// The null distribution of one variance's likelihood ratio.
    fn law(&self) -> Mixture {
        if self.options.unbounded { Mixture::plain(1) } else { Mixture::HALF }
    }

    fn load(&self, index: usize, tile: &mut Tile) {
        tile.values.resize(self.study.data.subjects, Lanes::all(0.0));
        match &self.smoothed {
            Some(smoothed) => smoothed.read(index, &mut tile.values),
            None => self.study.data.read(index, &mut tile.values),
        }
        tile.sum(&self.turned);
    }

    fn fit_block(&self, block: usize, scratch: &mut Scratch, watch: &Watch) -> Result<Vec<f64>> {
        let (data, length, mut records) = (&self.study.data, self.record.length, Vec::new());
        for index in block * TILES_PER_BLOCK..data.tiles().min((block + 1) * TILES_PER_BLOCK) {
            watch.check()?;
            self.load(index, &mut scratch.tile);
            for lane in 0..data.width(index) {
                let start = records.len();
                records.resize(start + length, 0.0);
                if scratch.tile.moments(lane, &self.study.design, &self.turned, &mut scratch.moments) {
                    self.fit_location(scratch, &mut records[start..]);
                }
            }
        }
        Ok(records)
    }
}

impl Sharded for TwinAce {
    type Options = Options;
    type Partial = Partial;
    type Scratch = Scratch;
    type Output = Output;

    fn plan(options: Options, room: Room, watch: &Watch) -> Result<Self> {
        if options.shuffles > 0 && !matches!(options.model, TwinModel::Ace | TwinModel::Ae) {
            refuse!(InvalidOption, [], "`shuffles` test A in the `model` ACE or AE, whose null ignores zygosity.");
        }
        let study = Study::new(&options.study)?;
        let (graph, data) = (options.inference.graph(&study.geometry)?, &study.data);
        let is_wanted = |option: Option<bool>| option.unwrap_or(data.locations <= FEW_LOCATIONS);
        let record = Record::new(study.design.columns(), is_wanted(options.compare), is_wanted(options.intervals));
        let copy = if options.fwhm.is_some() { 4 * data.subjects } else { 0 };
        let batch = if options.shuffles > 0 { SHUFFLES_PER_BATCH * 16 + 8 * LANES } else { 0 };
        let shared = (copy + 8 * (2 * record.length + 30)) as f64 * data.locations as f64;
        room.per_thread(shared, (16 * LANES + batch) as f64 * data.subjects as f64)?;
        let smoothed = options.fwhm.map(|fwhm| Smoothed::new(&study, fwhm, room, watch)).transpose()?;
        let cut = chi_square_of_p(options.inference.alpha, 1.0);
        Ok(Self { cut, turned: TurnedDesign::new(&study.design), options, study, smoothed, record, graph })
    }

    fn units(&self) -> usize {
        self.blocks() + (self.options.shuffles as usize).saturating_sub(1).div_ceil(SHUFFLES_PER_BATCH)
    }

    fn grain(&self) -> usize {
        1
    }

    fn work(&self, units: Range<usize>, scratch: &mut Scratch, watch: &Watch) -> Result<Partial> {
        let mut partial = Partial::default();
        scratch.fitter.criterion = self.criterion();
        for unit in units {
            match unit.checked_sub(self.blocks()) {
                None => partial.records.push((unit as u32, self.fit_block(unit, scratch, watch)?.into())),
                Some(batch) => {
                    let first = 1 + batch * SHUFFLES_PER_BATCH;
                    let shuffles = first..(first + SHUFFLES_PER_BATCH).min(self.options.shuffles as usize);
                    self.shuffle(shuffles, scratch, &mut partial, watch)?;
                }
            }
        }
        Ok(partial)
    }

    fn merge(into: &mut Partial, other: Partial) {
        into.records.extend(other.records);
        into.maxima.merge(other.maxima);
        into.sizes.merge(other.sizes);
    }

    fn finish(&self, mut merged: Partial, _: &Watch) -> Result<Output> {
        merged.records.sort_by_key(|&(block, _)| block);
        Output::new(self, &merged)
    }
}
