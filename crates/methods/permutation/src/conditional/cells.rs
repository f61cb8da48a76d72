//! The subjects, and their cross-classification by the covariates.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use job::{Result, refuse};
use serde::Deserialize;

/// The most cells, and the most sufficient statistics.
const MAX_CELLS: usize = 2000;
const MAX_SCORE: i64 = 1_000_000;

#[derive(Default, Deserialize)]
pub struct Study {
    /// What the comparison is called, and the levels that are labelled 0 and 1.
    pub name: String,
    pub levels: [String; 2],
    pub labels: Vec<bool>,
    covariates: Vec<Covariate>,
    /// The covariates that interact in each term of the model.
    terms: Vec<Vec<usize>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Covariate {
    name: String,
    levels: Vec<String>,
    /// Each subject's level.
    codes: Vec<usize>,
    /// For a covariate with a linear effect: each level's value, from 0.
    scores: Option<Vec<i64>>,
}

/// Subjects among whom labels are permuted freely.
#[derive(Clone)]
pub struct Cell {
    /// Those labelled 1 come first.
    pub members: Vec<u32>,
    pub labelled: u32,
}

impl Cell {
    pub fn new(mut members: Vec<u32>, labels: &[bool]) -> Self {
        members.sort_by_key(|&subject| (!labels[subject as usize], subject));
        Self { labelled: members.iter().filter(|&&subject| labels[subject as usize]).count() as u32, members }
    }

    pub fn size(&self) -> u32 {
        self.members.len() as u32
    }

    /// Whether all its subjects are of one group.
    pub fn is_pure(&self) -> bool {
        self.labelled == 0 || self.labelled == self.size()
    }

    /// ln of the number of ways to label `count` of its subjects.
    pub fn ln_ways(&self, count: u32) -> f64 {
        let ln_factorial = |number: u32| libm::lgamma(f64::from(number) + 1.0);
        ln_factorial(self.size()) - ln_factorial(count) - ln_factorial(self.size() - count)
    }
}

/// ln of the number of assignments that keep every cell's count.
pub fn ln_permutations(cells: &[Cell]) -> f64 {
    cells.iter().map(|cell| cell.ln_ways(cell.labelled)).sum()
}

pub struct Crossing {
    /// Sorted so that the levels of the largest factor close one after another.
    pub cells: Vec<Cell>,
    /// Each cell's level of each covariate.
    pub levels: Vec<Vec<usize>>,
    /// The model's regressors, with a value per cell: none is negative, and some are redundant.
    pub columns: Vec<Vec<i64>>,
}

impl Study {
    pub fn crossed(&self) -> Result<Crossing> {
        let mut order: Vec<&Covariate> = self.covariates.iter().collect();
        order.sort_by_key(|covariate| (covariate.scores.is_some(), Reverse(covariate.levels.len())));
        let mut sets: BTreeMap<Vec<usize>, Vec<u32>> = BTreeMap::new();
        for subject in 0..self.labels.len() {
            sets.entry(order.iter().map(|covariate| covariate.codes[subject]).collect())
                .or_default()
                .push(subject as u32);
        }
        let cells: Vec<Cell> = sets.into_values().map(|members| Cell::new(members, &self.labels)).collect();
        let levels_of = |cell: &Cell| self.covariates.iter().map(|own| own.codes[cell.members[0] as usize]).collect();
        let levels: Vec<Vec<usize>> = cells.iter().map(levels_of).collect();
        let mut columns = vec![vec![1; cells.len()]];
        for term in &self.terms {
            check_size(cells.len(), "combinations of the covariates")?;
            columns.extend(self.columns_of(term, &levels)?);
            check_size(columns.len(), "regressors")?;
        }
        Ok(Crossing { cells, levels, columns })
    }

    /// One for each combination of the term's factors: the product of its scores there, and 0 elsewhere.
    fn columns_of(&self, term: &[usize], levels: &[Vec<usize>]) -> Result<Vec<Vec<i64>>> {
        let mut columns: BTreeMap<Vec<usize>, Vec<i64>> = BTreeMap::new();
        for (cell, own) in levels.iter().enumerate() {
            let factors = term.iter().filter(|&&i| self.covariates[i].scores.is_none()).map(|&i| own[i]);
            let scores = term.iter().filter_map(|&i| Some(self.covariates[i].scores.as_ref()?[own[i]]));
            let value = scores.fold(1, i64::saturating_mul);
            if value > MAX_SCORE {
                refuse!(LimitExceeded, ["covariates"], "`scores` and their products may span at most {MAX_SCORE}.");
            }
            columns.entry(factors.collect()).or_insert_with(|| vec![0; levels.len()])[cell] = value;
        }
        Ok(columns.into_values().collect())
    }

    pub fn describe(&self, levels: &[usize]) -> String {
        let each =
            self.covariates.iter().zip(levels).map(|(own, &level)| format!("{} = {}", own.name, own.levels[level]));
        if levels.is_empty() { "everyone".to_owned() } else { each.collect::<Vec<_>>().join(", ") }
    }
}

fn check_size(count: usize, what: &str) -> Result<()> {
    if count > MAX_CELLS {
        refuse!(
            LimitExceeded,
            ["covariates"],
            "`formula` gives {count} {what}, and the limit is {MAX_CELLS}. Use fewer covariates, or merge levels."
        );
    }
    Ok(())
}
