//! The data of a mass-univariate model: subjects by locations.

use std::cell::RefCell;
use std::sync::Arc;

use job::{Buffer, Result, Stored, Watch, refuse};
use numeric::Matrix;
use numeric::simd::{LANES, Lanes, vectorised};
use serde::Deserialize;

use crate::Transform;
use crate::ranks::Ranker;

#[derive(Clone, Deserialize)]
pub struct Responses {
    pub subjects: usize,
    pub locations: usize,
    /// In memory: f32 or f64, one subject after another. Never changed, so natively it stays in the host's memory.
    values: Buffer,
    /// For stored values.
    #[serde(default)]
    bands: Bands,
    /// Applied to stored values as they are read.
    #[serde(skip)]
    change: Option<Arc<Change>>,
}

/// Rewrites the rows of the tile with the given number.
type Change = dyn Fn(usize, &mut [Lanes<f64>]) + Send + Sync;

/// A stored file is cut into bands of consecutive subjects, as many as the host could hold at once. A band holds
/// its tiles in turn, each with a full row per subject, so a tile takes one read per band.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Bands {
    subjects: usize,
    is_precise: bool,
}

impl Responses {
    /// A row per subject.
    pub fn of_matrix(rows: &Matrix) -> Self {
        let values = Buffer::F64(rows.values().to_vec().into());
        Self { subjects: rows.rows(), locations: rows.columns(), values, bands: Bands::default(), change: None }
    }

    pub fn check(&self, option: &'static str) -> Result<()> {
        let expected = self.subjects as u64 * self.locations as u64;
        let is_whole = match &self.values {
            Buffer::F32(values) => values.len() as u64 == expected,
            Buffer::F64(values) => values.len() as u64 == expected,
            Buffer::Stored(_) => self.bands.subjects > 0,
            _ => false,
        };
        if expected == 0 || !is_whole {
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

    /// Whether every pass over the data has to read a file.
    pub fn is_stored(&self) -> bool {
        matches!(self.values, Buffer::Stored(_))
    }

    /// The same data as ranks or scores, in their own precision.
    pub fn transformed(&self, transform: Transform, watch: &Watch) -> Result<Self> {
        let (ranker, locations) = (Ranker::new(transform, self.subjects, self.is_precise()), self.locations);
        self.changed(move |tile, rows| ranker.apply(rows, LANES.min(locations - tile * LANES)), watch)
    }

    /// Whether the values are held as f64.
    pub fn is_precise(&self) -> bool {
        self.bands.is_precise || matches!(self.values, Buffer::F64(_))
    }

    /// The data after `change` has rewritten each tile: a copy in their own precision or, if stored, made as they are
    /// read. Unless `is_precise`, `change` should round to f32, so that both give the same bits.
    pub fn changed(
        &self,
        change: impl Fn(usize, &mut [Lanes<f64>]) + Send + Sync + 'static,
        watch: &Watch,
    ) -> Result<Self> {
        let lazy = Self { change: Some(Arc::new(change)), ..self.clone() };
        let values = match self.values {
            Buffer::Stored(_) => return Ok(lazy),
            Buffer::F64(_) => Buffer::F64(lazy.gathered(|score| score, watch)?.into()),
            _ => Buffer::F32(lazy.gathered(|score| score as f32, watch)?.into()),
        };
        Ok(Self { values, ..self.clone() })
    }

    fn gathered<T: Copy + Default>(&self, narrow: fn(f64) -> T, watch: &Watch) -> Result<Vec<T>> {
        let (mut all, mut rows) =
            (vec![T::default(); self.subjects * self.locations], vec![Lanes::all(0.0); self.subjects]);
        for tile in 0..self.tiles() {
            watch.check()?;
            self.read(tile, &mut rows);
            for (subject, row) in all.chunks_mut(self.locations).zip(&rows) {
                subject[tile * LANES..].iter_mut().zip(row.iter()).for_each(|(into, &value)| *into = narrow(value));
            }
        }
        Ok(all)
    }

    /// Copies a tile, a row per subject. Lanes beyond the last location get 0.
    pub fn read(&self, tile: usize, rows: &mut [Lanes<f64>]) {
        match &self.values {
            Buffer::F32(values) => copy(values, self.locations, tile, rows),
            Buffer::F64(values) => copy(values, self.locations, tile, rows),
            Buffer::Stored(stored) => self.read_stored(stored, tile, rows),
            _ => rows.fill(Lanes::all(0.0)),
        }
        if let Some(change) = &self.change {
            change(tile, rows);
        }
    }

    fn read_stored(&self, stored: &Stored, tile: usize, rows: &mut [Lanes<f64>]) {
        thread_local!(static BAND: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) });
        let Bands { subjects, is_precise } = self.bands;
        let row_bytes = LANES * if is_precise { 8 } else { 4 };
        BAND.with_borrow_mut(|buffer| {
            for (band, rows) in (0..).zip(rows.chunks_mut(subjects)) {
                let rows_before = band * subjects as u64 * self.tiles() as u64 + tile as u64 * rows.len() as u64;
                buffer.resize(buffer.len().max(rows.len() * row_bytes / 8), 0.0);
                let values = &mut buffer[..rows.len() * row_bytes / 8];
                stored.read(rows_before * row_bytes as u64, bytemuck::cast_slice_mut(values));
                if is_precise {
                    copy(values, LANES, 0, rows)
                } else {
                    copy::<f32>(bytemuck::cast_slice(values), LANES, 0, rows)
                }
            }
        });
    }
}

fn copy<T: Copy + Into<f64>>(all: &[T], locations: usize, tile: usize, rows: &mut [Lanes<f64>]) {
    vectorised(
        #[inline(always)]
        || {
            for (subject, into) in all.chunks(locations).zip(rows) {
                let values = &subject[tile * LANES..];
                match values.first_chunk::<LANES>() {
                    Some(values) => (0..LANES).for_each(|lane| into[lane] = values[lane].into()),
                    None => {
                        (0..LANES).for_each(|lane| into[lane] = values.get(lane).map_or(0.0, |&value| value.into()))
                    }
                }
            }
        },
    );
}
