//! One signed permutation.

/// Row i of the shuffled design is row `source[i]` of the design, negated where `flipped[i]`.
/// Shuffling the data by the inverse is the same thing.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Shuffle {
    pub source: Vec<u32>,
    pub flipped: Vec<bool>,
}

impl Shuffle {
    pub fn identity(subjects: usize) -> Self {
        Self { source: (0..subjects as u32).collect(), flipped: vec![false; subjects] }
    }

    pub fn apply(&self, column: &[f64], shuffled: &mut [f64]) {
        for ((value, &source), &flipped) in shuffled.iter_mut().zip(&self.source).zip(&self.flipped) {
            *value = if flipped { -column[source as usize] } else { column[source as usize] };
        }
    }

    /// Row numbers from 1, negative where flipped: the form that files hold.
    pub fn signed_rows(&self) -> impl Iterator<Item = i32> {
        let signed = |(&source, &flipped): (&u32, &bool)| (source as i32 + 1) * if flipped { -1 } else { 1 };
        self.source.iter().zip(&self.flipped).map(signed)
    }
}
