//! The observed scores of some studies, and their p under the analytic null.

use job::{Result, Room, Watch};

use super::analytic::{Analytic, Histogram};
use super::canvas::{Canvas, Frame};
use super::stamp::{Kernel, Stamp, Stamps};
use crate::corpus::Corpus;

/// A corpus with its kernel.
pub struct Maps {
    pub corpus: Corpus,
    pub kernel: Kernel,
    pub stamps: Stamps,
    pub frame: Frame,
}

impl Maps {
    pub fn new(corpus: Corpus, kernel: Kernel) -> Result<Self> {
        let stamps = kernel.stamps(&corpus)?;
        Ok(Self { frame: Frame::new(&corpus.brain, &stamps), corpus, kernel, stamps })
    }

    pub fn check_room(&self, room: Room) -> Result<()> {
        let (cells, studies) = (self.frame.locations.len() as f64, self.corpus.studies.len() as f64);
        room.per_thread(60.0 * cells + 2e3 * studies, 16.0 * cells + 32.0 * self.corpus.counts.foci as f64).map(drop)
    }

    pub fn draws_at_once(&self) -> usize {
        (100_000 / self.corpus.counts.foci).clamp(1, 64)
    }

    pub fn stamp(&self, study: usize) -> &Stamp {
        &self.stamps.all[self.stamps.of_study[study]]
    }

    #[inline(always)]
    pub fn each_value(&self, study: usize, plane: Option<usize>, canvas: &mut Canvas, visit: impl FnMut(usize, f32)) {
        canvas.each_value(&self.frame, self.stamp(study), &self.corpus.studies[study].foci, plane, visit);
    }
}

pub struct Density {
    pub members: Vec<usize>,
    pub scores: Vec<f64>,
    /// The score of a voxel at which every study has a focus.
    pub most: f64,
    pub null: Analytic,
}

impl Density {
    pub(super) fn new(maps: &Maps, members: Vec<usize>, watch: &Watch) -> Result<Self> {
        let (mut canvas, mut scores) = (Canvas::default(), vec![0.0; maps.corpus.brain.size()]);
        let mut histograms = Vec::new();
        for &study in &members {
            watch.check()?;
            let mut histogram = Histogram::new(maps.stamp(study).peak());
            maps.each_value(study, None, &mut canvas, |location, value| {
                scores[location] += f64::from(value);
                histogram.add(value);
            });
            histograms.push(histogram.shares(scores.len()));
        }
        let peaks = Vec::from_iter(members.iter().map(|&study| f64::from(maps.stamp(study).peak())));
        let is_discrete = matches!(maps.kernel, Kernel::Sphere { .. });
        let null = Analytic::new(&histograms, &peaks, is_discrete, scores.iter().copied().fold(0.0, f64::max), watch)?;
        Ok(Self { members, scores, most: peaks.iter().sum(), null })
    }

    /// Each voxel's uncorrected p, for all of a corpus.
    pub fn p_of(corpus: Corpus, kernel: Kernel, watch: &Watch) -> Result<Vec<f64>> {
        let members = corpus.members(None);
        Ok(Self::new(&Maps::new(corpus, kernel)?, members, watch)?.p())
    }

    pub fn p(&self) -> Vec<f64> {
        self.scores.iter().map(|&score| self.null.p(score)).collect()
    }
}
