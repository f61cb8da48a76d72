//! The model that the host feeds with subjects, a few at a time.

use job::{Buffer, Code, Model, Result, Room, Watch, refuse};
use linear::GivenMatrix;
use numeric::Matrix;
use serde::Deserialize;

use crate::options::{Options, Zeros};
use crate::plan::Plan;
use crate::saved::{PRODUCTS, Saved, triangle};
use crate::sums::Sums;

/// Values beyond f32's range count as infinite, so that their squares cannot overflow.
const LARGEST: f64 = 3.4e38;
/// The sums are held here, in their export, and by the host.
const COPIES: f64 = 3.0;

#[derive(Deserialize)]
pub struct Start {
    locations: usize,
    sums: Option<Saved>,
    /// The fit that will follow, if it is known: a fault in it should show before any image is read.
    fit: Option<Options>,
}

#[derive(Deserialize)]
pub struct Request {
    /// How many the host has added. An engine that was started afresh has fewer.
    subjects: u32,
    action: Action,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Action {
    /// `values` has a row of locations for each row of `basis`.
    Add {
        basis: GivenMatrix,
        values: Buffer,
        zeros: Zeros,
    },
    /// Keeps a copy of the sums until `Commit`, or until `Undo` goes back to it.
    Begin,
    Commit,
    Undo,
    Export,
}

pub struct Gatherer {
    sums: Sums,
    before: Option<Sums>,
    room: Room,
}

fn check_room(room: Room, locations: usize, incomplete: usize, columns: usize) -> Result<()> {
    let numbers = locations as f64 * (1 + PRODUCTS + columns) as f64 + incomplete as f64 * triangle(columns) as f64;
    room.per_thread(COPIES * 8.0 * numbers, 0.0).map(drop)
}

impl Gatherer {
    fn add<T: Copy + Into<f64>>(&mut self, basis: &Matrix, values: &[T], zeros: Zeros) -> Result<()> {
        let (locations, columns) = (self.sums.counts.len(), basis.columns());
        if values.len() != basis.rows() * locations || columns < self.sums.columns {
            refuse!(SizeMismatch, ["extend"], "The new subjects do not fit the saved sums.");
        }
        let usable = |&value: &T| {
            Some(value.into()).filter(|value: &f64| value.abs() <= LARGEST && (*value != 0.0 || zeros == Zeros::Data))
        };
        if check_room(self.room, locations, locations, columns).is_err() {
            let all = self.sums.subjects as usize + basis.rows();
            let count = |at: usize| {
                self.sums.counts[at] as usize + values[at..].iter().step_by(locations).filter_map(usable).count()
            };
            let incomplete = (0..locations).filter(|&at| (1..all).contains(&count(at))).count();
            check_room(self.room, locations, incomplete, columns)?;
        }
        self.sums.widen(columns);
        for (row, map) in basis.each_row().zip(values.chunks_exact(locations)) {
            self.sums.add(row, map.iter().map(usable));
        }
        Ok(())
    }
}

impl Model for Gatherer {
    type Options = Start;
    type Summary = ();
    type Request = Request;
    type Answer = Option<Saved>;

    fn open(Start { locations, sums, fit }: Start, room: Room, _: &Watch) -> Result<(Self, ())> {
        if let Some(fit) = fit.filter(|fit| !fit.sums_only) {
            Plan::new(&fit)?;
        }
        sums.as_ref().map_or(Ok(()), Saved::check)?;
        check_room(room, locations, 0, sums.as_ref().map_or(1, |saved| saved.columns))?;
        let sums = sums.map_or_else(|| Ok(Sums::new(locations, 1)), |saved| Sums::restore(locations, &saved))?;
        Ok((Self { sums, before: None, room }, ()))
    }

    fn answer(&mut self, Request { subjects, action }: Request, _: &Watch) -> Result<Option<Saved>> {
        if matches!(action, Action::Undo)
            && let Some(before) = self.before.take()
        {
            self.sums = before;
        }
        if subjects != self.sums.subjects {
            refuse!(Internal, [], "The model lost its sums when its engine failed. Restore it from its last save.");
        }
        match action {
            Action::Add { basis, values, zeros } => {
                let basis = basis.checked(Code::InvalidDesign, "design")?;
                match values {
                    Buffer::F32(values) => self.add(&basis, &values, zeros)?,
                    Buffer::F64(values) => self.add(&basis, &values, zeros)?,
                    _ => refuse!(Internal, [], "The values must be floating-point numbers."),
                }
            }
            Action::Begin => self.before = Some(self.sums.clone()),
            Action::Commit | Action::Undo => self.before = None,
            Action::Export => return Ok(Some(self.sums.save())),
        }
        Ok(None)
    }
}
