//! Counts the draws in which more variables reach a value than one of Korn's tests allows.

use super::cover::Wants;
use super::tally::{Entries, Entry};

/// The steps that the searches of one run may take, and as many again for bounds once those are spent.
pub const STEPS: i64 = 200_000_000;

/// A test: `allowed` of the first `leading` ranks stay in the null distribution, beside all the later ones.
#[derive(Clone, Copy)]
pub struct Step {
    pub allowed: usize,
    pub leading: usize,
    /// A later rank that changes places with the last leading one.
    pub swapped: Option<u32>,
}

/// Each draw's largest cells, from the top down.
pub struct Lists {
    pub entries: Vec<Entry>,
    starts: Vec<usize>,
}

impl Lists {
    pub fn new(Entries(mut entries): Entries, draws: usize) -> Self {
        entries.sort_by(|a, b| a.draw.cmp(&b.draw).then(b.value.total_cmp(&a.value)).then(a.rank.cmp(&b.rank)));
        let mut starts = vec![0; draws + 1];
        entries.iter().for_each(|entry| starts[entry.draw as usize + 1] += 1);
        (0..draws).for_each(|draw| starts[draw + 1] += starts[draw]);
        Self { entries, starts }
    }

    /// The draws that count if no variable has left.
    fn crowded(&self, allowed: usize, floor: f64) -> impl Iterator<Item = &[Entry]> {
        let lists = self.starts.windows(2).map(|ends| &self.entries[ends[0]..ends[1]]);
        lists.filter(move |list| list.get(allowed).is_some_and(|entry| entry.value >= floor))
    }

    /// The number of draws that count whichever leading variables stay, and what the undecided ones need.
    pub fn sort_out(&self, Step { allowed, leading, swapped }: Step, floor: f64, steps: &mut i64) -> (usize, Wants) {
        let last = (leading as u32).wrapping_sub(1);
        let place = |rank: u32| {
            swapped.map_or(rank, |other| {
                if rank == other {
                    last
                } else if rank == last {
                    other
                } else {
                    rank
                }
            })
        };
        let (mut sure, mut wants, mut own) = (0, Wants::default(), Vec::new());
        for list in self.crowded(allowed, floor) {
            let mut need = allowed + 1;
            own.clear();
            for rank in list.iter().take_while(|entry| entry.value >= floor).map(|entry| place(entry.rank)) {
                if (rank as usize) < leading {
                    own.push(rank)
                } else {
                    need -= 1
                }
                if need == 0 {
                    break;
                }
            }
            *steps -= (own.len() + allowed + 1) as i64;
            sure += usize::from(need == 0);
            if (1..=allowed).contains(&need) {
                wants.push(need, &own);
            }
        }
        (sure, wants)
    }

    /// The count under the least favourable choice. One that is at most `known` need not be exact.
    pub fn count(&self, step: Step, floor: f64, known: usize, steps: &mut i64) -> usize {
        let most = self.crowded(step.allowed, floor).count();
        if most <= known || step.leading <= step.allowed || *steps < -STEPS {
            return most;
        }
        let (sure, wants) = self.sort_out(step, floor, steps);
        sure + wants.most_met(step.allowed, known.saturating_sub(sure), steps)
    }
}
