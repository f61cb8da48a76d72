//! Single locations of the first test, for the analyses that are built on the GLM.

use job::{Result, Watch};
use numeric::simd::LANES;

use super::plan::PermutationGlm;
use crate::statistic::Batch;

impl PermutationGlm {
    pub(crate) fn locations(&self) -> usize {
        self.tests[0].observed.len()
    }

    pub(crate) fn world(&self, location: usize) -> Option<[f64; 3]> {
        self.inputs[0].parts.place(location).world
    }

    pub(crate) fn strongest(&self) -> usize {
        let height = |location: usize| self.sides[0].view.tail.orient(self.tests[0].observed[location]);
        (0..self.locations()).max_by(|&a, &b| height(a).total_cmp(&height(b))).unwrap_or(0)
    }

    /// The statistic under every shuffle, on the scale of thresholds. Empty unless the source is tiled.
    pub(crate) fn trace(&self, location: usize, watch: &Watch) -> Result<Vec<f64>> {
        let (test, mut values) = (&self.tests[0], Vec::new());
        let (Some(statistic), count) = (test.tiled(), test.shuffler.count()) else { return Ok(values) };
        for first in (0..count).step_by(self.batch) {
            watch.check()?;
            let shuffles = test.batch(first..count.min(first + self.batch));
            let mut kernel = statistic.kernel(Batch::Shuffles(&shuffles));
            kernel.load(location / LANES);
            values.extend((0..shuffles.len()).map(|i| test.conversion.apply(kernel.exact(i, location % LANES))));
        }
        Ok(values)
    }
}
