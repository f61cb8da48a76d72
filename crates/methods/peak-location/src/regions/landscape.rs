//! The field whose peaks are sought, and what is measured at one of them.

use std::array::from_fn;

use job::{Result, Watch, map_each};
use numeric::{Matrix, norm};
use space::Point;
use space::convolution::Jet;

use crate::climb::{Reason, Summit, Terrain};
use crate::fields::gaussian::Cut;
use crate::fields::{Fields, Scratch};
use crate::model::Model;
use crate::monte_carlo::root;
use crate::spread::{Spread, moments};
use crate::square::{apply, inverted};

/// With less of the kernel inside the mask, a peak is near its edge.
const WELL_INSIDE: f64 = 0.95;
const ALL_INSIDE: f64 = 1.0 - 1e-6;
const POOLED_POINTS: usize = 256;
/// Concavity is checked at this many points along each semi-axis, by the dimension.
const CHECKS: [usize; 3] = [16, 4, 2];

pub struct Landscape {
    pub terrain: Terrain,
    pub fields: Box<dyn Fields>,
    pub model: Model,
    pub is_d: bool,
}

impl Landscape {
    pub fn at(&self, point: Point, cut: Cut, scratch: &mut Scratch, watch: &Watch) -> Result<Jet> {
        watch.check()?;
        // A rough kernel's error is in proportion to the height, which cancels only in d, and it saves much only in 3-D.
        let cut = if self.is_d && self.terrain.dimension() == 3 { cut } else { Cut::Precise };
        if let Some(effect) = if self.is_d { None } else { self.fields.effect_at(point, cut) } {
            return Ok(effect);
        }
        self.fields.subjects_at(point, cut, scratch, watch)?;
        Ok(self.model.field(&mut scratch.subjects, self.is_d))
    }

    pub fn climb(&self, start: Point, sign: f64, watch: &Watch) -> Result<Summit> {
        let scratch = &mut Scratch::default();
        let mut summit = self.terrain.climb(start, sign, &mut |point, cut| self.at(point, cut, scratch, watch))?;
        if summit.fault.is_none() && self.is_made_by_edge(&summit, watch)? {
            summit.fault = Some(Reason::Edge);
        }
        Ok(summit)
    }

    /// Whether much of the kernel lies outside the mask, or its fading there moves the peak by a standard error.
    pub fn is_near_edge(&self, summit: &Summit, spread: Option<&Spread>) -> bool {
        let Some(inside) = self.fields.inside_at(summit.point) else { return summit.fault == Some(Reason::Edge) };
        let pull = |spread: &Spread| {
            let unfaded = self.fields.effect_at(summit.point, Cut::Precise)? * inside.power(-1.0);
            Some(spread.distance(&apply(&inverted(&spread.curvature)?.1, &self.terrain.packed(&unfaded.gradient))))
        };
        let is_pulled = spread.filter(|_| !self.is_d).and_then(pull).is_some_and(|distance| distance > 1.0);
        is_pulled || inside.value < WELL_INSIDE || summit.fault == Some(Reason::Edge)
    }

    /// Smoothing within a mask fades the effect towards the edge, and so turns a rise up to the edge into a peak just
    /// inside. With the fading divided out, the climb from such a peak ends on the boundary. In d the fading cancels.
    fn is_made_by_edge(&self, summit: &Summit, watch: &Watch) -> Result<bool> {
        if self.is_d || self.fields.inside_at(summit.point).is_none_or(|inside| inside.value > ALL_INSIDE) {
            return Ok(false);
        }
        let scratch = &mut Scratch::default();
        let mut unfaded = |point, _| {
            let effect = self.at(point, Cut::Precise, scratch, watch)?;
            Ok(self.fields.inside_at(point).map_or(effect, |inside| effect * inside.power(-1.0)))
        };
        Ok(self.terrain.climb(summit.point, summit.sign, &mut unfaded)?.fault == Some(Reason::Edge))
    }

    /// The mean of the moments at locations that are spread evenly through the interior.
    pub fn pooled_moments(&self, watch: &Watch) -> Result<Matrix> {
        let lattice = &self.terrain.lattice;
        let interior = self.fields.interior(lattice.grid.voxels.len());
        let count = interior.len().min(POOLED_POINTS);
        let chosen = (0..count).map(|i| interior[((i as f64 + 0.5) * interior.len() as f64 / count as f64) as usize]);
        let each = map_each(chosen.collect(), |location| {
            let (scratch, point) = (&mut Scratch::default(), lattice.voxel(location).map(|index| index as f64));
            self.fields.subjects_at(point, Cut::Precise, scratch, watch)?;
            self.model.residualise(&mut scratch.subjects);
            Ok(moments(&self.terrain, &scratch.subjects, self.model.df))
        });
        let all = each.into_iter().collect::<Result<Vec<_>>>()?;
        let size = all[0].rows();
        Ok(Matrix::from_fn(size, size, |i, j| all.iter().map(|own| own[(i, j)]).sum::<f64>() / count as f64))
    }

    /// Whether the region lies in the domain and the field is concave there: on its surface in 3ᴰ − 1 directions, and
    /// on the way out along D of them and their opposites.
    pub fn is_identifiable(
        &self,
        summit: &Summit,
        (spread, critical_value): (&Spread, f64),
        scratch: &mut Scratch,
        watch: &Watch,
    ) -> Result<bool> {
        let dimension = spread.dimension;
        let shape = Matrix::from_fn(dimension, dimension, |i, j| critical_value * spread.covariance[i][j]);
        let Some(stretch) = root::<3>(&shape, 0, dimension) else { return Ok(false) };
        for code in 0..3usize.pow(dimension as u32) {
            let way: Point = from_fn(|i| [0.0, 1.0, -1.0][code / 3usize.pow(i as u32) % 3]);
            let steps = match way.iter().filter(|&&own| own != 0.0).count() {
                0 => 0,
                1 => CHECKS[dimension - 1],
                _ => 1,
            };
            for step in 1..=steps {
                let offset = apply(&stretch, &way.map(|own| own * step as f64 / (steps as f64 * norm(&way))));
                let point = self.terrain.moved(summit.point, &offset);
                if !self.terrain.holds(point)
                    || !self.terrain.is_concave(&self.at(point, Cut::Rough, scratch, watch)?.scaled(summit.sign))
                {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
