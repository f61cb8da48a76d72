//! The data of a mass-univariate model: subjects by locations.

use job::{Buffer, Result, refuse};
use numeric::simd::{LANES, Lanes};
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

    /// Copies one subject's values in a tile. Lanes beyond the last location get 0.
    #[inline(always)]
    pub(crate) fn read(&self, subject: usize, tile: usize, into: &mut Lanes<f64>) {
        #[inline(always)]
        fn copy<T: Copy + Into<f64>>(values: &[T], into: &mut Lanes<f64>) {
            match values.first_chunk::<LANES>() {
                Some(values) => (0..LANES).for_each(|lane| into[lane] = values[lane].into()),
                None => (0..LANES).for_each(|lane| into[lane] = values.get(lane).map_or(0.0, |&value| value.into())),
            }
        }
        let rest_of_row = subject * self.locations + tile * LANES..(subject + 1) * self.locations;
        match &self.values {
            Buffer::F32(values) => copy(&values[rest_of_row], into),
            Buffer::F64(values) => copy(&values[rest_of_row], into),
            _ => *into = Lanes::all(0.0),
        }
    }
}
