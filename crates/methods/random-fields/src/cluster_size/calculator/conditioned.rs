//! Draws a cluster at any threshold: a point is made to exceed it, and the rest of the field is drawn given that.

use std::collections::BTreeSet;

use job::{Result, Stream, Watch};
use numeric::distribution::{ln_upper_normal, z_of_ln_p};
use rand_distr::{Distribution, Exp1, StandardNormal, StandardUniform};
use space::Point;
use space::convolution::{Climb, Jet};

use super::options::DrawnClusterRow;
use super::scaled::ScaledField;
use crate::cluster_size::law::SizeLaw;
use crate::convolution::determinant;

impl ScaledField {
    /// Its weight is the inverse of its number of points, to which its chance is proportional.
    pub fn draw(&self, law: SizeLaw, stream: &mut Stream, watch: &Watch) -> Result<DrawnClusterRow> {
        let (share, excess): (f64, f64) = (StandardUniform.sample(stream), Exp1.sample(stream));
        let start = (share * self.fine.len() as f64) as usize;
        let value = z_of_ln_p(ln_upper_normal(law.threshold) - excess);
        let mut white: Vec<f64> = (0..self.lattice.grid.voxels.len()).map(|_| StandardNormal.sample(stream)).collect();
        let (indices, unit) = self.loadings(self.fine.point(start))?;
        let lacking = value - indices.iter().zip(&unit).map(|(&i, own)| white[i] * own.value).sum::<f64>();
        indices.iter().zip(&unit).for_each(|(&i, own)| white[i] += lacking * own.value);

        let members = self.flood(&self.noise_of(&white), (start, value), law.threshold, watch)?;
        let octants = || members.iter().map(|own| self.fine.octants(&self.lattice, self.fine.at(own.0)));
        let is_whole = octants().all(|own| own == u8::MAX);
        let mut size = octants().map(|own| self.fine.weight(&self.lattice, own)).sum::<f64>();
        if law.dimension == 1 && is_whole {
            let (first, last) =
                members.iter().fold((start, start), |(low, high), own| (low.min(own.0), high.max(own.0)));
            size = self.crossing(&white, [last, last + 1], law.threshold)?
                - self.crossing(&white, [first, first - 1], law.threshold)?;
        }

        let highest = members.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(start, |own| own.0);
        let mut climb = Climb::new(self.fine.point(highest), None);
        while let Some(trial) = climb.trial {
            climb.advance(&self.lattice, self.jet(&white, trial)?);
        }
        let unit = self.loadings(climb.point)?.1;
        let entry = |i: usize, j: usize| {
            let sum: f64 = unit.iter().map(|own| own.gradient[i] * own.gradient[j]).sum();
            sum + f64::from(i == j && !self.axes.contains(&i))
        };
        let voxel = self.lattice.grid.spacing(0).powi(law.dimension as i32);
        let density = determinant(&std::array::from_fn(|i| std::array::from_fn(|j| entry(i, j)))).sqrt();
        let ([x, y, z], density) = (self.lattice.world(climb.point), density.max(1e-100) / voxel);
        Ok(DrawnClusterRow {
            weight: f64::from(is_whole) / members.len() as f64,
            size: size * voxel,
            height: climb.height,
            predicted_size: law.predicted(climb.height, density),
            p: law.p(size * voxel, density),
            fwhm_mm: law.fwhm(density),
            x,
            y,
            z,
        })
    }

    fn jet(&self, white: &[f64], point: Point) -> Result<Jet> {
        let (indices, unit) = self.loadings(point)?;
        Ok(indices.iter().zip(unit).fold(Jet::default(), |sum, (&i, own)| sum + own.scaled(white[i])))
    }

    /// The points of the cluster around one, with their values. Only they and their neighbours are evaluated.
    fn flood(&self, noise: &[f64], start: (usize, f64), threshold: f64, watch: &Watch) -> Result<Vec<(usize, f64)>> {
        let (mut members, mut seen, mut done) = (vec![start], BTreeSet::from([start.0]), 0);
        while let Some(&(index, _)) = members.get(done) {
            watch.check()?;
            for (axis, step) in self.axes.iter().flat_map(|&axis| [(axis, -1), (axis, 1)]) {
                let mut at = self.fine.at(index);
                at[axis] = at[axis].wrapping_add_signed(step);
                if at[axis] < self.fine.size[axis] && seen.insert(self.fine.index(at)) {
                    members.extend(Some((self.fine.index(at), self.value(noise, at))).filter(|own| own.1 > threshold));
                }
            }
            done += 1;
        }
        Ok(members)
    }

    /// On a line, between a point inside and one outside: Newton's steps, or halving where they leave the bracket.
    fn crossing(&self, white: &[f64], ends: [usize; 2], threshold: f64) -> Result<f64> {
        let mut bracket = ends.map(|index| self.fine.point(index)[2]);
        let mut at = bracket[0].midpoint(bracket[1]);
        for _ in 0..40 {
            let jet = self.jet(white, [0.0, 0.0, at])?;
            bracket[usize::from(jet.value <= threshold)] = at;
            let step = (threshold - jet.value) / jet.gradient[2];
            let is_inside = (at + step - bracket[0]) * (at + step - bracket[1]) <= 0.0;
            at = if is_inside { at + step } else { bracket[0].midpoint(bracket[1]) };
            if step.abs() < 1e-5 {
                break;
            }
        }
        Ok(at)
    }
}
