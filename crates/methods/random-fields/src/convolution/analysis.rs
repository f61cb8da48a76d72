//! Convolution-field inference in two rounds over the planes: the survey, and then the climbs that it calls for.

use std::ops::Range;

use job::{Code, Result, Room, Sharded, Watch, refuse};
use numeric::Matrix;
use numeric::decompose::singular;
use serde::{Deserialize, Serialize};
use space::Point;

use super::fields::{Fields, Scratch};
use super::local::{Start, Summit};
use super::options::Options;
use super::output::Output;
use super::survey::{Pieces, Survey};
use crate::expected::{Expected, Field};
use crate::study::Study;
use crate::varying::Varying;

pub struct ConvolutionRft {
    pub(super) options: Options,
    pub(super) name: String,
    pub(super) subjects: usize,
    pub(super) fields: Fields,
    /// The length of the weights that estimate a t contrast.
    pub(super) effect_scale: f64,
    pub(super) points: Vec<Point>,
    varying: Varying,
    surveyed: Option<Result<Surveyed>>,
}

pub(super) struct Surveyed {
    pub survey: Survey,
    pub expected: Expected,
    pub threshold: f64,
    /// The least height of a peak in the table.
    pub listed: f64,
    /// The highest point of the fine grid in each voxel's box.
    pub suprema: Vec<f64>,
    /// For the peaks, and for the voxels whose boxes may reach the threshold.
    pub starts: Vec<Start>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Found {
    pieces: Pieces,
    /// With the positions of their starts.
    summits: Vec<(usize, Summit)>,
}

impl Sharded for ConvolutionRft {
    type Options = Options;
    type Partial = Found;
    type Scratch = Scratch;
    type Output = Output;

    fn plan(mut options: Options, room: Room, watch: &Watch) -> Result<Self> {
        let varying = Varying::narrow(&mut options.study, room, watch)?;
        let study = Study::new(&options.study)?;
        let test = study.only_test()?;
        let fields = Fields::new(&study, &options.smoothing, room, watch)?;
        let points = options.points.as_ref().map(|given| given.checked(Code::InvalidOption, "points")).transpose()?;
        let points = points.map_or(Ok(Vec::new()), |world| on_lattice(&world, &fields))?;
        let effect_scale = numeric::norm(&study.design.subject_weights(test.weights.row(0)));
        Ok(Self {
            name: test.name.clone(),
            subjects: study.data.subjects,
            options,
            fields,
            effect_scale,
            points,
            varying,
            surveyed: None,
        })
    }

    fn units(&self) -> usize {
        self.fields.planes()
    }

    fn grain(&self) -> usize {
        self.fields.slab()
    }

    fn rounds(&self) -> usize {
        2
    }

    fn work(&self, planes: Range<usize>, scratch: &mut Scratch, watch: &Watch) -> Result<Found> {
        let Some(surveyed) = &self.surveyed else {
            return Ok(Found { pieces: self.fields.survey(planes, scratch, watch)?, summits: Vec::new() });
        };
        let all = surveyed.as_ref().map_err(Clone::clone)?.starts.iter().copied().enumerate();
        let (numbers, starts): (Vec<_>, Vec<_>) =
            all.filter(|(_, own)| planes.contains(&(own.point[2] as usize))).unzip();
        let summits = numbers.into_iter().zip(self.fields.climb(&starts, scratch, watch)?).collect();
        Ok(Found { pieces: Pieces::default(), summits })
    }

    fn merge(into: &mut Found, other: Found) {
        into.pieces.merge(other.pieces);
        into.summits.extend(other.summits);
    }

    fn next_round(&mut self, merged: Found) {
        self.surveyed = Some(self.choose_starts(Survey::new(&self.fields, merged.pieces)));
    }

    fn finish(&self, mut merged: Found, watch: &Watch) -> Result<Output> {
        let Some(surveyed) = &self.surveyed else { refuse!(Internal, [], "The fields were not surveyed.") };
        merged.summits.sort_by_key(|own| own.0);
        let summits = Vec::from_iter(merged.summits.iter().map(|own| own.1));
        let mut output = self.infer(surveyed.as_ref().map_err(Clone::clone)?, &summits, watch)?;
        let Output { mask, statistic, supremum, thresholded, rpv, p_fwe, warnings, .. } = &mut output;
        self.varying.widen([mask, statistic, supremum, thresholded, rpv], 0.0);
        self.varying.widen([p_fwe], 1.0);
        warnings.extend(self.varying.warning());
        Ok(output)
    }
}

impl ConvolutionRft {
    fn choose_starts(&self, survey: Survey) -> Result<Surveyed> {
        let (fields, field) = (&self.fields, Field::single(self.fields.law));
        let expected = Expected::new(field, survey.lkc)?;
        let threshold = expected.threshold(self.options.alpha, fields.tail);
        let uncorrected = Expected::new(field, [1.0, 0.0, 0.0, 0.0])?.threshold(self.options.peak_p, fields.tail);
        let (near, mut suprema, mut starts) = (survey.within_reach_of(fields, threshold), Vec::new(), Vec::new());
        for voxel in (0..fields.lattice.grid.voxels.len()).map(|location| fields.lattice.voxel(location)) {
            let (index, height) = survey.highest(fields, fields.fine.in_box(voxel));
            starts.extend((near..=threshold).contains(&height).then(|| survey.start(fields, index, Some(voxel))));
            suprema.push(height);
        }
        let listed = suprema.iter().copied().fold(f64::NEG_INFINITY, f64::max).min(threshold).min(uncorrected);
        starts.extend(survey.starts_for(fields, listed));
        Ok(Surveyed { survey, expected, threshold, listed, suprema, starts })
    }
}

/// A point may leave out its last coordinates where the image has no such axes.
fn on_lattice(world: &Matrix, fields: &Fields) -> Result<Vec<Point>> {
    let (lattice, affine) = (&fields.lattice, fields.lattice.grid.affine);
    let svd = singular(&Matrix::from_fn(3, 3, |i, j| affine[i][j]), 1e-12).filter(|svd| svd.values.len() == 3);
    let Some(svd) = svd.filter(|_| (lattice.dimension()..=3).contains(&world.columns())) else {
        refuse!(
            InvalidOption,
            ["points"],
            "Each row of `points` must be a position in mm, with a number for each axis."
        )
    };
    let point = |(number, row): (usize, &[f64])| {
        let offset: Point = std::array::from_fn(|axis| row.get(axis).map_or(0.0, |own| own - affine[axis][3]));
        let along = |axis: usize| {
            (0..3).map(|k| svd.right[(k, axis)] * numeric::dot(svd.left.row(k), &offset) / svd.values[k]).sum::<f64>()
        };
        // Rounded, so that a point on a face is not lost to the last bit.
        let point = lattice.point_of(std::array::from_fn(|axis| (along(axis) * 1e9).round() / 1e9));
        match lattice.voxels_at(point).next() {
            Some(_) => Ok(point),
            None => refuse!(InvalidOption, ["points"], "Row {} of `points` lies outside the mask.", number + 1),
        }
    };
    world.each_row().enumerate().map(point).collect()
}
