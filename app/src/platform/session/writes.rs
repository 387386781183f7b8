//! Writes that bypass the offline queue. A double click, or a second try after a lost response, repeats the first
//! try's idempotency key, and so gets the first try's outcome.

use api::{ApiResult, Message, Request};
use chrono::TimeDelta;
use leptos::prelude::*;
use model::{Problem, RefusalKind};
use serde::de::DeserializeOwned;
use serde_json::Value;
use web_sys::File;

use super::Session;
use super::state::UnansweredWrite;
use crate::platform::errors::{decode, local_error};
use crate::platform::{browser, text, time, transport};

/// Later than this, the same request is more likely meant as a new one.
const RETRY_PERIOD: TimeDelta = TimeDelta::minutes(15);

impl Session {
    pub async fn write<T: DeserializeOwned>(self, request: Request<T>) -> ApiResult<T> {
        decode(self.write_message(request.message).await?)
    }

    pub async fn write_message(self, message: Message) -> ApiResult<Value> {
        let key = self.begin_write(&message);
        self.finish_write(&key, self.post(&message, None, Some(&key)).await)
    }

    /// Sends a file with a request that changes nothing.
    pub async fn upload<T: DeserializeOwned>(self, request: Request<T>, file: &File) -> ApiResult<T> {
        decode(self.post_file(&request.message, file, None).await?)
    }

    pub async fn write_with_file<T: DeserializeOwned>(self, request: Request<T>, file: &File) -> ApiResult<T> {
        let key = self.begin_write(&request.message);
        decode(self.finish_write(&key, self.post_file(&request.message, file, Some(&key)).await)?)
    }

    /// The latest write, if nobody knows yet whether it took effect.
    pub fn unanswered_write(self) -> Option<Message> {
        self.last_write.get_value().map(|write| write.message)
    }

    fn begin_write(self, message: &Message) -> String {
        let mut message = message.clone();
        // A one-time code is typed anew for the second try, and the server does not compare it either.
        message.body.as_object_mut().map(|fields| fields.remove("code"));
        let earlier =
            self.last_write.get_value().filter(|last| last.message == message && time::now() < last.at + RETRY_PERIOD);
        let key = earlier.map_or_else(browser::random_key, |earlier| earlier.key);
        self.last_write.set_value(Some(UnansweredWrite { message, key: key.clone(), at: time::now() }));
        key
    }

    fn finish_write(self, key: &str, outcome: ApiResult<Value>) -> ApiResult<Value> {
        if !outcome
            .as_ref()
            .is_err_and(|error| matches!(error.kind, RefusalKind::Unavailable | RefusalKind::Unauthenticated))
        {
            self.last_write.update_value(|last| drop(last.take_if(|last| last.key == key)));
            // After a refusal too, which often means that the screen is out of date.
            self.changes.notify();
        }
        outcome
    }

    async fn post_file(self, message: &Message, file: &File, key: Option<&str>) -> ApiResult<Value> {
        // Twice, because only the response may have been lost.
        for _ in 0..2 {
            let outcome = self.post(message, Some(file), key).await;
            if !(outcome.as_ref().is_err_and(|error| error.is(&Problem::Unreachable)) && transport::probe().await) {
                return outcome;
            }
            self.set_reachable(true);
        }
        // The server is there, so the file has changed since it was chosen: the browser then refuses to read it, and
        // reports that as a network error.
        Err(local_error(Problem::Failed { cause: text::file_not_sent() }))
    }
}
