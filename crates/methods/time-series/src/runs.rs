//! The series of some runs, and the options by which they are given.

use std::ops::Range;

use job::schema::{MaskInput, MeshInput};
use job::{Result, refuse};
use linear::Responses;
use numeric::simd::{LANES, Lanes};
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

job::inputs! {
    SeriesInput "files";
}

/// Scans that are read at once. They fit the first-level cache.
const BAND: usize = 48;
/// A series that keeps less of its sum of squares is constant, or exactly a line.
const NOTHING_LEFT: f64 = 1e-24;

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct SeriesOptions {
    /// A table with a row per scan and a column per series, or a 4-D image or surface series. Several files are runs.
    #[serde(skip_serializing)]
    #[schemars(with = "SeriesInput", extend("x-group" = "Data"))]
    pub data: Runs,
    /// Which columns of a table are the series: names, or patterns such as `roi_*`. Default: all numeric ones but `time`.
    pub columns: Option<Vec<String>>,
    /// The table has a row per series and a column per scan.
    pub transpose: bool,
    /// Analyse only the non-zero locations of this map.
    #[serde(skip_serializing)]
    #[schemars(with = "MaskInput")]
    pub mask: IgnoredAny,
    /// The surface that surface data lie on, for the report.
    #[serde(skip_serializing)]
    #[schemars(with = "MeshInput")]
    pub mesh: IgnoredAny,
    /// Seconds between scans. Default: from the JSON sidecar, else from the header.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub tr: Option<f64>,
}

/// Each has a row per scan, and all have the same locations.
#[derive(Default, Deserialize)]
pub struct Runs(Vec<Responses>);

/// A tile of locations, each with its scans in order.
#[derive(Default)]
pub struct Columns {
    band: Vec<Lanes<f64>>,
    pub series: Vec<Vec<f64>>,
}

impl Runs {
    pub fn check(&self, option: &'static str, locations: usize) -> Result<()> {
        self.0.iter().try_for_each(|run| run.check(option))?;
        if self.0.is_empty() || self.0.iter().any(|run| run.locations != locations) {
            refuse!(SizeMismatch, [option], "`{option}` must have the same {locations} series in every run.");
        }
        Ok(())
    }

    pub fn locations(&self) -> usize {
        self.0.first().map_or(0, |run| run.locations)
    }

    pub fn tiles(&self) -> usize {
        self.locations().div_ceil(LANES)
    }

    pub fn scans(&self) -> usize {
        self.0.iter().map(|run| run.subjects).sum()
    }

    /// The scans of each run, counted through all.
    pub fn ranges(&self) -> Vec<Range<usize>> {
        let ends = self.0.iter().scan(0, |end, run| {
            *end += run.subjects;
            Some(*end - run.subjects..*end)
        });
        ends.collect()
    }

    pub fn read(&self, tile: usize, Columns { band, series }: &mut Columns) {
        band.resize(BAND, Lanes::all(0.0));
        series.resize(LANES.min(self.locations() - tile * LANES), Vec::new());
        series.iter_mut().for_each(Vec::clear);
        for run in &self.0 {
            for first in (0..run.subjects).step_by(BAND) {
                let rows = &mut band[..BAND.min(run.subjects - first)];
                run.read_from(first, tile, rows);
                series.iter_mut().enumerate().for_each(|(lane, own)| own.extend(rows.iter().map(|row| row[lane])));
            }
        }
    }
}

/// The sum of `term(i)` below `count`, in four running sums that do not wait for each other.
#[inline(always)]
pub fn sum_over(count: usize, term: impl Fn(usize) -> f64) -> f64 {
    let mut sums = [0.0; 4];
    (0..count / 4).for_each(|k| (0..4).for_each(|lane| sums[lane] += term(4 * k + lane)));
    sums.iter().sum::<f64>() + (count / 4 * 4..count).map(term).sum::<f64>()
}

/// Removes the least-squares line, and gives its mean and its slope per scan.
pub fn detrend(values: &mut [f64]) -> [f64; 2] {
    let count = values.len() as f64;
    let (mean, middle) = (sum_over(values.len(), |t| values[t]) / count, (count - 1.0) / 2.0);
    let along = sum_over(values.len(), |t| (f64::from(t as u32) - middle) * (values[t] - mean));
    let slope = if count > 1.0 { 12.0 * along / (count * (count * count - 1.0)) } else { 0.0 };
    (0..).zip(values).for_each(|(t, value): (u32, _)| *value -= mean + slope * (f64::from(t) - middle));
    [mean, slope]
}

/// Whether residuals with this sum of squares are more than the rounding of `values`.
pub fn varies(residual_squares: f64, values: &[f64]) -> bool {
    residual_squares > NOTHING_LEFT * values.len() as f64 * values.first().map_or(0.0, |own| own * own)
}
