//! Random directions in which a table can change. None depends on the table, so proposals are symmetric.

use std::collections::BTreeMap;

use job::{QuickStream, Result, Watch};
use rand::RngExt;

use super::lattice::Move;
use super::tables::Tables;

/// What is sought for the stock, for each free dimension of the table. In a sparse table most tries fail.
const COMBINATIONS: usize = 5;
const LOCAL_MOVES: usize = 20;
const MOST_TRIES: usize = 40_000;
/// Of the move that most often has room.
const TICKETS: f64 = 32.0;

pub struct Moves<'a> {
    tables: &'a Tables,
    cell_at: BTreeMap<&'a [usize], usize>,
    /// For each covariate and cell: the cells that differ from it in that covariate alone.
    lines: Vec<Vec<Vec<usize>>>,
    /// Made once, because making a move takes far longer than taking it.
    stock: Vec<Move>,
    /// Positions in the stock, each repeated in proportion to the chance that its move has room.
    tickets: Vec<u32>,
}

pub fn below(count: usize, random: &mut QuickStream) -> usize {
    random.random_range(0..count as u32) as usize
}

impl<'a> Moves<'a> {
    /// The tables must have a free dimension.
    pub fn new(tables: &'a Tables, random: &mut QuickStream, watch: &Watch) -> Result<Self> {
        let levels = &tables.levels;
        let mut lines = vec![vec![Vec::new(); levels.len()]; levels[0].len()];
        for (a, b) in (0..levels.len()).flat_map(|a| (0..levels.len()).map(move |b| (a, b))) {
            let mut differences = (0..levels[a].len()).filter(|&i| levels[a][i] != levels[b][i]);
            if let (Some(covariate), None) = (differences.next(), differences.next()) {
                lines[covariate][a].push(b);
            }
        }
        let cell_at = levels.iter().map(Vec::as_slice).zip(0..).collect();
        let mut moves = Self { tables, cell_at, lines, stock: Vec::new(), tickets: Vec::new() };
        let (mut stock, size) = (tables.lattice.kernel.clone(), 10 + tables.lattice.kernel.len());
        stock.iter_mut().for_each(simplify);
        stock.extend((0..COMBINATIONS * size).filter_map(|_| moves.checked(moves.combination(random))));
        let enough = stock.len() + LOCAL_MOVES * size;
        for _ in 0..MOST_TRIES.min(500 * size) {
            watch.check()?;
            stock.extend(moves.local(random));
            if stock.len() >= enough {
                break;
            }
        }
        stock.sort_unstable();
        stock.dedup();
        let chances: Vec<f64> = stock.iter().map(|changes| moves.chance(changes)).collect();
        let best = chances.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let tickets =
            |(index, chance): (u32, f64)| std::iter::repeat_n(index, (TICKETS * chance / best).ceil() as usize);
        moves.tickets = (0..).zip(chances).flat_map(tickets).collect();
        moves.stock = stock;
        Ok(moves)
    }

    /// The chance, under the fitted model, that a table has room for a move. The fit depends only on the sums.
    fn chance(&self, changes: &Move) -> f64 {
        let room = |cell: usize, change: i64| {
            let (weights, blocked) = (self.tables.weights[cell].iter(), change.unsigned_abs() as usize);
            if change > 0 { weights.rev().skip(blocked).sum::<f64>() } else { weights.skip(blocked).sum() }
        };
        [1, -1]
            .iter()
            .map(|sign| changes.iter().map(|&(cell, change)| room(cell, sign * change)).product::<f64>())
            .sum()
    }

    #[inline]
    pub fn stocked(&self, random: &mut QuickStream) -> Option<&Move> {
        self.tickets.get(below(self.tickets.len().max(1), random)).map(|&index| &self.stock[index as usize])
    }

    /// Any move at all can come of this.
    pub fn fresh(&self, random: &mut QuickStream) -> Option<Move> {
        if below(4, random) == 0 { self.checked(self.combination(random)) } else { self.local(random) }
    }

    /// None if the try needs an empty cell, or changes the sum of an interaction or a score.
    fn local(&self, random: &mut QuickStream) -> Option<Move> {
        self.checked(if below(3, random) == 0 { self.cycle(random)? } else { self.exchange(random)? })
    }

    fn checked(&self, mut changes: Move) -> Option<Move> {
        simplify(&mut changes);
        let keeps = |column: &Vec<i64>| changes.iter().map(|&(cell, change)| change * column[cell]).sum::<i64>() == 0;
        (!changes.is_empty() && self.tables.lattice.columns.iter().all(keeps)).then_some(changes)
    }

    /// Any number of the basis's moves, most often few.
    fn combination(&self, random: &mut QuickStream) -> Move {
        let (kernel, mut changes) = (&self.tables.lattice.kernel, Vec::new());
        while changes.is_empty() || below(3, random) > 0 {
            let sign = if random.random() { 1 } else { -1 };
            changes.extend(kernel[below(kernel.len(), random)].iter().map(|&(cell, change)| (cell, sign * change)));
        }
        changes
    }

    /// +1 and −1 in turn along a closed path, of any length, in the grid of two covariates.
    fn cycle(&self, random: &mut QuickStream) -> Option<Move> {
        let grid = [0, 1].map(|_| &self.lines[below(self.lines.len(), random)]);
        let start = below(self.tables.cells.len(), random);
        let (mut cell, mut path) = (start, vec![(start, 1)]);
        for turn in 0..self.tables.cells.len() {
            let line = &grid[turn % 2][cell];
            cell = *line.get(below(line.len().max(1), random))?;
            path.push((cell, if turn % 2 == 0 { -1 } else { 1 }));
            if turn % 2 == 0 && grid[1][cell].contains(&start) && below(8, random) > 0 {
                return Some(path);
            }
        }
        None
    }

    /// Two cells trade their values of some of the covariates.
    fn exchange(&self, random: &mut QuickStream) -> Option<Move> {
        let pair = [0, 1].map(|_| below(self.tables.cells.len(), random));
        let [mut first, mut second] = pair.map(|cell| self.tables.levels[cell].clone());
        first.iter_mut().zip(&mut second).filter(|_| random.random()).for_each(|(a, b)| std::mem::swap(a, b));
        Some(vec![(pair[0], 1), (pair[1], 1), (*self.cell_at.get(&*first)?, -1), (*self.cell_at.get(&*second)?, -1)])
    }
}

/// The shortest move in the same line, with each cell once and the first change positive.
fn simplify(changes: &mut Move) {
    changes.sort_unstable();
    changes.dedup_by(|next, last| {
        last.1 += if next.0 == last.0 { next.1 } else { 0 };
        next.0 == last.0
    });
    changes.retain(|&(_, change)| change != 0);
    let divisor = changes.iter().fold(0, |mut a, &(_, change)| {
        let mut b = change.abs();
        while b > 0 {
            (a, b) = (b, a % b);
        }
        a
    });
    let divisor = divisor * changes.first().map_or(1, |first| first.1.signum());
    changes.iter_mut().for_each(|(_, change)| *change /= divisor);
}
