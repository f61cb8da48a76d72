//! The data of a mass-univariate model: subjects by locations.

use job::{Buffer, Result, refuse};
use numeric::simd::{LANES, Lanes, vectorised};
use serde::Deserialize;

#[derive(Clone, Deserialize)]
pub struct Responses {
    pub subjects: usize,
    pub locations: usize,
    /// f32 or f64, one subject after another. Never changed, so natively it stays in the host's memory.
    values: Buffer,
}

impl Responses {
    pub fn new(subjects: usize, locations: usize, values: Buffer) -> Self {
        Self { subjects, locations, values }
    }

    pub fn check(&self, option: &'static str) -> Result<()> {
        let length = match &self.values {
            Buffer::F32(values) => values.len(),
            Buffer::F64(values) => values.len(),
            _ => 0,
        };
        if length == 0 || self.subjects.checked_mul(self.locations) != Some(length) {
            refuse!(InvalidData, [option], "`{option}` must hold a number for every subject and location.");
        }
        Ok(())
    }

    pub fn tiles(&self) -> usize {
        self.locations.div_ceil(LANES)
    }

    /// The number of locations in a tile: fewer than `LANES` only in the last.
    pub fn width(&self, tile: usize) -> usize {
        LANES.min(self.locations - tile * LANES)
    }

    /// Whether the values are held in f64.
    pub fn is_precise(&self) -> bool {
        matches!(self.values, Buffer::F64(_))
    }

    /// Copies a tile, a row per subject. Lanes beyond the last location get 0.
    pub fn read(&self, tile: usize, rows: &mut [Lanes<f64>]) {
        #[inline(always)]
        fn copy<T: Copy + Into<f64>>(all: &[T], locations: usize, tile: usize, rows: &mut [Lanes<f64>]) {
            for (subject, into) in all.chunks(locations).zip(rows) {
                let values = &subject[tile * LANES..];
                match values.first_chunk::<LANES>() {
                    Some(values) => (0..LANES).for_each(|lane| into[lane] = values[lane].into()),
                    None => {
                        (0..LANES).for_each(|lane| into[lane] = values.get(lane).map_or(0.0, |&value| value.into()))
                    }
                }
            }
        }
        vectorised(
            #[inline(always)]
            || match &self.values {
                Buffer::F32(values) => copy(values, self.locations, tile, rows),
                Buffer::F64(values) => copy(values, self.locations, tile, rows),
                _ => rows.fill(Lanes::all(0.0)),
            },
        );
    }
}
