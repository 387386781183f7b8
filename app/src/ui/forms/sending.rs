//! Sending a form, at once or through the queue. Whatever goes wrong, what was typed stays.

use api::{ApiError, ApiResult};
use leptos::task::spawn_local;
use model::records::Version;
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
            self.await_outcome(self.session.write(request), done);
        }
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
        self.await_outcome(async move { self.session.write(write.request).await.map(Some).map_err(explain) }, done);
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
            let is_open = self.busy.try_set(false).is_none();
            match outcome {
                Ok(answer) if is_open => done(answer),
                Err(error) if is_open => self.fail(error),
                // The tab or dialog was closed meanwhile, so it cannot show the failure.
                Err(error) => self.overlay.show_error(error.message),
                Ok(_) => {}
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
        Effect::watch(version, move |_, _, _| browser::next_tick(retry), false);
    }

    pub fn show_refusal(self, error: Option<ApiError>) {
        let fields = error.iter().flat_map(|error| &error.fields);
        self.refused.set(fields.map(|field| (field.field.clone(), field.message.clone())).collect());
        self.failure.set(error);
    }
}
