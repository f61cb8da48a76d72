//! The affine map that makes the atlas's tissues say most about the scan's intensities.

use std::array::from_fn;

use job::{Result, Watch, map_each};
use numeric::{Envelope, dot};
use space::{Affine, Point};

use crate::Scan;
use crate::atlas::{Atlas, AtlasPoint};
use crate::histogram::{Binned, Histogram};
use crate::starts::starts;
use crate::stretch::{departures, zooms};

/// The samples' distance in mm, the weight of the prior on stretch, and the most steps. The first stage is nearly
/// rigid, so that a bad start cannot shrink into a part of the atlas.
const STAGES: [(f64, f64, usize); 3] = [(8.0, 20.0, 16), (8.0, 1.0, 24), (3.0, 1.0, 12)];
/// The starts that go on to each stage.
const SURVIVORS: [usize; 3] = [usize::MAX, 4, 1];
/// Samples count as independent once they stand for this many mm³.
const INDEPENDENT: f64 = 8000.0;
/// A stage ends when a step gains less than this, in nats per sample.
const LEAST_GAIN: f64 = 5e-5;
const CHUNK: usize = 8192;

pub struct Alignment {
    /// From the scan's world to the atlas's.
    pub map: Affine,
    /// How much the head was enlarged along the atlas's axes.
    pub zooms: Point,
    /// What the atlas says about a sample's intensity, in nats. Near 0 if the scan is no head.
    pub information: f64,
    pub converged: bool,
}

/// With a `start`, no other is tried. The scan shows the first `shown` tissues, and is blank at any others.
pub fn align(scan: &Scan, atlas: &Atlas, start: Option<Affine>, shown: usize, watch: &Watch) -> Result<Alignment> {
    let mut fits: Vec<Fit> = Vec::new();
    for ((distance, stiffness, steps), survivors) in STAGES.into_iter().zip(SURVIVORS) {
        let samples = Binned::new(scan, distance);
        if fits.is_empty() {
            let fresh = |map| Fit { map, histogram: Histogram::flat(atlas, shown), value: 0.0, converged: false };
            fits.extend(start.map_or_else(|| starts(&samples, atlas), |own| vec![own]).into_iter().map(fresh));
        }
        fits.truncate(survivors);
        let objective = Objective { samples: &samples, atlas, stiffness };
        fits = map_each(fits, |fit| objective.climb(fit, steps, watch)).into_iter().collect::<Result<_>>()?;
        fits.sort_by(|a, b| b.value.total_cmp(&a.value));
    }
    let Fit { map, value, converged, .. } = fits[0];
    Ok(Alignment { map, zooms: zooms(&map), information: value, converged })
}

struct Fit {
    map: Affine,
    histogram: Histogram,
    value: f64,
    converged: bool,
}

pub(crate) struct Objective<'a> {
    pub samples: &'a Binned,
    pub atlas: &'a Atlas,
    pub stiffness: f64,
}

/// The gradient by the map's twelve entries, and the lower half of Gauss-Newton's curvature.
#[derive(Default)]
pub(crate) struct Slope {
    pub gradient: [f64; 12],
    curvature: [[f64; 12]; 12],
}

impl Slope {
    fn add(&mut self, row: &[f64; 12], weight: f64, residual: f64) {
        for i in 0..12 {
            self.gradient[i] += weight * residual * row[i];
            for j in 0..12 {
                self.curvature[i][j] += weight * row[i] * row[j];
            }
        }
    }
}

pub(crate) fn moved(map: &Affine, step: &[f64], length: f64) -> Affine {
    Affine::from_fn(|i, j| map.0[i][j] + length * step[4 * i + j])
}

#[inline(always)]
fn placed(map: &Affine, point: Point) -> AtlasPoint {
    let [x, y, z] = map.apply(point);
    [x as f32, y as f32, z as f32]
}

impl Objective<'_> {
    fn climb(&self, Fit { mut map, mut histogram, .. }: Fit, steps: usize, watch: &Watch) -> Result<Fit> {
        let (mut length, mut last) = (1.0, f64::NEG_INFINITY);
        for step in 0..steps {
            watch.check()?;
            self.refit(&map, &mut histogram, if step == 0 { 4 } else { 2 });
            let (mut value, Slope { gradient, curvature }) = self.evaluate::<true>(&map, &histogram);
            let way = Envelope::from_fn(12, |i, j| curvature[i][j]).cholesky().solve(gradient.to_vec());
            // The outer product overstates the curvature far from the top, so a step that works is made longer.
            length *= 4.0;
            for _ in 0..6 {
                length /= 2.0;
                let trial = moved(&map, &way, length);
                let own = self.evaluate::<false>(&trial, &histogram).0;
                if own > value {
                    (map, value) = (trial, own);
                    break;
                }
            }
            length = length.clamp(0.25, 8.0);
            if value - last < LEAST_GAIN {
                return Ok(Fit { map, histogram, value, converged: true });
            }
            last = value;
        }
        Ok(Fit { map, histogram, value: last, converged: false })
    }

    pub(crate) fn refit(&self, map: &Affine, histogram: &mut Histogram, steps: usize) {
        let (Self { samples, atlas, .. }, to_voxels) = (self, self.atlas.inverse.after(map));
        let points = Vec::from_iter(samples.points.iter().map(|&point| placed(&to_voxels, point)));
        let mut priors = vec![0.0; points.len() * atlas.tissues];
        atlas.priors(&points, &mut priors);
        (0..steps).for_each(|_| histogram.refit(&samples.bins, &priors));
    }

    /// Per sample: Σ ln Σₜ h(x, t) τₜ, less the penalty.
    pub(crate) fn evaluate<const SLOPE: bool>(&self, map: &Affine, histogram: &Histogram) -> (f64, Slope) {
        let (Binned { points, bins, volume }, mut value, mut slope) = (self.samples, 0.0, Slope::default());
        let chunks = Vec::from_iter(points.chunks(CHUNK).zip(bins.chunks(CHUNK)));
        let count = points.len() as f64;
        for (sum, own) in map_each(chunks, |(points, bins)| self.over::<SLOPE>(points, bins, map, histogram)) {
            value += sum / count;
            for i in 0..12 {
                slope.gradient[i] += own.gradient[i] / count;
                (0..12).for_each(|j| slope.curvature[i][j] += own.curvature[i][j] / count);
            }
        }
        let (weight, away) = (self.stiffness * INDEPENDENT / volume / count, departures(map));
        if SLOPE {
            let nudged = |entry: usize| departures(&moved(map, &from_fn::<_, 12, _>(|i| f64::from(i == entry)), 1e-6));
            let nudged: [[f64; 6]; 12] = from_fn(nudged);
            (0..6).for_each(|k| slope.add(&nudged.map(|own| (own[k] - away[k]) / 1e-6), weight, -away[k]));
        }
        (value - 0.5 * weight * dot(&away, &away), slope)
    }

    fn over<const SLOPE: bool>(
        &self,
        points: &[Point],
        bins: &[u8],
        map: &Affine,
        histogram: &Histogram,
    ) -> (f64, Slope) {
        let (atlas, to_voxels, mut slope) = (self.atlas, self.atlas.inverse.after(map), Slope::default());
        let placed = Vec::from_iter(points.iter().map(|&point| placed(&to_voxels, point)));
        let scores = atlas.scores::<SLOPE>(&placed, &vec![1.0; atlas.tissues], |tissue, first, into| {
            let ratios = &histogram.ratios[tissue];
            into.iter_mut().zip(&bins[first..]).for_each(|(own, &bin)| *own = ratios[usize::from(bin)]);
        });
        let mut rows = [(); 12].map(|()| Vec::with_capacity(scores.slopes.len()));
        for (along, &[x, y, z]) in
            scores.slopes.iter().zip(points).filter(|own| own.0.iter().any(|own| own.abs() > 1e-6))
        {
            for (i, rows) in rows.chunks_exact_mut(4).enumerate() {
                let own: f64 = (0..3).map(|axis| f64::from(along[axis]) * atlas.inverse.0[axis][i]).sum();
                rows.iter_mut().zip([x, y, z, 1.0]).for_each(|(row, factor)| row.push((own * factor) as f32));
            }
        }
        for i in 0..if SLOPE { 12 } else { 0 } {
            slope.gradient[i] = rows[i].iter().map(|&own| f64::from(own)).sum();
            (0..=i).for_each(|j| slope.curvature[i][j] = rough_dot(&rows[i], &rows[j]));
        }
        (scores.sum, slope)
    }
}

/// Without the last few terms, which a curvature can spare.
fn rough_dot(a: &[f32], b: &[f32]) -> f64 {
    let mut sums = [0.0; 16];
    for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
        (0..16).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().map(|&own| f64::from(own)).sum()
}
