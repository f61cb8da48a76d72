//! The statistics as functions of the products of a relabelling's rows with a variable's planes.

use numeric::sheet::{Formula, Sheet};

/// Where less than this share is left after a subtraction, f32 has lost too many digits.
const CANCELLATION: f64 = 0.1;
/// Keeps the statistic of a perfect separation finite.
const LEAST_SHARE: f64 = 1e-12;

#[derive(Clone, Copy)]
pub enum Form {
    /// From R², the share of the sum of squares that lies between the groups: c R², or c R² / (1 − R²) if
    /// studentised, or the signed root of either.
    Share { is_signed: bool, is_studentised: bool },
    /// The row marks the smaller group, whose size comes first. `sign` is −1 if that is the first group.
    Welch { sizes: [f64; 2], sign: f64 },
}

/// Cell `plane × stride + draw × rows + row` is a product. After the planes come the variable's constant (c, or for
/// Welch its number of values), each draw's statistic, and each draw's Welch degrees of freedom.
#[derive(Clone, Copy)]
pub struct Sums {
    pub form: Form,
    pub rows: usize,
    /// Of values. If `is_counted`, one more marks the subjects that have a value, and the rows mark the groups.
    pub planes: usize,
    pub is_counted: bool,
    pub wants_df: bool,
    pub draws: usize,
}

impl Sums {
    pub fn all_planes(&self) -> usize {
        self.planes + usize::from(self.is_counted)
    }

    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.draws * self.rows
    }

    #[inline(always)]
    pub fn constant(&self) -> usize {
        self.all_planes() * self.stride()
    }

    #[inline(always)]
    pub fn statistic(&self, draw: usize) -> usize {
        self.constant() + 1 + draw
    }

    #[inline(always)]
    pub fn df(&self, draw: usize) -> usize {
        self.statistic(self.draws + draw)
    }

    /// The subjects of a row's group that have a value, or 1 if none has.
    #[inline(always)]
    fn count<S: Sheet + ?Sized>(&self, sheet: &S, cell: usize) -> S::Value {
        sheet.guard(sheet.get(self.planes * self.stride() + cell), 1.0, sheet.constant(0.5))
    }

    #[inline(always)]
    fn share<S: Sheet + ?Sized>(&self, sheet: &S, first: usize, is_signed: bool, is_studentised: bool) -> S::Value {
        let (one, mut factor) = (sheet.constant(1.0), sheet.get(self.constant()));
        let (mut correlation, mut share) = (sheet.get(first), sheet.constant(0.0));
        if is_signed {
            if self.is_counted {
                let spread = one / self.count(sheet, first) + one / self.count(sheet, first + 1);
                correlation = sheet.get(first + 1) * sheet.sqrt(spread);
            }
            share = correlation * correlation;
        } else {
            for cell in first..first + self.rows {
                let mut squares = sheet.constant(0.0);
                for plane in 0..self.planes {
                    let sum = sheet.get(plane * self.stride() + cell);
                    squares = squares + sum * sum;
                }
                share = share + if self.is_counted { squares / self.count(sheet, cell) } else { squares };
            }
        }
        if is_studentised {
            factor = factor / sheet.guard(one - share, LEAST_SHARE, sheet.constant(CANCELLATION));
        }
        if is_signed { correlation * sheet.sqrt(factor) } else { share * factor }
    }

    /// The values sum to 0 and their squares to 1, so the smaller group's sums give the larger's.
    #[inline(always)]
    fn welch<S: Sheet + ?Sized>(&self, sheet: &mut S, draw: usize, sizes: [f64; 2], sign: f64) {
        let (one, half) = (sheet.constant(1.0), sheet.constant(0.5));
        let (sum, squares, available) = (sheet.get(draw), sheet.get(self.stride() + draw), sheet.get(self.constant()));
        // The reciprocals of the groups' sizes and degrees of freedom.
        let [small, large, small_df, large_df] = if self.is_counted {
            let small = self.count(sheet, draw);
            let large = sheet.guard(available - small, 1.0, half);
            let dfs = [sheet.guard(small - one, 1.0, half), sheet.guard(large - one, 1.0, half)];
            [one / small, one / large, one / dfs[0], one / dfs[1]]
        } else {
            let [small, large] = sizes;
            let [a, b, c, d] = [1.0 / small, 1.0 / large, 1.0 / (small - 1.0), 1.0 / (large - 1.0)];
            [sheet.constant(a), sheet.constant(b), sheet.constant(c), sheet.constant(d)]
        };
        let (small_weight, large_weight) = (small * small_df, large * large_df);
        let own = (squares - sum * sum * small) * small_weight;
        let other = (one - squares - sum * sum * large) * large_weight;
        let trusted = sheet.constant(CANCELLATION) * (squares * small_weight + large_weight);
        let variance = sheet.guard(own + other, LEAST_SHARE / (sizes[0] * sizes[1]), trusted);
        sheet.set(self.statistic(draw), sheet.constant(sign) * sum * (small + large) / sheet.sqrt(variance));
        if self.wants_df {
            let part = own / variance;
            sheet.set(self.df(draw), one / (part * part * small_df + (one - part) * (one - part) * large_df));
        }
    }
}

impl Formula for Sums {
    #[inline(always)]
    fn evaluate(&self, sheet: &mut (impl Sheet + ?Sized)) {
        for draw in 0..self.draws {
            match self.form {
                Form::Share { is_signed, is_studentised } => {
                    let statistic = self.share(sheet, draw * self.rows, is_signed, is_studentised);
                    sheet.set(self.statistic(draw), statistic);
                }
                Form::Welch { sizes, sign } => self.welch(sheet, draw, sizes, sign),
            }
        }
    }
}
