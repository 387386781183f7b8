//! The state of the session: who is signed in, what they may do, and whether the server can be reached.

use api::Message;
use api::session::Identity;
use leptos::prelude::*;
use model::Permission;
use model::records::{Configuration, Instant, Level};

use crate::platform::language;
use crate::platform::route::Area;
use crate::platform::storage::{LocalDb, UserStore};

#[derive(Clone, Copy)]
pub struct Session {
    pub identity: RwSignal<Option<Identity>>,
    /// The session has ended on the server. The workspace stays open behind a sign-in form.
    pub expired: RwSignal<bool>,
    pub reachable: RwSignal<bool>,
    /// Fires after each write, so that all data on the screen is loaded again.
    pub changes: Trigger,
    pub local_db: LocalDb,
    pub(super) last_write: StoredValue<Option<UnansweredWrite>>,
    pub(super) probing: StoredValue<bool>,
    pub(super) refresh_paused: StoredValue<bool>,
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
            local_db: LocalDb::new(),
            last_write: StoredValue::new(None),
            probing: StoredValue::new(false),
            refresh_paused: StoredValue::new(false),
        }
    }

    /// The stored data of the signed-in user.
    pub fn user_store(self) -> UserStore {
        UserStore::of_owner(self.local_db)
    }

    /// The areas that the user's roles let them open, in the order of the menu.
    pub fn allowed_areas(self) -> Vec<Area> {
        Area::ALL.iter().copied().filter(|area| self.may_open(*area)).collect()
    }

    pub fn may_open(self, area: Area) -> bool {
        let permission = area.info().permission;
        match area {
            Area::Tasks => self.allows(permission),
            // Their filters name organizations and people anywhere in the directory.
            Area::BusinessRoles => self.allows(permission) || self.allows(Permission::WholeHistory),
            _ => self.may_read(permission),
        }
    }

    /// Whether the user may open what this permission lets someone change.
    pub fn may_read(self, permission: Permission) -> bool {
        self.allows(permission)
            || self.identity.with(|identity| identity.as_ref().is_some_and(|own| own.read_only.contains(&permission)))
    }

    pub fn allows(self, permission: Permission) -> bool {
        self.identity.with(|identity| identity.as_ref().is_some_and(|own| own.permissions.contains(&permission)))
    }

    pub fn confirms_by_signing_in(self) -> bool {
        self.identity.with_untracked(|identity| identity.as_ref().is_some_and(|own| own.confirms_by_signing_in))
    }

    pub fn confirms_by_passkey(self) -> bool {
        self.identity.with_untracked(|identity| identity.as_ref().is_some_and(|own| own.confirms_by_passkey))
    }

    pub fn confirms_by_mail(self) -> bool {
        self.identity.with_untracked(|identity| identity.as_ref().is_some_and(|own| own.confirms_by_mail))
    }

    pub fn is_administrator(self) -> bool {
        self.identity.with(|identity| {
            identity.iter().flat_map(|own| &own.permissions).any(|permission| *permission != Permission::Profile)
        })
    }

    pub fn configuration(self) -> Configuration {
        self.identity
            .with_untracked(|identity| identity.as_ref().map(|own| own.configuration.clone()))
            .unwrap_or_default()
    }

    pub fn level_name(self, level: Level) -> String {
        self.configuration().level_name(level, language::current())
    }

    pub fn is_reachable(self) -> bool {
        self.reachable.get_untracked()
    }

    /// Whether the server can be reached and the session is valid, as far as we know.
    pub fn can_send(self) -> bool {
        self.is_reachable() && !self.expired.get_untracked()
    }

    pub fn set_reachable(self, reachable: bool) {
        if self.is_reachable() != reachable {
            self.reachable.set(reachable);
            self.changes.notify();
        }
    }
}

/// The latest write, while it is under way or if its outcome is not known.
#[derive(Clone)]
pub(super) struct UnansweredWrite {
    pub message: Message,
    pub key: String,
    pub at: Instant,
}
