//! Sending requests as the signed-in user. Each outcome updates whether the server is reachable and the session valid.

use api::{ApiResult, IDEMPOTENCY_HEADER, Message, PERSON_HEADER, Request};
use leptos::prelude::*;
use model::Problem;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::state::Session;
use crate::platform::errors::{decode, local_error};
use crate::platform::transport;

impl Session {
    pub async fn send(self, message: &Message, idempotency_key: Option<&str>) -> ApiResult<Value> {
        self.post(message, None, idempotency_key).await
    }

    pub(super) async fn post(
        self,
        message: &Message,
        file: Option<&web_sys::File>,
        idempotency_key: Option<&str>,
    ) -> ApiResult<Value> {
        let uuid = move || self.identity.with_untracked(|identity| identity.as_ref().map(|own| own.uuid.clone()));
        let sender = uuid();
        let answer = transport::post(
            message,
            file,
            &[(PERSON_HEADER, sender.as_deref()), (IDEMPOTENCY_HEADER, idempotency_key)],
        )
        .await;
        self.set_reachable(answer.is_some());
        if matches!(&answer, Some(Err(error)) if error.is(&Problem::NotSignedIn)) && sender == uuid() {
            self.expired.set(true);
        }
        answer.unwrap_or_else(|| Err(local_error(Problem::Unreachable)))
    }

    /// Sends a request whose response is a file.
    pub async fn fetch_file(self, path: &str, request: &impl serde::Serialize) -> ApiResult<web_sys::Blob> {
        let sender = self.identity.with_untracked(|identity| identity.as_ref().map(|own| own.uuid.clone()));
        let answer = transport::fetch_file(path, &serde_json::json!(request), &sender.unwrap_or_default()).await;
        if matches!(&answer, Some(Err(error)) if error.is(&Problem::NotSignedIn)) {
            self.expired.set(true);
        }
        answer.unwrap_or_else(|| Err(local_error(Problem::Unreachable)))
    }

    pub async fn read<T: DeserializeOwned>(self, request: Request<T>) -> ApiResult<T> {
        decode(self.send(&request.message, None).await?)
    }
}
