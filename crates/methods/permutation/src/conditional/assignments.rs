//! From tables of counts to labels of subjects.

use job::stream;
use rand::RngExt;
use resampling::Listing;

use super::cells::Cell;

/// Assignment 0 is the observed one. The others are made when they are asked for.
pub struct Assignments {
    pub observed: Vec<bool>,
    /// Subjects outside them keep their label.
    pub cells: Vec<Cell>,
    /// A count per cell, table after table, the observed one first.
    pub tables: Vec<u32>,
    pub order: Order,
    pub ln_possible: f64,
}

pub enum Order {
    /// Assignment j picks subjects at random for table j, or for the only table.
    Random { count: usize, seed: u32 },
    /// Every assignment of every table. Holds the number up to the end of each table.
    All(Vec<u64>),
}

/// The number of ways to label `count` of a cell's subjects, which must be small enough to go through.
fn ways(cell: &Cell, count: u32) -> u64 {
    let size = u64::from(cell.size());
    (0..u64::from(count).min(size - u64::from(count))).fold(1, |ways, taken| ways * (size - taken) / (taken + 1))
}

/// A count from its logarithm, whole where rounding allows.
pub fn count_of(ln_count: f64) -> f64 {
    libm::exp(ln_count).round()
}

impl Order {
    pub fn all(cells: &[Cell], tables: &[u32]) -> Self {
        let mut end = 0;
        let ends = tables.chunks(cells.len()).map(|table| {
            end += cells.iter().zip(table).map(|(cell, &count)| ways(cell, count)).product::<u64>();
            end
        });
        Self::All(ends.collect())
    }
}

impl Assignments {
    pub fn labels(&self, index: usize) -> Vec<bool> {
        let mut labels = self.observed.clone();
        let table = |number: usize| self.cells.iter().zip(&self.tables[number * self.cells.len()..]);
        match &self.order {
            _ if index == 0 => {}
            Order::Random { seed, .. } => {
                let mut random = stream(*seed, index as u64);
                for (cell, &count) in table(index % (self.tables.len() / self.cells.len())) {
                    label(cell, count, &mut labels, |wanted, left| random.random_range(0..left) < wanted);
                }
            }
            Order::All(ends) => {
                let number = ends.partition_point(|&end| end <= index as u64);
                let mut rest = index as u64 - number.checked_sub(1).map_or(0, |before| ends[before]);
                for (cell, &count) in table(number) {
                    let mut ways = ways(cell, count);
                    let mut rank = rest % ways;
                    rest /= ways;
                    label(cell, count, &mut labels, |wanted, left| {
                        let including = ways * u64::from(wanted) / u64::from(left);
                        let includes = rank < including;
                        (rank, ways) = if includes { (rank, including) } else { (rank - including, ways - including) };
                        includes
                    });
                }
            }
        }
        labels
    }

    pub fn distinct_tables(&self) -> usize {
        let mut tables: Vec<&[u32]> = self.tables.chunks(self.cells.len()).collect();
        tables.sort_unstable();
        tables.dedup();
        tables.len()
    }
}

/// Goes through a cell's subjects. `includes` is told how many are still wanted, and how many are left.
fn label(cell: &Cell, mut wanted: u32, labels: &mut [bool], mut includes: impl FnMut(u32, u32) -> bool) {
    for (&subject, left) in cell.members.iter().zip((1..cell.size() + 1).rev()) {
        let is_one = includes(wanted, left);
        labels[subject as usize] = is_one;
        wanted -= u32::from(is_one);
    }
}

impl Listing for Assignments {
    fn count(&self) -> usize {
        match &self.order {
            Order::Random { count, .. } => *count,
            Order::All(ends) => ends.last().map_or(0, |&end| end as usize),
        }
    }

    fn ln_possible(&self) -> f64 {
        self.ln_possible
    }

    fn is_exhaustive(&self) -> bool {
        matches!(self.order, Order::All(_))
    }

    /// Those whose label changes to 1 trade rows with those whose label changes to 0.
    fn permute(&self, index: usize, source: &mut [u32]) {
        let labels = self.labels(index);
        let changing = |to: bool| {
            let (labels, observed) = (&labels, &self.observed);
            (0..labels.len()).filter(move |&subject| labels[subject] == to && observed[subject] != to)
        };
        changing(true).zip(changing(false)).for_each(|(a, b)| source.swap(a, b));
    }
}
