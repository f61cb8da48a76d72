//! The products of many directions among the subjects with all traits, in f32.

use numeric::Matrix;
use numeric::product::{PackedRows, ROW_STEP};
use numeric::simd::{LANES, Lanes};

/// The traits in tiles, each with a row per subject.
pub struct TraitTiles {
    rows: Vec<Lanes<f32>>,
    subjects: usize,
    traits: usize,
}

impl TraitTiles {
    /// `traits` has a row per trait, and `change` is applied to each value.
    pub fn new(traits: &Matrix, change: impl Fn(f64) -> f64) -> Self {
        let subjects = traits.columns();
        let mut rows = vec![Lanes::all(0.0); traits.rows().div_ceil(LANES) * subjects];
        for (j, values) in traits.each_row().enumerate() {
            let tile = &mut rows[j / LANES * subjects..][..subjects];
            tile.iter_mut().zip(values).for_each(|(row, &value)| row[j % LANES] = change(value) as f32);
        }
        Self { rows, subjects, traits: traits.rows() }
    }
}

/// A thread's buffers, and the last products.
#[derive(Default)]
pub struct Products {
    packed: PackedRows,
    tile: Vec<Lanes<f32>>,
    values: Vec<f32>,
    traits: usize,
}

impl Products {
    /// `directions` has a column per subject. A row's bits do not depend on the other rows.
    pub fn multiply(&mut self, directions: &Matrix, tiles: &TraitTiles) {
        let count = directions.rows();
        self.traits = tiles.traits;
        self.packed.pack(directions);
        self.tile.resize(count.next_multiple_of(ROW_STEP), Lanes::all(0.0));
        self.values.resize(count * self.traits, 0.0);
        for (first, tile) in (0..).step_by(LANES).zip(tiles.rows.chunks(tiles.subjects)) {
            self.packed.multiply(0..count, tile, &mut self.tile);
            let width = LANES.min(self.traits - first);
            for (row, lanes) in self.values.chunks_mut(self.traits).zip(&self.tile) {
                row[first..first + width].copy_from_slice(&lanes[..width]);
            }
        }
    }

    /// A value per trait.
    pub fn row(&self, direction: usize) -> &[f32] {
        &self.values[direction * self.traits..][..self.traits]
    }
}
