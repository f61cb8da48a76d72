//! The statistics T(L, B) of one vector of scores, for every screening L and block size B.

use std::ops::Range;

use job::schema::Table;
use job::{Result, Warning, Watch, refuse};
use numeric::Matrix;
use numeric::simd::vectorised;
use omnibus::{Products, TraitOptions};

use crate::blocks::{Precision, Slots, greedy_blocks};
use crate::links::{Links, MOST_LINKS};
use crate::options::{Form, Options};
use crate::output::{BlockRow, GridRow};

const BLOCK_SIZES: [usize; 4] = [1, 2, 5, 10];
const SCAN_BLOCK_SIZE: usize = 20;
const MOST_CELLS: usize = 2000;

#[derive(Clone, Copy)]
enum Screen {
    Top(usize),
    /// A marginal F, and the absolute score that has it.
    Above {
        f: f64,
        score: f32,
    },
}

/// Its cells are the screenings of the first block size, then those of the second, and so on.
pub struct Grid {
    screens: Vec<Screen>,
    precisions: Vec<Precision>,
    form: Form,
    pub traits: usize,
    pub link_threshold: f64,
    pub warnings: Vec<Warning>,
}

/// A thread's buffers.
#[derive(Default)]
pub struct Scratch {
    /// Each trait in the low half, under a key that puts the strongest first.
    ranked: Vec<u64>,
    /// How many traits each screening keeps.
    kept: Vec<usize>,
    /// Each trait's place in `ranked`.
    ranks: Vec<u32>,
    slots: Vec<Slots>,
    /// By rank, what each trait adds to w'z.
    projected: Vec<f64>,
    /// The statistic with 0, 1, 2, … traits.
    path: Vec<f64>,
}

impl Grid {
    /// `traits` are standardised residuals of the null model, so that no shuffle changes the blocks.
    pub fn new(options: &Options, traits: &Matrix, df: usize, watch: &Watch) -> Result<Self> {
        let (count, subjects) = (traits.rows(), traits.columns() as f64);
        let (screens, sizes) = (screens(options, count, df as f64)?, block_sizes(options, count, df)?);
        if screens.len() * sizes.len() > MOST_CELLS {
            refuse!(LimitExceeded, [], "`top`, `thresholds` and `blockSizes` may make at most {MOST_CELLS} pairs.");
        }
        let asked = (2.0 * options.link_factor * libm::log(count as f64) / subjects).sqrt();
        let (links, link_threshold) = if sizes == [1] {
            (Links::new(Vec::new(), count), asked)
        } else {
            Links::above(asked, traits, df as f64, watch)?
        };
        let precision = |size| Precision::new(greedy_blocks(&links, size), size, traits, df as f64, options.ridge);
        let precisions = job::map_each(sizes, precision);

        let mut warnings = Vec::new();
        if link_threshold > asked {
            let message =
                format!("Only the strongest {MOST_LINKS} correlations, above {link_threshold:.3}, formed blocks.");
            warnings.push(Warning::new("MANY_LINKS", message));
        }
        if let Some(first) = precisions.iter().find(|own| own.ridged > 0) {
            let message = format!(
                "Some traits are nearly collinear. Their blocks ({} at size {}) got a ridge of {}.",
                first.ridged, first.size, options.ridge
            );
            warnings.push(Warning::new("RIDGE_ADDED", message));
        }
        Ok(Self { screens, precisions, form: options.form, traits: count, link_threshold, warnings })
    }

    pub fn cells(&self) -> usize {
        self.screens.len() * self.precisions.len()
    }

    /// The cells of each block size.
    pub fn cells_by_size(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.cells()).step_by(self.screens.len()).map(|first| first..first + self.screens.len())
    }

    /// Replaces `statistics` by those of each cell.
    pub fn evaluate(&self, scores: &[f64], scratch: &mut Scratch, statistics: &mut Vec<f64>) {
        let deepest = self.rank(scores, scratch);
        statistics.clear();
        for precision in &self.precisions {
            self.walk(precision, scores, deepest, scratch);
            statistics.extend(scratch.kept.iter().map(|&kept| scratch.path[kept]));
        }
    }

    /// A row of statistics for each of so many rows of products, whose first columns are the scores.
    pub fn evaluate_rows(&self, products: &Products, rows: usize, scale: impl Fn(&[f32]) -> f64) -> Matrix {
        let (mut scratch, mut scores, mut statistics) = (Scratch::default(), Vec::new(), Vec::new());
        let mut all = Matrix::zeros(0, self.cells());
        for row in (0..rows).map(|row| products.row(row)) {
            let scale = scale(row);
            scores.clear();
            scores.extend(row[..self.traits].iter().map(|&product| scale * f64::from(product)));
            self.evaluate(&scores, &mut scratch, &mut statistics);
            all.push_row(&statistics);
        }
        all
    }

    /// For one cell: whether each trait is kept, and its weight w = P z_L.
    pub fn projection(&self, cell: usize, scores: &[f64]) -> Vec<(bool, f64)> {
        let (precision, mut scratch) = (&self.precisions[cell / self.screens.len()], Scratch::default());
        self.rank(scores, &mut scratch);
        let kept = scratch.kept[cell % self.screens.len()];
        self.walk(precision, scores, kept, &mut scratch);
        let each = precision.rows.iter().zip(scores).zip(&scratch.ranks).map(|((row, score), &rank)| {
            let (is_kept, others) = ((rank as usize) < kept, precision.neighbours(row, &scratch.slots, kept as f64));
            (is_kept, if is_kept { others + row.diagonal * score } else { others })
        });
        each.collect()
    }

    /// Sorts as many traits as any screening keeps, and gives that number.
    fn rank(&self, scores: &[f64], Scratch { ranked, kept, ranks, .. }: &mut Scratch) -> usize {
        let size = |score: &f64| score.abs() as f32;
        kept.clear();
        kept.extend(self.screens.iter().map(|&screen| match screen {
            Screen::Top(count) => count,
            Screen::Above { score, .. } => scores.iter().filter(|&own| size(own) > score).count(),
        }));
        let deepest = kept.iter().copied().max().unwrap_or(0);
        ranked.clear();
        ranked.extend((0u64..).zip(scores).map(|(j, score)| u64::from(!size(score).to_bits()) << 32 | j));
        if deepest < ranked.len() {
            ranked.select_nth_unstable(deepest);
        }
        ranked[..deepest].sort_unstable();
        ranks.resize(scores.len(), 0);
        (0..).zip(ranked.iter()).for_each(|(rank, &key)| ranks[key as u32 as usize] = rank);
        deepest
    }

    /// When its rank comes, trait j raises z_L'P z_L by z_j (P_jj z_j + 2 Σ P_ji z_i), over the stronger i of its block.
    /// That total is also w'R_B w, the denominator of the Wald statistic (w'z)² / w'R_B w. The steps are found in the
    /// traits' own order, where none waits for another, and then added up.
    fn walk(&self, precision: &Precision, scores: &[f64], depth: usize, scratch: &mut Scratch) {
        let Scratch { ranks, slots, projected, path, .. } = scratch;
        slots.clear();
        slots.extend(
            precision
                .members
                .iter()
                .map(|own| Slots { scores: own.map(|j| scores[j]), ranks: own.map(|j| ranks[j].into()) }),
        );
        path.resize(self.traits + 1, 0.0);
        let (ranks, slots, steps) = (&ranks[..], &slots[..], &mut path[1..]);
        let traits = || precision.rows.iter().zip(scores).zip(ranks);
        vectorised(
            #[inline(always)]
            || {
                for ((row, score), &rank) in traits() {
                    let stronger = precision.neighbours(row, slots, rank.into());
                    steps[rank as usize] = score * (row.diagonal * score + 2.0 * stronger);
                }
            },
        );
        accumulate(&mut steps[..depth]);
        if self.form == Form::Wald {
            projected.resize(self.traits, 0.0);
            for ((row, score), &rank) in traits() {
                projected[rank as usize] =
                    score * (row.diagonal * score + precision.neighbours(row, slots, f64::INFINITY));
            }
            accumulate(&mut projected[..depth]);
            for (statistic, projected) in steps[..depth].iter_mut().zip(projected).filter(|(own, _)| **own > 0.0) {
                *statistic = projected.powi(2) / *statistic;
            }
        }
    }

    /// With no statistic and no p.
    pub fn row(&self, cell: usize) -> GridRow {
        let row = GridRow { block_size: self.precisions[cell / self.screens.len()].size, ..GridRow::default() };
        match self.screens[cell % self.screens.len()] {
            Screen::Top(count) => GridRow { top: Some(count), ..row },
            Screen::Above { f, .. } => GridRow { threshold: Some(f), ..row },
        }
    }

    /// How many traits a cell keeps of these scores.
    pub fn kept(&self, cell: usize, scratch: &Scratch) -> usize {
        scratch.kept[cell % self.screens.len()]
    }

    pub fn blocks(&self, names: &TraitOptions) -> Table<BlockRow> {
        let mut table = Table::default();
        for Precision { size, blocks, .. } in &self.precisions {
            for (block, members) in blocks.iter().enumerate() {
                table.rows.extend(members.iter().map(|&j| BlockRow {
                    block_size: *size,
                    block,
                    variable: names.name(j),
                }));
            }
        }
        table
    }
}

fn accumulate(steps: &mut [f64]) {
    let mut total = 0.0;
    for step in steps {
        total += *step;
        *step = total;
    }
}

fn ascending(values: impl IntoIterator<Item = usize>) -> Vec<usize> {
    Vec::from_iter(std::collections::BTreeSet::from_iter(values))
}

fn screens(options: &Options, traits: usize, df: f64) -> Result<Vec<Screen>> {
    let thresholds = options.thresholds.as_deref().unwrap_or_default();
    let top = match &options.top {
        Some(given) => ascending(given.iter().map(|&count| count as usize)),
        None if thresholds.is_empty() => ascending((0..=traits.ilog2()).map(|power| 1 << power).chain([traits])),
        None => Vec::new(),
    };
    if top.iter().any(|count| !(1..=traits).contains(count)) || top.len() + thresholds.len() == 0 {
        refuse!(InvalidOption, [], "`top` must list numbers from 1 to {traits}, the number of traits.");
    }
    if !thresholds.iter().all(|f| (0.0..f64::INFINITY).contains(f)) {
        refuse!(InvalidOption, [], "`thresholds` are values of F, and cannot be negative.");
    }
    let above = |&f: &f64| Screen::Above { f, score: (df * f / (df - 1.0 + f)).sqrt() as f32 };
    Ok(top.into_iter().map(Screen::Top).chain(thresholds.iter().map(above)).collect())
}

fn block_sizes(options: &Options, traits: usize, df: usize) -> Result<Vec<usize>> {
    let Some(given) = &options.block_sizes else {
        let usual = BLOCK_SIZES.into_iter().chain(options.scan.genotypes.is_some().then_some(SCAN_BLOCK_SIZE));
        return Ok(ascending(usual.map(|size| size.min(traits)).filter(|&size| size == 1 || size < df)));
    };
    let sizes = ascending(given.iter().map(|&size| size as usize));
    if sizes.is_empty() || sizes.iter().any(|size| !(1..df).contains(size)) {
        refuse!(
            InvalidOption,
            [],
            "`blockSizes` must list numbers from 1 to {}, since the null model leaves {df} degrees of freedom.",
            df - 1
        );
    }
    Ok(sizes)
}
