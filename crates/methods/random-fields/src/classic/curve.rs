//! The observed Euler characteristic of excursion sets at every height, beside the expected one.

use job::schema::Table;
use job::{Analysis, Array, Result, Room, Warning, Watch, refuse};
use resampling::Tail;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::complex::VoxelDomain;
use super::fields::{FieldOptions, Fields};
use super::smoothness::SmoothnessMethod;
use super::stated::counts;
use crate::expected::{Field, lkc_of_resels};
use crate::statistic_map::map_of;

const DEFAULT_HEIGHTS: u32 = 201;

/// Counts the Euler characteristic of statistic maps at every height, to compare it with random field theory.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "EulerCharacteristicCurveOptions")]
#[schemars(extend("x-common" = ["data", "mask", "oneSample", "statistic", "df", "fwhm"]))]
pub struct Options {
    #[serde(flatten)]
    fields: FieldOptions,
    /// The search region's Lipschitz-Killing curvatures, L₀ to L_D, in place of any smoothness.
    lkc: Option<Vec<f64>>,
    /// The heights of the table. Default: 201 that span the maps' values.
    #[schemars(extend("x-group" = "Curve"))]
    heights: Option<Vec<f64>>,
    /// What a set of voxels stands for: the lattice of their `centres`, which joins them by faces, or the union of
    /// their `boxes`, which joins them by corners too.
    domain: VoxelDomain,
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct EulerRow {
    /// The threshold.
    height: f64,
    /// The Euler characteristic of the voxels at or above it; of several maps, the mean.
    observed: f64,
    /// With several maps: the standard error of that mean.
    #[serde(skip_serializing_if = "Option::is_none")]
    standard_error: Option<f64>,
    /// With a distribution and a smoothness: what theory expects of a null field.
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<f64>,
}

/// A whole curve. It is constant from each height down to the next.
#[derive(Serialize, JsonSchema)]
struct EulerSteps {
    /// Where it changes, descending.
    heights: Array<f64>,
    /// The Euler characteristic of the voxels at or above each.
    values: Array<i32>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "EulerCharacteristicCurveResult")]
pub struct Output {
    /// A row for each height. With the `lower` tail, the maps are negated first.
    curve: Table<EulerRow>,
    /// For one map: its whole curve.
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<EulerSteps>,
    /// The number of maps.
    maps: usize,
    /// The number of voxels in each.
    locations: usize,
    /// The Lipschitz-Killing curvatures behind `expected`, or null.
    lkc: Option<[f64; 4]>,
    /// What did not stop the analysis but bears on how to read it.
    warnings: Vec<Warning>,
}

impl Analysis for Options {
    type Output = Output;

    fn run(&self, room: Room, watch: &Watch) -> Result<Output> {
        let mut fields = Fields::new(&self.fields, room, watch)?;
        let lkc = self.curvatures(&mut fields)?;
        let field = match lkc {
            Some(_) => Some(Field::single(fields.law.map_or_else(|| self.fields.map.law.law(), Ok)?)),
            None => None,
        };
        let Fields { support, maps, tail, .. } = fields;
        let sign = if tail == Tail::Lower { -1.0 } else { 1.0 };
        let map =
            |index: usize| watch.check().map(|()| Vec::from_iter(map_of(&maps, index).iter().map(|own| sign * own)));
        let heights = match &self.heights {
            Some(heights) => heights.clone(),
            None => spanning((0..maps.subjects).map(map), &support.usable)?,
        };

        let (mut sums, mut last) = (vec![[0.0; 2]; heights.len()], None);
        for index in 0..maps.subjects {
            let map = map(index)?;
            let steps = EulerSteps::new(&map, &support.complex.changes(self.domain, &map));
            for (sum, &height) in sums.iter_mut().zip(&heights) {
                let value = f64::from(steps.at(height));
                *sum = [sum[0] + value, sum[1] + value * value];
            }
            last = Some(steps);
        }
        let count = maps.subjects as f64;
        let row = |(&height, [sum, squares]): (&f64, [f64; 2])| EulerRow {
            height,
            observed: sum / count,
            standard_error: (count > 1.0)
                .then(|| ((squares - sum * sum / count).max(0.0) / (count * (count - 1.0))).sqrt()),
            expected: field.zip(lkc).map(|(field, lkc)| numeric::dot(&lkc, &field.densities(height))),
        };
        let mut curve = Table::default();
        curve.rows = heights.iter().zip(sums).map(row).collect();
        let (steps, locations) = (last.filter(|_| maps.subjects == 1), support.complex.points);
        Ok(Output { curve, steps, maps: maps.subjects, locations, lkc, warnings: support.warnings })
    }
}

impl Options {
    fn curvatures(&self, fields: &mut Fields) -> Result<Option<[f64; 4]>> {
        if let Some(lkc) = &self.lkc {
            if self.fields.stated.resels.is_some() || self.fields.stated.fwhm.is_some() {
                refuse!(InvalidOption, [], "Give only one of `lkc`, `resels` and `fwhm`.");
            }
            return counts(lkc, "lkc").map(Some);
        }
        let Some(smoothness) = fields.smoothness(&self.fields, SmoothnessMethod::Spm)? else { return Ok(None) };
        fields.support.warnings.extend(smoothness.warning());
        let of_mask = || fields.support.complex.resels(self.domain, smoothness.fwhm);
        Ok(Some(lkc_of_resels(self.fields.stated.resels()?.unwrap_or_else(of_mask))))
    }
}

fn spanning(maps: impl Iterator<Item = Result<Vec<f64>>>, usable: &[bool]) -> Result<Vec<f64>> {
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    for map in maps {
        for (value, _) in map?.into_iter().zip(usable).filter(|(_, is_usable)| **is_usable) {
            (low, high) = (low.min(value), high.max(value));
        }
    }
    let step = (high - low) / f64::from(DEFAULT_HEIGHTS - 1);
    Ok((0..DEFAULT_HEIGHTS).map(|i| (low + f64::from(i) * step).min(high)).collect())
}

impl EulerSteps {
    /// Only the critical voxels, a few in a hundred, change anything and need sorting.
    fn new(map: &[f64], changes: &[i32]) -> Self {
        let mut critical: Vec<(f64, i32)> =
            map.iter().copied().zip(changes.iter().copied()).filter(|own| own.1 != 0).collect();
        critical.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let (mut heights, mut values, mut total) = (Vec::new(), Vec::new(), 0);
        for tied in critical.chunk_by(|a, b| a.0 == b.0) {
            total += tied.iter().map(|own| own.1).sum::<i32>();
            heights.push(tied[0].0);
            values.push(total);
        }
        Self { heights: heights.into(), values: values.into() }
    }

    fn at(&self, height: f64) -> i32 {
        self.heights.partition_point(|&own| own >= height).checked_sub(1).map_or(0, |step| self.values[step])
    }
}
