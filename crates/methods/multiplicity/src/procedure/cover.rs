//! Picks some variables so that as many draws as possible find what they need among them, by branch and bound.

/// Draws that each need a number of their own variables to be picked.
#[derive(Default)]
pub struct Wants {
    needs: Vec<i32>,
    /// For each variable, the draws that have it.
    holders: Vec<Vec<u32>>,
}

impl Wants {
    pub fn push(&mut self, need: usize, variables: &[u32]) {
        for &variable in variables {
            self.holders.resize_with(self.holders.len().max(variable as usize + 1), Vec::new);
            self.holders[variable as usize].push(self.needs.len() as u32);
        }
        self.needs.push(need as i32);
    }

    /// The draws that these picks satisfy.
    pub fn met_by(mut self, picks: std::ops::Range<usize>) -> usize {
        let holders = self.holders.iter().take(picks.end).skip(picks.start);
        holders.flatten().for_each(|&draw| self.needs[draw as usize] -= 1);
        self.needs.iter().filter(|&&need| need <= 0).count()
    }

    /// The most draws that `picks` variables satisfy, if that exceeds `known`. If `steps` run out, an upper bound.
    pub fn most_met(mut self, picks: usize, known: usize, steps: &mut i64) -> usize {
        self.holders.retain(|holders| !holders.is_empty());
        if self.holders.len() <= picks {
            return self.needs.len();
        }
        self.holders.sort_by_key(|holders| std::cmp::Reverse(holders.len()));
        let (bound, mut best) = (self.bounds(0, picks, steps).1[1] as usize, known);
        self.search(0, picks, 0, &mut best, steps);
        if *steps > 0 { best } else { bound.min(self.needs.len()) }
    }

    /// A draw that needs k more picks gives 1 / k to each of its variables. Returns those scores from `first` on, and
    /// the sums of the best `picks` − 1 and `picks` of them.
    fn bounds(&self, first: usize, picks: usize, steps: &mut i64) -> (Vec<f64>, [f64; 2]) {
        let score = |holders: &Vec<u32>| {
            *steps -= holders.len() as i64 + 4;
            let needs = holders.iter().map(|&draw| self.needs[draw as usize]);
            needs.filter(|need| (1..=picks as i32).contains(need)).map(|need| 1.0 / f64::from(need)).sum()
        };
        let scores: Vec<f64> = self.holders[first..].iter().map(score).collect();
        let mut sorted = scores.clone();
        sorted.sort_unstable_by(|a, b| b.total_cmp(a));
        (scores, [picks - 1, picks].map(|count| sorted.iter().take(count).sum::<f64>() + 1e-6))
    }

    fn search(&mut self, first: usize, picks: usize, met: usize, best: &mut usize, steps: &mut i64) {
        if *steps <= 0 {
            return;
        }
        let (scores, [of_others, of_all]) = self.bounds(first, picks, steps);
        if picks == 1 {
            *best = (met + of_all as usize).max(*best);
            return;
        }
        for (variable, score) in (first..).zip(scores) {
            if *steps > 0 && met + of_all.min(score + of_others) as usize > *best {
                let met = met + self.shift(variable, -1);
                *best = met.max(*best);
                self.search(variable + 1, picks - 1, met, best, steps);
                self.shift(variable, 1);
            }
        }
    }

    /// Changes the needs of a variable's draws, and counts those that reach 0.
    fn shift(&mut self, variable: usize, by: i32) -> usize {
        let mut met = 0;
        for &draw in &self.holders[variable] {
            self.needs[draw as usize] += by;
            met += usize::from(self.needs[draw as usize] == 0);
        }
        met
    }
}
