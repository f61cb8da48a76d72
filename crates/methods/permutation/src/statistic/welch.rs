//! The statistics G and v for several variance groups: the usual product, split by group.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use job::{Result, refuse};
use linear::{ResidualTile, Responses};
use numeric::product::PackedRows;
use numeric::sheet::{Formula, evaluate_tile};
use numeric::simd::{LANES, Lanes, vectorised};
use numeric::{Axis, Matrix, Surface};
use resampling::{RoughScale, Shuffle, Shuffler};

use super::least_squares::sum_of_squares;
use super::welch_formula::{self, Cells, Frame};
use super::{Batch, CHUNK, Kernel, Law, Model, Statistic};

pub struct Welch {
    data: Responses,
    model: Model,
    is_f: bool,
    groups: Vec<u32>,
    frame: Arc<Frame>,
    /// For each group, the directions that it needs and the subjects that can be in it.
    directions: Vec<Vec<usize>>,
    members: Vec<Vec<usize>>,
    /// Whether shuffles move subjects from one group to another.
    are_mixed: bool,
    /// With conversion to z: z by ln G, or ln v², and √(1 / ν₂).
    z_table: Option<Surface>,
}

impl Welch {
    /// `groups` numbers each subject's variance group from 0.
    pub fn new(data: Responses, model: Model, is_f: bool, groups: &[u32], shuffler: &Shuffler) -> Result<Self> {
        let count = groups.iter().max().map_or(0, |&last| last as usize + 1);
        let frame = Frame::new(&model.directions(None).stacked(&model.still), model.tested, groups, count);
        if let Some(subject) = groups.iter().position(|&group| frame.df[group as usize] < 1e-8) {
            refuse!(
                InvalidDesign,
                ["varianceGroups", "design"],
                "The variance group of row {} has no residual degrees of freedom, because the design fits it \
                 perfectly. Merge it with another group.",
                subject + 1
            );
        }
        let are_mixed = model.shuffles_the_data() && !shuffler.keeps(groups);
        let directions = |group| {
            if model.shuffles_the_data() { frame.reaching(group) } else { (0..frame.directions.rows()).collect() }
        };
        let members =
            |group| (0..groups.len()).filter(|&subject| are_mixed || groups[subject] as usize == group).collect();
        Ok(Self {
            directions: (0..count).map(directions).collect(),
            members: (0..count).map(members).collect(),
            groups: groups.to_vec(),
            frame: Arc::new(frame),
            z_table: None,
            data,
            model,
            is_f,
            are_mixed,
        })
    }

    /// Converts every value to z with its own degrees of freedom.
    #[must_use]
    pub fn into_z(self) -> Self {
        let (df, hypotheses, law) = (&self.frame.df, self.model.tested as f64, self.own_law());
        let root = |imbalance: f64| (3.0 * imbalance / (hypotheses * (hypotheses + 2.0))).sqrt() as f32;
        let least = (df.len() as f64 - 1.0).powi(2) / df.iter().sum::<f64>();
        let roots = Axis { from: 0.9 * root(least), to: 1.1 * root(df.iter().map(|df| 1.0 / df).sum()), knots: 48 };
        let z = |ln: f64, root: f64| law.with_df(root.powi(-2)).z(libm::exp(if self.is_f { ln } else { ln / 2.0 }));
        Self { z_table: Some(Surface::new(Axis { from: -16.0, to: 8.0, knots: 384 }, roots, z)), ..self }
    }

    /// With the model's residual degrees of freedom in place of each location's own.
    pub fn own_law(&self) -> Law {
        Law::of_test(self.is_f, self.model.tested, self.model.residual_df)
    }

    fn moved(&self, shuffle: Option<&Shuffle>) -> Moved {
        let (frame, groups) = (Arc::clone(&self.frame), self.groups.clone());
        let Some(shuffle) = shuffle else { return Moved { directions: frame.directions.clone(), frame, groups } };
        if !self.model.shuffles_the_data() {
            let model = self.model.directions(Some(shuffle)).stacked(&self.model.still);
            let frame = Arc::new(Frame::new(&model, self.model.tested, &groups, self.members.len()));
            return Moved { directions: frame.directions.clone(), frame, groups };
        }
        let mut directions = frame.directions.clone();
        (0..directions.rows()).for_each(|i| shuffle.apply(frame.directions.row(i), directions.row_mut(i)));
        Moved { directions, frame, groups: shuffle.source.iter().map(|&source| groups[source as usize]).collect() }
    }

    fn cells(&self, shuffles: usize) -> Cells {
        Cells::new(&self.directions, self.frame.directions.rows(), shuffles, self.are_mixed)
    }
}

/// The model under one shuffle, with the group of each row of the data.
struct Moved {
    frame: Arc<Frame>,
    directions: Matrix,
    groups: Vec<u32>,
}

impl RoughScale for Welch {
    fn bracket(&self, statistic: f64) -> [f32; 2] {
        let rough = statistic as f32;
        [rough - self.error(rough), rough + self.error(rough)]
    }

    fn error(&self, rough: f32) -> f32 {
        (1.0 + rough.abs()) * if self.is_f { 6e-4 } else { 2e-4 }
    }
}

impl Statistic for Welch {
    fn data(&self) -> &Responses {
        &self.data
    }

    fn kernel<'a>(&'a self, batch: Batch) -> Box<dyn Kernel + 'a> {
        let shuffles: Vec<Moved> = batch.each().into_iter().map(|shuffle| self.moved(shuffle)).collect();
        let pack = |(group, (directions, members)): (u32, (&Vec<usize>, &Vec<usize>))| {
            let (mut rows, mut marks) = (Matrix::zeros(0, members.len()), Matrix::zeros(0, members.len()));
            for moved in &shuffles {
                let mark: Vec<f64> = members.iter().map(|&subject| f64::from(moved.groups[subject] == group)).collect();
                for &i in directions {
                    let row = members.iter().zip(&mark).map(|(&subject, mark)| mark * moved.directions[(i, subject)]);
                    rows.push_row(&row.collect::<Vec<_>>());
                }
                marks.push_row(&mark);
            }
            let mut packed = Packed::default();
            packed.directions.pack(&rows);
            packed.marks.pack(&marks);
            packed
        };
        let (cells, single) = (self.cells(CHUNK), self.cells(1));
        Box::new(ByGroup {
            statistic: self,
            removed: self.model.removed(batch),
            packed: (0..).zip(self.directions.iter().zip(&self.members)).map(pack).collect(),
            shuffles,
            tile: ResidualTile::new(self.data.subjects),
            arranged: Vec::new(),
            sheet: vec![Lanes::all(0.0); cells.count],
            exact_sheet: RefCell::new(vec![0.0; single.count]),
            cells,
            single,
        })
    }

    fn law(&self) -> Law {
        if self.z_table.is_some() { Law::Normal } else { self.own_law() }
    }

    fn bytes_per_shuffle(&self) -> usize {
        let packed = self
            .directions
            .iter()
            .zip(&self.members)
            .map(|(directions, members)| (directions.len() + 1) * members.len());
        16 * self.frame.directions.values().len() + 4 * packed.sum::<usize>()
    }
}

/// One group's part of every shuffle's directions, and which subjects are in it.
#[derive(Default)]
struct Packed {
    directions: PackedRows,
    marks: PackedRows,
}

struct ByGroup<'a> {
    statistic: &'a Welch,
    removed: &'a Matrix,
    shuffles: Vec<Moved>,
    packed: Vec<Packed>,
    tile: ResidualTile,
    /// The tile's rows sorted by group or, if the groups are mixed, squared.
    arranged: Vec<Lanes<f32>>,
    cells: Cells,
    sheet: Vec<Lanes<f32>>,
    single: Cells,
    exact_sheet: RefCell<Vec<f64>>,
}

impl Kernel for ByGroup<'_> {
    fn load(&mut self, tile: usize) {
        self.tile.load(&self.statistic.data, tile, self.removed);
        self.arranged.clear();
        vectorised(
            #[inline(always)]
            || {
                if self.statistic.are_mixed {
                    return self.arranged.extend(self.tile.unit.chunks(1).map(sum_of_squares));
                }
                for (members, cells) in self.statistic.members.iter().zip(&self.cells.groups) {
                    let first = self.arranged.len();
                    self.arranged.extend(members.iter().map(|&subject| self.tile.unit[subject]));
                    self.sheet[cells.squares] = sum_of_squares(&self.arranged[first..]);
                }
            },
        );
    }

    fn rough(&mut self, shuffles: Range<usize>, out: &mut [Lanes<f32>]) {
        let (Welch { is_f, z_table, are_mixed, members, .. }, mut rest) = (self.statistic, &self.arranged[..]);
        for ((packed, cells), members) in self.packed.iter().zip(&self.cells.groups).zip(members) {
            let rows = shuffles.start * cells.directions.len()..shuffles.end * cells.directions.len();
            if *are_mixed {
                packed.directions.multiply(rows, &self.tile.unit, &mut self.sheet[cells.products..]);
                packed.marks.multiply(shuffles.clone(), &self.arranged, &mut self.sheet[cells.squares..]);
            } else {
                packed.directions.multiply(rows, &rest[..members.len()], &mut self.sheet[cells.products..]);
                rest = &rest[members.len()..];
            }
        }
        for (shuffle, (Moved { frame, .. }, out)) in self.shuffles[shuffles].iter().zip(out).enumerate() {
            let formula = welch_formula::Statistic {
                frame,
                cells: &self.cells,
                shuffle,
                is_f: *is_f,
                with_df: z_table.is_some(),
            };
            evaluate_tile(&formula, &mut self.sheet);
            *out = self.sheet[self.cells.result];
            if let Some(table) = z_table {
                for (value, inverse_df) in out.iter_mut().zip(self.sheet[self.cells.result + 1].iter()) {
                    let z = table.at(libm::logf(if *is_f { *value } else { *value * *value }), inverse_df.sqrt());
                    *value = z * value.signum();
                }
            }
        }
    }

    fn exact(&self, shuffle: usize, lane: usize) -> f64 {
        let [statistic, df] = self.evaluate(shuffle, lane);
        if self.statistic.z_table.is_some() { self.statistic.own_law().with_df(df).z(statistic) } else { statistic }
    }

    fn with_df(&self, shuffle: usize, lane: usize) -> Option<[f64; 2]> {
        Some(self.evaluate(shuffle, lane))
    }
}

impl ByGroup<'_> {
    fn evaluate(&self, shuffle: usize, lane: usize) -> [f64; 2] {
        let (Moved { frame, directions, groups }, sheet) =
            (&self.shuffles[shuffle], &mut **self.exact_sheet.borrow_mut());
        sheet.fill(0.0);
        for (subject, (row, &group)) in self.tile.residuals.iter().zip(groups).enumerate() {
            let (value, cells) = (row[lane % LANES] * self.tile.scale[lane], &self.single.groups[group as usize]);
            sheet[cells.squares] += value * value;
            for (cell, &i) in (cells.products..).zip(&cells.directions) {
                sheet[cell] += directions[(i, subject)] * value;
            }
        }
        welch_formula::Statistic { frame, cells: &self.single, shuffle: 0, is_f: self.statistic.is_f, with_df: true }
            .evaluate(sheet);
        [sheet[self.single.result], 1.0 / sheet[self.single.result + 1]]
    }
}
