//! Counts the draws in which any of a set of variables reaches a level.

use numeric::simd::{LANES, Lanes, not_below, set_bits};
use resampling::{RoughScale, Ties};

use crate::statistic::Relative;

pub struct Reach {
    floor: f64,
    members: Vec<u64>,
    gate: Lanes<f32>,
}

impl Reach {
    pub fn new(is_member: &[bool], level: f64, scale: Relative) -> Self {
        let bits = |tile: &[bool]| (0..).zip(tile).map(|(lane, &is_member)| u64::from(is_member) << lane).sum();
        let members = is_member.chunks(LANES).map(bits).collect();
        Self { floor: Ties::Double.floor(level), members, gate: Lanes::all(scale.bracket(level)[0]) }
    }
}

pub struct Reaching<'a> {
    reach: &'a Reach,
    has_reached: Vec<bool>,
}

impl<'a> Reaching<'a> {
    pub fn new(reach: &'a Reach, draws: usize) -> Self {
        Self { reach, has_reached: vec![false; draws] }
    }

    pub fn add(&mut self, tile: usize, first: usize, rows: &[Lanes<f32>], exact: impl Fn(usize, usize) -> f64) {
        let Reach { floor, members, gate } = self.reach;
        for (draw, row) in (first..).zip(rows) {
            self.has_reached[draw] = self.has_reached[draw]
                || set_bits(not_below(row, gate) & members[tile]).any(|lane| exact(draw, lane) >= *floor);
        }
    }

    pub fn count(&self) -> u32 {
        self.has_reached.iter().map(|&own| u32::from(own)).sum()
    }
}
