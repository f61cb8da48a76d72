//! Counts tissues and their neighbours, one slice of the atlas at a time.

use job::{Result, Watch};

use crate::Pair;
use crate::options::Subjects;
use crate::pooling::Pooling;

#[derive(Default)]
pub struct SliceCounts {
    /// Tissue after tissue.
    pub shares: Vec<f32>,
    pub commonest: Vec<u8>,
    /// Each voxel's number of entries.
    pub lengths: Vec<u16>,
    pub entries: Vec<u32>,
    /// Over all voxels and axes, by first and second tissue.
    pub pairs: Vec<u64>,
}

/// For each voxel of one of the atlas's rows. Most of the data lie inside a tissue, and then one count serves all axes.
struct RowCounts {
    tissues: usize,
    inside: Vec<u32>,
    /// By voxel, axis, first and second tissue.
    borders: Vec<u32>,
    has_border: Vec<bool>,
}

impl RowCounts {
    /// A row of the data, and the next along y and along z.
    fn add(&mut self, [own, behind, above]: &[Vec<u8>; 3], factor: usize) {
        let tissues = self.tissues;
        for voxel in 0..self.has_border.len() {
            for x in voxel * factor..(voxel + 1) * factor {
                let (first, next) = (own[x], [own[x + 1], behind[x], above[x]]);
                if (first ^ next[0]) | (first ^ next[1]) | (first ^ next[2]) == 0 {
                    self.inside[voxel * tissues + usize::from(first)] += 1;
                    continue;
                }
                self.has_border[voxel] = true;
                for (axis, second) in next.into_iter().enumerate() {
                    let row = (3 * voxel + axis) * tissues + usize::from(first);
                    self.borders[row * tissues + usize::from(second)] += 1;
                }
            }
        }
    }

    /// Hands a voxel's pairs over, and forgets them.
    fn take(&mut self, voxel: usize, pairs: &mut Vec<Pair>) {
        let (tissues, has_border) = (self.tissues, std::mem::take(&mut self.has_border[voxel]));
        let inside = &mut self.inside[voxel * tissues..][..tissues];
        pairs.clear();
        for axis in 0..3 {
            for (first, &same) in inside.iter().enumerate() {
                let row = &mut self.borders[((3 * voxel + axis) * tissues + first) * tissues..][..tissues];
                for second in if has_border { 0..tissues } else { first..first + 1 } {
                    let count = std::mem::take(&mut row[second]) + if first == second { same } else { 0 };
                    if count > 0 {
                        pairs.push(Pair { axis, first, second, count });
                    }
                }
            }
        }
        inside.fill(0);
    }
}

pub fn count_slice(
    subjects: &Subjects,
    pooling: &Pooling,
    slice: usize,
    keeps_pairs: bool,
    watch: &Watch,
) -> Result<SliceCounts> {
    let ([nx, ny, _], [fx, fy, fz], tissues) = (pooling.shape, pooling.factors, subjects.tissues.len());
    let total = (subjects.names.len() * pooling.views.len() * fx * fy * fz) as f32;
    let (inside, borders) = (vec![0; nx * tissues], vec![0; 3 * nx * tissues * tissues]);
    let mut counts = RowCounts { tissues, inside, borders, has_border: vec![false; nx] };
    let (shares, pairs) = (vec![0.0; nx * ny * tissues], vec![0; tissues * tissues]);
    let mut result = SliceCounts { shares, pairs, ..SliceCounts::default() };
    let (mut rows, mut pairs): ([Vec<u8>; 3], _) = (Default::default(), Vec::new());
    for line in 0..ny {
        watch.check()?;
        for volume in subjects.values.chunks_exact(subjects.shape.iter().product()) {
            for (view, block) in pooling.views.iter().flat_map(|view| (0..fy * fz).map(move |block| (view, block))) {
                let (y, z) = (line * fy + block % fy, slice * fz + block / fy);
                for (row, (y, z)) in rows.iter_mut().zip([(y, z), (y + 1, z), (y, z + 1)]) {
                    view.row(volume, subjects.shape, y, z, row);
                }
                counts.add(&rows, fx);
            }
        }
        for x in 0..nx {
            counts.take(x, &mut pairs);
            let mut own = [0; Pair::MOST_TISSUES];
            for pair in &pairs {
                result.pairs[pair.first * tissues + pair.second] += u64::from(pair.count);
                own[pair.first] += if pair.axis == 0 { pair.count } else { 0 };
            }
            for (plane, &count) in result.shares.chunks_exact_mut(nx * ny).zip(&own) {
                plane[x + nx * line] = count as f32 / total;
            }
            result.commonest.push((0..tissues).rev().max_by_key(|&tissue| own[tissue]).unwrap_or_default() as u8);
            let all_agree = pairs.len() == 3 && pairs.iter().all(|pair| pair.first == pair.second);
            let kept = if keeps_pairs && !all_agree { &pairs[..] } else { &[] };
            result.lengths.push(kept.len() as u16);
            result.entries.extend(kept.iter().map(|pair| pair.packed()));
        }
    }
    result.entries.shrink_to_fit();
    Ok(result)
}

/// For each subject, the share of voxels that have the commonest tissue, where it or the subject's is not `background`.
pub fn agreements(subjects: &Subjects, pooling: &Pooling, commonest: &[u8], background: u8) -> Vec<f64> {
    let ([nx, ny, nz], [fx, fy, fz]) = (subjects.shape, pooling.factors);
    let blocks = Vec::from_iter((0..nx).map(|x| x / fx));
    let mut consensus = Vec::with_capacity(nx * ny * nz);
    for row in 0..ny * nz {
        let pooled = &commonest[pooling.shape[0] * (row % ny / fy + pooling.shape[1] * (row / ny / fz))..];
        consensus.extend(blocks.iter().map(|&block| pooled[block]));
    }
    job::map_each(subjects.values.chunks_exact(consensus.len()).collect(), |volume| {
        let (mut judged, mut differing) = (0_u32, 0_u32);
        for (&own, &usual) in volume.iter().zip(&consensus) {
            judged += u32::from((own != background) | (usual != background));
            differing += u32::from(own != usual);
        }
        1.0 - f64::from(differing) / f64::from(judged.max(1))
    })
}
