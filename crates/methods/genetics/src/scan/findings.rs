//! What a scan keeps of its rows. Its size does not grow with their number, and it merges in any order.

use std::collections::BTreeMap;

use resampling::Counts;
use serde::{Deserialize, Serialize};

use super::rows::Row;
use crate::genotypes::Line;

/// Scores, −log10 p, are counted in bins that are the top bits of an f32: 1,024 to an octave, from 2⁻¹² to 2¹⁰.
pub const BINS: usize = 22 << 10;
const LOWEST: u32 = (127 - 12) << 10;
pub const MOST_HITS: usize = 50_000;
/// The skyline has the best variant in each stretch of so many base pairs.
const STRETCH: i64 = 500_000;

fn bin_of(score: f64) -> u32 {
    ((score as f32).abs().to_bits() >> 13).saturating_sub(LOWEST).min(BINS as u32 - 1)
}

/// The least score of a bin.
pub fn bin_edge(bin: usize) -> f64 {
    f32::from_bits((bin as u32 + LOWEST) << 13).into()
}

#[derive(Serialize, Deserialize)]
pub struct Hit {
    pub score: f64,
    pub index: u32,
    pub own: usize,
    pub chromosome: String,
    pub position: i64,
    pub id: String,
    pub alleles: [String; 2],
    pub frequency: f64,
    pub beta: Option<f64>,
}

/// Shards and saved progress hold this.
#[derive(Default, Serialize, Deserialize)]
pub struct Findings {
    /// The rows of each `Status`.
    pub statuses: [u64; 7],
    /// The variants that were not scanned, by chromosome.
    pub skipped: BTreeMap<String, u64>,
    /// The bins of each trait in turn.
    pub histogram: Counts,
    /// Places in `histogram` that are still to be counted. A unit has only these, which are far fewer.
    pending: Counts,
    pub hits: Vec<Hit>,
    /// By chromosome and stretch: the best score and its position.
    pub skyline: BTreeMap<String, BTreeMap<i64, (f64, i64)>>,
    /// The best of the last rows, which share a stretch.
    latest: Option<(String, f64, i64)>,
}

impl Findings {
    /// Counts the lines that are not among `chosen`.
    pub fn skip(&mut self, lines: &[Line], chosen: &[usize]) {
        let mut start = 0;
        for run in lines.chunk_by(|a, b| a.chromosome == b.chromosome) {
            if chosen.binary_search(&start).is_err() {
                *self.skipped.entry(run[0].chromosome.to_owned()).or_default() += run.len() as u64;
            }
            start += run.len();
        }
    }

    /// A row whose score reaches `listed` is a hit.
    pub fn add(&mut self, row: &Row, listed: f64) {
        let (score, &Line { chromosome, position, id, alleles }) = (row.score(), row.line);
        self.statuses[row.state.status as usize] += 1;
        if score.is_nan() {
            return;
        }
        self.pending.0.push((row.own * BINS) as u32 + bin_of(score));
        match &mut self.latest {
            Some((name, best, at)) if *at / STRETCH == position / STRETCH && name == chromosome => {
                (*best, *at) = better((*best, *at), (score, position));
            }
            _ => {
                self.raise_skyline();
                self.latest = Some((chromosome.to_owned(), score, position));
            }
        }
        if score >= listed {
            self.hits.push(Hit {
                score,
                index: row.index,
                own: row.own,
                chromosome: chromosome.to_owned(),
                position,
                id: id.to_owned(),
                alleles: alleles.map(str::to_owned),
                frequency: row.state.tally.frequency(),
                beta: row.outcome.map(|own| own.beta).filter(|beta| beta.is_finite()),
            });
        }
    }

    fn raise_skyline(&mut self) {
        if let Some((chromosome, score, position)) = self.latest.take() {
            let best =
                self.skyline.entry(chromosome).or_default().entry(position / STRETCH).or_insert((score, position));
            *best = better(*best, (score, position));
        }
    }

    pub fn merge(&mut self, mut other: Self) {
        self.statuses.iter_mut().zip(other.statuses).for_each(|(sum, count)| *sum += count);
        other.raise_skyline();
        other.skipped.into_iter().for_each(|(name, count)| *self.skipped.entry(name).or_default() += count);
        let needed = other.pending.0.iter().max().map_or(0, |&last| (last as usize + 1).next_multiple_of(BINS));
        let histogram = &mut self.histogram.0;
        histogram.resize(histogram.len().max(other.histogram.0.len()).max(needed), 0);
        histogram.iter_mut().zip(other.histogram.0).for_each(|(sum, count)| *sum += count);
        other.pending.0.into_iter().for_each(|place| histogram[place as usize] += 1);
        for (chromosome, stretches) in other.skyline {
            let own = self.skyline.entry(chromosome).or_default();
            for (stretch, peak) in stretches {
                own.entry(stretch).and_modify(|best| *best = better(*best, peak)).or_insert(peak);
            }
        }
        self.hits.append(&mut other.hits);
        if self.hits.len() > 2 * MOST_HITS {
            self.keep_best_hits();
        }
    }

    /// Sorts them, the strongest first.
    pub fn keep_best_hits(&mut self) {
        self.hits.sort_by(|a, b| b.score.total_cmp(&a.score).then((a.index, a.own).cmp(&(b.index, b.own))));
        self.hits.truncate(MOST_HITS);
    }
}

/// The higher score, and of equal ones the earlier position.
fn better(a: (f64, i64), b: (f64, i64)) -> (f64, i64) {
    if (b.0, -b.1) > (a.0, -a.1) { b } else { a }
}
