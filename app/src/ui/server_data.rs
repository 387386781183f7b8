//! Data from the server that is loaded again whenever it may have changed.

use api::{ApiError, ApiResult, Nothing};
use gloo_timers::callback::Timeout;
use leptos::task::spawn_local;
use model::RefusalKind;
use serde::de::DeserializeOwned;

use super::widgets::{failed_state, loading_state};
use super::workspace::Tab;
use crate::platform::offline::Reader;
use crate::platform::prelude::*;

/// The data is loaded again when a signal that its request reads changes, after each write, and when its tab becomes
/// active. A late response never replaces a newer one.
pub struct ServerData<T> {
    pub value: RwSignal<Option<T>>,
    pub error: RwSignal<Option<ApiError>>,
    pub loading: RwSignal<bool>,
    reloads: Trigger,
    latest: StoredValue<u32>,
}

impl<T> Clone for ServerData<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for ServerData<T> {}

impl<T: Clone + PartialEq + Send + Sync + 'static> ServerData<T> {
    pub fn new(request: impl Fn() -> Request<T> + 'static) -> Self
    where
        T: DeserializeOwned,
    {
        Self::reading(move |reader| reader.read(request()))
    }

    /// For a call without arguments whose response must not be stored in the browser.
    pub fn live(call: fn(Nothing) -> Request<T>) -> Self
    where
        T: DeserializeOwned,
    {
        Self::reading(move |reader| reader.read_live(call(Nothing {})))
    }

    pub fn reading<Reading: Future<Output = ApiResult<T>> + 'static>(
        read: impl Fn(Reader) -> Reading + 'static,
    ) -> Self {
        let data = Self {
            value: RwSignal::new(None),
            error: RwSignal::new(None),
            loading: RwSignal::new(true),
            reloads: Trigger::new(),
            latest: StoredValue::new(0),
        };
        let (session, tab) = (use_session(), use_context::<Tab>());
        let reader = Reader { session, user_store: session.user_store(), tab: tab.map(|tab| tab.id) };
        // A tab that becomes active again is first painted with the data that it has, and only then reloads.
        let in_front = Memo::new(move |was: Option<&bool>| {
            tab.is_none_or(|tab| tab.is_active() && (was != Some(&false) || tab.is_painted()))
        });
        Effect::new(move || {
            if !in_front.get() {
                return;
            }
            session.changes.track();
            data.reloads.track();
            let (reading, request_number) = (read(reader), data.next_request_number());
            data.loading.set(true);
            spawn_local(async move {
                let outcome = reading.await;
                if data.latest.try_get_value() == Some(request_number) {
                    data.accept(outcome, tab.is_some_and(|tab| untrack(|| tab.has_unsaved_work())));
                }
            });
        });
        data
    }

    fn next_request_number(self) -> u32 {
        self.latest.update_value(|request_number| *request_number += 1);
        self.latest.get_value()
    }

    fn accept(self, outcome: ApiResult<T>, has_unsaved_work: bool) {
        self.loading.set(false);
        self.error.set(outcome.as_ref().err().cloned());
        match outcome {
            Ok(value) => self.value.set(Some(value)),
            Err(error)
                if has_unsaved_work
                    || matches!(error.kind, RefusalKind::Unavailable | RefusalKind::Unauthenticated) => {}
            Err(_) => self.value.set(None),
        }
    }

    /// Sets the value to the response of a write. Reads that are under way are older, and are ignored.
    pub fn set(self, value: T) {
        self.next_request_number();
        self.accept(Ok(value), false);
    }

    pub fn reload(self) {
        self.reloads.notify();
    }

    /// Reloads all data on the screen at intervals, for as long as `is_running` holds for the value.
    pub fn poll_while(self, is_running: impl Fn(&T) -> bool + 'static) {
        const PAUSE_MILLISECONDS: u32 = 600;
        let session = use_session();
        // Only a response starts the next timer, so polling stops in a hidden tab and when the server fails.
        Effect::new(move |_: Option<Option<Timeout>>| {
            let running = session.reachable.get() && self.value.with(|value| value.as_ref().is_some_and(&is_running));
            running.then(|| Timeout::new(PAUSE_MILLISECONDS, move || session.changes.notify()))
        });
    }

    /// Builds `body` when the first value arrives. Later values update it without building it again.
    pub fn show(self, body: impl Fn(Memo<T>) -> AnyView + Send + 'static) -> AnyView {
        let present = Memo::new(move |_| self.value.with(Option::is_some));
        let failure = move || self.error.get().map(|error| failed_state(&error, present.get(), move || self.reload()));
        let content = move || match present.get().then(|| self.value.get_untracked()).flatten() {
            Some(first) => untrack(|| body(Memo::new(move |_| self.value.get().unwrap_or_else(|| first.clone())))),
            None => (move || self.error.with(Option::is_none).then(loading_state)).into_any(),
        };
        (failure, content).into_any()
    }
}
