//! The fields and maxima that have been drawn so far.

use job::{Array, PerUnit};
use serde::{Deserialize, Serialize};

/// Consecutive fields, whose first value has the place `start` among all.
#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "(usize, Array<f32>)", into = "(usize, Array<f32>)")]
pub struct Piece {
    pub start: usize,
    pub values: Vec<f32>,
}

impl From<(usize, Array<f32>)> for Piece {
    fn from((start, values): (usize, Array<f32>)) -> Self {
        Self { start, values: values.to_vec() }
    }
}

impl From<Piece> for (usize, Array<f32>) {
    fn from(piece: Piece) -> Self {
        (piece.start, piece.values.into())
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Drawn {
    pub maxima: PerUnit,
    /// In ascending order.
    pub pieces: Vec<Piece>,
}

impl Drawn {
    /// Fresh memory costs more than the fields in it. So the first piece, which has room for all, takes in its
    /// successors as they come, and their memory is used again.
    pub fn merge(&mut self, other: Self) {
        self.maxima.merge(other.maxima);
        self.pieces.extend(other.pieces);
        self.pieces.sort_by_key(|piece| piece.start);
        self.pieces.dedup_by(|next, Piece { start, values }| {
            let fits = *start + values.len() == next.start && values.len() + next.values.len() <= values.capacity();
            if fits {
                values.extend_from_slice(&next.values);
            }
            fits
        });
    }

    pub fn joined(self) -> Vec<f32> {
        let mut pieces = self.pieces.into_iter().map(|piece| piece.values);
        let mut all = pieces.next().unwrap_or_default();
        let others = Vec::from_iter(pieces);
        all.reserve_exact(others.iter().map(Vec::len).sum());
        others.into_iter().for_each(|values| all.extend(values));
        all
    }
}
