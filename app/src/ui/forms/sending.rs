//! Sending a form, at once or through the queue. Whatever goes wrong, what was typed stays.

use api::{ApiError, ApiResult};
use leptos::task::spawn_local;
use model::{Problem, RefusalKind};
use serde::de::DeserializeOwned;

use super::state::Form;
use crate::platform::offline::QueuedWrite;
use crate::platform::prelude::*;
use crate::ui::workspace::Workspace;

impl Form {
    fn ready<T: DeserializeOwned>(self) -> Option<T> {
        if self.busy.get_untracked() { None } else { self.checked() }
    }

    /// Validates the form and sends it directly, for a write whose outcome the user has to see before going on.
    pub fn submit<T: DeserializeOwned, Answer: DeserializeOwned + 'static>(
        self,
        send: impl FnOnce(T) -> Request<Answer>,
        done: impl FnOnce(Answer) + 'static,
    ) {
        if let Some(request) = self.ready().map(send) {
            self.await_outcome(self.send_now(request), done);
        }
    }

    async fn send_now<Answer: DeserializeOwned>(self, request: Request<Answer>) -> ApiResult<Answer> {
        let message = request.message.clone();
        let earlier = self.unanswered.try_get_value().flatten().filter(|(unanswered, _)| *unanswered == message);
        let key = earlier.map_or_else(browser::random_key, |(_, key)| key);
        let outcome = self.session.write(request, &key).await;
        let is_unanswered = outcome.as_ref().is_err_and(|error| error.kind == RefusalKind::Unavailable);
        self.unanswered.try_set_value(is_unanswered.then_some((message, key)));
        outcome
    }

    /// Validates the form and sends it through the offline queue. `done` gets `None` if the write has to wait. A write
    /// with a password is sent directly, since passwords are never stored.
    pub fn queue<T: DeserializeOwned, Answer: DeserializeOwned + 'static>(
        self,
        workspace: Workspace,
        describe: impl FnOnce(T) -> QueuedWrite<Answer>,
        done: impl FnOnce(Option<Answer>) + 'static,
    ) {
        let Some(write) = self.ready().map(describe) else { return };
        if write.request.message.body.get("password").is_none_or(serde_json::Value::is_null) {
            let outcome = workspace.submit(write, move || !self.busy.is_disposed());
            return self.await_outcome(async { outcome.await.transpose() }, done);
        }
        let explain = |error: ApiError| {
            if error.is(&Problem::Unreachable) {
                ApiError { message: text::password_cannot_wait(), ..error }
            } else {
                error
            }
        };
        self.await_outcome(async move { self.send_now(write.request).await.map(Some).map_err(explain) }, done);
    }

    pub fn await_outcome<Answer>(
        self,
        outcome: impl Future<Output = ApiResult<Answer>> + 'static,
        done: impl FnOnce(Answer) + 'static,
    ) {
        self.busy.set(true);
        self.failure.set(None);
        spawn_local(async move {
            let outcome = outcome.await;
            // The tab or dialog may have been closed meanwhile.
            if self.busy.try_set(false).is_none() {
                outcome.map_or_else(|error| self.fail(error), done);
            }
        });
    }

    pub fn fail(self, error: ApiError) {
        if error.kind == RefusalKind::Stale {
            self.session.changes.notify();
        }
        browser::focus_soon(if error.fields.is_empty() { ".banner.failure" } else { "[aria-invalid='true']" });
        self.show_refusal(Some(error));
    }

    pub fn show_refusal(self, error: Option<ApiError>) {
        let fields = error.iter().flat_map(|error| &error.fields);
        self.refused.set(fields.map(|field| (field.field.clone(), field.message.clone())).collect());
        self.failure.set(error);
    }
}
