//! Removing what this browser has stored of people who were erased, or whom the user may no longer see.

use std::collections::BTreeSet;

use api::pickers::People;
use leptos::prelude::*;
use model::Permission;
use model::mentions::people_in;
use model::records::Lmid;

use super::{Tab, Workspace};
use crate::platform::route::{Area, Place};
use crate::platform::storage::{OpenTab, response_cache};

/// This many LMIDs fit into one request.
const PEOPLE_PER_REQUEST: usize = 20_000;

fn person_of(tab: &OpenTab) -> Option<Lmid> {
    match &tab.route.place {
        Place::Object(id) if tab.route.area == Area::Users => id.parse().ok(),
        _ => None,
    }
}

impl Workspace {
    /// Asks the server who among the stored people is gone. A tab with unsaved work keeps its person until it is closed.
    pub fn forget_missing_people(self) {
        leptos::task::spawn_local(async move {
            let mut known = response_cache::people(self.user_store).await;
            for tabs in [self.tabs, self.closed] {
                known.extend(tabs.try_get_untracked().iter().flatten().filter_map(person_of));
            }
            if known.is_empty() || !self.session.can_send() || !untrack(|| self.session.allows(Permission::Lookup)) {
                return;
            }
            let people = known.into_iter().take(PEOPLE_PER_REQUEST).collect();
            let gone = BTreeSet::from_iter(
                self.session.read(api::pickers::missing_people(People { people })).await.unwrap_or_default(),
            );
            if gone.is_empty() || self.tabs.is_disposed() {
                return;
            }
            let is_gone = |tab: &OpenTab| person_of(tab).is_some_and(|lmid| gone.contains(&lmid));
            self.closed.update(|closed| closed.retain(|tab| !is_gone(tab)));
            for id in self.tabs.get_untracked().iter().filter(|tab| is_gone(tab)).map(|tab| tab.id) {
                let tab = Tab { id, workspace: self };
                if !untrack(|| tab.has_unsaved_work()) {
                    tab.edit(|tab| tab.title = (Area::Users.info().title)());
                }
            }
            response_cache::remove_except_unsaved(self.user_store, |response| !people_in(response).is_disjoint(&gone))
                .await;
        });
    }

    /// For the browser in which a person was erased. It forgets every response, since the history's may quote them too.
    pub fn clear_response_cache(self) {
        self.closed.set(Vec::new());
        leptos::task::spawn_local(async move {
            response_cache::remove_except_unsaved(self.user_store, |_| true).await;
            self.session.changes.notify();
        });
    }
}
