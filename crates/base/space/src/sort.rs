//! Picks the part of a map above a floor, and sorts it by descending height.

use numeric::simd::{SLACK, keep_above};

/// A cell and its height in one word, so that moving it is one store.
#[derive(Clone, Copy, Default)]
pub struct Entry(u64);

impl Entry {
    #[inline(always)]
    fn new(height: f32, cell: u32) -> Self {
        Self(u64::from(height.to_bits()) << 32 | u64::from(cell))
    }

    #[inline(always)]
    pub fn height(self) -> f32 {
        f32::from_bits((self.0 >> 32) as u32)
    }

    #[inline(always)]
    pub fn cell(self) -> u32 {
        self.0 as u32
    }
}

const DIGIT_BITS: u32 = 11;
const DIGITS: usize = 1 << DIGIT_BITS;
/// Mantissa bits left out of the radix key, which then spans the 16 octaves below the map's top.
const DROPPED_BITS: u32 = 5;
/// Below this many entries, clearing the histograms costs more than a comparison sort.
const FEW: usize = 256;

#[derive(Default)]
pub struct Sorter {
    heights: Vec<f32>,
    cells: Vec<u32>,
    count: usize,
    top: f32,
    halfway: Vec<Entry>,
    sorted: Vec<Entry>,
    starts: Vec<u32>,
}

impl Sorter {
    /// Keeps the cells where `sign · map` exceeds `floor`, and returns the largest height, or the floor.
    pub fn select(&mut self, map: &[f32], cells: &[u32], sign: f32, floor: f32) -> f32 {
        self.heights.resize(map.len() + SLACK, 0.0);
        self.cells.resize(map.len() + SLACK, 0);
        (self.count, self.top) = keep_above(map, cells, sign, floor, (&mut self.heights, &mut self.cells));
        self.top
    }

    /// The selection in the map's order.
    pub fn unsorted(&mut self) -> &mut [Entry] {
        self.sorted.clear();
        let selected = self.heights[..self.count].iter().zip(&self.cells);
        self.sorted.extend(selected.map(|(&height, &cell)| Entry::new(height, cell)));
        &mut self.sorted
    }

    /// The selection, which must be positive, from the highest down.
    ///
    /// Two radix passes on 22 bits leave so few pairs out of order that mending them beats a third pass.
    pub fn descending(&mut self) -> &[Entry] {
        if self.count < FEW {
            self.unsorted().sort_unstable_by_key(|entry| !entry.height().to_bits());
            return &self.sorted;
        }
        let top = self.top.to_bits();
        let key = |height: f32| ((top - height.to_bits()) >> DROPPED_BITS).min((1 << (2 * DIGIT_BITS)) - 1) as usize;
        let (heights, cells) = (&self.heights[..self.count], &self.cells[..self.count]);
        let (halfway, sorted) = (room(&mut self.halfway, self.count), room(&mut self.sorted, self.count));

        let (mut low, mut high) = ([0u32; DIGITS], [0u32; DIGITS]);
        for &height in heights {
            low[key(height) % DIGITS] += 1;
            high[key(height) / DIGITS] += 1;
        }
        to_starts(&mut low);
        to_starts(&mut high);
        for (&height, &cell) in heights.iter().zip(cells) {
            place(Entry::new(height, cell), &mut low[key(height) % DIGITS], halfway);
        }
        for &entry in halfway.iter() {
            place(entry, &mut high[key(entry.height()) / DIGITS], sorted);
        }
        mend(sorted, key);
        sorted
    }

    /// The selection from the highest level down, in one counting pass and without level 0. The bits of an entry's
    /// height hold its level, which must be below `levels`.
    pub fn by_level(&mut self, level_of: impl Fn(f32) -> u32, levels: usize) -> &[Entry] {
        let (heights, cells) = (&mut self.heights[..self.count], &self.cells[..self.count]);
        heights.iter_mut().for_each(|height| *height = f32::from_bits(level_of(*height)));
        self.starts.clear();
        self.starts.resize(levels, 0);
        let slot = |level: f32| levels - 1 - level.to_bits() as usize;
        heights.iter().for_each(|&level| self.starts[slot(level)] += 1);
        to_starts(&mut self.starts);
        let (above_zero, sorted) = (self.starts[levels - 1] as usize, room(&mut self.sorted, self.count));
        for (&level, &cell) in heights.iter().zip(cells) {
            place(Entry::new(level, cell), &mut self.starts[slot(level)], sorted);
        }
        &sorted[..above_zero]
    }
}

fn room(buffer: &mut Vec<Entry>, count: usize) -> &mut [Entry] {
    if buffer.len() < count {
        buffer.resize(count, Entry::default());
    }
    &mut buffer[..count]
}

fn to_starts(counts: &mut [u32]) {
    let mut start = 0;
    for count in counts {
        start += std::mem::replace(count, start);
    }
}

#[inline(always)]
fn place(entry: Entry, next: &mut u32, into: &mut [Entry]) {
    into[std::mem::replace(next, *next + 1) as usize] = entry;
}

/// Sorts each run of equal keys in which a pair is out of order.
fn mend(entries: &mut [Entry], key: impl Fn(f32) -> usize) {
    let mut from = 0;
    while let Some(offset) = entries[from..].windows(2).position(|pair| pair[0].height() < pair[1].height()) {
        let at = from + offset;
        let shared = key(entries[at].height());
        let start =
            entries[..at].iter().rposition(|entry| key(entry.height()) != shared).map_or(0, |before| before + 1);
        from = at + entries[at..].iter().take_while(|entry| key(entry.height()) == shared).count();
        match &mut entries[start..from] {
            [first, second] => std::mem::swap(first, second),
            run => run.sort_unstable_by_key(|entry| !entry.height().to_bits()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(0), ..Default::default() })]

        #[test]
        fn sorts_any_range_of_heights(
            map in prop::collection::vec(prop_oneof![-1f32..4.0, 1f32..1.0001, 0f32..1e-9, Just(2.0)], 0..3000),
            outlier in prop_oneof![Just(1f32), Just(1e12)],
        ) {
            let map = [map, vec![outlier]].concat();
            let mut sorter = Sorter::default();
            sorter.select(&map, &Vec::from_iter(0..map.len() as u32), 1.0, 0.0);
            let sorted = sorter.descending();
            let mut expected: Vec<f32> = map.iter().copied().filter(|&height| height > 0.0).collect();
            expected.sort_by(|a, b| b.total_cmp(a));
            prop_assert_eq!(sorted.iter().map(|entry| entry.height()).collect::<Vec<_>>(), expected);
            prop_assert!(sorted.iter().all(|entry| map[entry.cell() as usize] == entry.height()));
        }
    }
}
