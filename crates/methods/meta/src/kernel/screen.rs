//! A null map's scores wherever they may pass the cluster-forming threshold, which is all that its maxima need.
//!
//! Stamps are first added in 16-bit integers, sixteen at a time, with no maximum within a study. That bounds every
//! score from above, once the rounding is allowed for. Only the few voxels that pass get their exact score.

use numeric::simd::vectorised;

use super::canvas::{Canvas, Frame, SPARE};
use super::density::Maps;
use crate::brain::OUTSIDE;

/// The threshold in quanta. Sums above the type's range saturate, and so still pass.
const THRESHOLD: u16 = 60_000;
/// With more foci than this near one voxel, too many voxels pass for the screen to pay.
const CROWDED: usize = 6_000;

pub struct Screen {
    /// For each stamp: its pieces that are not all 0, each with its cell from the stamp's corner.
    pieces: Vec<Vec<(u32, [u16; SPARE])>>,
    /// Foci are sorted into blocks that are as wide as a stamp's reach.
    side: [i32; 3],
    blocks: [usize; 3],
}

#[derive(Clone, Copy, Default)]
struct Focus {
    at: [i32; 3],
    cell: u32,
    study: u32,
    stamp: u32,
}

#[derive(Default)]
pub struct Scratch {
    /// The drawn locations of each member in turn.
    pub foci: Vec<u32>,
    /// By location. 0 where the screen ruled a voxel out.
    pub scores: Vec<f32>,
    sorted: Vec<Focus>,
    /// Where each block starts in `sorted`.
    starts: Vec<usize>,
    sums: Vec<u16>,
    /// Each study's value at the voxel in hand, and the studies that have any.
    best: Vec<f32>,
    touched: Vec<u32>,
    canvas: Canvas,
    totals: Vec<f32>,
}

impl Screen {
    pub fn new(Maps { frame, stamps, .. }: &Maps, threshold: f64) -> Self {
        let quantum = threshold / f64::from(THRESHOLD);
        let pieces = stamps.all.iter().map(|stamp| {
            let mut pieces = Vec::new();
            for (y, z, row) in stamp.rows() {
                let level = |x: usize| row.get(x).map_or(0, |&own| (f64::from(own) / quantum) as u16);
                let mut x = 0;
                while let Some(first) = (x..row.len()).find(|&x| level(x) > 0) {
                    pieces.push((frame.step([first, y, z]) as u32, std::array::from_fn(|lane| level(first + lane))));
                    x = first + SPARE;
                }
            }
            pieces
        });
        let side = frame.margin.map(|reach| reach.max(2) as i32);
        Self {
            pieces: pieces.collect(),
            side,
            blocks: [0, 1, 2].map(|axis| frame.shape[axis] / side[axis] as usize + 3),
        }
    }

    fn block(&self, at: [i32; 3]) -> usize {
        let [x, y, z] = [0, 1, 2].map(|axis| (at[axis] / self.side[axis] + 1) as usize);
        x + self.blocks[0] * (y + self.blocks[1] * z)
    }

    /// The nine runs of `sorted` that hold a block and its neighbours.
    fn around(&self, block: usize, starts: &[usize]) -> [std::ops::Range<usize>; 9] {
        let [row, layer] = [self.blocks[0], self.blocks[0] * self.blocks[1]];
        std::array::from_fn(|i| {
            let first = block + i % 3 * row + i / 3 * layer - row - layer - 1;
            starts[first]..starts[first + 3]
        })
    }

    /// Fills `scratch.scores` from `scratch.foci`, and gives the largest.
    pub fn score(&self, maps: &Maps, members: &[usize], threshold: f32, scratch: &mut Scratch) -> f32 {
        self.sort(maps, members, scratch);
        let edge = 1 + self.blocks[0] * (1 + self.blocks[1]);
        let near = |block: usize| self.around(block, &scratch.starts).iter().map(|run| run.len()).sum::<usize>();
        let crowd = (edge..scratch.starts.len() - 1 - edge).map(near).max().unwrap_or(0);
        if crowd <= CROWDED {
            self.add_up(maps, scratch);
            // Each focus nearby lost less than one quantum to rounding.
            let largest = self.refine(maps, THRESHOLD - 1 - crowd as u16, scratch);
            if largest > threshold {
                return largest;
            }
        }
        everywhere(maps, members, scratch)
    }

    fn sort(&self, maps: &Maps, members: &[usize], Scratch { foci, sorted, starts, .. }: &mut Scratch) {
        let frame = &maps.frame;
        starts.clear();
        starts.resize(self.blocks.iter().product::<usize>() + 1, 0);
        foci.iter().for_each(|&own| starts[self.block(frame.indices(frame.cells[own as usize]))] += 1);
        (1..starts.len()).for_each(|block| starts[block] += starts[block - 1]);
        sorted.resize(foci.len(), Focus::default());
        let studies =
            members.iter().flat_map(|&study| std::iter::repeat_n(study, maps.corpus.studies[study].foci.len()));
        for (&location, study) in foci.iter().zip(studies) {
            let cell = frame.cells[location as usize];
            let at = frame.indices(cell);
            let start = &mut starts[self.block(at)];
            *start -= 1;
            sorted[*start] = Focus { at, cell, study: study as u32, stamp: maps.stamps.of_study[study] as u32 };
        }
    }

    fn add_up(&self, Maps { frame, stamps, .. }: &Maps, Scratch { sorted, sums, .. }: &mut Scratch) {
        sums.clear();
        sums.resize(frame.locations.len(), 0);
        let sums = &mut sums[..];
        vectorised(
            #[inline(always)]
            || {
                for focus in sorted.iter() {
                    let from = &mut sums[focus.cell as usize - frame.step(stamps.all[focus.stamp as usize].reach)..];
                    for (cell, levels) in &self.pieces[focus.stamp as usize] {
                        let (own, levels) = (&mut from[*cell as usize..][..SPARE], *levels);
                        let added: [u16; SPARE] = std::array::from_fn(|lane| own[lane].saturating_add(levels[lane]));
                        own.copy_from_slice(&added);
                    }
                }
            },
        );
    }

    fn refine(&self, maps: &Maps, floor: u16, scratch: &mut Scratch) -> f32 {
        let (Scratch { scores, sorted, starts, sums, best, touched, .. }, frame) = (scratch, &maps.frame);
        scores.clear();
        scores.resize(frame.cells.len(), 0.0);
        best.resize(maps.corpus.studies.len(), 0.0);
        let mut largest = 0f32;
        for (first, run) in (0..).step_by(64).zip(sums.chunks(64)) {
            if !run.iter().fold(false, |any, &sum| any | (sum >= floor)) {
                continue;
            }
            for (cell, _) in (first..).zip(run).filter(|&(cell, &sum)| sum >= floor && frame.locations[cell] != OUTSIDE)
            {
                let at = frame.indices(cell as u32);
                for focus in self.around(self.block(at), starts).into_iter().flat_map(|run| &sorted[run]) {
                    let value =
                        maps.stamps.all[focus.stamp as usize].at([0, 1, 2].map(|axis| at[axis] - focus.at[axis]));
                    if value > 0.0 {
                        let own = &mut best[focus.study as usize];
                        *own = own.max(value);
                        touched.push(focus.study);
                    }
                }
                let score =
                    touched.drain(..).map(|study| f64::from(std::mem::take(&mut best[study as usize]))).sum::<f64>()
                        as f32;
                scores[frame.locations[cell] as usize] = score;
                largest = largest.max(score);
            }
        }
        largest
    }
}

fn everywhere(maps: &Maps, members: &[usize], Scratch { foci, scores, canvas, totals, .. }: &mut Scratch) -> f32 {
    let (frame, mut left): (&Frame, _) = (&maps.frame, &foci[..]);
    totals.clear();
    totals.resize(frame.locations.len(), 0.0);
    for &study in members {
        let own;
        (own, left) = left.split_at(maps.corpus.studies[study].foci.len());
        canvas.each_run(
            frame,
            maps.stamp(study),
            own,
            None,
            #[inline(always)]
            |start, values| {
                totals[start..].iter_mut().zip(values).for_each(|(total, value)| *total += value);
            },
        );
    }
    scores.clear();
    scores.extend(frame.cells.iter().map(|&cell| totals[cell as usize]));
    scores.iter().copied().fold(0.0, f32::max)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use space::Grid;

    use super::super::stamp::Kernel;
    use super::*;
    use crate::corpus::Corpus;

    #[test]
    fn the_screen_misses_no_score_above_the_threshold() {
        let affine = [[-2.0, 0.0, 0.0, 0.0], [0.0, 2.0, 0.0, 0.0], [0.0, 0.0, 3.0, 0.0], [0.0, 0.0, 0.0, 1.0]];
        let grid = Grid { shape: [30, 26, 20], affine, voxels: (0..15_600).filter(|voxel| voxel % 11 > 0).collect() };
        for kernel in [Kernel::Gaussian { fwhm: None }, Kernel::Sphere { radius: 10.0, is_weighted: true }] {
            let maps = Maps::new(Corpus::sample(&grid, 25), kernel).unwrap();
            let (members, mut scratch) = (maps.corpus.members(None), Scratch::default());
            for seed in 0..20 {
                let mut random = job::stream(seed, 0);
                scratch.foci =
                    (0..maps.corpus.counts.foci).map(|_| random.random_range(0..grid.voxels.len() as u32)).collect();
                let largest = everywhere(&maps, &members, &mut scratch);
                let (exact, threshold) = (scratch.scores.clone(), largest * (0.5 + seed as f32 / 37.0));
                let screened = Screen::new(&maps, threshold.into()).score(&maps, &members, threshold, &mut scratch);
                assert!((screened / largest - 1.0).abs() < 1e-6);
                for (ours, exact) in scratch.scores.iter().zip(exact) {
                    assert!((ours - exact).abs() < 1e-6 * largest || (*ours == 0.0 && exact < threshold));
                }
            }
        }
    }
}
