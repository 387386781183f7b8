//! Sending a form, at once or through the queue. Whatever goes wrong, what was typed stays.

use api::{ApiError, ApiResult, Message};
use futures::future::LocalBoxFuture;
use leptos::task::spawn_local;
use model::records::Version;
use model::{Problem, RefusalKind};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::state::Form;
use crate::platform::errors::decode;
use crate::platform::offline::QueuedWrite;
use crate::platform::prelude::*;
use crate::ui::workspace::Workspace;

/// Takes an answer, and fails if it cannot read it. It is boxed so that the sending is compiled once for all forms.
type Done<Answer> = Box<dyn FnOnce(Answer) -> ApiResult<()>>;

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
            self.write(request.message, Box::new(move |answer| decode(answer).map(done)));
        }
    }

    fn write(self, message: Message, done: Done<Value>) {
        self.await_outcome_then(self.session.write_message(message), done);
    }

    /// Like `submit` for a request that changes nothing, such as a preview. The caller has validated the form.
    pub fn ask<Answer: DeserializeOwned>(self, request: Request<Answer>, done: impl FnOnce(Answer) + 'static) {
        self.read(request.untyped(), Box::new(move |answer| decode(answer).map(done)));
    }

    fn read(self, request: Request<Value>, done: Done<Value>) {
        self.await_outcome_then(async move { self.session.send(&request.message, None).await }, done);
    }

    /// Validates the form and sends it through the offline queue. `done` gets `None` if the write has to wait. A write
    /// with a password is sent directly, since passwords are never stored.
    pub fn queue<T: DeserializeOwned, Answer: DeserializeOwned + 'static>(
        self,
        workspace: Workspace,
        describe: impl FnOnce(T) -> QueuedWrite<Answer>,
        done: impl FnOnce(Option<Answer>) + 'static,
    ) {
        if let Some(write) = self.ready().map(describe) {
            self.enqueue(workspace, write.untyped(), Box::new(move |answer| answer.map(decode).transpose().map(done)));
        }
    }

    fn enqueue(self, workspace: Workspace, write: QueuedWrite<Value>, done: Done<Option<Value>>) {
        if write.request.message.body.get("password").is_none_or(Value::is_null) {
            let outcome = workspace.submit(write, move || !self.busy.is_disposed());
            return self.await_outcome_then(async { outcome.await.transpose() }, done);
        }
        let explain = |error: ApiError| {
            if error.is(&Problem::Unreachable) {
                ApiError { message: text::password_cannot_wait(), ..error }
            } else {
                error
            }
        };
        let outcome = self.session.write_message(write.request.message);
        self.await_outcome_then(async move { outcome.await.map(Some).map_err(explain) }, done);
    }

    pub fn await_outcome<Answer: 'static>(
        self,
        outcome: impl Future<Output = ApiResult<Answer>> + 'static,
        done: impl FnOnce(Answer) + 'static,
    ) {
        let done = move |answer: Answer| {
            done(answer);
            Ok(())
        };
        self.await_outcome_then(outcome, Box::new(done));
    }

    fn await_outcome_then<Answer: 'static>(
        self,
        outcome: impl Future<Output = ApiResult<Answer>> + 'static,
        done: Done<Answer>,
    ) {
        let next = |answer: Answer| Box::new(move |()| done(answer)) as Done<()>;
        self.stay_busy(Box::pin(async move { outcome.await.map(next) }));
    }

    fn stay_busy(self, outcome: LocalBoxFuture<'static, ApiResult<Done<()>>>) {
        self.busy.set(true);
        self.failure.set(None);
        spawn_local(async move {
            let outcome = outcome.await;
            if self.busy.try_set(false).is_none() {
                outcome.and_then(|done| done(())).unwrap_or_else(|error| self.fail(error));
            } else if let Err(error) = outcome {
                // The tab or dialog was closed meanwhile, so it cannot show the failure.
                self.overlay.show_error(error.message);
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

    /// Saves once more when a save was refused as outdated, and a newer `version` has been merged without conflicts.
    pub fn save_again_after_merge(self, version: impl Fn() -> Version + 'static, save: impl Fn() + Copy + 'static) {
        let is_outdated = move || {
            self.failure
                .try_get_untracked()
                .flatten()
                .is_some_and(|error| error.kind == RefusalKind::Stale || error.is(&Problem::MergedNotSaved))
        };
        let retry = move || {
            if is_outdated() && self.conflicts.with_untracked(|fields| fields.is_empty()) {
                untrack(save);
            }
        };
        on_change(move || _ = version(), move || browser::next_tick(retry));
    }

    pub fn show_refusal(self, error: Option<ApiError>) {
        let fields = error.iter().flat_map(|error| &error.fields);
        self.refused.set(gathered(fields.map(|field| (field.field.clone(), field.message.clone()))));
        self.failure.set(error);
    }
}
