//! G and v from each variance group's share of the products with the model's directions.
//!
//! Q is an orthonormal model, e the unit residuals, and a subscript g keeps one group's subjects. With u_g = Q_g e_g,
//! c = Σ u_g and A_g = Q_g Q_g', the group's RSS is |e_g|² − 2 c'u_g + c'A_g c and its weight w_g = d_g / RSS. The tested
//! part a of c has the covariance V, the tested block of (Σ w_g A_g)⁻¹. Then v = a / √V and G = a'V⁻¹a / (s Λ).

use numeric::decompose::symmetric_eigen;
use numeric::sheet::{Formula, Sheet};
use numeric::{Matrix, dot};

use super::{CANCELLATION, PERFECT_FIT};

const NOTHING: f64 = 1e-13;

/// A model as its variance groups see it.
pub struct Frame {
    /// Q. Unless `tested` is given, the tested directions come last.
    pub directions: Matrix,
    /// A_g.
    overlaps: Vec<Matrix>,
    /// Where Q could be turned so that every A_g is diagonal, as it always can for two groups: the tested directions
    /// in terms of Q's. No system then has to be solved.
    tested: Option<Matrix>,
    hypotheses: usize,
    sizes: Vec<f64>,
    /// d_g.
    pub df: Vec<f64>,
}

impl Frame {
    /// `model` has its tested directions first. `groups` numbers each subject's group from 0.
    pub fn new(model: &Matrix, hypotheses: usize, groups: &[u32], count: usize) -> Self {
        let overlaps_of = |directions: &Matrix| -> Vec<Matrix> {
            let members = |group| (0..groups.len()).filter(|&subject| groups[subject] == group).collect::<Vec<_>>();
            (0..count as u32).map(|group| directions.with_columns(&members(group)).gram()).collect()
        };
        let rank = model.rows();
        let directions = Matrix::from_rows(model.columns(), model.each_row().rev());
        let overlaps = overlaps_of(&directions);
        let sizes: Vec<f64> =
            (0..count as u32).map(|group| groups.iter().filter(|&&own| own == group).count() as f64).collect();
        let df = sizes
            .iter()
            .zip(&overlaps)
            .map(|(size, overlap)| size - (0..rank).map(|i| overlap[(i, i)]).sum::<f64>())
            .collect();
        let plain = Self { directions, overlaps, tested: None, hypotheses, sizes, df };

        // If the A_g share their eigenvectors, those are the eigenvectors of a mixture with unrelated weights.
        let mixture = |i, j| {
            plain.overlaps.iter().zip(1..).map(|(overlap, g)| libm::log(f64::from(g) + 0.3) * overlap[(i, j)]).sum()
        };
        let Some((_, turn)) = symmetric_eigen(&Matrix::from_fn(rank, rank, mixture)) else { return plain };
        let directions = turn.times(&plain.directions);
        let overlaps = overlaps_of(&directions);
        if overlaps.iter().any(|overlap| (0..rank).any(|i| (0..i).any(|j| overlap[(i, j)].abs() > NOTHING))) {
            return plain;
        }
        let tested = Matrix::from_fn(hypotheses, rank, |k, i| dot(model.row(k), directions.row(i)));
        Self { directions, overlaps, tested: Some(tested), ..plain }
    }

    /// The directions that are not zero throughout a group.
    pub fn reaching(&self, group: usize) -> Vec<usize> {
        (0..self.directions.rows()).filter(|&i| self.overlaps[group][(i, i)] > NOTHING * NOTHING).collect()
    }
}

/// Where a sheet holds the inputs of some shuffles, and the formula's own cells.
pub struct Cells {
    pub groups: Vec<GroupCells>,
    /// c, the diagonal of a matrix, the weights, and the matrix's lower triangle.
    coordinates: usize,
    diagonal: usize,
    weights: usize,
    triangle: usize,
    /// The statistic, and then 1 / ν₂.
    pub result: usize,
    pub count: usize,
}

pub struct GroupCells {
    /// The directions for which u_g is held, one shuffle after another from `products`.
    pub directions: Vec<usize>,
    pub products: usize,
    /// |e_g|²: one cell per shuffle if `squares_step` is 1, or one for all.
    pub squares: usize,
    squares_step: usize,
}

impl Cells {
    pub fn new(directions: &[Vec<usize>], rank: usize, shuffles: usize, squares_vary: bool) -> Self {
        let mut count = 0;
        let mut take = |cells: usize| {
            count += cells;
            count - cells
        };
        let group = |directions: &Vec<usize>| GroupCells {
            directions: directions.clone(),
            products: take(shuffles * directions.len()),
            squares: take(if squares_vary { shuffles } else { 1 }),
            squares_step: usize::from(squares_vary),
        };
        let groups = directions.iter().map(group).collect();
        let [coordinates, diagonal, weights, result] = [rank, rank, directions.len(), 2].map(&mut take);
        let triangle = take((rank + 1) * (rank + 2) / 2);
        Self { groups, coordinates, diagonal, weights, triangle, result, count }
    }

    #[inline(always)]
    fn at(&self, row: usize, column: usize) -> usize {
        self.triangle + row * (row + 1) / 2 + column
    }
}

/// The statistic of one shuffle.
pub struct Statistic<'a> {
    pub frame: &'a Frame,
    pub cells: &'a Cells,
    /// Its position among the shuffles in the sheet.
    pub shuffle: usize,
    pub is_f: bool,
    pub with_df: bool,
}

impl Formula for Statistic<'_> {
    #[inline(always)]
    fn evaluate(&self, sheet: &mut (impl Sheet + ?Sized)) {
        let (hypotheses, one) = (self.frame.hypotheses as f64, sheet.constant(1.0));
        self.weigh_groups(sheet);
        let mut statistic = match &self.frame.tested {
            Some(tested) => self.by_diagonal(tested, sheet),
            None => self.by_elimination(sheet),
        };
        if self.is_f || self.with_df {
            let inverse_df = self.imbalance(sheet) * sheet.constant(3.0 / (hypotheses * (hypotheses + 2.0)));
            sheet.set(self.cells.result + 1, inverse_df);
            if self.is_f {
                let lambda = one + sheet.constant(2.0 * (hypotheses - 1.0) / 3.0) * inverse_df;
                statistic = statistic / (sheet.constant(hypotheses) * lambda);
            }
        }
        sheet.set(self.cells.result, statistic);
    }
}

impl Statistic<'_> {
    /// Sets c and w.
    #[inline(always)]
    fn weigh_groups<S: Sheet + ?Sized>(&self, sheet: &mut S) {
        let (Self { frame, cells, shuffle, .. }, zero) = (self, sheet.constant(0.0));
        for i in 0..frame.directions.rows() {
            sheet.set(cells.coordinates + i, zero);
        }
        for group in &cells.groups {
            for (cell, &i) in (group.products + shuffle * group.directions.len()..).zip(&group.directions) {
                sheet.set(cells.coordinates + i, sheet.get(cells.coordinates + i) + sheet.get(cell));
            }
        }
        for (g, (group, overlap)) in cells.groups.iter().zip(&frame.overlaps).enumerate() {
            let (mut positive, mut cross) = (sheet.get(group.squares + shuffle * group.squares_step), zero);
            for (cell, &i) in (group.products + shuffle * group.directions.len()..).zip(&group.directions) {
                let coordinate = sheet.get(cells.coordinates + i);
                let mut spread = sheet.constant(overlap[(i, i)]) * coordinate;
                for j in 0..if frame.tested.is_some() { 0 } else { i } {
                    spread = spread + sheet.constant(2.0 * overlap[(i, j)]) * sheet.get(cells.coordinates + j);
                }
                positive = positive + coordinate * spread;
                cross = cross + coordinate * sheet.get(cell);
            }
            let trusted = sheet.constant(CANCELLATION.into()) * positive + sheet.constant(1e-5);
            let residual = sheet.guard(positive - cross - cross, PERFECT_FIT, trusted);
            sheet.set(cells.weights + g, sheet.constant(frame.df[g]) / residual);
        }
    }

    /// Element (i, j) of Σ w_g A_g.
    #[inline(always)]
    fn precision<S: Sheet + ?Sized>(&self, i: usize, j: usize, sheet: &S) -> S::Value {
        let mut sum = sheet.constant(0.0);
        for (g, overlap) in self.frame.overlaps.iter().enumerate() {
            if overlap[(i, j)].abs() > NOTHING * NOTHING {
                sum = sum + sheet.constant(overlap[(i, j)]) * sheet.get(self.cells.weights + g);
            }
        }
        sum
    }

    /// v, or a'V⁻¹a.
    #[inline(always)]
    fn by_diagonal<S: Sheet + ?Sized>(&self, tested: &Matrix, sheet: &mut S) -> S::Value {
        let (cells, size, zero) = (self.cells, tested.rows(), sheet.constant(0.0));
        // V bordered by a: eliminating V leaves −a'V⁻¹a in the corner.
        for cell in cells.at(0, 0)..=cells.at(size, size) {
            sheet.set(cell, zero);
        }
        for i in (0..tested.columns()).filter(|&i| (0..size).any(|k| tested[(k, i)].abs() > NOTHING)) {
            let variance = sheet.constant(1.0) / self.precision(i, i, sheet);
            for k in 0..size {
                for l in 0..=k {
                    let term = sheet.constant(tested[(k, i)] * tested[(l, i)]) * variance;
                    sheet.set(cells.at(k, l), sheet.get(cells.at(k, l)) + term);
                }
                let term = sheet.constant(tested[(k, i)]) * sheet.get(cells.coordinates + i);
                sheet.set(cells.at(size, k), sheet.get(cells.at(size, k)) + term);
            }
        }
        if !self.is_f {
            return sheet.get(cells.at(1, 0)) / sheet.sqrt(sheet.get(cells.at(0, 0)));
        }
        self.eliminate(size, size + 1, sheet);
        zero - sheet.get(cells.at(size, size))
    }

    /// v, or a'V⁻¹a. Eliminating the nuisance from Σ w_g A_g leaves V⁻¹.
    #[inline(always)]
    fn by_elimination<S: Sheet + ?Sized>(&self, sheet: &mut S) -> S::Value {
        let (cells, rank) = (self.cells, self.frame.directions.rows());
        for i in 0..rank {
            for j in 0..=i {
                sheet.set(cells.at(i, j), self.precision(i, j, sheet));
            }
        }
        let nuisance = rank - self.frame.hypotheses;
        self.eliminate(nuisance, rank, sheet);
        if !self.is_f {
            return sheet.get(cells.coordinates + nuisance) * sheet.sqrt(self.pivot(nuisance, sheet));
        }
        let mut form = sheet.constant(0.0);
        for i in nuisance..rank {
            let mut row = self.pivot(i, sheet) * sheet.get(cells.coordinates + i);
            for j in nuisance..i {
                row = row + sheet.constant(2.0) * sheet.get(cells.at(i, j)) * sheet.get(cells.coordinates + j);
            }
            form = form + row * sheet.get(cells.coordinates + i);
        }
        form
    }

    /// Symmetric Gaussian elimination of the first `count` of `size` rows of the triangle.
    #[inline(always)]
    fn eliminate<S: Sheet + ?Sized>(&self, count: usize, size: usize, sheet: &mut S) {
        let cells = self.cells;
        for i in 0..size.min(self.frame.directions.rows()) {
            sheet.set(cells.diagonal + i, sheet.get(cells.at(i, i)));
        }
        for k in 0..count {
            let inverse = sheet.constant(1.0) / self.pivot(k, sheet);
            for i in k + 1..size {
                let factor = sheet.get(cells.at(i, k)) * inverse;
                for j in k + 1..=i {
                    sheet.set(cells.at(i, j), sheet.get(cells.at(i, j)) - factor * sheet.get(cells.at(j, k)));
                }
            }
        }
    }

    #[inline(always)]
    fn pivot<S: Sheet + ?Sized>(&self, k: usize, sheet: &S) -> S::Value {
        let trusted = sheet.constant(CANCELLATION.into()) * sheet.get(self.cells.diagonal + k);
        sheet.guard(sheet.get(self.cells.at(k, k)), NOTHING * NOTHING, trusted)
    }

    /// q = Σ (1 − n_g w_g / tr W)² / d_g.
    #[inline(always)]
    fn imbalance<S: Sheet + ?Sized>(&self, sheet: &S) -> S::Value {
        let (one, mut trace, mut sum) = (sheet.constant(1.0), sheet.constant(0.0), sheet.constant(0.0));
        for (g, &size) in self.frame.sizes.iter().enumerate() {
            trace = trace + sheet.constant(size) * sheet.get(self.cells.weights + g);
        }
        let inverse = one / trace;
        for (g, (&size, df)) in self.frame.sizes.iter().zip(&self.frame.df).enumerate() {
            let rest = one - sheet.constant(size) * sheet.get(self.cells.weights + g) * inverse;
            sum = sum + rest * rest * sheet.constant(1.0 / df.max(NOTHING));
        }
        sum
    }
}
