//! The latest answer to each read, to be shown while there is no connection.

use std::cmp::Reverse;
use std::collections::HashMap;

use api::pickers::{Choice, Subject};
use api::{ApiResult, Message};
use model::paging::Page;
use model::records::Instant;
use model::search::Terms;
use model::{Problem, RefusalKind};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Shelf;
use crate::prelude::{Request, Session};
use crate::session::{decode, own_error};
use crate::time;

const ANSWERS: &str = "answer/";
const CHOICES: &str = "choices/";

const PER_OPEN_TAB: usize = 30;
const FOR_THE_REST: usize = 200;
const CHOICES_PER_SUBJECT: usize = 300;

#[derive(Serialize, Deserialize)]
struct Kept {
    at: Instant,
    tab: Option<u32>,
    answer: Value,
}

fn key(message: &Message) -> String {
    format!("{ANSWERS}{} {}", message.path, message.body)
}

pub fn remember(shelf: Shelf, message: &Message, tab: Option<u32>, answer: &impl Serialize) {
    let answer = serde_json::to_value(answer).unwrap_or_default();
    shelf.keep(key(message), Some(&Kept { at: time::now(), tab, answer }));
}

/// Keeps the newest answers of each open tab, and of the rest.
pub async fn prune(shelf: Shelf, open_tabs: &[u32]) {
    let mut kept: Vec<(String, Kept)> = shelf.all(ANSWERS).await.into_iter().collect();
    // An object's own answer first: a draft cannot be shown without it.
    kept.sort_by_key(|(key, kept)| (!is_of_object(key), Reverse(kept.at)));
    let mut counts: HashMap<Option<u32>, usize> = HashMap::new();
    for (key, kept) in kept {
        let tab = kept.tab.filter(|tab| open_tabs.contains(tab));
        let count = counts.entry(tab).or_default();
        *count += 1;
        if *count > if tab.is_some() { PER_OPEN_TAB } else { FOR_THE_REST } {
            shelf.remove(&format!("{ANSWERS}{key}")).await;
        }
    }
}

/// Keeps only the objects of tabs with a draft, which could not be shown without them.
pub async fn forget_all_but_drafted(shelf: Shelf) {
    let drafts = shelf.all::<serde::de::IgnoredAny>(crate::shell::DRAFTS).await;
    shelf.clear(CHOICES).await;
    for (key, kept) in shelf.all::<Kept>(ANSWERS).await {
        if !(is_of_object(&key) && kept.tab.is_some_and(|tab| drafts.contains_key(&tab.to_string()))) {
            shelf.remove(&format!("{ANSWERS}{key}")).await;
        }
    }
}

fn is_of_object(key: &str) -> bool {
    key.contains("/get ")
}

/// Reads for one part of the screen.
#[derive(Clone, Copy)]
pub struct Reader {
    pub session: Session,
    pub shelf: Shelf,
    pub tab: Option<u32>,
}

impl Reader {
    /// From the server or, without one, as it last answered.
    pub async fn read<T: DeserializeOwned>(self, request: Request<T>) -> ApiResult<T> {
        match self.fresh(&request.message).await {
            Ok(answer) => {
                remember(self.shelf, &request.message, self.tab, &answer);
                decode(answer)
            }
            Err(error) if matches!(error.kind, RefusalKind::Unavailable | RefusalKind::Unauthenticated) => {
                let error = if error.is(&Problem::Unreachable) { own_error(Problem::NotLoaded) } else { error };
                self.recall(&request).await.ok_or(error)
            }
            Err(error) => Err(error),
        }
    }

    /// For an answer that would mislead once it is old.
    pub async fn read_live<T: DeserializeOwned>(self, request: Request<T>) -> ApiResult<T> {
        decode(self.fresh(&request.message).await?)
    }

    async fn fresh(self, message: &Message) -> ApiResult<Value> {
        if self.session.is_reachable() {
            self.session.send(message, None).await
        } else {
            Err(own_error(Problem::Unreachable))
        }
    }

    pub async fn recall<T: DeserializeOwned>(self, request: &Request<T>) -> Option<T> {
        decode(self.shelf.get::<Kept>(&key(&request.message)).await?.answer).ok()
    }

    pub fn forget<T>(self, request: &Request<T>) {
        self.shelf.keep(key(&request.message), None::<&()>);
    }

    /// A picker's choices, and whether they are only those seen earlier.
    pub async fn choices(self, search: api::pickers::ChoiceSearch) -> ApiResult<(Page<Choice>, bool)> {
        // What was offered for one person is worth offering for the next; the server decides when the write arrives.
        let family = match &search.subject {
            Subject::RolesFor(_) => Subject::RolesAndBusinessRoles,
            Subject::UnitsToJoin(_) => Subject::UnitsToJoin(None),
            other => other.clone(),
        };
        let (key, terms) =
            (format!("{CHOICES}{}", serde_json::json!(family)), Terms::parse(&search.text).unwrap_or_default());
        let outcome = self.read_live(api::pickers::choices(search)).await;
        let mut seen: Vec<Choice> = self.shelf.get(&key).await.unwrap_or_default();
        match outcome {
            Ok(page) => {
                seen.retain(|old| {
                    page.items.iter().all(|new| (new.link.kind, &new.link.id) != (old.link.kind, &old.link.id))
                });
                let all = page.items.iter().map(|choice| Choice { cannot_choose: None, ..choice.clone() }).chain(seen);
                self.shelf.keep(key, Some(&all.take(CHOICES_PER_SUBJECT).collect::<Vec<_>>()));
                Ok((page, false))
            }
            Err(error) if error.is(&Problem::Unreachable) => {
                seen.retain(|choice| terms.found_among([choice.link.name.as_str(), &choice.detail]));
                seen.sort_by_cached_key(|choice| {
                    (
                        !choice.role.as_ref().is_some_and(|role| role.details.tag),
                        Reverse(choice.link.kind),
                        model::search::fold(&choice.link.name),
                    )
                });
                Ok((Page::of(seen, 0, Some(CHOICES_PER_SUBJECT)), true))
            }
            Err(error) => Err(error),
        }
    }
}
