//! Chooses the starts of the climbs, and keeps the distinct peaks that they reach.

use job::{Code, Result, Watch, map_each, refuse};
use linear::GivenMatrix;
use numeric::norm;
use resampling::Tail;
use space::{FineGrid, Lattice, Point};

use super::landscape::Landscape;
use crate::climb::Summit;
use crate::fields::Scratch;
use crate::fields::gaussian::Cut;
use crate::square::{apply, inverted, padded};

pub const MOST_PEAKS: usize = 10_000;
/// Climbs that end closer than this, in voxels, have reached one peak. Those that found no proper one are less exact.
const SAME_PEAK: [f64; 2] = [1e-3, 0.5];
const LEAST_BATCH: usize = 8;

#[derive(Clone, Copy)]
pub struct Start {
    point: Point,
    sign: f64,
    /// What its climb is not expected to exceed.
    ceiling: f64,
}

/// The map's local extremes.
pub fn starts_in(map: &[f64], lattice: &Lattice, tail: Tail) -> Vec<Start> {
    let centres = FineGrid::new(lattice, 0);
    let scale = map.iter().fold(f64::MIN_POSITIVE, |most, own| most.max(own.abs()));
    let mut heights = vec![f32::NAN; centres.len()];
    map.iter().enumerate().for_each(|(own, value)| heights[centres.index(lattice.voxel(own))] = (value / scale) as f32);
    let value = |voxel: [usize; 3]| lattice.location(voxel).map(|own| map[own as usize]);
    let start = |index: usize, sign: f64| {
        let voxel = centres.at(index);
        let own = value(voxel).unwrap_or_default();
        let fall = |axis: usize, step: isize| {
            let mut other = voxel;
            other[axis] = other[axis].wrapping_add_signed(step);
            value(other).map(|other| (own - other).abs().max(0.0))
        };
        // A parabola gains at most an eighth of its larger fall, which is doubled for ridges; a slope at the edge, a half.
        let along = |axis: usize| match (fall(axis, -1), fall(axis, 1)) {
            (Some(before), Some(after)) => before.max(after) / 4.0,
            (before, after) => before.or(after).unwrap_or(0.0) / 2.0,
        };
        let gain: f64 = (0..3).map(along).sum();
        Start { point: centres.point(index), sign, ceiling: sign * own + gain }
    };
    let signs: &[f32] = match tail {
        Tail::Upper => &[1.0],
        Tail::Lower => &[-1.0],
        Tail::Both => &[1.0, -1.0],
    };
    let mut starts = Vec::new();
    for &sign in signs {
        let extremes = centres.local_maxima(|index| sign * heights[index], f32::NEG_INFINITY);
        starts.extend(extremes.into_iter().map(|index| start(index, sign.into())));
    }
    starts.sort_by(|a, b| b.ceiling.total_cmp(&a.ceiling));
    starts
}

/// The caller's own starts. With both tails each goes the way of the field's sign.
pub fn given_starts(given: &GivenMatrix, landscape: &Landscape, tail: Tail, watch: &Watch) -> Result<Vec<Start>> {
    let (terrain, rows) = (&landscape.terrain, given.checked(Code::InvalidOption, "starts")?);
    if !(terrain.dimension()..=3).contains(&rows.columns()) || rows.rows() > MOST_PEAKS {
        refuse!(
            InvalidOption,
            ["starts"],
            "`starts` must have at most {MOST_PEAKS} rows, each with a number per axis."
        );
    }
    let (origin, edges) = (terrain.lattice.world([0.0; 3]), super::ellipsoid::voxel_edges(terrain));
    let Some((_, inverse)) = inverted(&padded(terrain.dimension(), |i, j| numeric::dot(&edges[i], &edges[j]))) else {
        refuse!(InvalidData, ["data"], "The image's affine is singular, so `starts` cannot be placed.")
    };
    let start = |(number, row): (usize, &[f64])| {
        let offset: Point = std::array::from_fn(|axis| row.get(axis).map_or(0.0, |own| own - origin[axis]));
        // Rounded, so that a point on a face is not lost to the last bit.
        let point =
            terrain.moved([0.0; 3], &apply(&inverse, &apply(&edges, &offset)).map(|own| (own * 1e9).round() / 1e9));
        if !terrain.holds(point) {
            refuse!(InvalidOption, ["starts"], "Row {} of `starts` lies outside the mask.", number + 1);
        }
        let sign = match tail {
            Tail::Upper => 1.0,
            Tail::Lower => -1.0,
            Tail::Both => 1f64.copysign(landscape.at(point, Cut::Precise, &mut Scratch::default(), watch)?.value),
        };
        Ok(Start { point, sign, ceiling: f64::INFINITY })
    };
    rows.each_row().enumerate().map(start).collect()
}

fn is_same(a: &Summit, b: &Summit) -> bool {
    let distance = norm(&[0, 1, 2].map(|axis| a.point[axis] - b.point[axis]));
    a.sign == b.sign && distance < SAME_PEAK[usize::from(a.fault.is_some() && b.fault.is_some())]
}

/// Climbs from the starts in turn, until none is left that could be among the `top` peaks above `floor`.
pub fn highest(
    landscape: &Landscape,
    mut starts: &[Start],
    top: usize,
    floor: f64,
    watch: &Watch,
) -> Result<Vec<Summit>> {
    let mut found: Vec<Summit> = Vec::new();
    loop {
        let bar = found.get(top - 1).map_or(floor, |last| last.height);
        let wanted = (top - found.len()).max(LEAST_BATCH);
        let (batch, rest) = starts.split_at(starts.iter().take(wanted).take_while(|own| own.ceiling > bar).count());
        if batch.is_empty() {
            return Ok(found);
        }
        for summit in map_each(batch.to_vec(), |start| landscape.climb(start.point, start.sign, watch)) {
            let summit = summit?;
            if summit.height > floor && summit.height.is_finite() && !found.iter().any(|other| is_same(other, &summit))
            {
                found.push(summit);
            }
        }
        found.sort_by(|a, b| b.height.total_cmp(&a.height));
        found.truncate(top);
        starts = rest;
    }
}
