//! Reading from the server, with the response cache as the fallback.

use std::cmp::Reverse;

use api::pickers::{Choice, Subject};
use api::{ApiResult, Message, Request};
use model::paging::Page;
use model::search::Terms;
use model::{Problem, RefusalKind, json};
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::platform::errors::{local_error, unreadable_answer};
use crate::platform::session::Session;
use crate::platform::storage::keys::CHOICES;
use crate::platform::storage::{UserStore, response_cache};

const CHOICES_PER_SUBJECT: usize = 300;

/// Reads data on behalf of one tab, or of the page outside the tabs.
#[derive(Clone, Copy)]
pub struct Reader {
    pub session: Session,
    pub user_store: UserStore,
    pub tab: Option<u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Caching {
    /// If the server cannot be reached or the session has ended, the cached response is returned.
    On,
    /// For a response that would mislead once it is old.
    Off,
}

impl Reader {
    pub async fn read<T: DeserializeOwned>(self, request: Request<T>) -> ApiResult<T> {
        self.read_as(request.message, Caching::On, json::read).await
    }

    pub async fn read_live<T: DeserializeOwned>(self, request: Request<T>) -> ApiResult<T> {
        self.read_as(request.message, Caching::Off, json::read).await
    }

    pub async fn read_as<T>(
        self,
        message: Message,
        caching: Caching,
        decode: impl Fn(&Value) -> Option<T>,
    ) -> ApiResult<T> {
        match self.fetch(&message).await {
            Ok(answer) => {
                if caching == Caching::On {
                    response_cache::save(self.user_store, &message, self.tab, &answer);
                }
                decode(&answer).ok_or_else(unreadable_answer)
            }
            Err(error)
                if caching == Caching::On
                    && matches!(error.kind, RefusalKind::Unavailable | RefusalKind::Unauthenticated) =>
            {
                let error = if error.is(&Problem::Unreachable) { local_error(Problem::NotLoaded) } else { error };
                self.cached(&message).await.as_ref().and_then(decode).ok_or(error)
            }
            Err(error) => Err(error),
        }
    }

    async fn fetch(self, message: &Message) -> ApiResult<Value> {
        if self.session.is_reachable() {
            self.session.send(message, None).await
        } else {
            Err(local_error(Problem::Unreachable))
        }
    }

    pub async fn cached(self, message: &Message) -> Option<Value> {
        response_cache::load(self.user_store, message).await
    }

    pub fn remove_cached(self, message: &Message) {
        response_cache::remove(self.user_store, message);
    }

    /// A picker's choices, and whether they come from the cache because the server cannot be reached.
    pub async fn choices(self, search: api::pickers::ChoiceSearch) -> ApiResult<(Page<Choice>, bool)> {
        // Choices are cached regardless of the person that they were for. The server checks the choice anyway when the
        // write arrives.
        let family = match &search.subject {
            Subject::RolesFor(_) => Subject::RolesAndBusinessRoles,
            Subject::UnitsToJoin(_) => Subject::UnitsToJoin(None),
            other => other.clone(),
        };
        let (key, terms) =
            (format!("{CHOICES}{}", serde_json::json!(family)), Terms::parse(&search.text).unwrap_or_default());
        let outcome = self.read_live(api::pickers::choices(search)).await;
        let mut seen: Vec<Choice> = self.user_store.get(&key).await.unwrap_or_default();
        match outcome {
            Ok(page) => {
                seen.retain(|old| {
                    page.items.iter().all(|new| (new.link.kind, &new.link.id) != (old.link.kind, &old.link.id))
                });
                let all = page.items.iter().map(|choice| Choice { cannot_choose: None, ..choice.clone() }).chain(seen);
                self.user_store.put_in_background(key, Some(&all.take(CHOICES_PER_SUBJECT).collect::<Vec<_>>()));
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
