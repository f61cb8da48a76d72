//! The few largest cells of each draw, which are all that Korn's procedures need of it.

use numeric::simd::{LANES, Lanes, not_below, set_bits};
use resampling::{Ladder, RoughScale};

use super::tally::{Entries, Entry};
use crate::statistic::Relative;

/// Ranks count from 0 at the strongest variable.
#[derive(Clone, Copy)]
pub struct Depth {
    /// The ranks that are tested. No cell below the last one's value is kept.
    pub ranks: usize,
    /// The ranks that may leave the null distribution, and so cannot crowd out other cells.
    pub leading: usize,
    /// How many cells of the other ranks are kept.
    pub cells: usize,
}

struct List {
    cells: Vec<(f64, u32)>,
    floor: f64,
    gate: f32,
    /// The length at which it is cut again.
    capacity: usize,
}

pub struct Leaders<'a> {
    depth: Depth,
    ladder: &'a Ladder,
    scale: Relative,
    lists: Vec<List>,
}

impl<'a> Leaders<'a> {
    pub fn new(depth: Depth, ladder: &'a Ladder, scale: Relative, draws: usize) -> Self {
        let floor = ladder.floors[ladder.floors.len() - depth.ranks];
        let list = |_| List { cells: Vec::new(), floor, gate: scale.bracket(floor)[0], capacity: depth.cells + 4 };
        Self { depth, ladder, scale, lists: (0..draws).map(list).collect() }
    }

    pub fn add(&mut self, tile: usize, first: usize, rows: &[Lanes<f32>], exact: impl Fn(usize, usize) -> f64) {
        let (rungs, top) = (&self.ladder.rungs[tile * LANES..], self.ladder.rungs.len() as u32 - 1);
        for ((draw, list), row) in self.lists.iter_mut().enumerate().skip(first).zip(rows) {
            for lane in set_bits(not_below(row, &Lanes::all(list.gate))).take_while(|&lane| lane < rungs.len()) {
                if row[lane] < list.gate {
                    continue;
                }
                list.cells.extend(Some((exact(draw, lane), top - rungs[lane])).filter(|cell| cell.0 >= list.floor));
                if list.cells.len() >= list.capacity {
                    list.cut(self.depth, self.scale);
                }
            }
        }
    }

    pub fn finish(mut self, first: usize) -> Entries {
        let mut entries = Vec::new();
        for (list, draw) in self.lists.iter_mut().zip(first as u32..) {
            list.cut(self.depth, self.scale);
            entries.extend(list.cells.iter().map(|&(value, rank)| Entry { draw, rank, value }));
        }
        Entries(entries)
    }
}

impl List {
    fn cut(&mut self, depth: Depth, scale: Relative) {
        self.cells.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut others = self.cells.iter().enumerate().filter(|(_, cell)| cell.1 as usize >= depth.leading);
        if let Some((last, &(value, _))) = others.nth(depth.cells - 1) {
            self.cells.truncate(last + 1);
            (self.floor, self.gate) = (value, scale.bracket(value)[0]);
        }
        self.capacity = self.cells.len() * 3 / 2 + 4;
    }
}
