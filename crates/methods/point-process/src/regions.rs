//! The regions in which foci and centres are counted.

use std::collections::BTreeMap;

use job::schema::MaskInput;
use job::{Array, Result, refuse};
use meta::brain::Brain;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const MOST_REGIONS: usize = 2000;

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct RegionOptions {
    /// An atlas or a mask on the grid of `mask`. Each value above 0 is a region to summarise.
    #[serde(skip_serializing)]
    #[schemars(with = "MaskInput", extend("x-group" = "Regions"))]
    regions: Option<Array<f64>>,
    /// More regions: the x, y, z and radius of each, in mm.
    spheres: Option<Vec<f64>>,
}

pub struct Region {
    pub name: String,
    /// Ascending.
    pub locations: Vec<u32>,
}

impl Region {
    pub fn holds(&self, location: usize) -> bool {
        self.locations.binary_search(&(location as u32)).is_ok()
    }

    pub fn sum(&self, map: &[f32]) -> f64 {
        self.locations.iter().map(|&at| f64::from(map[at as usize])).sum()
    }
}

impl RegionOptions {
    /// The atlas's regions by their labels, then the spheres. None is empty.
    pub fn regions(&self, brain: &Brain) -> Result<Vec<Region>> {
        let mut labelled = BTreeMap::<u64, Vec<u32>>::new();
        for (location, label) in (0..).zip(self.regions.iter().flat_map(|own| brain.gathered(own))) {
            if label > 0.0 && (label - label.round()).abs() > 1e-3 {
                refuse!(
                    InvalidData,
                    ["regions"],
                    "`regions` holds {label}, but labels are whole numbers. Threshold it."
                );
            } else if label >= 0.5 {
                labelled.entry(label.round() as u64).or_default().push(location);
            }
        }
        if self.regions.is_some() && labelled.is_empty() {
            refuse!(InvalidData, ["regions"], "`regions` is empty inside the mask.");
        }
        let (spheres, []) = self.spheres.as_deref().unwrap_or_default().as_chunks::<4>() else {
            refuse!(InvalidOption, [], "`spheres` needs four numbers for each sphere: x, y, z and the radius.")
        };
        if labelled.len() + spheres.len() > MOST_REGIONS {
            refuse!(LimitExceeded, ["regions"], "There are over {MOST_REGIONS} regions.");
        }
        let named = |(label, locations)| Region { name: format!("region {label}"), locations };
        let mut all = Vec::from_iter(labelled.into_iter().map(named));
        for &[x, y, z, radius] in spheres {
            let is_inside = |&location: &u32| {
                let [a, b, c] = brain.grid.world(location as usize);
                ((a - x).powi(2) + (b - y).powi(2) + (c - z).powi(2)).sqrt() <= radius
            };
            let name = format!("{radius} mm around ({x}, {y}, {z})");
            let locations = Vec::from_iter((0..brain.size() as u32).filter(is_inside));
            if locations.is_empty() {
                refuse!(InvalidOption, [], "No voxel of the mask lies within {name}. Check `spheres`.");
            }
            all.push(Region { name, locations });
        }
        Ok(all)
    }
}
