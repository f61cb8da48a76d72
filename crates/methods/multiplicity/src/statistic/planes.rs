//! A tile of variables as the planes that relabellings multiply: centred, and scaled so that a product is a correlation.

use numeric::simd::{LANES, Lanes, vectorised};

use super::linear::{Linear, Variable};
use super::{Statistic, UNTESTED};

pub struct Planes {
    /// A row per subject.
    pub rough: Vec<Vec<Lanes<f32>>>,
    /// `UNTESTED` in the lanes that are, and 0 elsewhere.
    pub untested: Lanes<f32>,
    /// A run of values per lane.
    exact: Vec<Vec<f64>>,
    rows: Vec<Lanes<f64>>,
    plane: Vec<Lanes<f64>>,
}

impl Planes {
    pub fn new(linear: &Linear) -> Self {
        let planes = linear.sums.all_planes();
        Self {
            rough: vec![Vec::new(); planes],
            untested: Lanes::all(0.0),
            exact: vec![Vec::new(); planes],
            rows: vec![Lanes::all(0.0); linear.data.subjects],
            plane: Vec::new(),
        }
    }

    #[inline]
    pub fn exact(&self, plane: usize, lane: usize) -> &[f64] {
        let depth = self.rough[plane].len();
        &self.exact[plane][lane * depth..][..depth]
    }

    pub fn load(&mut self, linear: &Linear, tile: usize, lanes: &[Option<Variable>]) {
        let (study, variable) = (&linear.relabellings.study, |lane: usize| lanes.get(lane).copied().flatten());
        self.untested = Lanes(std::array::from_fn(|lane| variable(lane).map_or(UNTESTED as f32, |_| 0.0)));
        linear.data.read(tile, &mut self.rows);
        if !linear.is_scored {
            study.pair_up(&mut self.rows);
        }
        // A row of signs is scaled for all subjects, and some may be missing.
        let gain = |own: Variable| if study.flips { study.subjects() as f64 / own.available as f64 } else { 1.0 };
        let gains = Lanes(std::array::from_fn(|lane| variable(lane).map_or(0.0, gain)));
        for index in 0..self.rough.len() {
            vectorised(
                #[inline(always)]
                || self.make(linear, index, gains),
            );
            self.keep(linear, index);
        }
    }

    #[inline(always)]
    fn make(&mut self, linear: &Linear, index: usize, gains: Lanes<f64>) {
        let study = &linear.relabellings.study;
        if linear.statistic == Statistic::Welch && index == 1 {
            return each(&mut self.plane, |value, _| value * value);
        }
        self.plane.clear();
        self.plane.extend_from_slice(&self.rows[..study.subjects()]);
        if index == linear.sums.planes {
            return each(&mut self.plane, |value, _| f64::from(!value.is_nan()));
        }
        let mut squares = Lanes::all(0.0);
        if linear.statistic == Statistic::ChiSquare {
            each(&mut self.plane, |value, _| f64::from(value == index as f64) + 0.0 * value);
            self.plane.iter().for_each(|row| (0..LANES).for_each(|lane| squares[lane] += f64::from(row[lane] == 1.0)));
        }
        // Van Elteren's weights put the ranks of all strata on one scale.
        if linear.statistic.uses_ranks() {
            for (row, &stratum) in self.plane.iter_mut().zip(&study.strata) {
                let weight = 1.0 / (study.members[stratum as usize].len() + 1) as f64;
                row.iter_mut().for_each(|value| *value *= weight);
            }
        }
        study.centre(&mut self.plane);
        if linear.statistic != Statistic::ChiSquare {
            self.plane.iter().for_each(|row| (0..LANES).for_each(|lane| squares[lane] += row[lane] * row[lane]));
        }
        let scale = |lane: usize| if squares[lane] > 0.0 { (gains[lane] / squares[lane]).sqrt() } else { 0.0 };
        let scales = Lanes(std::array::from_fn(scale));
        each(&mut self.plane, |value, lane| value * scales[lane]);
    }

    fn keep(&mut self, linear: &Linear, index: usize) {
        let along = |direction: &[f64]| {
            let mut sums = Lanes::all(0.0);
            for (weight, row) in direction.iter().zip(&self.plane) {
                (0..LANES).for_each(|lane| sums[lane] += weight * row[lane]);
            }
            sums
        };
        let reduced: Option<Vec<_>> = linear.subspace.as_ref().map(|basis| basis.each_row().map(along).collect());
        let (rows, rough, exact) =
            (reduced.as_ref().unwrap_or(&self.plane), &mut self.rough[index], &mut self.exact[index]);
        rough.clear();
        rough.extend(rows.iter().map(|row| Lanes(row.map(|value| value as f32))));
        exact.clear();
        (0..LANES).for_each(|lane| exact.extend(rows.iter().map(|row| row[lane])));
    }
}

#[inline(always)]
fn each(rows: &mut [Lanes<f64>], change: impl Fn(f64, usize) -> f64) {
    for row in rows {
        (0..LANES).for_each(|lane| row[lane] = change(row[lane], lane));
    }
}
