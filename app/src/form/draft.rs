//! A form's unsaved work, as it is kept on this device.

use std::collections::{BTreeMap, BTreeSet};

use api::ApiError;
use model::merge::rebase;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Unreadable, path};
use crate::prelude::*;

/// These never leave the page's memory.
const SECRET_FIELDS: [&str; 2] = ["password", "confirmation"];

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Draft {
    base: Value,
    typed: Value,
    unreadable: BTreeMap<String, Unreadable>,
    conflicts: BTreeSet<String>,
    refusal: Option<ApiError>,
}

impl Form {
    /// What was typed, without any password.
    pub(super) fn storable(self) -> Value {
        let mut typed = self.draft.get();
        for field in SECRET_FIELDS.into_iter().filter(|field| self.base.with(|base| base.get(field).is_some())) {
            path::set(&mut typed, field, "".into());
        }
        typed
    }

    pub fn to_draft(self) -> Draft {
        Draft {
            base: self.base.get(),
            typed: self.storable(),
            unreadable: self.unreadable.get(),
            conflicts: self.conflicts.get(),
            refusal: self.failure.get(),
        }
    }

    /// Carries a draft over to the form's present values, which may be newer or have further fields.
    pub fn restore(self, draft: Draft) {
        let present = self.base.get_untracked();
        self.base.set(draft.base);
        self.draft.set(draft.typed);
        self.unreadable.set(draft.unreadable);
        self.conflicts.set(draft.conflicts);
        self.show_refusal(draft.refusal);
        self.follow(present);
    }

    /// Makes an edit that was in the queue unsaved work again.
    pub(super) fn take_back(self, base: &Value, mine: &Value, refusal: Option<ApiError>) {
        self.base.update(|own| *own = rebase(mine, base, own));
        self.show_refusal(refusal);
    }
}
