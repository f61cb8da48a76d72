//! The products of a tile of unit residuals with each shuffle's directions.

use std::ops::Range;

use linear::{ResidualTile, Responses};
use numeric::Matrix;
use numeric::product::PackedRows;
use numeric::simd::Lanes;

use super::{Batch, Model};

pub trait Products {
    fn load(&mut self, tile: usize);

    fn tile(&self) -> &ResidualTile;

    /// Fills a row of `out` for each direction of each shuffle, the tested directions first.
    fn multiply(&mut self, shuffles: Range<usize>, out: &mut [Lanes<f32>]);

    fn exact(&self, shuffle: usize, direction: usize, lane: usize) -> f64;

    fn all_exact(&self, shuffle: usize, direction: usize) -> Lanes<f64> {
        Lanes(std::array::from_fn(|lane| self.exact(shuffle, direction, lane)))
    }

    /// The residual degrees of freedom that each lane has beyond the model's, if any has.
    fn spare_df(&self) -> Option<&Lanes<f64>> {
        None
    }
}

/// For a design that all locations share: one matrix product.
pub struct Shared<'a> {
    data: &'a Responses,
    pub removed: &'a Matrix,
    width: usize,
    /// The directions, shuffle by shuffle.
    rows: Matrix,
    packed: PackedRows,
    pub tile: ResidualTile,
}

impl<'a> Shared<'a> {
    pub fn new(data: &'a Responses, model: &'a Model, batch: Batch) -> Self {
        let (mut rows, mut packed) = (Matrix::zeros(0, data.subjects), PackedRows::default());
        for shuffle in batch.each() {
            model.directions(shuffle).each_row().for_each(|row| rows.push_row(row));
        }
        packed.pack(&rows);
        let tile = ResidualTile::new(data.subjects);
        Self { data, removed: model.removed(batch), width: model.width(), rows, packed, tile }
    }
}

impl Products for Shared<'_> {
    fn load(&mut self, tile: usize) {
        self.tile.load(self.data, tile, self.removed);
    }

    fn tile(&self) -> &ResidualTile {
        &self.tile
    }

    fn multiply(&mut self, shuffles: Range<usize>, out: &mut [Lanes<f32>]) {
        self.packed.multiply(shuffles.start * self.width..shuffles.end * self.width, &self.tile.unit, out);
    }

    fn exact(&self, shuffle: usize, direction: usize, lane: usize) -> f64 {
        self.tile.along(self.rows.row(shuffle * self.width + direction), lane)
    }

    fn all_exact(&self, shuffle: usize, direction: usize) -> Lanes<f64> {
        self.tile.all_along(self.rows.row(shuffle * self.width + direction))
    }
}
