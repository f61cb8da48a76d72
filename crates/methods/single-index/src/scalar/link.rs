//! The local linear smoother along the index.

use numeric::dot;

use super::window::{Four, Sums, Windows};

/// The least variance of a window's positions, as a share of its squared reach. Only ties fall short of it.
const LEAST_SPREAD: f64 = 1e-3;

/// What a local line needs to know of the positions in its window.
#[derive(Clone, Copy)]
pub struct Place {
    /// Σ K.
    pub mass: f64,
    /// The weighted mean of uᵢ − u.
    pub offset: f64,
    /// The weighted sum of squares about that mean, with the `ridge`.
    spread: f64,
    /// Pulls the slope to that of all subjects, so that a straight line is still reproduced.
    ridge: f64,
}

impl Place {
    /// From the sums of 1 and of the positions, in the first two lanes.
    fn new(sums: &Sums, at: f64, reach: f64) -> Self {
        let (mass, first) = (sums.plain[0], sums.tilted[0]);
        let offset = first / mass;
        let spread = sums.tilted[1] - (at + offset) * first;
        let ridge = (LEAST_SPREAD * mass * reach.min(1.0).powi(2) - spread).max(0.0);
        Self { mass, offset, spread: spread + ridge, ridge }
    }

    /// The level and the slope.
    #[inline]
    fn line(&self, sums: &Sums, lane: usize, overall_slope: f64) -> (f64, f64) {
        let slope = (sums.tilted[lane] - self.offset * sums.plain[lane] + self.ridge * overall_slope) / self.spread;
        (sums.plain[lane] / self.mass - slope * self.offset, slope)
    }

    /// The weight of a subject in its own level.
    pub fn leverage(&self) -> f64 {
        1.0 / self.mass + self.offset.powi(2) / self.spread
    }
}

#[derive(Default)]
pub struct Lines {
    pub levels: Vec<f64>,
    pub slopes: Vec<f64>,
}

/// The positions have a mean of 0 and a variance of 1.
fn overall_slope(windows: &Windows, values: &[f64]) -> f64 {
    dot(&windows.positions, values) / values.len() as f64
}

/// Each subject's local line through each of `columns`.
pub fn smooth(windows: &Windows, columns: &[Vec<f64>]) -> (Vec<Place>, Vec<Lines>) {
    let (positions, ones) = (&windows.positions, vec![1.0; windows.positions.len()]);
    let all: Vec<&[f64]> = [&ones, positions].into_iter().chain(columns).map(Vec::as_slice).collect();
    let sums: Vec<Vec<Sums>> = all.chunks(4).map(|four| windows.gather(&side_by_side(four))).collect();
    let places: Vec<Place> = sums[0]
        .iter()
        .zip(positions)
        .zip(windows.reaches())
        .map(|((own, &at), reach)| Place::new(own, at, reach))
        .collect();
    let lines = (2..all.len()).map(|column| {
        let overall = overall_slope(windows, all[column]);
        let each = places.iter().zip(&sums[column / 4]).map(|(place, own)| place.line(own, column % 4, overall));
        let (levels, slopes) = each.unzip();
        Lines { levels, slopes }
    });
    let lines = lines.collect();
    (places, lines)
}

/// The local lines through `values` at any positions.
pub fn lines_at(windows: &Windows, values: &[f64], targets: &[f64]) -> Lines {
    let lanes: Vec<Four> = windows.positions.iter().zip(values).map(|(&at, &value)| [1.0, at, value, 0.0]).collect();
    let overall = overall_slope(windows, values);
    let each = targets.iter().map(|&at| {
        let reach = windows.reach_at(at);
        let sums = windows.sums_at(at, reach, &lanes);
        Place::new(&sums, at, reach).line(&sums, 2, overall)
    });
    let (levels, slopes) = each.unzip();
    Lines { levels, slopes }
}

/// Up to four columns.
pub fn side_by_side(columns: &[&[f64]]) -> Vec<Four> {
    let mut lanes = vec![[0.0; 4]; columns[0].len()];
    for (lane, column) in columns.iter().enumerate() {
        lanes.iter_mut().zip(*column).for_each(|(own, &value)| own[lane] = value);
    }
    lanes
}
