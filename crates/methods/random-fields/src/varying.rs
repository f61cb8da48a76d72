//! Leaves out the locations that the model fits exactly: smoothing would spread their effect with no noise to match.

use job::{Map, Result, Room, Warning, Watch, refuse};
use linear::{ResidualTile, Responses};
use numeric::Matrix;
use numeric::simd::{LANES, Lanes};
use space::Grid;

use crate::study::{Sampled, Study, StudyOptions};

/// For each of the SDK's locations, whether it was kept. Empty if all were.
#[derive(Default)]
pub struct Varying(Vec<bool>);

impl Varying {
    /// Narrows the study's data to the locations with any residual variance.
    pub fn narrow(options: &mut StudyOptions, room: Room, watch: &Watch) -> Result<Self> {
        let Study { data, grid, design, .. } = Study::new(options)?;
        // The SDK has dropped constant locations already.
        if design.rank() == 1 && design.spans_intercept() {
            return Ok(Self::default());
        }
        let (mut tile, mut varies) = (ResidualTile::new(data.subjects), Vec::new());
        for index in 0..data.tiles() {
            watch.check()?;
            data.read(index, &mut tile.residuals);
            tile.scale = Lanes::all(1.0);
            tile.residualise(design.basis(), &[]);
            varies.extend((0..data.width(index)).map(|lane| tile.scale[lane] > 0.0));
        }
        if !varies.contains(&false) {
            return Ok(Self::default());
        }
        if !varies.contains(&true) {
            refuse!(InvalidData, ["data"], "The model fits the data perfectly, so there is no noise to measure.");
        }
        room.per_thread(16.0 * data.subjects as f64 * data.locations as f64, 0.0)?;
        let voxels = grid.voxels.iter().zip(&varies).filter_map(|(&voxel, &varies)| varies.then_some(voxel)).collect();
        let own = Self(varies);
        options.data = Some(Sampled { responses: own.kept_of(data), grid: Grid { voxels, ..grid } });
        Ok(own)
    }

    fn kept(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&location| self.0[location])
    }

    pub fn kept_of(&self, maps: Responses) -> Responses {
        if self.0.is_empty() {
            return maps;
        }
        let mut kept = Matrix::zeros(maps.subjects, self.kept().count());
        let (mut rows, mut read) = (vec![Lanes::all(0.0); maps.subjects], None);
        for (column, location) in self.kept().enumerate() {
            if read.replace(location / LANES) != Some(location / LANES) {
                maps.read(location / LANES, &mut rows);
            }
            rows.iter().enumerate().for_each(|(map, row)| kept[(map, column)] = row[location % LANES]);
        }
        Responses::of_matrix(&kept)
    }

    /// Puts maps back on the SDK's locations, with `outside` at those that were left out.
    pub fn widen<const N: usize>(&self, maps: [&mut Map; N], outside: f64) {
        for map in maps.into_iter().filter(|_| !self.0.is_empty()) {
            let mut all = vec![outside; self.0.len()];
            self.kept().zip(map.values.iter()).for_each(|(location, &value)| all[location] = value);
            map.values = all.into();
        }
    }

    pub fn warning(&self) -> Option<Warning> {
        let kept = self.kept().count();
        (!self.0.is_empty()).then(|| dropped(self.0.len() - kept, kept))
    }
}

pub fn dropped(exact: usize, kept: usize) -> Warning {
    let message = format!("The model fits {exact} locations exactly. The other {kept} were analysed.");
    Warning::new("LOCATIONS_DROPPED", message)
}
