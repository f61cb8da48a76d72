//! The spatial design: the tensor splines that reach well into the mask, rescaled to sum to 1 at every voxel.

use job::{Result, Room, refuse};
use numeric::Envelope;
use space::Grid;

use super::count_model::Design;
use super::tensor::{Band, Tensor, pair};

/// A spline whose largest value in the mask is below this is dropped.
const LEAST_HEIGHT: f64 = 0.1;
const MAX_SPLINES: usize = 200_000;

/// Two splines that overlap, the later first, and their product's place in the tensor of pairs.
#[derive(Clone, Copy)]
pub struct Overlap {
    pub row: u32,
    pub column: u32,
    product: u32,
}

pub struct Basis {
    grid: Grid,
    splines: Tensor<4>,
    pairs: Tensor<16>,
    /// Each kept spline's indices.
    kept: Vec<[usize; 3]>,
    /// Each spline's position among those.
    positions: Vec<Option<u32>>,
    /// What each voxel's row is multiplied by.
    scales: Vec<f64>,
    pub overlaps: Vec<Overlap>,
    /// Each kept spline's first partner.
    first: Vec<usize>,
}

impl Basis {
    pub fn new(grid: &Grid, spacing: f64, room: Room) -> Result<Self> {
        let steps = [0, 1, 2].map(|axis| spacing / grid.spacing(axis));
        if (0..3).any(|axis| grid.shape[axis] > 1 && steps[axis] < 2.0 - 1e-6) {
            refuse!(InvalidOption, [], "`spacing` is in mm, and must be at least two voxels.");
        }
        let splines = Tensor([0, 1, 2].map(|axis| Band::splines(grid.shape[axis], steps[axis])));
        if splines.size() > MAX_SPLINES {
            refuse!(LimitExceeded, [], "This `spacing` gives over {MAX_SPLINES} splines. Raise it.");
        }
        let mut heights = vec![0.0; splines.size()];
        for location in 0..grid.voxels.len() {
            splines.each_at(grid.indices(location), |spline, own| {
                heights[spline] = if own > heights[spline] { own } else { heights[spline] }
            });
        }
        let ([nx, ny, _], mut kept) = (splines.0.each_ref().map(|band| band.columns), Vec::new());
        let keep = |(spline, &height): (usize, &f64)| {
            kept.extend((height >= LEAST_HEIGHT).then_some([spline % nx, spline / nx % ny, spline / nx / ny]));
            (height >= LEAST_HEIGHT).then(|| kept.len() as u32 - 1)
        };
        let positions = Vec::from_iter(heights.iter().enumerate().map(keep));
        let sums = splines.expand(&Vec::from_iter(positions.iter().map(|own| f64::from(own.is_some()))), &grid.voxels);
        if sums.contains(&0.0) {
            refuse!(
                InvalidOption,
                ["mask"],
                "Some voxels of the mask lie apart from all splines. Use another `spacing`, or a mask without them."
            );
        }
        let (pairs, scales) =
            (Tensor(splines.0.each_ref().map(Band::pairs)), sums.iter().map(|sum| sum.recip()).collect());
        let mut own = Self {
            grid: grid.clone(),
            splines,
            pairs,
            kept,
            positions,
            scales,
            overlaps: Vec::new(),
            first: Vec::new(),
        };
        for (row, &at) in own.kept.iter().enumerate() {
            let start = own.overlaps.len();
            for offset in (0..343).map(|i| [i % 7 - 3, i / 7 % 7 - 3, i / 49 - 3]) {
                let Some(column) = own.beside(at, offset).filter(|&column| column <= row) else { continue };
                let product = own.pairs.index([0, 1, 2].map(|axis| pair(at[axis], own.kept[column][axis]))) as u32;
                own.overlaps.push(Overlap { row: row as u32, column: column as u32, product });
            }
            own.first.push(own.overlaps[start].column as usize);
        }
        let envelope: usize = own.first.iter().enumerate().map(|(row, first)| row + 1 - first).sum();
        room.per_thread(30.0 * envelope as f64, 30.0 * envelope as f64 + 100.0 * grid.voxels.len() as f64)?;
        Ok(own)
    }

    fn beside(&self, at: [usize; 3], offset: [isize; 3]) -> Option<usize> {
        let [x, y, z] = [0, 1, 2]
            .map(|axis| at[axis].checked_add_signed(offset[axis]).filter(|&own| own < self.splines.0[axis].columns));
        self.positions[self.splines.index([x?, y?, z?])].map(|own| own as usize)
    }

    /// Every three splines in a line along an axis.
    pub fn triples(&self) -> Vec<[usize; 3]> {
        let along = |(middle, &at): (usize, &[usize; 3]), axis: usize| {
            let [before, after] =
                [-1, 1].map(|step| self.beside(at, std::array::from_fn(|own| if own == axis { step } else { 0 })));
            Some([before?, middle, after?])
        };
        self.kept.iter().enumerate().flat_map(|own| (0..3).filter_map(move |axis| along(own, axis))).collect()
    }

    pub fn zeros(&self) -> Envelope {
        Envelope::zeros(self.first.clone())
    }

    /// Adds a multiple of one voxel's row.
    pub fn add_row(&self, location: usize, weight: f64, into: &mut [f64]) {
        self.splines.each_at(self.grid.indices(location), |spline, own| {
            if let Some(position) = self.positions[spline] {
                into[position as usize] += weight * own * self.scales[location];
            }
        });
    }

    /// x′Vx at every voxel, given V for each of `overlaps`.
    pub fn variances(&self, covariances: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut products = vec![0.0; self.pairs.size()];
        for (own, covariance) in self.overlaps.iter().zip(covariances) {
            products[own.product as usize] += if own.row == own.column { covariance } else { 2.0 * covariance };
        }
        let mut variances = self.pairs.expand(&products, &self.grid.voxels);
        variances.iter_mut().zip(&self.scales).for_each(|(own, scale)| *own *= scale * scale);
        variances
    }

    /// Each spline's centre of mass, in mm.
    pub fn centres(&self) -> Vec<[f64; 3]> {
        let [xs, ys, zs] = [0, 1, 2].map(|axis| self.project(&|at| self.grid.world(at)[axis]));
        self.project(&|_| 1.0).iter().enumerate().map(|(i, mass)| [xs[i] / mass, ys[i] / mass, zs[i] / mass]).collect()
    }
}

impl Design for Basis {
    fn columns(&self) -> usize {
        self.kept.len()
    }

    fn predict(&self, coefficients: &[f64]) -> Vec<f64> {
        let all = Vec::from_iter(self.positions.iter().map(|own| own.map_or(0.0, |at| coefficients[at as usize])));
        let mut values = self.splines.expand(&all, &self.grid.voxels);
        values.iter_mut().zip(&self.scales).for_each(|(own, scale)| *own *= scale);
        values
    }

    fn project(&self, value: &impl Fn(usize) -> f64) -> Vec<f64> {
        let all = self.splines.contract(|at| value(at) * self.scales[at], &self.grid.voxels);
        self.kept.iter().map(|&at| all[self.splines.index(at)]).collect()
    }

    fn information(&self, weight: &impl Fn(usize) -> f64) -> Envelope {
        let products = self.pairs.contract(|at| weight(at) * self.scales[at] * self.scales[at], &self.grid.voxels);
        let mut matrix = self.zeros();
        for own in &self.overlaps {
            let at = matrix.position(own.row as usize, own.column as usize);
            matrix.values[at] = products[own.product as usize];
        }
        matrix
    }
}
