//! The text of a scan's rows, with the columns of GWAS-SSF or of PLINK 2.

use std::f64::consts::LOG10_E;
use std::ops::Range;

use super::number::{Digits, write_whole};
use super::panel::{Outcome, STATUSES, State, Status};
use crate::genotypes::Line;
use crate::options::{Format, ScanOptions};

const SSF: &str = "chromosome base_pair_location effect_allele other_allele beta standard_error \
                   effect_allele_frequency p_value rsid n neg_log_10_p_value statistic status method";
const PLINK2: &str = "#CHROM POS ID REF ALT A1 TEST OBS_CT BETA SE T_STAT P ERRCODE";
const COUNTS: &str = "two_copies one_copy no_copy missing_calls call_rate hardy_weinberg_p";
/// A row is seldom longer.
const ROW_BYTES: usize = 160;

/// One variant with one trait.
pub struct Row<'a> {
    pub index: u32,
    pub line: &'a Line<'a>,
    /// The trait.
    pub own: usize,
    pub panel: usize,
    pub state: &'a State,
    pub outcome: Option<&'a Outcome>,
}

impl Row<'_> {
    /// −log10 p, or NaN.
    pub fn score(&self) -> f64 {
        self.outcome.map_or(f64::NAN, |own| (-LOG10_E * own.ln_p).clamp(0.0, 1e9))
    }
}

/// Where the variant's last row has the cells that the next trait of its panel can copy.
pub struct Shared {
    panel: usize,
    cells: [Range<usize>; 3],
}

pub struct Layout {
    format: Format,
    digits: Digits,
    /// Each trait's cell with its tab, or nothing if there is only one.
    names: Vec<Vec<u8>>,
    extras: usize,
    has_counts: bool,
    header: String,
}

impl Layout {
    pub fn new(options: &ScanOptions, names: &[String], extras: &[&str]) -> Self {
        let (columns, of_trait, missing) = match options.format {
            Format::Ssf => (SSF, "trait", "#NA"),
            Format::Plink2 => (PLINK2, "PHENO", "NA"),
        };
        let mut header: Vec<&str> = columns.split(' ').chain((names.len() > 1).then_some(of_trait)).collect();
        header.extend(extras);
        header.extend(COUNTS.split(' ').filter(|_| options.counts));
        let cell = |name: &String| {
            let mut text = Vec::new();
            if names.len() > 1 {
                text.push(b'\t');
                write_text(&name.replace(['\t', '\n', '\r'], " "), &mut text);
            }
            text
        };
        Self {
            format: options.format,
            digits: Digits::new(options.digits, missing),
            names: names.iter().map(cell).collect(),
            extras: extras.len(),
            has_counts: options.counts,
            header: header.join("\t") + "\n",
        }
    }

    /// A buffer for the rows of so many variants.
    pub fn start(&self, has_header: bool, variants: usize) -> Vec<u8> {
        let mut text = Vec::with_capacity(variants * self.names.len() * ROW_BYTES);
        text.extend_from_slice(if has_header { self.header.as_bytes() } else { &[] });
        text
    }

    /// `shared` starts as None for each variant.
    pub fn write(&self, row: &Row, shared: &mut Option<Shared>, text: &mut Vec<u8>) {
        let untested = Outcome::omnibus(f64::NAN, f64::NAN, "");
        let outcome = row.outcome.unwrap_or(&untested);
        let earlier = shared.take().filter(|own| own.panel == row.panel);
        let mut cells = [0..0, 0..0, 0..0];
        let mut once = |k: usize, text: &mut Vec<u8>, write: &dyn Fn(&mut Vec<u8>)| {
            let start = text.len();
            match &earlier {
                Some(own) => text.extend_from_within(own.cells[k].clone()),
                None => write(text),
            }
            cells[k] = start..text.len();
        };
        let (Row { line, state, .. }, status) = (row, STATUSES[row.state.status as usize]);
        let subjects = |text: &mut Vec<u8>| self.whole(state.tally.called() + state.tally.missing, text);
        if self.format == Format::Ssf {
            once(0, text, &|text| write_place(line, &line.alleles, text));
            self.numbers(&[outcome.beta, outcome.standard_error], text);
            once(1, text, &|text| self.numbers(&[state.tally.frequency()], text));
            self.p(row.score(), text);
            once(2, text, &|text| {
                self.word(if line.id == "." { "" } else { line.id }, text);
                subjects(text);
            });
            self.numbers(&[row.score(), outcome.statistic], text);
            self.word(status, text);
            self.word(outcome.method, text);
        } else {
            once(0, text, &|text| {
                write_place(line, &[line.id, line.alleles[1], line.alleles[0], line.alleles[0], "ADD"], text);
                subjects(text);
            });
            self.numbers(&[outcome.beta, outcome.standard_error, outcome.statistic], text);
            self.p(row.score(), text);
            self.word(if state.status == Status::Tested { "." } else { status }, text);
        }
        text.extend_from_slice(&self.names[row.own]);
        self.numbers(&outcome.extras[..self.extras], text);
        if self.has_counts {
            let [none, one, two] = state.tally.copies;
            [two, one, none, state.tally.missing].into_iter().for_each(|count| self.whole(count, text));
            self.numbers(&[state.tally.call_rate()], text);
            self.p(-libm::log10(state.hardy_weinberg_p).min(0.0), text);
        }
        text.push(b'\n');
        *shared = Some(Shared { panel: row.panel, cells });
    }

    fn numbers(&self, values: &[f64], text: &mut Vec<u8>) {
        for &value in values {
            text.push(b'\t');
            self.digits.write(value, text);
        }
    }

    fn p(&self, score: f64, text: &mut Vec<u8>) {
        text.push(b'\t');
        self.digits.write_p(score, text);
    }

    fn whole(&self, value: u32, text: &mut Vec<u8>) {
        text.push(b'\t');
        write_whole(value.into(), text);
    }

    /// An empty word is missing.
    fn word(&self, word: &str, text: &mut Vec<u8>) {
        text.push(b'\t');
        if word.is_empty() { text.extend_from_slice(self.digits.missing) } else { write_text(word, text) }
    }
}

fn write_place(line: &Line, words: &[&str], text: &mut Vec<u8>) {
    write_text(line.chromosome, text);
    text.push(b'\t');
    write_whole(line.position, text);
    for word in words {
        text.push(b'\t');
        write_text(word, text);
    }
}

/// A spreadsheet would run text that starts like a formula. A lone `-`, the allele of a deletion, is harmless.
fn write_text(word: &str, text: &mut Vec<u8>) {
    if let [b'=' | b'+' | b'-' | b'@' | b'\'' | b'"', _, ..] = word.as_bytes() {
        text.push(b'\'');
    }
    text.extend_from_slice(word.as_bytes());
}
