//! Curves that are smooth already, as interpolating cubic splines with not-a-knot ends.

use job::{Result, Room, Watch, refuse};
use linear::Responses;
use numeric::Matrix;
use space::Point;

use super::gaussian::Cut;
use super::{Fields, Scratch, along_curve, map_of, rows_of};
use crate::model::Model;

pub struct Splines {
    /// A row per subject.
    values: Matrix,
    /// The second derivatives at the points.
    bends: Matrix,
}

/// Solves m[i − 1] + 4 m[i] + m[i + 1] = 6 δ²y[i]. With no knot at the second point, m there is δ²y itself.
fn bends_of(values: &[f64]) -> Vec<f64> {
    let last = values.len() - 1;
    let second = |i: usize| values[i - 1] - 2.0 * values[i] + values[i + 1];
    let (mut bends, mut ratios) = (vec![0.0; last + 1], vec![0.0; last + 1]);
    (bends[1], bends[last - 1]) = (second(1), second(last - 1));
    for i in 2..last - 1 {
        ratios[i] = 1.0 / (4.0 - ratios[i - 1]);
        bends[i] = (6.0 * second(i) - bends[i - 1]) * ratios[i];
    }
    for i in (2..last - 1).rev() {
        bends[i] -= ratios[i] * bends[i + 1];
    }
    (bends[0], bends[last]) = (2.0 * bends[1] - bends[2], 2.0 * bends[last - 1] - bends[last - 2]);
    bends
}

impl Splines {
    pub fn new(data: &Responses, room: Room) -> Result<Self> {
        if data.locations < 4 {
            refuse!(InvalidData, ["data"], "`interpolate` needs curves of at least 4 points.");
        }
        room.per_thread(16.0 * data.subjects as f64 * data.locations as f64, 0.0)?;
        let values = rows_of(data);
        Ok(Self { bends: Matrix::from_rows(values.columns(), values.each_row().map(bends_of)), values })
    }
}

impl Fields for Splines {
    fn subjects_at(&self, point: Point, _: Cut, scratch: &mut Scratch, watch: &Watch) -> Result<()> {
        let left = (point[2] as usize).min(self.values.columns() - 2);
        let t = point[2] - left as f64;
        scratch.subjects.clear();
        scratch.subjects.extend(self.values.each_row().zip(self.bends.each_row()).map(|(values, bends)| {
            let (bend, third) = (bends[left], bends[left + 1] - bends[left]);
            let slope = values[left + 1] - values[left] - bend / 2.0 - third / 6.0;
            let value = values[left] + t * (slope + t * (bend / 2.0 + t * third / 6.0));
            along_curve([value, slope + t * (bend + t * third / 2.0), bend + t * third])
        }));
        watch.check()
    }

    fn map(&self, model: &Model, is_d: bool, _: &Watch) -> Result<Vec<f64>> {
        Ok(map_of(&self.values, model, is_d))
    }
}
