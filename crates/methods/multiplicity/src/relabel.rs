//! The relabellings of a study's subjects: all of them, or random ones. The first is the data's own.

use std::sync::Arc;

use job::{Result, Watch, quick_stream};
use rand::RngExt;
use resampling::{Block, Drawing, Moves, ShuffleSummary, Shuffler};

use crate::options::ShuffleOptions;
use crate::study::Study;

pub struct Relabellings {
    pub study: Arc<Study>,
    /// How many are computed, which may be half of those that they stand for.
    pub count: usize,
    shuffler: Shuffler,
    /// None to enumerate.
    seed: Option<u32>,
    /// For each stratum: its largest group, and the labels of its other subjects.
    dealt: Vec<(u32, Vec<u32>)>,
}

impl Relabellings {
    /// `is_even` says that swapping two groups, or flipping every sign, leaves all statistics as they are.
    pub fn new(study: Arc<Study>, options: ShuffleOptions, is_even: bool, watch: &Watch) -> Result<Self> {
        let within = |members: &Vec<u32>| Block::Group {
            swap: true,
            children: members.iter().copied().map(Block::Row).collect(),
        };
        let blocks = Block::Group { swap: false, children: study.members.iter().map(within).collect() };
        let drawing = Drawing { shuffles: options.shuffles as usize, repeats: true, seed: options.seed };
        let moves = if study.flips { Moves::Flip } else { Moves::Permute };
        let shuffler = Shuffler::new(&blocks, &study.labels, moves).draw(drawing, &study.labels, watch)?;
        let (sizes, is_exhaustive) = (study.sizes(), shuffler.count() as f64 == shuffler.possible());
        // The second half of such an enumeration mirrors the first.
        let mirrors = study.flips || sizes.iter().all(|sizes| sizes.len() == 2 && sizes[0] == sizes[1]);
        let deal = |(sizes, members): (&Vec<usize>, &Vec<u32>)| {
            let largest = (0..study.groups).max_by_key(|&group| sizes[group]).unwrap_or(0) as u32;
            let labels = members.iter().map(|&subject| study.labels[subject as usize]);
            (largest, labels.filter(|&label| label != largest).collect())
        };
        Ok(Self {
            count: shuffler.count() / if is_exhaustive && is_even && mirrors { 2 } else { 1 },
            seed: (!is_exhaustive).then_some(options.seed),
            dealt: sizes.iter().zip(&study.members).map(deal).collect(),
            shuffler,
            study,
        })
    }

    pub fn summary(&self, alpha: f64) -> ShuffleSummary {
        self.shuffler.summary(alpha, false)
    }

    /// Hands over each of some relabellings, as a label per subject.
    pub fn each(&self, indices: std::ops::Range<usize>, mut take: impl FnMut(&[u32])) {
        let (mut labels, mut waiting) = (self.study.labels.clone(), Vec::new());
        for index in indices {
            match self.seed {
                Some(seed) if index > 0 => self.draw(quick_stream(seed, index as u32), &mut labels, &mut waiting),
                _ => {
                    let shuffle = self.shuffler.get(index);
                    for ((label, &source), &flipped) in labels.iter_mut().zip(&shuffle.source).zip(&shuffle.flipped) {
                        *label = self.study.labels[source as usize] + u32::from(flipped);
                    }
                }
            }
            take(&labels);
        }
    }

    /// Deals the smaller groups' labels to random subjects, and gives the largest group the rest.
    fn draw(&self, mut stream: job::QuickStream, labels: &mut [u32], waiting: &mut Vec<u32>) {
        if self.study.flips {
            for labels in labels.chunks_mut(64) {
                let bits: u64 = stream.random();
                labels.iter_mut().zip(0..).for_each(|(label, bit)| *label = (bits >> bit & 1) as u32);
            }
            return;
        }
        for (members, (largest, others)) in self.study.members.iter().zip(&self.dealt) {
            waiting.clone_from(members);
            let mut left = &mut waiting[..];
            for &label in others {
                let (chosen, last) = (stream.random_range(0..left.len() as u32) as usize, left.len() - 1);
                labels[left[chosen] as usize] = label;
                left[chosen] = left[last];
                left = &mut left[..last];
            }
            left.iter().for_each(|&subject| labels[subject as usize] = *largest);
        }
    }
}
