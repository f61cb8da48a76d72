//! Drives a sharded analysis: hands out ranges to threads and gathers what they yield.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

use crate::threads::on_each;
use crate::watch::States;
use crate::{Message, Result, Room, Sharded, Watch, refuse};

/// A planned analysis with its types erased, as the engine holds it.
pub trait Session: Send + Sync {
    /// `{units, grain, rounds, done}` for the current round.
    fn describe(&self) -> Result<Message>;
    fn work(&self, units: Range<usize>, threads: usize, watch: &Watch) -> Result<()>;
    fn question(&self, units: Range<usize>) -> Result<Message>;
    fn answer(&mut self, units: Range<usize>, answer: Message) -> Result<()>;
    /// The work done so far, for `absorb` in a session with the same options.
    fn export(&self, watch: &Watch) -> Result<Message>;
    fn absorb(&self, exported: Message, watch: &Watch) -> Result<()>;
    /// Forgets the work done so far.
    fn clear(&self);
    fn next_round(&mut self, watch: &Watch) -> Result<()>;
    fn finish(&self, watch: &Watch) -> Result<Message>;
}

#[derive(Default, Serialize, Deserialize)]
struct Gathered<Partial> {
    /// The finished units, as sorted ranges that do not touch.
    done: Vec<(usize, usize)>,
    partial: Partial,
}

/// Shards and saved progress hold this, so a later release must still read it: give a new field a default.
#[derive(Serialize, Deserialize)]
struct Exported<Gathered> {
    gathered: Gathered,
    states: States,
}

pub struct Running<A: Sharded> {
    analysis: A,
    gathered: Mutex<Gathered<A::Partial>>,
    idle_scratch: Mutex<Vec<A::Scratch>>,
}

/// Runs a whole analysis in this process.
pub fn run<A: Sharded>(options: A::Options, threads: usize) -> Result<A::Output> {
    let watch = Watch::default();
    let mut running = Running::<A>::plan(options, Room::unlimited(threads), &watch)?;
    for round in 0..running.analysis.rounds() {
        if round > 0 {
            running.next_round(&watch)?;
        }
        running.work(0..running.analysis.units(), threads, &watch)?;
    }
    running.analysis.finish(running.take_complete()?, &watch)
}

impl<A: Sharded> Running<A> {
    pub fn plan(options: A::Options, room: Room, watch: &Watch) -> Result<Self> {
        Ok(Self {
            analysis: A::plan(options, room, watch)?,
            gathered: Mutex::default(),
            idle_scratch: Mutex::default(),
        })
    }

    fn gather(&self, new: Gathered<A::Partial>) -> Result<()> {
        let mut gathered = locked(&self.gathered);
        gathered.done = disjoint_union(&gathered.done, &new.done)?;
        A::merge(&mut gathered.partial, new.partial);
        Ok(())
    }

    fn take_complete(&self) -> Result<A::Partial> {
        let mut gathered = locked(&self.gathered);
        let (units, done) =
            (self.analysis.units(), gathered.done.iter().map(|(start, end)| end - start).sum::<usize>());
        if units > 0 && gathered.done != [(0, units)] {
            refuse!(InvalidData, [], "Only {done} of the {units} units of work are done.");
        }
        locked(&self.idle_scratch).clear();
        Ok(std::mem::take(&mut *gathered).partial)
    }
}

impl<A: Sharded> Session for Running<A> {
    fn describe(&self) -> Result<Message> {
        let (units, grain, rounds) = (self.analysis.units(), self.analysis.grain(), self.analysis.rounds());
        let done = &locked(&self.gathered).done;
        Message::encode(&serde_json::json!({ "units": units, "grain": grain, "rounds": rounds, "done": done }))
    }

    fn work(&self, units: Range<usize>, threads: usize, watch: &Watch) -> Result<()> {
        if units.end > self.analysis.units() {
            refuse!(Internal, [], "Units {units:?} lie beyond the job's {}.", self.analysis.units());
        }
        // An equal number of ranges for each thread, so that none idles at the end.
        let ranges = units.len().div_ceil(self.analysis.grain()).next_multiple_of(threads.max(1)).min(units.len());
        let boundary = |range: usize| units.start + (range as u64 * units.len() as u64 / ranges as u64) as usize;
        let next_range = AtomicUsize::new(0);
        on_each(threads.min(ranges), &|| {
            let mut scratch = locked(&self.idle_scratch).pop().unwrap_or_default();
            loop {
                let range = next_range.fetch_add(1, Relaxed);
                if range >= ranges {
                    locked(&self.idle_scratch).push(scratch);
                    return Ok(());
                }
                let (start, end) = (boundary(range), boundary(range + 1));
                let outcome = watch.check().and_then(|()| self.analysis.work(start..end, &mut scratch, watch));
                let partial = outcome.inspect_err(|_| next_range.store(ranges, Relaxed))?;
                self.gather(Gathered { done: vec![(start, end)], partial })?;
                watch.states().retain(|unit, _| !(start..end).contains(unit));
                watch.advance(end - start);
            }
        })
    }

    fn question(&self, units: Range<usize>) -> Result<Message> {
        self.analysis.question(units)
    }

    fn answer(&mut self, units: Range<usize>, answer: Message) -> Result<()> {
        self.analysis.answer(units, answer)
    }

    fn export(&self, watch: &Watch) -> Result<Message> {
        let states = watch.states().clone();
        Message::encode(&Exported { gathered: &*locked(&self.gathered), states })
    }

    fn absorb(&self, exported: Message, watch: &Watch) -> Result<()> {
        let Exported { gathered, states } = exported.decode()?;
        watch.states().extend(states);
        self.gather(gathered)
    }

    fn clear(&self) {
        *locked(&self.gathered) = Gathered::default();
    }

    fn next_round(&mut self, watch: &Watch) -> Result<()> {
        let merged = self.take_complete()?;
        self.analysis.next_round(merged);
        watch.restart();
        Ok(())
    }

    fn finish(&self, watch: &Watch) -> Result<Message> {
        Message::encode(&self.analysis.finish(self.take_complete()?, watch)?)
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn disjoint_union(first: &[(usize, usize)], second: &[(usize, usize)]) -> Result<Vec<(usize, usize)>> {
    let mut all = [first, second].concat();
    all.sort_unstable();
    let mut union: Vec<(usize, usize)> = Vec::new();
    for (start, end) in all {
        match union.last_mut() {
            _ if start > end => refuse!(InvalidData, [], "A range of units ends at {end}, before its start."),
            Some(last) if start < last.1 => refuse!(InvalidData, [], "Unit {start} of the work was done twice."),
            Some(last) if start == last.1 => last.1 = end,
            _ => union.push((start, end)),
        }
    }
    Ok(union)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Code, PerUnit};

    struct Squares(usize);

    impl Sharded for Squares {
        type Options = usize;
        type Partial = PerUnit;
        type Scratch = ();
        type Output = Vec<f64>;

        fn plan(units: usize, _: Room, _: &Watch) -> Result<Self> {
            Ok(Self(units))
        }
        fn units(&self) -> usize {
            self.0
        }
        fn grain(&self) -> usize {
            3
        }
        fn work(&self, units: Range<usize>, (): &mut (), watch: &Watch) -> Result<PerUnit> {
            let mut squares = PerUnit::default();
            for unit in units {
                squares.push(unit, watch.kept_state(unit)?.unwrap_or((unit * unit) as f64));
            }
            Ok(squares)
        }
        fn merge(into: &mut PerUnit, other: PerUnit) {
            into.merge(other);
        }
        fn finish(&self, merged: PerUnit, _: &Watch) -> Result<Vec<f64>> {
            Ok(merged.ordered())
        }
    }

    fn worked(units: Range<usize>) -> Running<Squares> {
        let running = Running::plan(5, Room::unlimited(2), &Watch::default()).unwrap();
        running.work(units, 2, &Watch::default()).unwrap();
        running
    }

    #[test]
    fn every_unit_runs_once_on_any_number_of_threads() {
        let expected: Vec<f64> = (0..50).map(|unit| f64::from(unit * unit)).collect();
        for threads in [1, 2, 7, 64] {
            assert_eq!(run::<Squares>(50, threads).unwrap(), expected);
        }
    }

    #[test]
    fn shards_merge_in_any_order_but_only_once_and_only_complete() {
        let (main, watch) = (worked(3..5), Watch::default());
        assert!(main.finish(&Watch::default()).is_err());
        assert!(main.absorb(worked(2..4).export(&watch).unwrap(), &watch).is_err());
        main.absorb(worked(0..3).export(&watch).unwrap(), &watch).unwrap();
        assert_eq!(main.finish(&Watch::default()).unwrap().json, "[0.0,1.0,4.0,9.0,16.0]");
    }

    #[test]
    fn an_unfinished_unit_carries_on_from_its_kept_state() {
        let (before, after, resumed) = (Watch::default(), Watch::default(), worked(0..0));
        before.keep_state(3, 0.25, &-1.0).unwrap();
        assert_eq!(before.done(), 0.25);
        resumed.absorb(worked(0..3).export(&before).unwrap(), &after).unwrap();
        resumed.work(3..5, 1, &after).unwrap();
        assert!(after.kept_state::<f64>(3).unwrap().is_none());
        assert_eq!(resumed.finish(&after).unwrap().json, "[0.0,1.0,4.0,-1.0,16.0]");
    }

    #[test]
    fn a_cancelled_job_stops() {
        let watch = Watch::default();
        watch.cancel();
        assert_eq!(worked(0..0).work(0..5, 2, &watch).unwrap_err().code, Code::Cancelled);
    }
}
