//! The known tissues of a scan, and how near a segmentation comes to them.

use job::{Result, refuse};

use crate::options::Numbering;

pub struct Truth<'a> {
    /// Counted from 1 in the atlas's order.
    pub labels: Vec<u8>,
    /// In planes, if the truth is fuzzy; and what they sum to.
    shares: Option<(&'a [f32], f32)>,
}

impl<'a> Truth<'a> {
    pub fn new(
        values: &'a [f32],
        voxels: usize,
        tissues: usize,
        background: usize,
        numbering: Numbering,
    ) -> Result<Self> {
        if values.len() == voxels {
            if let Some(odd) = values.iter().find(|&&own| own.fract() != 0.0 || !(0.0..=tissues as f32).contains(&own))
            {
                refuse!(
                    InvalidData,
                    ["truth"],
                    "`truth` holds {odd}, but its labels must be whole numbers from 0 to {tissues}."
                );
            }
            let label = |&own: &f32| if own == 0.0 { background as u8 + 1 } else { numbering.renumber(own as u8) };
            return Ok(Self { labels: values.iter().map(label).collect(), shares: None });
        }
        if values.len() / voxels != tissues {
            let volumes = values.len() / voxels;
            refuse!(
                SizeMismatch,
                ["truth"],
                "`truth` has {volumes} volumes. Give one of labels, or one for each of the {tissues} tissues."
            );
        }
        if let Some(odd) = values.iter().find(|own| !(0.0..f32::INFINITY).contains(*own)) {
            refuse!(InvalidData, ["truth"], "`truth` holds {odd}, which is no probability.");
        }
        let likeliest = |at: usize| {
            (0..tissues)
                .fold(background, |best, t| if values[t * voxels + at] > values[best * voxels + at] { t } else { best })
        };
        let whole = values.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        Ok(Self {
            labels: (0..voxels).map(|at| likeliest(at) as u8 + 1).collect(),
            shares: Some((values, whole.max(1.0))),
        })
    }

    #[inline(always)]
    pub fn share(&self, voxel: usize, tissue: usize) -> f32 {
        match self.shares {
            Some((values, whole)) => values[tissue * self.labels.len() + voxel] / whole,
            None => f32::from(usize::from(self.labels[voxel]) == tissue + 1),
        }
    }

    /// Dice of the labels, and 2 Σ √(pq) / Σ (p + q) of a map in steps of 1/255; both over the segmented voxels.
    pub fn dice(&self, tissue: usize, labels: &[u8], map: &[u8]) -> [f64; 2] {
        let (mut overlaps, mut sizes) = ([0.0; 2], [0.0; 2]);
        for voxel in (0..labels.len()).filter(|&voxel| labels[voxel] != 0) {
            let hard = [labels[voxel], self.labels[voxel]].map(|own| f32::from(usize::from(own) == tissue + 1));
            for (kind, [ours, true_]) in
                [hard, [f32::from(map[voxel]) / 255.0, self.share(voxel, tissue)]].into_iter().enumerate()
            {
                overlaps[kind] += f64::from((ours * true_).sqrt());
                sizes[kind] += f64::from(ours + true_);
            }
        }
        [0, 1].map(|kind| if sizes[kind] > 0.0 { 2.0 * overlaps[kind] / sizes[kind] } else { 1.0 })
    }
}
