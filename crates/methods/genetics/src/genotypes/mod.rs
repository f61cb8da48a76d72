//! A block of variants as the host sends it, and what can be read from it.

mod bim;
mod calls;
mod hardy_weinberg;
mod product;

pub use bim::{Chromosomes, Line, chromosome_order};
pub use calls::{Calls, Mask, Tally};
pub use hardy_weinberg::hardy_weinberg_p;
use job::{Array, Result, refuse};
pub use product::{Directions, Multiplier};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Piece {
    /// The index of its first variant among all.
    pub first: u32,
    /// Its lines of the `.bim`.
    bim: Array<u8>,
    /// Its bytes of the `.bed`, or else a row of dosages per variant.
    bed: Option<Array<u8>>,
    dosages: Option<Array<f64>>,
}

impl Piece {
    pub fn text(&self) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(&self.bim)
    }

    /// `text` is the piece's own.
    pub fn read<'a>(&'a self, text: &'a str, samples: usize) -> Result<(Vec<Line<'a>>, Calls<'a>)> {
        let calls = match (&self.bed, &self.dosages) {
            (Some(bytes), _) => Calls::Packed { bytes, samples },
            (None, values) => Calls::Dosages { values: values.as_deref().unwrap_or_default(), samples },
        };
        match bim::lines(text) {
            Some(lines) if samples > 0 && lines.len() == calls.variants() => Ok((lines, calls)),
            _ => refuse!(InvalidData, ["genotypes"], "The variants from number {} on cannot be read.", self.first + 1),
        }
    }
}
