//! Data from the server that is loaded again whenever it may have changed.

use std::marker::PhantomData;

use api::{ApiError, ApiResult, Message};
use futures::future::LocalBoxFuture;
use gloo_timers::callback::Timeout;
use leptos::task::spawn_local;
use model::RefusalKind;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::widgets::{failed_state, loading_state};
use super::workspace::Tab;
use crate::platform::offline::{Caching, Reader};
use crate::platform::prelude::*;
use crate::platform::reactive::{AnyMemo, AnyValue, Data};

pub(super) type Decoder = fn(&Value) -> Option<AnyValue>;

pub(super) fn decoder<T: Data + DeserializeOwned>(answer: &Value) -> Option<AnyValue> {
    json::read::<T>(answer).map(AnyValue::new)
}

/// The data is loaded again when a signal that its request reads changes, after each write, and when its tab becomes
/// active. A late response never replaces a newer one.
pub struct ServerData<T>(AnyData, PhantomData<fn() -> T>);

/// All of [`ServerData`] that is the same for every type, and so is compiled once.
#[derive(Clone, Copy)]
pub struct AnyData {
    pub(super) value: RwSignal<Option<AnyValue>>,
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

impl<T> std::ops::Deref for ServerData<T> {
    type Target = AnyData;

    fn deref(&self) -> &AnyData {
        &self.0
    }
}

impl<T: Data + DeserializeOwned> ServerData<T> {
    pub fn new(request: impl Fn() -> Request<T> + 'static) -> Self {
        AnyData::requesting(Box::new(move || request().message), Caching::On, decoder::<T>).typed()
    }

    /// For a response that must not be stored in the browser.
    pub fn live(request: impl Fn() -> Request<T> + 'static) -> Self {
        AnyData::requesting(Box::new(move || request().message), Caching::Off, decoder::<T>).typed()
    }
}

impl<T: Data> ServerData<T> {
    pub fn reading<Reading: Future<Output = ApiResult<T>> + 'static>(
        read: impl Fn(Reader) -> Reading + 'static,
    ) -> Self {
        let read = move |reader| futures::TryFutureExt::map_ok(read(reader), AnyValue::new);
        AnyData::reading(Box::new(move |reader| Box::pin(read(reader)))).typed()
    }

    pub fn get(self) -> Option<T>
    where
        T: Clone,
    {
        self.with(T::clone)
    }

    /// `None` while there is no value.
    pub fn with<U>(self, read: impl FnOnce(&T) -> U) -> Option<U> {
        self.value.get().map(|value| read(value.read()))
    }

    /// Sets the value to the response of a write. Reads that are under way are older, and are ignored.
    pub fn set(self, value: T) {
        self.0.set(AnyValue::new(value));
    }

    /// Reloads all data on the screen at intervals, for as long as `is_running` holds for the value.
    pub fn poll_while(self, is_running: impl Fn(&T) -> bool + 'static) {
        self.0.poll_while(Box::new(move |value| is_running(value.read())));
    }

    /// Builds `body` when the first value arrives. Later values update it without building it again.
    pub fn show(self, body: impl Fn(Memo<T>) -> AnyView + Send + 'static) -> AnyView {
        self.0.show(Box::new(move |value| body(value.typed())))
    }
}

type Read = Box<dyn Fn(Reader) -> LocalBoxFuture<'static, ApiResult<AnyValue>>>;

impl AnyData {
    pub(super) fn typed<T>(self) -> ServerData<T> {
        ServerData(self, PhantomData)
    }

    fn requesting(request: Box<dyn Fn() -> Message>, caching: Caching, decode: Decoder) -> Self {
        Self::reading(Box::new(move |reader| Box::pin(reader.read_as(request(), caching, decode))))
    }

    pub(super) fn reading(read: Read) -> Self {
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
        effect(move || {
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

    fn accept(self, outcome: ApiResult<AnyValue>, has_unsaved_work: bool) {
        self.loading.set(false);
        self.error.set(outcome.as_ref().err().cloned());
        match outcome {
            // Most reloads bring nothing new, and then nothing needs drawing again.
            Ok(value) if self.value.with_untracked(|old| old.as_ref() == Some(&value)) => {}
            Ok(value) => self.value.set(Some(value)),
            Err(error)
                if has_unsaved_work
                    || matches!(error.kind, RefusalKind::Unavailable | RefusalKind::Unauthenticated) => {}
            Err(_) => self.value.set(None),
        }
    }

    fn set(self, value: AnyValue) {
        self.next_request_number();
        self.accept(Ok(value), false);
    }

    pub fn reload(self) {
        self.reloads.notify();
    }

    pub fn is_loaded(self) -> bool {
        self.value.with(Option::is_some)
    }

    fn poll_while(self, is_running: Box<dyn Fn(&AnyValue) -> bool>) {
        const PAUSE_MILLISECONDS: u32 = 600;
        let (session, mut timer) = (use_session(), None);
        // Only a response starts the next timer, so polling stops in a hidden tab and when the server fails.
        effect(move || {
            timer.take();
            let is_answered = !self.loading.get() && self.error.with(Option::is_none) && session.reachable.get();
            if is_answered && self.value.get().as_ref().is_some_and(&is_running) {
                timer.replace(Timeout::new(PAUSE_MILLISECONDS, move || session.changes.notify()));
            }
        });
    }

    pub(super) fn show(self, body: Box<dyn Fn(AnyMemo) -> AnyView + Send>) -> AnyView {
        let present = Memo::new(move |_| self.is_loaded());
        let failure = move || self.error.get().map(|error| failed_state(&error, present.get(), move || self.reload()));
        let latest = move |first: AnyValue| AnyMemo::new(Box::new(move |_| self.value.get().unwrap_or(first.clone())));
        let content = move || match present.get().then(|| self.value.get_untracked()).flatten() {
            Some(first) => untrack(|| body(latest(first))),
            None => live(move || self.error.with(Option::is_none).then(loading_state)),
        };
        (failure, content).into_any()
    }
}
