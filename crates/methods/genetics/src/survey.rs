//! A first pass over the genotypes, for what a scan must know before it starts: call rates and principal components.

use job::{Array, Model, Result, Room, Watch, on_threads};
use serde::{Deserialize, Serialize};

use crate::components::{Thinned, leading_components};
use crate::genotypes::{Chromosomes, Piece};

#[derive(Deserialize)]
pub struct Options {
    samples: usize,
    autosomes: u32,
    threads: usize,
    /// Every so-manieth variant is kept for the components, or none with 0.
    stride: u32,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Request {
    Add(Vec<Piece>),
    /// Drops the samples with a lower call rate, and finds so many components of the others.
    #[serde(rename_all = "camelCase")]
    Finish {
        min_call_rate: f64,
        components: usize,
    },
}

#[derive(Serialize)]
pub struct Found {
    kept: Array<u32>,
    eigenvalues: Array<f64>,
    /// A row of unit length per component, with a value per kept sample.
    vectors: Array<f64>,
    converged: bool,
}

pub struct Survey {
    options: Options,
    room: Room,
    variants: u32,
    missing: Vec<u32>,
    thinned: Thinned,
}

impl Model for Survey {
    type Options = Options;
    type Summary = ();
    type Request = Request;
    type Answer = Option<Found>;

    fn open(options: Options, room: Room, _: &Watch) -> Result<(Self, ())> {
        let (room, missing) = (Room { threads: options.threads, ..room }, vec![0; options.samples]);
        Ok((Self { thinned: Thinned::new(options.samples), options, room, variants: 0, missing }, ()))
    }

    fn answer(&mut self, request: Request, watch: &Watch) -> Result<Option<Found>> {
        match request {
            Request::Add(pieces) => pieces.iter().try_for_each(|piece| self.add(piece)).map(|()| None),
            Request::Finish { min_call_rate, components } => {
                let most = (1.0 - min_call_rate + 1e-12) * f64::from(self.variants);
                let kept = Vec::from_iter(
                    (0..).zip(&self.missing).filter(|&(_, &own)| f64::from(own) <= most).map(|own| own.0),
                );
                let found = on_threads(self.room, || leading_components(&self.thinned, &kept, components, watch))?;
                let (eigenvalues, vectors) = (found.eigenvalues.into(), found.vectors.values().to_vec().into());
                Ok(Some(Found { kept: kept.into(), eigenvalues, vectors, converged: found.converged }))
            }
        }
    }
}

impl Survey {
    /// All autosomes count, whichever are to be scanned.
    fn add(&mut self, piece: &Piece) -> Result<()> {
        let text = piece.text();
        let (lines, calls) = piece.read(&text, self.options.samples)?;
        for variant in Chromosomes::new(None, self.options.autosomes).select(&lines) {
            calls.each_missing(variant, |sample| self.missing[sample] += 1);
            if self.variants.checked_rem(self.options.stride) == Some(0) {
                self.thinned.push(calls, variant);
            }
            self.variants += 1;
        }
        Ok(())
    }
}
