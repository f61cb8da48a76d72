//! The running sums of every location.

use job::Result;

use crate::saved::{PRODUCTS, SHIFT, SQUARES, Saved, add_outer, damaged, triangle};

const NO_SLOT: u32 = u32::MAX;

/// The fields are those of `Saved`, but every location has a count and a record.
#[derive(Clone)]
pub struct Sums {
    pub subjects: u32,
    pub columns: usize,
    gram: Vec<f64>,
    pub counts: Vec<u32>,
    records: Vec<f64>,
    /// Which correction is a location's. One that has all subjects, or none, needs none.
    slots: Vec<u32>,
    corrections: Vec<f64>,
}

impl Sums {
    pub fn new(locations: usize, columns: usize) -> Self {
        Self {
            subjects: 0,
            columns,
            gram: vec![0.0; triangle(columns)],
            counts: vec![0; locations],
            records: vec![0.0; locations * (PRODUCTS + columns)],
            slots: vec![NO_SLOT; locations],
            corrections: Vec::new(),
        }
    }

    pub fn restore(locations: usize, saved: &Saved) -> Result<Self> {
        if saved.locations.last().is_some_and(|&last| last as usize >= locations) {
            return damaged();
        }
        let mut sums =
            Self { subjects: saved.subjects, gram: saved.gram.to_vec(), ..Self::new(locations, saved.columns) };
        for (&location, (count, record, correction)) in saved.locations.iter().zip(saved.each()) {
            let location = location as usize;
            sums.counts[location] = count;
            sums.records[location * record.len()..][..record.len()].copy_from_slice(record);
            if let Some(correction) = correction {
                sums.slots[location] = append(&mut sums.corrections, correction);
            }
        }
        Ok(sums)
    }

    pub fn save(&self) -> Saved {
        let seen = Vec::from_iter((0..self.counts.len()).filter(|&location| self.counts[location] > 0));
        let slots = seen.iter().map(|&location| self.slots[location]).filter(|&slot| slot != NO_SLOT);
        Saved {
            subjects: self.subjects,
            columns: self.columns,
            gram: self.gram.clone().into(),
            locations: seen.iter().map(|&location| location as u32).collect(),
            counts: seen.iter().map(|&location| self.counts[location]).collect(),
            records: picked(&self.records, PRODUCTS + self.columns, &seen).into(),
            corrections: picked(&self.corrections, self.gram.len(), &Vec::from_iter(slots.map(|slot| slot as usize)))
                .into(),
        }
    }

    /// Makes room for more columns of the basis, in which all subjects so far have 0.
    pub fn widen(&mut self, columns: usize) {
        if columns > self.columns {
            self.records = padded(&self.records, PRODUCTS + self.columns, PRODUCTS + columns);
            self.corrections = padded(&self.corrections, self.gram.len(), triangle(columns));
            self.gram.resize(triangle(columns), 0.0);
            self.columns = columns;
        }
    }

    /// Takes one subject: its row of the basis, and its value, if it has one, at each location.
    pub fn add(&mut self, row: &[f64], values: impl Iterator<Item = Option<f64>>) {
        let size = self.gram.len();
        let (mut outer, nobody) = (vec![0.0; size], vec![0.0; size]);
        add_outer(&mut outer, row);
        let records = self.records.chunks_exact_mut(PRODUCTS + self.columns);
        for (((value, count), slot), record) in values.zip(&mut self.counts).zip(&mut self.slots).zip(records) {
            if let Some(value) = value {
                if *count == 0 {
                    record[SHIFT] = value;
                    if self.subjects > 0 {
                        *slot = append(&mut self.corrections, &self.gram);
                    }
                }
                *count += 1;
                let shifted = value - record[SHIFT];
                record[SQUARES] += shifted * shifted;
                record[PRODUCTS..].iter_mut().zip(row).for_each(|(sum, weight)| *sum += shifted * weight);
            } else if *count > 0 {
                if *slot == NO_SLOT {
                    *slot = append(&mut self.corrections, &nobody);
                }
                let correction = &mut self.corrections[*slot as usize * size..];
                correction.iter_mut().zip(&outer).for_each(|(sum, own)| *sum += own);
            }
        }
        add_outer(&mut self.gram, row);
        self.subjects += 1;
    }
}

/// Gives the new correction's slot.
#[cold]
fn append(corrections: &mut Vec<f64>, correction: &[f64]) -> u32 {
    corrections.extend_from_slice(correction);
    (corrections.len() / correction.len() - 1) as u32
}

fn picked(rows: &[f64], length: usize, wanted: &[usize]) -> Vec<f64> {
    let mut chosen = Vec::with_capacity(wanted.len() * length);
    wanted.iter().for_each(|row| chosen.extend_from_slice(&rows[row * length..][..length]));
    chosen
}

fn padded(rows: &[f64], length: usize, longer: usize) -> Vec<f64> {
    let mut wide = vec![0.0; rows.len() / length * longer];
    for (into, row) in wide.chunks_exact_mut(longer).zip(rows.chunks_exact(length)) {
        into[..length].copy_from_slice(row);
    }
    wide
}
