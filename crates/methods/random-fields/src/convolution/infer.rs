//! From the survey and the climbs to the result.

use std::array::from_fn;

use job::schema::Table;
use job::{Map, Real, Result, Warning, Watch};
use resampling::Law;
use space::Point;

use super::analysis::{ConvolutionRft, Surveyed};
use super::curvatures::{determinant, stationary_curvatures};
use super::fields::Scratch;
use super::local::Summit;
use super::output::{FieldPeakRow, FieldPointRow, Output};
use crate::expected::{ROUGHNESS, resels_of_lkc};

/// Climbs that end closer than this, in voxels, found the same peak.
const SAME_PEAK: f64 = 0.25;
/// The points of the fine grid that one FWHM should span.
const AMPLE_POINTS: f64 = 3.5;

impl ConvolutionRft {
    pub(super) fn infer(&self, surveyed: &Surveyed, summits: &[Summit], watch: &Watch) -> Result<Output> {
        let (Surveyed { survey, expected, threshold, .. }, fields, tail) = (surveyed, &self.fields, self.fields.tail);
        let (lattice, mut suprema) = (&fields.lattice, surveyed.suprema.clone());
        for (summit, location) in summits
            .iter()
            .flat_map(|own| lattice.voxels_at(own.point).filter_map(move |voxel| Some((own, lattice.location(voxel)?))))
        {
            suprema[location as usize] = suprema[location as usize].max(tail.orient(summit.statistic));
        }
        let at_centres = |values: &[f32], factor: f64| -> Vec<f64> {
            (0..suprema.len())
                .map(|location| factor * f64::from(values[fields.fine.centre(lattice.voxel(location))]))
                .collect()
        };
        let (statistic, (kind, df)) = (
            at_centres(&survey.statistic, 1.0),
            if let Law::F(tested, df) = fields.law { ("F", vec![tested, df]) } else { ("t", vec![fields.df]) },
        );
        // Most voxels lie below the height at which p leaves 1.
        let certain = expected.threshold(1.0, tail).min(*threshold);
        let p_fwe: Vec<f64> =
            suprema.iter().map(|&own| if own < certain { 1.0 } else { expected.p(own, tail) }).collect();
        let kept: Vec<f64> =
            statistic.iter().zip(&suprema).map(|(&own, top)| if top > threshold { own } else { 0.0 }).collect();
        let converged = summits.iter().all(|summit| summit.converged);
        Ok(Output {
            name: self.name.clone(),
            kind,
            tail,
            subjects: self.subjects,
            locations: suprema.len(),
            mask: Map::labels(&vec![1; suprema.len()]),
            statistic: Map::statistic(statistic, kind, &df),
            thresholded: Map::statistic(kept, kind, &df),
            df,
            p_fwe: Map::p(p_fwe),
            threshold: *threshold,
            significant: suprema.iter().filter(|&top| top > threshold).count(),
            maximum: suprema.iter().copied().fold(f64::NEG_INFINITY, f64::max),
            lkc: survey.lkc,
            resels: resels_of_lkc(survey.lkc),
            domain_lkc: stationary_curvatures(lattice, &from_fn(|i| from_fn(|j| f64::from(i == j)))),
            fwhm_mm: survey.fwhm_mm(fields).into_iter().map(Real).collect(),
            fwhm_voxels: survey.fwhm.into_iter().filter(|&own| own > 0.0).map(Real).collect(),
            rpv: Map::plain(at_centres(&survey.density, self.resels_per_unit())),
            peaks: self.peaks(surveyed, summits),
            converged,
            points: self.options.points.as_ref().map(|_| self.at_points(watch)).transpose()?,
            fine: self
                .options
                .save_fine
                .then(|| Map::plain(Vec::from_iter(survey.statistic.iter().map(|&own| f64::from(own)))).of_input(1)),
            fine_grid: self.options.save_fine.then(|| self.fine_grid()),
            supremum: Map::plain(suprema),
            variables: None,
            warnings: self.warnings(surveyed, converged),
        })
    }

    fn warnings(&self, Surveyed { survey, .. }: &Surveyed, converged: bool) -> Vec<Warning> {
        let mut warnings = self.fields.warnings.clone();
        let least = survey.fwhm.iter().copied().filter(|&own| own > 0.0).fold(f64::INFINITY, f64::min);
        if least * (self.fields.fine.steps as f64) < AMPLE_POINTS {
            let message = format!(
                "The fields' FWHM is only {least:.2} voxels, too rough for the fine grid. Raise `fwhm` or `resolution`."
            );
            warnings.push(Warning::new("ROUGH_FIELD", message));
        }
        if !converged {
            let message = "Some searches for a maximum did not come to rest, so their heights may be a little low.";
            warnings.push(Warning::new("NOT_CONVERGED", message));
        }
        warnings
    }

    fn resels_per_unit(&self) -> f64 {
        libm::pow(ROUGHNESS, self.fields.lattice.dimension() as f64 / -2.0)
    }

    fn peaks(&self, Surveyed { expected, listed, starts, .. }: &Surveyed, summits: &[Summit]) -> Table<FieldPeakRow> {
        let (lattice, tail, mut table) = (&self.fields.lattice, self.fields.tail, Table::default());
        let mut free: Vec<&Summit> =
            summits.iter().zip(starts).filter(|(_, start)| start.only.is_none()).map(|own| own.0).collect();
        free.sort_by(|a, b| tail.orient(b.statistic).total_cmp(&tail.orient(a.statistic)));
        let mut kept: Vec<Point> = Vec::new();
        for &Summit { point, statistic, .. } in free {
            let is_known = kept.iter().any(|other| (0..3).all(|axis| (other[axis] - point[axis]).abs() < SAME_PEAK));
            if is_known || (tail.orient(statistic) < *listed && !kept.is_empty()) {
                continue;
            }
            let ([x, y, z], faces) =
                (lattice.world(point), point.iter().filter(|own| own.fract().abs() == 0.5).count());
            let p = libm::exp(self.fields.law.ln_p(statistic, tail)).max(f64::MIN_POSITIVE);
            let (p_fwe, on_boundary) =
                (expected.p(tail.orient(statistic), tail), lattice.voxels_at(point).count() < 1 << faces);
            table.rows.push(FieldPeakRow { peak: statistic, p, p_fwe, x, y, z, on_boundary });
            kept.push(point);
        }
        table
    }

    fn at_points(&self, watch: &Watch) -> Result<Table<FieldPointRow>> {
        let (lattice, mut scratch, mut table) = (&self.fields.lattice, Scratch::default(), Table::default());
        let per_mm = |gradient: [f64; 3]| -> [f64; 3] {
            let own = lattice.by_image_axis(gradient, 0.0);
            from_fn(|axis| own[axis] / lattice.grid.spacing(axis))
        };
        for &point in &self.points {
            for local in self.fields.at(&[point], &mut scratch, watch)? {
                let effect = self.fields.law.is_signed().then(|| local.effect.scaled(self.effect_scale));
                let [slope_i, slope_j, slope_k] = per_mm(local.statistic.gradient);
                let [effect_slope_i, effect_slope_j, effect_slope_k] =
                    from_fn(|axis| effect.map(|own| per_mm(own.gradient)[axis]));
                table.rows.push(FieldPointRow {
                    statistic: local.statistic.value,
                    slope_i,
                    slope_j,
                    slope_k,
                    effect: effect.map(|own| own.value),
                    effect_slope_i,
                    effect_slope_j,
                    effect_slope_k,
                    rpv: determinant(&local.metric).sqrt() * self.resels_per_unit(),
                });
            }
        }
        Ok(table)
    }

    fn fine_grid(&self) -> ([usize; 3], [[f64; 4]; 4]) {
        let (lattice, fine) = (&self.fields.lattice, &self.fields.fine);
        let (mut affine, steps) = (lattice.grid.affine, lattice.by_image_axis([fine.steps as f64; 3], 1.0));
        for (row, origin) in affine.iter_mut().zip(lattice.world(fine.point(0))) {
            *row = from_fn(|axis| steps.get(axis).map_or(origin, |steps| row[axis] / steps));
        }
        (lattice.by_image_axis(fine.size, 1), affine)
    }
}
