//! A call of a server function as plain data, which the browser can send now, or store and send later.

use std::marker::PhantomData;

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A write that repeats this header's value gets the answer of the first write, and changes nothing.
pub const IDEMPOTENCY_HEADER: &str = "idempotency-key";
/// The UUID of the person that the sender believes is signed in. Another window may have signed in as someone else.
pub const PERSON_HEADER: &str = "rolebook-person";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Message {
    pub path: String,
    pub body: Value,
}

pub struct Request<Answer> {
    pub message: Message,
    answer: PhantomData<fn() -> Answer>,
}

impl<Answer> Request<Answer> {
    pub(crate) fn new(path: &str, arguments: &impl Serialize) -> Self {
        // Plain structs with text keys always serialise.
        Self {
            message: Message { path: path.to_owned(), body: serde_json::to_value(arguments).unwrap_or_default() },
            answer: PhantomData,
        }
    }

    /// The same request, for a caller that reads the answer later or not at all.
    pub fn untyped(self) -> Request<Value> {
        Request { message: self.message, answer: PhantomData }
    }
}

impl<Answer> Clone for Request<Answer> {
    fn clone(&self) -> Self {
        Self { message: self.message.clone(), answer: PhantomData }
    }
}
