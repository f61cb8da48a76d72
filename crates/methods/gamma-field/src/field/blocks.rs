//! Small boxes of one group's foci, which have the same atoms within reach.

use std::ops::Range;

use point_process::Point;

use super::Focus;

const MOST_FOCI: usize = 96;

pub struct Block {
    pub foci: Range<usize>,
    pub group: usize,
    middle: Point,
    half_sides: Point,
}

fn bounds(points: impl Iterator<Item = Point>) -> [Point; 2] {
    points.fold([[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]], |[low, high], point| {
        [[0, 1, 2].map(|i| low[i].min(point[i])), [0, 1, 2].map(|i| high[i].max(point[i]))]
    })
}

/// Halves the items along their longest side until at most `most` are left, and visits those in order.
pub fn spatial_order<T>(items: &mut [T], most: usize, point: &impl Fn(&T) -> Point, visit: &mut impl FnMut(&[T])) {
    if items.len() <= most {
        return visit(items);
    }
    let [low, high] = bounds(items.iter().map(point));
    let axis = (0..3).max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b]))).unwrap_or(0);
    items.sort_by(|a, b| point(a)[axis].total_cmp(&point(b)[axis]));
    let (first, second) = items.split_at_mut(items.len() / 2);
    spatial_order(first, most, point, visit);
    spatial_order(second, most, point, visit);
}

impl Block {
    /// Puts the foci in the blocks' order.
    pub fn all_of(foci: &mut [Focus]) -> Vec<Self> {
        let mut blocks = Vec::<Self>::new();
        foci.sort_by_key(|focus| focus.group);
        for group in foci.chunk_by_mut(|a, b| a.group == b.group) {
            spatial_order(group, MOST_FOCI, &|focus| focus.point, &mut |own| {
                let (start, [low, high]) =
                    (blocks.last().map_or(0, |last| last.foci.end), bounds(own.iter().map(|focus| focus.point)));
                blocks.push(Self {
                    foci: start..start + own.len(),
                    group: own[0].group,
                    middle: [0, 1, 2].map(|i| (high[i] + low[i]) / 2.0),
                    half_sides: [0, 1, 2].map(|i| (high[i] - low[i]) / 2.0),
                });
            });
        }
        blocks
    }

    #[inline]
    pub fn squared_distance(&self, point: Point) -> f64 {
        let gap = |i: usize| {
            let beyond = (point[i] - self.middle[i]).abs() - self.half_sides[i];
            (beyond + beyond.abs()) / 2.0
        };
        gap(0).powi(2) + gap(1).powi(2) + gap(2).powi(2)
    }
}
