//! The last E-step, on every voxel of the scan.

use job::{Result, Watch, map_each};

use crate::expectation::by_tissue;
use crate::tile::{Densities, LANES, Voxels};
use crate::{Fit, GivenScan};

const BATCH: usize = 4096;

pub(crate) struct Posteriors {
    /// For each tissue, in steps of 1/255 that sum to 255. All are 0 outside the mask.
    pub steps: Vec<Vec<u8>>,
    /// The likeliest tissue, from 1. 0 outside the mask.
    pub labels: Vec<u8>,
    /// For each tissue, in voxels.
    pub sizes: Vec<f64>,
}

impl Fit {
    /// For voxels whose channels with signal are the bits of `present`.
    fn densities(&self, present: u8) -> Densities {
        let mut mixture = self.mixture.clone();
        match &self.registration {
            _ if present > 0 => return Densities::marginal(&mixture, present),
            // The atlas alone would paint a skull and a scalp that the scan does not show.
            Some(own) if self.is_stripped => {
                mixture.blank_shares.fill(0.0);
                mixture.blank_shares[own.atlas.background] = 1.0;
            }
            // Where zeros are rare, they are just dark voxels.
            _ if mixture.blank_shares.iter().all(|&share| share == 0.0) => return Densities::new(&mixture),
            _ => {}
        }
        Densities::blank(&mixture)
    }

    fn classify(&self, scan: &GivenScan, z: usize, maps: &mut [&mut [u8]], labels: &mut [u8]) -> Vec<f64> {
        let (slice, area, channels) = (self.slice(scan, z), labels.len(), scan.channels.len());
        let (mut groups, mut sizes) = (vec![Vec::new(); 1 << channels], vec![0.0; maps.len()]);
        for at in (0..area).filter(|at| scan.is_in_mask(z * area + at)) {
            groups[(0..channels).map(|d| usize::from(slice.corrected[d * area + at] != 0.0) << d).sum::<usize>()]
                .push(at);
        }
        for (present, group) in groups.iter().enumerate().filter(|(_, group)| !group.is_empty()) {
            let densities = self.densities(present as u8);
            for places in group.chunks(BATCH) {
                let gathered = |planes: &[f32]| {
                    Voxels::planes(places.len(), planes.len() / area, |plane, i| planes[plane * area + places[i]])
                };
                let voxels =
                    Voxels { count: places.len(), values: gathered(&slice.corrected), priors: gathered(&slice.priors) };
                let (planes, stride) = (by_tissue::<true>(&densities, &voxels), voxels.rows() * LANES);
                for (i, &at) in places.iter().enumerate() {
                    let (mut best, mut largest, mut given) = (0, 0.0, 0);
                    for (tissue, map) in maps.iter_mut().enumerate() {
                        let own = planes.as_flattened()[tissue * stride + i];
                        if own > largest {
                            (best, largest) = (tissue, own);
                        }
                        sizes[tissue] += f64::from(own);
                        // Memory that is never written costs nothing.
                        if own >= 0.5 / 255.0 {
                            map[at] = (255.0 * own + 0.5) as u8;
                            given += i32::from(map[at]);
                        }
                    }
                    // The likeliest tissue takes up the rounding.
                    maps[best][at] = (i32::from(maps[best][at]) + 255 - given) as u8;
                    labels[at] = best as u8 + 1;
                }
            }
        }
        sizes
    }

    pub(crate) fn posteriors(&self, scan: &GivenScan, watch: &Watch) -> Result<Posteriors> {
        let (area, tissues) = (scan.shape[0] * scan.shape[1], self.names.len());
        let (mut steps, mut labels) =
            (Vec::from_iter((0..tissues).map(|_| vec![0; scan.voxels()])), vec![0; scan.voxels()]);
        let mut maps = Vec::from_iter(steps.iter_mut().map(|own| own.chunks_exact_mut(area)));
        let slices =
            labels.chunks_exact_mut(area).map(|own| (Vec::from_iter(maps.iter_mut().flat_map(Iterator::next)), own));
        let parts = map_each(slices.enumerate().collect(), |(z, (mut maps, labels))| {
            watch.check().map(|()| self.classify(scan, z, &mut maps, labels))
        });
        let parts: Vec<Vec<f64>> = parts.into_iter().collect::<Result<_>>()?;
        let sizes = (0..tissues).map(|tissue| parts.iter().map(|own| own[tissue]).sum()).collect();
        Ok(Posteriors { steps, labels, sizes })
    }
}
