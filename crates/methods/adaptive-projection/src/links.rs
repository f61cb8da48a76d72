//! The pairs of traits whose correlation passes a threshold, found in tiles with no matrix of all pairs.

use std::cmp::Reverse;

use job::{Result, Watch};
use numeric::Matrix;
use omnibus::{Products, TraitTiles};

/// All pairs of 2,800 traits. Beyond it only the strongest are kept.
pub const MOST_LINKS: usize = 4_000_000;
const ROWS_AT_ONCE: usize = 96;

/// The stronger link sorts first, and of equal ones that of the lower traits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    /// The bits of the absolute correlation as an f32.
    strength: Reverse<u32>,
    pub ends: [u32; 2],
}

impl Link {
    pub fn new(correlation: f32, ends: [u32; 2]) -> Self {
        Self { strength: Reverse(correlation.abs().to_bits()), ends }
    }

    fn strength(self) -> f32 {
        f32::from_bits(self.strength.0)
    }
}

pub struct Links {
    pub sorted: Vec<Link>,
    /// For each trait, the places in `sorted` of its links, ascending.
    pub of_trait: Vec<Vec<u32>>,
}

impl Links {
    pub fn new(mut sorted: Vec<Link>, traits: usize) -> Self {
        sorted.sort_unstable();
        let mut of_trait = vec![Vec::new(); traits];
        for (place, link) in (0..).zip(&sorted) {
            link.ends.iter().for_each(|&end| of_trait[end as usize].push(place));
        }
        Self { sorted, of_trait }
    }

    /// The rows of `traits` have the squared length `df`. Also gives the threshold, which `MOST_LINKS` may have raised.
    pub fn above(mut threshold: f64, traits: &Matrix, df: f64, watch: &Watch) -> Result<(Self, f64)> {
        let (tiles, mut products, mut links) =
            (TraitTiles::new(traits, |value| value), Products::default(), Vec::new());
        for first in (0..traits.rows()).step_by(ROWS_AT_ONCE) {
            watch.check()?;
            let rows = Matrix::from_rows(traits.columns(), traits.each_row().skip(first).take(ROWS_AT_ONCE));
            products.multiply(&rows, &tiles);
            for i in first..first + rows.rows() {
                let later = (0..).zip(products.row(i - first)).skip(i + 1);
                let all = later.map(|(j, product)| Link::new(product / df as f32, [i as u32, j]));
                links.extend(all.filter(|link| f64::from(link.strength()) > threshold));
            }
            if links.len() > MOST_LINKS {
                threshold = links.select_nth_unstable(MOST_LINKS).1.strength().into();
                links.retain(|link| f64::from(link.strength()) > threshold);
            }
        }
        Ok((Self::new(links, traits.rows()), threshold))
    }
}
