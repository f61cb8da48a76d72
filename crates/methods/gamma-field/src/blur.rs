//! Separable sums of normal kernels, from one regular grid onto another.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use libm::erf;
use numeric::simd::vectorised;

use crate::frame::Frame;

/// In standard deviations.
pub const REACH: f64 = 4.5;

/// Evenly spaced places along an axis.
#[derive(Clone, Copy)]
pub struct Ticks {
    pub first: f64,
    pub step: f64,
    pub count: usize,
}

impl Ticks {
    pub fn centres(frame: &Frame, axis: usize) -> Self {
        Self { first: frame.spacing[axis] / 2.0, step: frame.spacing[axis], count: frame.shape[axis] }
    }

    pub fn corners(frame: &Frame, axis: usize) -> Self {
        Self { first: 0.0, step: frame.spacing[axis], count: frame.shape[axis] + usize::from(frame.spans(axis)) }
    }

    #[inline]
    pub fn at(self, index: usize) -> f64 {
        self.first + index as f64 * self.step
    }

    #[inline]
    pub fn within(self, centre: f64, reach: f64) -> Range<usize> {
        let index = |place: f64| (((place - self.first) / self.step + 1.0) as usize).min(self.count);
        index(centre - reach)..index(centre + reach)
    }
}

/// A normal law's mass in an interval whose middle is at this distance.
pub fn interval_mass(distance: f64, width: f64, sd: f64) -> f64 {
    (erf((distance + width / 2.0) / (SQRT_2 * sd)) - erf((distance - width / 2.0) / (SQRT_2 * sd))) / 2.0
}

/// For each source along an axis, its first target and its weights from there on.
pub struct Band {
    targets: usize,
    spans: Vec<(usize, Vec<f32>)>,
}

#[inline(always)]
fn add_scaled(into: &mut [f32], values: &[f32], scale: f32) {
    into.iter_mut().zip(values).for_each(|(sum, value)| *sum += scale * value);
}

impl Band {
    /// The weights are a kernel's masses in intervals of this width.
    pub fn new(sources: Ticks, targets: Ticks, width: f64, sd: f64) -> Self {
        let span = |source: usize| {
            let (centre, near) = (sources.at(source), targets.within(sources.at(source), REACH * sd + width / 2.0));
            (near.start, near.map(|target| interval_mass(targets.at(target) - centre, width, sd) as f32).collect())
        };
        Self { targets: targets.count, spans: (0..sources.count).map(span).collect() }
    }

    /// `stride` values lie between neighbours along the axis.
    fn apply(&self, values: &[f32], stride: usize) -> Vec<f32> {
        let mut sums = vec![0.0; values.len() / self.spans.len() * self.targets];
        let lines = values.chunks_exact(stride * self.spans.len()).zip(sums.chunks_exact_mut(stride * self.targets));
        vectorised(
            #[inline(always)]
            || {
                for (line, into) in lines {
                    for (source, (first, weights)) in line.chunks_exact(stride).zip(&self.spans) {
                        if let &[value] = source {
                            add_scaled(&mut into[*first..], weights, value);
                            continue;
                        }
                        for (target, &weight) in into[first * stride..].chunks_exact_mut(stride).zip(weights) {
                            add_scaled(target, source, weight);
                        }
                    }
                }
            },
        );
        sums
    }
}

/// Of an array with x fastest. An axis with no band stays as it is.
pub fn blurred(mut values: Vec<f32>, shape: [usize; 3], bands: &[Option<Band>; 3]) -> Vec<f32> {
    let mut stride = 1;
    for (band, length) in bands.iter().zip(shape) {
        if let Some(band) = band {
            values = band.apply(&values, stride);
        }
        stride *= band.as_ref().map_or(length, |own| own.targets);
    }
    values
}

/// At each place of a grid, the mass that a kernel there has in the voxels at these locations.
pub fn masses_in(
    frame: &Frame,
    locations: impl Iterator<Item = usize>,
    sd: f64,
    places: fn(&Frame, usize) -> Ticks,
) -> Vec<f32> {
    let (brain, mut inside) = (&frame.window.brain, vec![0.0; frame.shape.iter().product()]);
    locations.for_each(|location| inside[brain.grid.voxels[location] as usize] = 1.0);
    let band = |axis| Band::new(Ticks::centres(frame, axis), places(frame, axis), frame.spacing[axis], sd);
    blurred(inside, frame.shape, &[0, 1, 2].map(|axis| frame.spans(axis).then(|| band(axis))))
}
