//! One job's conversation with its host: a request, as JSON, and a message in each direction.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError, RwLock};

use job::{Buffer, Code, Error, Handle, Message, Result, Room, Session, Stored, Watch};
use serde::Deserialize;

use crate::analyses::{open, plan};

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "camelCase")]
enum Request {
    Plan { analysis: String, room: Room },
    Work { start: usize, end: usize, threads: usize },
    Question { start: usize, end: usize },
    Answer { start: usize, end: usize },
    Export { clear: bool },
    Absorb,
    NextRound,
    Finish,
    Open { model: String, room: Room },
    Ask,
    Close,
}

#[derive(Default)]
pub struct Engine {
    session: RwLock<Option<Box<dyn Session>>>,
    model: Mutex<Option<Handle>>,
    /// The files that the session reads.
    stored: RwLock<Vec<Stored>>,
    pub watch: Watch,
}

impl Engine {
    /// Never panics. A failure comes back as the error's JSON.
    pub fn call(&self, request: &str, message: Message) -> std::result::Result<Message, String> {
        let outcome = catch_unwind(AssertUnwindSafe(|| self.answer(request, message))).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(fault(text.unwrap_or("an unknown cause")))
        });
        let reading = self.stored.read().unwrap_or_else(PoisonError::into_inner).iter().try_for_each(Stored::check);
        reading.and(outcome).map_err(|error| serde_json::to_string(&error).unwrap_or_default())
    }

    fn answer(&self, request: &str, message: Message) -> Result<Message> {
        let done = || Message::encode(&());
        match serde_json::from_str(request).map_err(|cause| fault(&cause.to_string()))? {
            Request::Plan { analysis, room } => {
                self.keep_files(&message);
                let session = plan(&analysis, message, room, &self.watch)?;
                self.change(|slot| slot.insert(session).describe())
            }
            Request::Work { start, end, threads } => {
                self.with(|session| session.work(start..end, threads, &self.watch)).and_then(|()| done())
            }
            Request::Question { start, end } => self.with(|session| session.question(start..end)),
            Request::Answer { start, end } => self
                .change(|slot| slot.as_mut().ok_or_else(unplanned)?.answer(start..end, message))
                .and_then(|()| done()),
            Request::Export { clear } => self.with(|session| {
                let exported = session.export(&self.watch);
                if clear {
                    session.clear();
                }
                exported
            }),
            Request::Absorb => {
                self.with(|session| session.absorb(message, &self.watch).and_then(|()| session.describe()))
            }
            Request::NextRound => self.change(|slot| {
                let session = slot.as_mut().ok_or_else(unplanned)?;
                session.next_round(&self.watch)?;
                session.describe()
            }),
            Request::Finish => self.with(|session| session.finish(&self.watch)),
            Request::Open { model, room } => {
                let (handle, summary) = open(&model, message, room, &self.watch)?;
                *self.model.lock().unwrap_or_else(PoisonError::into_inner) = Some(handle);
                Ok(summary)
            }
            Request::Ask => self.model.lock().unwrap_or_else(PoisonError::into_inner).as_mut().ok_or_else(unplanned)?(
                message,
                &self.watch,
            ),
            Request::Close => self.change(|slot| {
                *self.model.lock().unwrap_or_else(PoisonError::into_inner) = None;
                *slot = None;
                self.keep_files(&Message::default());
                done()
            }),
        }
    }

    fn keep_files(&self, message: &Message) {
        let file = |buffer: &Buffer| if let Buffer::Stored(stored) = buffer { Some(stored.clone()) } else { None };
        *self.stored.write().unwrap_or_else(PoisonError::into_inner) = message.arrays.iter().filter_map(file).collect();
    }

    fn with<T>(&self, action: impl FnOnce(&dyn Session) -> Result<T>) -> Result<T> {
        action(self.session.read().unwrap_or_else(PoisonError::into_inner).as_deref().ok_or_else(unplanned)?)
    }

    fn change<T>(&self, action: impl FnOnce(&mut Option<Box<dyn Session>>) -> T) -> T {
        action(&mut self.session.write().unwrap_or_else(PoisonError::into_inner))
    }
}

fn unplanned() -> Error {
    fault("no analysis has been planned")
}

fn fault(cause: &str) -> Error {
    Error::new(Code::Internal, format!("The engine failed: {cause}. This is a fault in voxstat; please report it."))
}
