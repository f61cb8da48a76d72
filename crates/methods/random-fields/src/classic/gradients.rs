//! One pass over the data that fits the model and takes the differences of neighbours' standardised residuals.

use job::{Result, Room, Watch};
use linear::{ResidualTile, Responses};
use numeric::Matrix;
use numeric::simd::{LANES, Lanes, vectorised};

use super::complex::Complex;

/// Residuals are padded with zeros to a multiple of this.
const WIDTH: usize = 8;

/// L = (1/ν) Σₙ ∇Rₙ ∇Rₙᵀ at one location, in voxel units.
#[derive(Clone, Copy, Default)]
pub struct Local {
    /// NaN along an axis with no neighbour.
    pub diagonal: [f32; 3],
    pub root_determinant: f32,
    /// Where it is not, the difference is a backward one. That serves the maps, and stays out of the means.
    pub is_forward: [bool; 3],
}

pub struct Gradients {
    pub axes: Vec<usize>,
    pub local: Vec<Local>,
    /// Whether a location has any residual variance.
    pub varies: Vec<bool>,
    /// For each tested direction: its product with the data, over the residuals' length.
    pub along: Vec<Vec<f64>>,
}

/// The unit residuals of the latest locations, a row each, so that memory holds two slices and not the volume.
struct Ring {
    values: Vec<f32>,
    rows: usize,
    stride: usize,
}

impl Ring {
    fn row(&self, location: usize) -> &[f32] {
        &self.values[location % self.rows * self.stride..][..self.stride]
    }

    fn store(&mut self, tile: usize, unit: &[Lanes<f32>]) {
        let rows = self.values[tile * LANES % self.rows * self.stride..].chunks_mut(self.stride);
        for (lane, row) in rows.take(LANES).enumerate() {
            row.iter_mut().zip(unit).for_each(|(into, subject)| *into = subject[lane]);
        }
    }
}

impl Gradients {
    /// `model` has orthonormal rows, and `tested` lies in their span.
    pub fn new(
        data: &Responses,
        complex: &Complex,
        [model, tested]: [&Matrix; 2],
        room: Room,
        watch: &Watch,
    ) -> Result<Self> {
        let (locations, axes) = (data.locations, complex.axes.clone());
        let ahead = |location: usize| axes.iter().filter_map(move |&axis| complex.beside(location, axis)[0]);
        let reach = (0..locations).filter_map(|own| Some(ahead(own).max()? - own)).max().unwrap_or(0);
        let (rows, stride) = ((2 * reach + LANES).next_multiple_of(LANES), data.subjects.next_multiple_of(WIDTH));
        room.per_thread(4.0 * rows as f64 * stride as f64 + 200.0 * locations as f64, 0.0)?;

        let mut ring = Ring { values: vec![0.0; rows * stride], rows, stride };
        let mut tile = ResidualTile::new(data.subjects);
        let along = vec![Vec::with_capacity(locations); tested.rows()];
        let mut all = Self { axes, local: Vec::with_capacity(locations), varies: Vec::new(), along };
        for index in 0..data.tiles() {
            watch.check()?;
            data.read(index, &mut tile.residuals);
            tile.scale = Lanes::all(1.0);
            let effects: Vec<_> = tested.each_row().map(|direction| tile.all_along(direction)).collect();
            tile.residualise(model, &[]);
            let lanes = 0..data.width(index);
            for (along, effect) in all.along.iter_mut().zip(effects) {
                along.extend(lanes.clone().map(|lane| effect[lane] * tile.scale[lane]));
            }
            all.varies.extend(lanes.map(|lane| tile.scale[lane] > 0.0));
            ring.store(index, &tile.unit);
            let ready = if all.varies.len() == locations { locations } else { all.varies.len().saturating_sub(reach) };
            vectorised(
                #[inline(always)]
                || {
                    for location in all.local.len()..ready {
                        all.local.push(all.at(location, complex, &ring));
                    }
                },
            );
        }
        Ok(all)
    }

    #[inline(always)]
    fn at(&self, location: usize, complex: &Complex, ring: &Ring) -> Local {
        let mut local = Local { diagonal: [f32::NAN; 3], root_determinant: f32::NAN, is_forward: [false; 3] };
        if !self.varies[location] {
            return local;
        }
        let mut partners = [location; 3];
        for &axis in &self.axes {
            let [after, before] = complex.beside(location, axis).map(|other| other.filter(|&at| self.varies[at]));
            (partners[axis], local.is_forward[axis]) = (after.or(before).unwrap_or(location), after.is_some());
        }
        let [xx, yy, zz, xy, xz, yz] = products(ring.row(location), partners.map(|other| ring.row(other)));
        let mut diagonal = [1.0; 3];
        for &axis in &self.axes {
            diagonal[axis] = if partners[axis] == location { f64::NAN } else { [xx, yy, zz][axis] };
        }
        let [xx, yy, zz] = diagonal;
        let determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
        Local { diagonal: diagonal.map(|own| own as f32), root_determinant: determinant.abs().sqrt() as f32, ..local }
    }
}

/// xx, yy, zz, xy, xz and yz of the differences from `own`.
#[inline(always)]
fn products(own: &[f32], [x, y, z]: [&[f32]; 3]) -> [f64; 6] {
    let mut sums = [[0f32; WIDTH]; 6];
    let [own, x, y, z] = [own, x, y, z].map(|row| row.as_chunks::<WIDTH>().0);
    for (((own, x), y), z) in own.iter().zip(x).zip(y).zip(z) {
        let [x, y, z] = [x, y, z].map(|other| std::array::from_fn::<_, WIDTH, _>(|lane| other[lane] - own[lane]));
        for (sum, (a, b)) in sums.iter_mut().zip([(x, x), (y, y), (z, z), (x, y), (x, z), (y, z)]) {
            (0..WIDTH).for_each(|lane| sum[lane] += a[lane] * b[lane]);
        }
    }
    sums.map(|sum| f64::from(sum.iter().sum::<f32>()))
}
