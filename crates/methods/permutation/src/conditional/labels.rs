//! The sampler alone, which gives the labels themselves.

use std::ops::Range;

use job::schema::Rows;
use job::{Result, Room, Sharded, Watch, refuse};

use super::options::SamplerOptions;
use super::output::SamplerOutput;
use super::sampling::Sample;

/// Of assignments × subjects.
const MAX_LABELS: f64 = 5e7;

/// Planning draws the tables, which leaves nothing to share out.
pub struct ConditionalAssignments {
    sample: Sample,
    seed: u32,
}

impl Sharded for ConditionalAssignments {
    type Options = SamplerOptions;
    type Partial = ();
    type Scratch = ();
    type Output = SamplerOutput;

    fn plan(SamplerOptions { sampling }: SamplerOptions, room: Room, watch: &Watch) -> Result<Self> {
        let sample = sampling.sample(room, watch)?;
        let (run, subjects) = (sample.summary.run, sample.assignments.observed.len());
        if run as f64 * subjects as f64 > MAX_LABELS {
            refuse!(
                LimitExceeded,
                [],
                "At most {MAX_LABELS} labels are returned, not {run} × {subjects}. Lower `shuffles`."
            );
        }
        room.per_thread(8.0 * run as f64 * subjects as f64, 0.0)?;
        Ok(Self { sample, seed: sampling.seed })
    }

    fn units(&self) -> usize {
        1
    }

    fn grain(&self) -> usize {
        1
    }

    fn work(&self, _: Range<usize>, (): &mut (), _: &Watch) -> Result<()> {
        Ok(())
    }

    fn merge((): &mut (), (): ()) {}

    fn finish(&self, (): (), watch: &Watch) -> Result<SamplerOutput> {
        let Sample { assignments, summary, warnings } = &self.sample;
        let subjects = assignments.observed.len();
        let mut values = Vec::with_capacity(summary.run * subjects);
        for index in 0..summary.run {
            watch.check()?;
            values.extend(assignments.labels(index).into_iter().map(i32::from));
        }
        let labels = Rows { columns: subjects, values: values.into() };
        Ok(SamplerOutput {
            subjects,
            seed: self.seed,
            labels,
            assignments: summary.clone(),
            warnings: warnings.clone(),
        })
    }
}
