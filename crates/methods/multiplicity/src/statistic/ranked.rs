//! Each cell as −ln of its own permutation p-value, for which a tile is ranked over all draws at once.
//!
//! Draws are sorted by their rough values. A run of values that are too close to tell apart is settled in f64 at once
//! if its order would move p by much, and otherwise only when an exact value is asked for.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::Arc;

use numeric::simd::{LANES, Lanes};
use resampling::{RoughScale, Ties};

use super::{CHUNK, Cells, Kernel, Relative, UNTESTED, chunks, variables_in};

/// The share by which a rough p may be off, and the longest run that is left unsettled.
const ROUGHNESS: f32 = 2e-3;
const LONGEST_RUN: usize = 15;

pub struct Ranked {
    cells: Arc<dyn Cells>,
    is_tested: Vec<bool>,
    /// −ln p, by the number of draws that reach a value.
    values: Vec<f64>,
}

impl Ranked {
    pub const BYTES_PER_DRAW: usize = 8 * LANES + 32;

    pub fn new(cells: Arc<dyn Cells>, observed: &[f64], draws: usize) -> Self {
        let values = (0..=draws).map(|count| -libm::log(count.max(1) as f64 / draws as f64)).collect();
        Self { cells, is_tested: observed.iter().map(|&value| value != UNTESTED).collect(), values }
    }

    pub fn value(&self, variable: usize, count: usize) -> f64 {
        if self.is_tested[variable] { self.values[count] } else { UNTESTED }
    }
}

impl Cells for Ranked {
    fn variables(&self) -> usize {
        self.is_tested.len()
    }

    fn scale(&self) -> Relative {
        Relative(1.01 * ROUGHNESS)
    }

    /// `draws` must be all there are.
    fn kernel<'a>(&'a self, draws: Range<usize>) -> Box<dyn Kernel + 'a> {
        let lanes = || vec![vec![0; draws.len()]; self.variables().min(LANES)];
        Box::new(Ranking { of: self, runs: lanes(), orders: lanes(), plain: self.cells.kernel(draws), tile: 0 })
    }

    fn bytes_per_draw(&self) -> usize {
        self.cells.bytes_per_draw() + Self::BYTES_PER_DRAW
    }
}

struct Ranking<'a> {
    of: &'a Ranked,
    plain: Box<dyn Kernel + 'a>,
    /// For each lane and draw: 16 × where its run ends + the run's length, which is 0 once it is settled.
    runs: Vec<Vec<u32>>,
    /// For each lane, the draws from the largest value down.
    orders: Vec<Vec<u32>>,
    tile: usize,
}

/// An unsigned number that falls as the f32 with these bits rises. It is its own inverse.
fn falling(bits: u32) -> u32 {
    if bits >> 31 == 0 { bits ^ (u32::MAX >> 1) } else { bits }
}

/// By the upper 32 bits, in three passes of a radix sort. The sorted keys end in `spare`.
fn sort(keys: &mut [u64], spare: &mut [u64]) {
    let (digit, mut starts) = (|key: u64, pass: usize| (key >> (31 + 11 * pass)) as usize % 2048, [[0u32; 2048]; 3]);
    keys.iter().for_each(|&key| (0..3).for_each(|pass| starts[pass][digit(key, pass)] += 1));
    let (mut from, mut into) = (keys, spare);
    for (pass, starts) in starts.iter_mut().enumerate() {
        starts.iter_mut().fold(0, |before, start| before + std::mem::replace(start, before));
        for &key in &*from {
            let start = &mut starts[digit(key, pass)];
            into[*start as usize] = key;
            *start += 1;
        }
        (from, into) = (into, from);
    }
}

impl Ranking<'_> {
    /// On entry `runs[lane]` holds the bits of the rough values. The buffers have an entry per draw.
    fn rank(&mut self, lane: usize, [ends, keys]: &mut [Vec<u64>; 2], run: &mut Vec<(f64, u32)>) {
        let (scale, runs, plain) = (self.of.cells.scale(), &mut self.runs[lane], &self.plain);
        for (draw, (key, &bits)) in ends.iter_mut().zip(&*runs).enumerate() {
            let bits = if f32::from_bits(bits).is_nan() { (plain.exact(draw, lane) as f32).to_bits() } else { bits };
            *key = u64::from(falling(bits)) << 32 | draw as u64;
        }
        sort(ends, keys);
        self.orders[lane].iter_mut().zip(&*keys).for_each(|(draw, &key)| *draw = key as u32);

        // Most runs are short, so they are found without branches: their ends going up, and their starts going down.
        let (mut below, mut end, mut start) = (f32::NEG_INFINITY, 0, 0);
        for (i, (own_end, &key)) in ends.iter_mut().zip(&*keys).enumerate().rev() {
            let value = f32::from_bits(falling((key >> 32) as u32));
            end = select_unpredictable(value - below <= 2.0 * scale.error(value), end, i + 1);
            (*own_end, below) = (end as u64, value);
        }
        for (i, (&end, &key)) in ends.iter().zip(&*keys).enumerate() {
            let (end, length) = (end as usize, end as usize - start);
            if (length <= LONGEST_RUN) & ((length - 1) as f32 <= ROUGHNESS * start as f32) {
                runs[key as u32 as usize] = (16 * end + length) as u32;
            } else if i == start {
                run.clear();
                run.extend(keys[start..end].iter().map(|&key| (plain.exact(key as u32 as usize, lane), key as u32)));
                run.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
                for &(own, draw) in &*run {
                    let reaching = run.partition_point(|other| other.0 >= Ties::Double.floor(own));
                    runs[draw as usize] = 16 * (start + reaching) as u32;
                }
            }
            start = select_unpredictable(i + 1 == end, end, start);
        }
    }
}

impl Kernel for Ranking<'_> {
    fn load(&mut self, tile: usize) {
        let (mut rough, mut run) = ([Lanes::all(0.0); CHUNK], Vec::new());
        let mut keys = [(); 2].map(|()| vec![0; self.runs[0].len()]);
        self.tile = tile;
        self.plain.load(tile);
        for chunk in chunks(self.runs[0].len()) {
            self.plain.rough(chunk.clone(), &mut rough);
            for (lane, runs) in self.runs.iter_mut().enumerate() {
                runs[chunk.clone()].iter_mut().zip(&rough).for_each(|(bits, row)| *bits = row[lane % LANES].to_bits());
            }
        }
        let of = self.of;
        for variable in variables_in(tile, of.variables()).filter(|&variable| of.is_tested[variable]) {
            self.rank(variable % LANES, &mut keys, &mut run);
        }
    }

    fn rough(&mut self, draws: Range<usize>, out: &mut [Lanes<f32>; CHUNK]) {
        for (variable, runs) in variables_in(self.tile, self.of.variables()).zip(&self.runs) {
            for (row, run) in out.iter_mut().zip(&runs[draws.clone()]) {
                row[variable % LANES] = self.of.value(variable, *run as usize / 16) as f32;
            }
        }
    }

    fn exact(&self, draw: usize, lane: usize) -> f64 {
        let (variable, run) = (self.tile * LANES + lane, self.runs[lane][draw] as usize);
        let (mut reaching, length) = (run / 16, run % 16);
        if length > 1 && self.of.is_tested[variable] {
            let floor = Ties::Double.floor(self.plain.exact(draw, lane));
            let others = self.orders[lane][reaching - length..reaching].iter().filter(|&&other| other as usize != draw);
            reaching -= others.filter(|&&other| self.plain.exact(other as usize, lane) < floor).count();
        }
        self.of.value(variable, reaching)
    }
}
