//! The shape of an object that is prepared once and then answers many requests.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Message, Result, Room, Watch};

pub trait Model: Sized + Send + 'static {
    type Options: DeserializeOwned;
    /// What the host learns when the model is opened.
    type Summary: Serialize;
    type Request: DeserializeOwned;
    type Answer: Serialize;

    fn open(options: Self::Options, room: Room, watch: &Watch) -> Result<(Self, Self::Summary)>;

    /// After a refusal the model must still answer the next request.
    fn answer(&mut self, request: Self::Request, watch: &Watch) -> Result<Self::Answer>;
}

/// An open model with its types erased, as the engine holds it.
pub type Handle = Box<dyn FnMut(Message, &Watch) -> Result<Message> + Send>;

pub fn open<M: Model>(options: Message, room: Room, watch: &Watch) -> Result<(Handle, Message)> {
    let (mut model, summary) = M::open(options.decode()?, room, watch)?;
    let handle = move |request: Message, watch: &Watch| Message::encode(&model.answer(request.decode()?, watch)?);
    Ok((Box::new(handle), Message::encode(&summary)?))
}
