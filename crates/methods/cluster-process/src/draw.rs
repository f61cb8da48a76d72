//! What is kept of one group in one draw. Saved fits hold it, so it is a stored format.

use crate::population::{Centre, Population};
use crate::study::Rates;

/// θ, ε|B|, and the numbers of centres, lenders and checked studies.
const HEADER: usize = 5;

#[derive(Clone, Copy)]
pub struct Draw<'a> {
    /// All but the checks.
    pub stored: &'a [f32],
    centres: &'a [[f32; Centre::NUMBERS]],
    lenders: &'a [[f32; 3]],
    /// For each study, the signs of its L-function check.
    pub checks: &'a [f32],
}

impl<'a> Draw<'a> {
    /// `lenders` are the rates that a new study may borrow.
    pub fn write(population: &Population, lenders: &[Rates], checks: &[f32], into: &mut Vec<f32>) {
        let Population { centres, size, background } = population;
        let header = [*size, *background, centres.len() as f64, lenders.len() as f64];
        let rates = lenders.iter().flat_map(|own| [own.singles, own.centres, own.peaks]);
        into.push(checks.len() as f32);
        into.extend(
            header.into_iter().chain(centres.iter().flat_map(Centre::numbers)).chain(rates).map(|own| own as f32),
        );
        into.extend(checks);
    }

    /// Of what `stored` was. None if it is not whole.
    pub fn read(stored: &'a [f32]) -> Option<Self> {
        let ([_, _, centres, lenders], rest) = stored.split_first_chunk()?;
        let (own, rates) = rest.split_at_checked((*centres as usize).checked_mul(Centre::NUMBERS)?)?;
        let is_whole = (*lenders as usize).checked_mul(3)? == rates.len() && !rates.is_empty();
        is_whole.then_some(Self { stored, centres: own.as_chunks().0, lenders: rates.as_chunks().0, checks: &[] })
    }

    /// The groups of a chain's draw.
    pub fn each(mut body: &'a [f32]) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let &[checks, _, _, centres, lenders] = body.first_chunk::<HEADER>()?;
            let (own, rest) = body.split_at(HEADER + Centre::NUMBERS * centres as usize + 3 * lenders as usize);
            let (checks, rest) = rest.split_at(checks as usize);
            body = rest;
            Some(Self { checks, ..Self::read(&own[1..])? })
        })
    }

    /// Whether a fit could have given it.
    pub fn is_possible(&self) -> bool {
        let is_size = |own: &f32| (1e-30..1e9).contains(own);
        let is_centre = |own: &[f32; Centre::NUMBERS]| {
            own.iter().all(|own| own.abs() < 1e9)
                && [own[3], own[5], own[8]].iter().all(|own| *own > 1e-9)
                && (0.0..=1.0).contains(&own[9])
        };
        let is_lender = |[singles, centres, peaks]: &[f32; 3]| {
            (0.0..=1.0).contains(singles) && (0.0..=1.0).contains(centres) && (0.0..1e7).contains(peaks)
        };
        self.stored[..2].iter().all(is_size) && self.centres.iter().all(is_centre) && self.lenders.iter().all(is_lender)
    }

    pub fn places(&self) -> impl Iterator<Item = [f64; 3]> + use<'a> {
        self.centres.iter().map(|own| [own[0], own[1], own[2]].map(f64::from))
    }

    pub fn count(&self) -> usize {
        self.centres.len()
    }

    pub fn centre(&self, index: usize) -> Centre {
        Centre::from_numbers(self.centres[index].map(f64::from))
    }

    pub fn population(&self) -> Population {
        let centres = (0..self.count()).map(|index| self.centre(index)).collect();
        Population { centres, size: self.stored[0].into(), background: self.stored[1].into() }
    }

    pub fn lenders(&self) -> Vec<Rates> {
        let rates = |[singles, centres, peaks]: [f64; 3]| Rates { singles, centres, peaks };
        self.lenders.iter().map(|own| rates(own.map(f64::from))).collect()
    }
}
