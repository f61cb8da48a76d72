//! Whole-number elimination of the cells' design.

use job::{Code, Error, Result, Watch};

/// A change of the labelled counts that keeps the sufficient statistics: (cell, change), by ascending cell.
pub type Move = Vec<(usize, i64)>;

pub struct Lattice {
    /// The columns that no earlier ones determine.
    pub columns: Vec<Vec<i64>>,
    /// For each, the least change of its sum that leaves the earlier sums as they are.
    pub spacings: Vec<i64>,
    /// Every move is a whole-number combination of these.
    pub kernel: Vec<Move>,
}

impl Lattice {
    /// Euclid's algorithm on rows that hold a combination of cells and then its sum in each column.
    pub fn new(columns: Vec<Vec<i64>>, cells: usize, watch: &Watch) -> Result<Self> {
        let row = |cell| {
            (0..cells).map(|other| i64::from(other == cell)).chain(columns.iter().map(|own| own[cell])).collect()
        };
        let mut rows: Vec<Vec<i64>> = (0..cells).map(row).collect();
        let (mut independent, mut spacings) = (Vec::new(), Vec::new());
        for (at, column) in (cells..).zip(columns) {
            watch.check()?;
            while let Some(least) = (0..rows.len()).filter(|&i| rows[i][at] != 0).min_by_key(|&i| rows[i][at].abs()) {
                let pivot = rows.remove(least);
                for row in rows.iter_mut().filter(|row| row[at] != 0) {
                    let times = row[at] / pivot[at];
                    subtract(row, &pivot, times)?;
                }
                if rows.iter().all(|row| row[at] == 0) {
                    spacings.push(pivot[at].abs());
                    independent.push(column);
                    break;
                }
                rows.push(pivot);
            }
        }
        let sparse = |row: &Vec<i64>| row.iter().copied().enumerate().filter(|&(_, change)| change != 0).collect();
        Ok(Self { columns: independent, spacings, kernel: rows.iter().map(sparse).collect() })
    }
}

fn subtract(row: &mut [i64], pivot: &[i64], times: i64) -> Result<()> {
    for (value, &other) in row.iter_mut().zip(pivot).filter(|&(_, &other)| other != 0) {
        *value -= times * other;
        // Within this bound the next product cannot overflow.
        if value.abs() > i64::from(i32::MAX) {
            let message = "The `scores` are too many or too fine to condition on. Round them, or make them categories.";
            return Err(Error::new(Code::LimitExceeded, message).about("covariates"));
        }
    }
    Ok(())
}
