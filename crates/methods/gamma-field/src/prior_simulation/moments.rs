//! The prior means and covariances of a study's counts in regions.

use job::{Result, Watch};
use numeric::Matrix;
use point_process::Region;

use super::Prior;
use crate::blur::{Ticks, masses_in};

impl Prior<'_> {
    /// Of each region's groups in turn. With K(A) the mass in A of a kernel at a uniform place, the mean is
    /// a E[K(A)] / τβ. The covariance is a E[K(A) K(B)] / (τβ)² between groups, and within one it is 1 + β times that,
    /// plus the mean count in A ∩ B. Independent fields have β = 1, and lack the term that groups share.
    pub fn moments(&self, regions: &[Region], watch: &Watch) -> Result<(Vec<f64>, Matrix)> {
        let (frame, groups, voxels) = (&self.frame, self.sds.len(), &self.frame.window.brain.grid.voxels);
        let masses = |locations: &[u32], sd: f64| {
            let all = masses_in(frame, locations.iter().map(|&own| own as usize), sd, Ticks::centres);
            watch.check().map(|()| Vec::from_iter(voxels.iter().map(|&voxel| all[voxel as usize])))
        };
        let each = regions.iter().flat_map(|region| self.sds.iter().map(|&sd| masses(&region.locations, sd)));
        let maps = each.collect::<Result<Vec<_>>>()?;
        let (scale, size) = (1.0 / (self.options.group_rate * self.base_rate()), frame.size() as f64);
        let unit = self.options.base_mass * scale / size;
        // Kernels are symmetric, so the first region's maps, the whole mask's, give the mean count in any voxel.
        let mean_in = |locations: &mut dyn Iterator<Item = &u32>, group: usize| {
            unit * locations.map(|&at| f64::from(maps[group][at as usize])).sum::<f64>()
        };
        let covariance = |i: usize, k: usize| {
            let product: f64 = maps[i].iter().zip(&maps[k]).map(|(&a, &b)| f64::from(a * b)).sum();
            let shared = f64::from(!self.options.independent_fields);
            if i % groups != k % groups {
                return shared * unit * scale * product;
            }
            let mut both = regions[i / groups].locations.iter().filter(|&&at| regions[k / groups].holds(at as usize));
            (shared + self.base_rate()) * unit * scale * product + mean_in(&mut both, i % groups)
        };
        let mut lower = Vec::new();
        for i in 0..maps.len() {
            watch.check()?;
            lower.push(Vec::from_iter((0..=i).map(|k| covariance(i, k))));
        }
        let means = (0..maps.len()).map(|i| mean_in(&mut regions[i / groups].locations.iter(), i % groups));
        Ok((means.collect(), Matrix::from_fn(maps.len(), maps.len(), |i, k| lower[i.max(k)][i.min(k)])))
    }
}
