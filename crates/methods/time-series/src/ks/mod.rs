//! The Kolmogorov-Smirnov test for autocorrelated series (Xu 2013). Its units are tiles of locations.

mod distance;
mod laws;
mod memory;
mod options;
mod output;
mod process;
mod series;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

use job::{Result, Room, Sharded, Watch, refuse};
use numeric::distribution::crossing;
use numeric::simd::LANES;
use options::{Distribution, Method, Options};
use output::Output;
use process::Process;
use series::{Buffers, FIELDS};

use crate::records::Records;
use crate::runs::{Columns, Runs};

pub struct KsTest {
    options: Options,
    /// The runs of `data`, and of `otherData`.
    runs: [Vec<Range<usize>>; 2],
    known: [Option<f64>; 2],
    detrends: bool,
    /// The upper `alpha` point of Kolmogorov's limit, and those of the exact laws by the samples' sizes.
    limit_point: f64,
    exact_points: Mutex<BTreeMap<[usize; 2], f64>>,
    process: Process,
}

#[derive(Default)]
pub struct Scratch {
    data: Columns,
    /// The other series, or the caller's probabilities.
    beside: Columns,
    buffers: Buffers,
}

impl KsTest {
    fn beside(&self) -> Option<&Runs> {
        self.options.other_data.as_ref().or(self.options.cdf.as_ref())
    }

    fn read(&self, tile: usize, scratch: &mut Scratch) {
        self.options.series.data.read(tile, &mut scratch.data);
        match self.beside() {
            Some(runs) => runs.read(tile, &mut scratch.beside),
            None => scratch.beside.series.resize(LANES, Vec::new()),
        }
    }
}

impl Sharded for KsTest {
    type Options = Options;
    type Partial = Records;
    type Scratch = Scratch;
    type Output = Output;

    fn plan(options: Options, room: Room, _: &Watch) -> Result<Self> {
        let (data, known) = (&options.series.data, known_rho(&options)?);
        check(&options)?;
        let scans = data.scans() + options.other_data.as_ref().or(options.cdf.as_ref()).map_or(0, Runs::scans);
        let each = 8.0 * scans as f64 * (data.locations().min(LANES) + 5) as f64;
        room.per_thread(24.0 * FIELDS as f64 * data.locations() as f64, each)?;
        Ok(Self {
            runs: [data.ranges(), options.other_data.as_ref().map_or(Vec::new(), Runs::ranges)],
            known,
            detrends: options.detrend.unwrap_or(options.labels.is_some()),
            limit_point: crossing(laws::limit_p, options.alpha, [0.0, 30.0]),
            exact_points: Mutex::default(),
            process: Process::new(known[0].map(|rho| rho.max(0.0)), options.draws as usize, options.seed),
            options,
        })
    }

    fn units(&self) -> usize {
        self.options.series.data.tiles()
    }

    fn grain(&self) -> usize {
        (16_000 / self.options.series.data.scans()).max(1)
    }

    fn work(&self, units: Range<usize>, scratch: &mut Scratch, watch: &Watch) -> Result<Records> {
        let mut records = Vec::with_capacity(units.len() * LANES * FIELDS);
        for tile in units.clone() {
            self.read(tile, scratch);
            for (own, beside) in scratch.data.series.iter().zip(&scratch.beside.series) {
                watch.check()?;
                records.extend(self.test(own, beside, &mut scratch.buffers)?);
            }
        }
        Ok(Records::of(units.start, records))
    }

    fn merge(into: &mut Records, other: Records) {
        into.merge(other);
    }

    fn finish(&self, merged: Records, _: &Watch) -> Result<Output> {
        self.output(merged.ordered().as_chunks().0)
    }
}

fn known_rho(options: &Options) -> Result<[Option<f64>; 2]> {
    let known = match options.rho.as_deref() {
        None => [None; 2],
        Some(&[rho]) => [Some(rho); 2],
        Some(&[first, second]) if options.other_data.is_some() => [Some(first), Some(second)],
        Some(_) => refuse!(InvalidOption, [], "`rho` takes one value, or two with `otherData`."),
    };
    if let Some(rho) = known.into_iter().flatten().find(|rho| rho.abs() >= 1.0) {
        refuse!(InvalidOption, [], "`rho` must lie between −1 and 1, not at {rho}.");
    }
    Ok(known)
}

fn check(options: &Options) -> Result<()> {
    let (data, is_one) = (&options.series.data, options.distribution.is_some() || options.cdf.is_some());
    for (option, runs) in [("data", Some(data)), ("otherData", options.other_data.as_ref())] {
        let Some(runs) = runs else { continue };
        runs.check(option, data.locations())?;
        if runs.scans() < 3 && options.rho.is_none() && options.method != Method::Classical {
            refuse!(
                InvalidData,
                [option],
                "An autocorrelation cannot be fitted to {} values. Give `rho`.",
                runs.scans()
            );
        }
    }
    if (options.distribution == Some(Distribution::T)) != options.df.is_some() {
        refuse!(InvalidOption, [], "The `distribution` t needs `df`, and no other takes it.");
    }
    if options.method == Method::LimitingProcess && !is_one {
        refuse!(InvalidOption, [], "The limiting process is that of one sample. Use another `method` for two.");
    }
    if is_one && options.detrend == Some(true) {
        refuse!(
            InvalidOption,
            [],
            "`detrend` would fit the distribution's mean to the data. Leave it out with one sample."
        );
    }
    if options.labels.as_ref().is_some_and(|own| own.len() != data.scans() || own.iter().any(|&label| label > 2)) {
        refuse!(SizeMismatch, ["data"], "The design must have a label for each of the {} scans.", data.scans());
    }
    Ok(())
}
