//! Who is signed in, and what every answer of the server says about that.

use api::session::Identity;
use api::{ApiResult, Nothing};
use domain::model::{Configuration, Level};
use domain::{Permission, Problem};
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::text;

#[derive(Clone, Copy)]
pub struct Session {
    pub identity: RwSignal<Option<Identity>>,
    /// The server no longer knows us. The workspace stays, behind a sign-in form.
    pub expired: RwSignal<bool>,
    pub reachable: RwSignal<bool>,
    /// Fires after each write, so that whatever is shown is read again.
    pub changes: Trigger,
}

pub fn use_session() -> Session {
    expect_context()
}

impl Session {
    pub fn new() -> Self {
        Self {
            identity: RwSignal::new(None),
            expired: RwSignal::new(false),
            reachable: RwSignal::new(true),
            changes: Trigger::new(),
        }
    }

    pub fn begin(self, identity: Identity) {
        text::set_language(identity.language);
        self.identity.set(Some(identity));
        self.expired.set(false);
        self.changes.notify();
    }

    pub fn allows(self, permission: Permission) -> bool {
        self.identity.with(|identity| identity.as_ref().is_some_and(|own| own.permissions.contains(&permission)))
    }

    pub fn configuration(self) -> Configuration {
        self.identity
            .with_untracked(|identity| identity.as_ref().map(|own| own.configuration.clone()))
            .unwrap_or_default()
    }

    pub fn level_name(self, level: Level) -> String {
        self.configuration().level_name(level, text::language())
    }

    pub async fn read<T>(self, call: impl Future<Output = ApiResult<T>>) -> ApiResult<T> {
        let mut outcome = call.await;
        let failed_with = |problem: Problem| outcome.as_ref().is_err_and(|error| error.is(&problem));
        let reachable = !failed_with(Problem::Unreachable);
        if failed_with(Problem::NotSignedIn) {
            self.expired.set(true);
        }
        if self.reachable.get_untracked() != reachable {
            self.reachable.set(reachable);
        }
        if let (Err(error), false) = (&mut outcome, reachable) {
            // The one message that no server has put into the reader's language.
            error.message = Problem::Unreachable.message(text::language());
        }
        outcome
    }

    pub async fn write<T>(self, call: impl Future<Output = ApiResult<T>>) -> ApiResult<T> {
        self.read(call).await.inspect(|_| self.changes.notify())
    }

    /// Rights change while someone is signed in, and the menu has to follow.
    pub fn refresh(self) {
        spawn_local(async move {
            let current = self.read(api::session::current(Nothing {}.into())).await;
            let known = self.identity.get_untracked();
            match (current, known) {
                (Ok(Some(current)), Some(known)) if current == known => {}
                (Ok(Some(current)), Some(known)) if current.lmid == known.lmid => self.identity.set(Some(current)),
                // Nobody, or someone else who signed in from another window.
                (Ok(_), Some(_)) => self.expired.set(true),
                _ => {}
            }
        });
    }
}
