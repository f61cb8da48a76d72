//! The lines of a `.bim`, and which chromosomes are scanned.

use std::borrow::Cow;

const NOT_AUTOSOMES: [&str; 4] = ["X", "Y", "XY", "MT"];

pub struct Line<'a> {
    /// Without any `chr` in front.
    pub chromosome: &'a str,
    pub id: &'a str,
    pub position: i64,
    /// The counted allele, from column 5, and the other.
    pub alleles: [&'a str; 2],
}

/// None if one is malformed. The host has checked them, and names the line.
pub fn lines(text: &str) -> Option<Vec<Line<'_>>> {
    let mut fields = text.split_ascii_whitespace();
    let mut lines = Vec::new();
    while let Some(chromosome) = fields.next() {
        let (id, position) = (fields.next()?, fields.nth(1)?);
        // R writes round numbers as 1e+05.
        let position = position.parse().ok().or_else(|| position.parse::<f64>().ok().map(|own| own as i64))?;
        lines.push(Line { chromosome: bare(chromosome), id, position, alleles: [fields.next()?, fields.next()?] });
    }
    Some(lines)
}

fn bare(name: &str) -> &str {
    name.split_at_checked(3)
        .filter(|(front, rest)| front.eq_ignore_ascii_case("chr") && !rest.is_empty())
        .map_or(name, |parts| parts.1)
}

/// Numbers first, by size.
pub fn chromosome_order(name: &str) -> (u32, &str) {
    (name.parse().unwrap_or(u32::MAX), name)
}

pub struct Chromosomes {
    wanted: Option<Vec<String>>,
    autosomes: u32,
}

impl Chromosomes {
    pub fn new(wanted: Option<&[String]>, autosomes: u32) -> Self {
        let all = Self { wanted: None, autosomes };
        Self {
            wanted: wanted.map(|names| names.iter().map(|name| all.usual(bare(name)).into_owned()).collect()),
            autosomes,
        }
    }

    pub fn is_default(&self) -> bool {
        self.wanted.is_none()
    }

    /// The indices of the lines to scan.
    pub fn select(&self, lines: &[Line]) -> Vec<usize> {
        let (mut chosen, mut start) = (Vec::new(), 0);
        for run in lines.chunk_by(|a, b| a.chromosome == b.chromosome) {
            let name = self.usual(run[0].chromosome);
            let is_autosome = || !NOT_AUTOSOMES.contains(&&*name);
            if self.wanted.as_ref().map_or_else(is_autosome, |wanted| wanted.iter().any(|own| *own == name)) {
                chosen.extend(start..start + run.len());
            }
            start += run.len();
        }
        chosen
    }

    fn usual(&self, name: &str) -> Cow<'static, str> {
        if let Ok(number) = name.parse::<u32>() {
            let beyond = number.checked_sub(self.autosomes + 1).and_then(|k| NOT_AUTOSOMES.get(k as usize));
            return beyond.map_or_else(|| number.to_string().into(), |&own| own.into());
        }
        match name.to_ascii_uppercase().as_str() {
            "M" => "MT".into(),
            "PAR1" | "PAR2" => "XY".into(),
            other => other.to_owned().into(),
        }
    }
}
