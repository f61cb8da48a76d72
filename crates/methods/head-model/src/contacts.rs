//! Which labels touch: forbidden pairs, their repair, and each tissue's pieces.

use numeric::Matrix;

use crate::board::Board;

/// A label volume's grid, and which labels may share a face. Label 0 is no tissue, and may touch any.
pub struct Contacts {
    shape: [usize; 3],
    /// For each label, a bit for each label that it must not touch.
    forbidden: Vec<u64>,
}

impl Contacts {
    pub fn new(shape: [usize; 3], correlations: &Matrix) -> Self {
        let bits =
            |(a, row): (usize, &[f64])| (0..row.len()).filter(|&b| b != a && row[b] == 0.0).map(|b| 2u64 << b).sum();
        Self { shape, forbidden: [0].into_iter().chain(correlations.each_row().enumerate().map(bits)).collect() }
    }

    #[inline(always)]
    fn clash(&self, a: u8, b: u8) -> bool {
        self.forbidden[usize::from(a)] >> b & 1 == 1
    }

    fn voxel(&self, at: usize) -> [usize; 3] {
        let [nx, ny, _] = self.shape;
        [at % nx, at / nx % ny, at / nx / ny]
    }

    fn around(&self, at: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        let (voxel, shape @ [nx, ny, _]) = (self.voxel(at), self.shape);
        let sides = move |(axis, stride): (usize, usize)| {
            [(voxel[axis] > 0).then(|| at - stride), (voxel[axis] + 1 < shape[axis]).then_some(at + stride)]
        };
        [1, nx, nx * ny].into_iter().enumerate().flat_map(sides).flatten()
    }

    /// Visits each pair of face neighbours once, the earlier first.
    #[inline(always)]
    fn each_edge(&self, mut visit: impl FnMut(usize, usize)) {
        let [nx, ny, nz] = self.shape;
        for row in 0..ny * nz {
            let first = row * nx;
            (first + 1..first + nx).for_each(|at| visit(at - 1, at));
            for (has_earlier, stride) in [(row % ny > 0, nx), (row >= ny, nx * ny)] {
                if has_earlier {
                    (first..first + nx).for_each(|at| visit(at - stride, at));
                }
            }
        }
    }

    pub fn forbidden_pairs(&self, labels: &[u8]) -> usize {
        let mut count = 0;
        self.each_edge(|a, b| count += usize::from(self.clash(labels[a], labels[b])));
        count
    }

    /// The number of face-connected pieces, by label.
    pub fn pieces(&self, labels: &[u8]) -> Vec<usize> {
        fn root(parents: &mut [u32], mut at: usize) -> usize {
            while parents[at] as usize != at {
                parents[at] = parents[parents[at] as usize];
                at = parents[at] as usize;
            }
            at
        }
        let (mut parents, mut counts) = (Vec::from_iter(0..labels.len() as u32), vec![0; self.forbidden.len()]);
        labels.iter().for_each(|&label| counts[usize::from(label)] += 1);
        self.each_edge(|a, b| {
            if labels[a] == labels[b] && parents[a] != parents[b] {
                let (one, other) = (root(&mut parents, a), root(&mut parents, b));
                counts[usize::from(labels[a])] -= usize::from(one != other);
                parents[one.max(other)] = one.min(other) as u32;
                parents[b] = one.min(other) as u32;
            }
        });
        counts
    }

    /// How many layers lie between each label and the background.
    fn depths(&self, background: u8) -> Vec<usize> {
        let count = self.forbidden.len();
        let mut depths = vec![count; count];
        depths[usize::from(background)] = 0;
        for _ in 0..count {
            for (a, b) in (1..count).flat_map(|a| (1..count).map(move |b| (a, b))) {
                if !self.clash(a as u8, b as u8) {
                    depths[a] = depths[a].min(depths[b] + 1);
                }
            }
        }
        depths
    }

    /// Removes forbidden pairs, and returns the number of voxels changed. If one voxel of a pair has a tissue that suits
    /// all its neighbours, it takes that. Otherwise the outer one goes a layer deeper, so that coverings grow over a gap.
    /// A voxel that has changed can only go deeper, so this ends.
    pub fn repair(&self, labels: &mut [u8], board: &mut Board, background: u8) -> usize {
        let (depths, mut waiting, mut changed) =
            (self.depths(background), Vec::new(), std::collections::BTreeSet::new());
        self.each_edge(|a, b| {
            if self.clash(labels[a], labels[b]) {
                waiting.push((a, b));
            }
        });
        let depth = |label: u8| depths[usize::from(label)];
        while let Some((a, b)) = waiting.pop() {
            if !self.clash(labels[a], labels[b]) {
                continue;
            }
            let (outer, inner) = if depth(labels[a]) < depth(labels[b]) { (a, b) } else { (b, a) };
            // Likeness to the neighbours decides, then the posterior.
            let merit = |&(at, label): &(usize, u8)| {
                let alike = self.around(at).filter(|&other| labels[other] == label).count();
                alike as f32 + board.posterior(self.voxel(at), usize::from(label) - 1)
            };
            let choices =
                [outer, inner].into_iter().flat_map(|at| (1..depths.len() as u8).map(move |label| (at, label)));
            let suits = |&(at, label): &(usize, u8)| {
                self.around(at).all(|other| !self.clash(label, labels[other]))
                    && (!changed.contains(&at) || depth(label) > depth(labels[at]))
            };
            let covers = |&(at, label): &(usize, u8)| {
                at == outer
                    && depth(label) > depth(labels[outer])
                    && depth(label) < depth(labels[inner])
                    && !self.clash(label, labels[inner])
            };
            let best = |a: &(usize, u8), b: &(usize, u8)| merit(a).total_cmp(&merit(b));
            let Some((at, label)) =
                choices.clone().filter(suits).max_by(best).or_else(|| choices.filter(covers).max_by(best))
            else {
                continue;
            };
            labels[at] = label;
            board.assign(self.voxel(at), usize::from(label) - 1);
            changed.insert(at);
            waiting.extend(self.around(at).map(|other| (at, other)));
        }
        changed.len()
    }
}
