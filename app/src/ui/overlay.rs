//! The one dialog and the one notice that can be open over the page. The shell draws them.

use api::{ApiResult, Message};
use gloo_timers::callback::Timeout;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::platform::errors::decode;
use crate::platform::prelude::*;

const NOTICE_MILLISECONDS: u32 = 5_000;

#[derive(Clone, PartialEq)]
pub struct Notice {
    pub message: String,
    pub is_failure: bool,
}

#[derive(Clone, Copy)]
pub struct Overlay {
    pub session: Session,
    pub dialog: RwSignal<Option<ViewFn>>,
    pub notice: RwSignal<Option<Notice>>,
    /// The dialog is doing something that closing it would not stop.
    pub is_held: RwSignal<bool>,
    /// Counts the closings, so that a late response opens no dialog after the user has left.
    closings: StoredValue<u32>,
    notice_timer: StoredValue<Option<Timeout>, LocalStorage>,
}

pub fn use_overlay() -> Overlay {
    expect_context()
}

impl Overlay {
    pub fn new(session: Session) -> Self {
        Self {
            session,
            dialog: RwSignal::new(None),
            notice: RwSignal::new(None),
            is_held: RwSignal::new(false),
            closings: StoredValue::new(0),
            notice_timer: StoredValue::new_local(None),
        }
    }

    pub fn show_dialog(self, content: impl Fn() -> AnyView + Send + Sync + 'static) {
        self.open(Box::new(content));
    }

    fn open(self, content: Box<dyn Fn() -> AnyView + Send + Sync>) {
        self.is_held.try_set(false);
        self.dialog.try_set(Some(content.into()));
    }

    /// Loads the data for a dialog, and then shows the dialog, or else the error.
    pub fn load_dialog<T: DeserializeOwned + Clone + Send + Sync + 'static>(
        self,
        call: Request<T>,
        content: impl Fn(T) -> AnyView + Send + Sync + 'static,
    ) {
        let show = move |answer: Value| decode(answer).map(|value: T| self.show_dialog(move || content(value.clone())));
        self.load(call.message, Box::new(show));
    }

    fn load(self, message: Message, show: Box<dyn FnOnce(Value) -> ApiResult<()>>) {
        let is_still_wanted = self.until_closed();
        leptos::task::spawn_local(async move {
            let answer = self.session.send(&message, None).await;
            if is_still_wanted()
                && let Err(error) = answer.and_then(show)
            {
                self.close_dialog();
                self.show_error(error.message);
            }
        });
    }

    /// Returns a test of whether no dialog has been closed since now.
    pub fn until_closed(self) -> impl Fn() -> bool {
        let closings = self.closings.get_value();
        move || self.closings.try_get_value() == Some(closings)
    }

    pub fn close_dialog(self) {
        self.closings.try_update_value(|closings| *closings += 1);
        self.is_held.try_set(false);
        self.dialog.try_set(None);
    }

    pub fn finish_dialog(self, success: String) {
        self.close_dialog();
        self.show_notice(success);
    }

    pub fn show_notice(self, message: String) {
        self.notice.try_set(Some(Notice { message, is_failure: false }));
        let timer = Timeout::new(NOTICE_MILLISECONDS, move || drop(self.notice.try_set(None)));
        self.notice_timer.try_set_value(Some(timer));
    }

    /// Unlike a notice, an error stays until the user dismisses it.
    pub fn show_error(self, message: String) {
        self.notice_timer.try_set_value(None);
        self.notice.try_set(Some(Notice { message, is_failure: true }));
    }

    /// Sends a write that has no form, bypassing the offline queue, and shows the outcome as a notice.
    pub fn send_write<T>(self, call: Request<T>, success: String) {
        self.send_message(call.message, success);
    }

    fn send_message(self, message: Message, success: String) {
        leptos::task::spawn_local(async move {
            match self.session.write_message(message).await {
                Ok(_) => self.show_notice(success),
                Err(error) => self.show_error(error.message),
            }
        });
    }

    pub fn save_table(self, name: &str, csv: &api::Csv) {
        // Excel recognises UTF-8 only by the byte-order mark.
        browser::download(
            &format!("{name}-{}.csv", time::to_local(time::now()).date()),
            &format!("\u{FEFF}{}", csv.text),
        );
        self.show_notice(text::exported(csv.rows));
    }

    /// Fetches a file that the server streams, and saves it. `is_loading` is set meanwhile.
    pub fn download_stream(self, path: &'static str, order: Value, name: String, is_loading: RwSignal<bool>) {
        is_loading.set(true);
        self.show_notice(text::report_is_coming());
        leptos::task::spawn_local(async move {
            let outcome = self.session.fetch_file(path, &order).await;
            is_loading.try_set(false);
            match outcome {
                Ok(file) => {
                    browser::save_file(&name, &file);
                    self.show_notice(text::report_downloaded(&name));
                }
                Err(error) => self.show_error(error.message),
            }
        });
    }

    /// Fetches a table, and saves it as a file.
    pub fn download(self, name: &'static str, call: Request<api::Csv>) {
        leptos::task::spawn_local(async move {
            match self.session.read(call).await {
                Ok(csv) => self.save_table(name, &csv),
                Err(error) => self.show_error(error.message),
            }
        });
    }
}
