//! The shape of an analysis that may scan the genome.

use std::ops::Range;

use job::{Message, Result, Room, Sharded, Warning, Watch, on_threads};
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Findings, Scan, ScanKeys, Scratch};

/// Both functions run where `job::map_each` finds the job's threads.
pub trait Scanned: Sized + Send + Sync + 'static {
    type Options: DeserializeOwned + JsonSchema + Send;
    type Output: Serialize + JsonSchema + Send;

    /// Every worker and shard runs this for itself. With no genotypes there is no scan, and `finish` does the work.
    fn plan(options: Self::Options, room: Room, watch: &Watch) -> Result<(Self, Option<Scan>)>;

    /// `warnings` are the scan's.
    fn finish(&self, scan: Option<ScanKeys>, warnings: Vec<Warning>, watch: &Watch) -> Result<Self::Output>;
}

/// Its units are blocks of variants. The host's answer for some units is their genotypes, and once they are worked
/// its question fetches their rows.
pub struct WithScan<Method> {
    method: Method,
    scan: Option<Scan>,
    room: Room,
}

impl<Method: Scanned> Sharded for WithScan<Method> {
    type Options = Method::Options;
    type Partial = Findings;
    type Scratch = Scratch;
    type Output = Method::Output;

    fn plan(options: Method::Options, room: Room, watch: &Watch) -> Result<Self> {
        let (method, scan) = on_threads(room, || Method::plan(options, room, watch))?;
        Ok(Self { method, scan, room })
    }

    fn units(&self) -> usize {
        self.scan.as_ref().map_or(0, |scan| scan.units)
    }

    fn grain(&self) -> usize {
        1
    }

    fn answer(&mut self, units: Range<usize>, answer: Message) -> Result<()> {
        if let Some(scan) = &mut self.scan {
            scan.pieces = (units.start, answer.decode()?);
        }
        Ok(())
    }

    fn work(&self, units: Range<usize>, scratch: &mut Scratch, watch: &Watch) -> Result<Findings> {
        let mut findings = Findings::default();
        for (scan, unit) in self.scan.iter().cycle().zip(units) {
            scan.work(unit, scratch, &mut findings, watch)?;
        }
        Ok(findings)
    }

    fn question(&self, units: Range<usize>) -> Result<Message> {
        self.scan.as_ref().map_or_else(|| Message::encode(&()), |scan| scan.take_rows(units))
    }

    fn merge(into: &mut Findings, other: Findings) {
        into.merge(other);
    }

    fn finish(&self, merged: Findings, watch: &Watch) -> Result<Method::Output> {
        let (keys, warnings) = self.scan.as_ref().map(|scan| scan.summarise(merged)).transpose()?.unzip();
        on_threads(self.room, || self.method.finish(keys, warnings.unwrap_or_default(), watch))
    }
}
