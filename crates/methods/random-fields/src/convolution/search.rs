//! Which points of the fine grid are worth climbing from.

use resampling::{Law, Tail};

use super::fields::Fields;
use super::local::Start;
use super::survey::Survey;
use crate::expected::ROUGHNESS;

impl Survey {
    /// The statistic, turned by the tail.
    pub fn height(&self, fields: &Fields, index: usize) -> f64 {
        fields.tail.orient(self.statistic[index].into())
    }

    pub fn highest(&self, fields: &Fields, indices: impl Iterator<Item = usize>) -> (usize, f64) {
        let higher = |best: (usize, f64), index| {
            Some((index, self.height(fields, index))).filter(|own| own.1 > best.1).unwrap_or(best)
        };
        indices.fold((0, f64::NEG_INFINITY), higher)
    }

    /// A height below which the fine grid cannot hide `level`. The gap is three times what a peak of average
    /// curvature loses at the furthest that it can be from a point of the grid.
    pub fn within_reach_of(&self, fields: &Fields, level: f64) -> f64 {
        let bend = match fields.law {
            Law::F(tested, df) => 2.0 * (1.0 + tested * level / df),
            _ => 1.0 + level * level / fields.df,
        };
        let roughness: f64 = self.fwhm.iter().filter(|&&own| own > 0.0).map(|own| ROUGHNESS / (own * own)).sum();
        level - level.abs() * (1.5 * bend * roughness / (4 * fields.fine.steps.pow(2)) as f64).clamp(0.02, 0.6)
    }

    pub fn start(&self, fields: &Fields, index: usize, only: Option<[usize; 3]>) -> Start {
        let is_negative = fields.tail == Tail::Lower || (fields.tail == Tail::Both && self.statistic[index] < 0.0);
        Start { point: fields.fine.point(index), sign: if is_negative { -1.0 } else { 1.0 }, only }
    }

    /// The fine grid's local maxima that may lead to a peak above `level`.
    pub fn starts_for(&self, fields: &Fields, level: f64) -> Vec<Start> {
        let maxima = fields
            .fine
            .local_maxima(|index| self.height(fields, index) as f32, self.within_reach_of(fields, level) as f32);
        maxima.into_iter().map(|index| self.start(fields, index, None)).collect()
    }
}
