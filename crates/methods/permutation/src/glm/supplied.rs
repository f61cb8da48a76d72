//! The caller's own statistic: the host is told the shuffles and answers with their maps.

use std::ops::Range;

use job::schema::Rows;
use job::{Array, Message, Result, refuse};
use numeric::Matrix;
use serde::Serialize;

use super::contrasts::Contrast;
use super::plan::PermutationGlm;
use super::side::Side;
use super::test::{Source, Test};
use crate::statistic::Scheme;

pub struct Supplied {
    pub locations: usize,
    /// Orthonormal directions whose part of the data is not shuffled.
    fixed: Matrix,
    contrast: Matrix,
    /// The maps of consecutive shuffles.
    first: usize,
    values: Array<f64>,
}

#[derive(Serialize)]
struct Question {
    input: usize,
    design: Vec<Vec<f64>>,
    contrast: Vec<Vec<f64>>,
    fixed: Vec<Vec<f64>>,
    shuffles: Rows,
}

impl Supplied {
    pub fn new(contrast: &Contrast, scheme: Scheme, locations: usize) -> Self {
        let nuisance = &contrast.split.partition.nuisance;
        let fixed = if scheme == Scheme::Manly { Matrix::zeros(0, nuisance.columns()) } else { nuisance.clone() };
        Self { locations, fixed, contrast: contrast.weights.clone(), first: 0, values: Vec::new().into() }
    }

    pub fn maps(&self, shuffles: Range<usize>, maps: &mut [Vec<f32>]) -> Result<()> {
        for (shuffle, map) in shuffles.zip(maps) {
            let Some(values) = self.values.chunks(self.locations).nth(shuffle.wrapping_sub(self.first)) else {
                refuse!(Internal, [], "The host gave no map for shuffle {shuffle}.");
            };
            map.clear();
            map.extend(values.iter().map(|&value| value as f32));
        }
        Ok(())
    }
}

/// An empty range asks for the observed map, which must come before any other.
fn asked(test: &Test, shuffles: &Range<usize>) -> Range<usize> {
    if shuffles.is_empty() { 0..1 } else { shuffles.start..shuffles.end.min(test.shuffler.count()) }
}

impl PermutationGlm {
    /// One question per test.
    pub(super) fn ask(&self, shuffles: Range<usize>) -> Result<Message> {
        let question = |test: &Test| match &test.source {
            Source::Supplied(supplied) => Some(Question {
                input: test.input,
                design: self.hypotheses.design.matrix.to_rows(),
                contrast: supplied.contrast.to_rows(),
                fixed: supplied.fixed.to_rows(),
                shuffles: test.shuffler.rows(asked(test, &shuffles)),
            }),
            _ => None,
        };
        Message::encode(&self.tests.iter().filter_map(question).collect::<Vec<_>>())
    }

    /// Takes an array per test: the maps, one after another.
    pub(super) fn take_maps(&mut self, shuffles: Range<usize>, answer: Message) -> Result<()> {
        for (test, values) in self.tests.iter_mut().zip(answer.decode::<Vec<Array<f64>>>()?) {
            if values.len() != asked(test, &shuffles).len() * test.observed.len() {
                refuse!(Internal, [], "The host's maps have the wrong length.");
            }
            if shuffles.is_empty() {
                test.observed = values.to_vec();
            } else if let Source::Supplied(supplied) = &mut test.source {
                (supplied.first, supplied.values) = (shuffles.start, values);
            }
        }
        for side in self.sides.iter_mut().filter(|_| shuffles.is_empty()) {
            let test = &self.tests[side.test];
            *side =
                Side::new(side.about.clone(), (side.test, test), side.sign, &self.spatial[test.input], &self.options);
        }
        Ok(())
    }
}
