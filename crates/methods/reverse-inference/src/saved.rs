//! An earlier result, as the SDK hands it over.

use std::sync::Arc;

use job::{Array, Result};
use point_process::{StoredFit, Window};
use serde::Deserialize;

use crate::method::Classifier;
use crate::plug_in;

job::inputs! {
    /// A result, its folder or its zip.
    FociModelInput "file";
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Saved {
    pub names: Vec<String>,
    pub priors: Option<Vec<f64>>,
    fits: Vec<StoredFit>,
    /// In place of `fits`, from `cbmr`: each group's intensity.
    intensities: Vec<Array<f32>>,
}

impl Saved {
    pub fn open(&self, window: Window) -> Result<Classifier> {
        let maps = Vec::from_iter(self.intensities.iter().map(|own| window.brain.gathered(own)));
        let fits = if maps.is_empty() { self.fits.clone() } else { vec![plug_in::stored(maps)] };
        Classifier::open(&Arc::new(window), &fits, self.names.len())
    }
}
