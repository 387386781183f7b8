//! The open tabs as plain data, with the dialog and the notices that lie over them.

use gloo_timers::callback::Timeout;
use serde::{Deserialize, Serialize};

use super::Place;
use crate::prelude::*;

const NOTICE_MILLISECONDS: u32 = 5_000;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct OpenTab {
    pub id: u32,
    pub route: Route,
    pub title: String,
    #[serde(skip)]
    pub dirty: bool,
}

#[derive(Clone, PartialEq)]
pub struct Notice {
    pub message: String,
    pub is_failure: bool,
}

#[derive(Clone, Copy)]
pub struct Workspace {
    pub session: Session,
    pub tabs: RwSignal<Vec<OpenTab>>,
    /// Tab ids in the order of their last use. The last one is shown.
    pub used: RwSignal<Vec<u32>>,
    pub dialog: RwSignal<Option<ViewFn>>,
    pub notice: RwSignal<Option<Notice>>,
    last_id: StoredValue<u32>,
    notice_timer: StoredValue<Option<Timeout>, LocalStorage>,
}

pub fn use_workspace() -> Workspace {
    expect_context()
}

impl Workspace {
    pub fn new(session: Session, tabs: Vec<OpenTab>) -> Self {
        Self {
            session,
            used: RwSignal::new(tabs.iter().map(|tab| tab.id).collect()),
            last_id: StoredValue::new(tabs.iter().map(|tab| tab.id).max().unwrap_or(0)),
            tabs: RwSignal::new(tabs),
            dialog: RwSignal::new(None),
            notice: RwSignal::new(None),
            notice_timer: StoredValue::new_local(None),
        }
    }

    pub fn active_id(self) -> Option<u32> {
        self.used.with(|used| used.last().copied())
    }

    pub fn find(self, id: u32) -> Option<OpenTab> {
        self.tabs.try_with(|tabs| tabs.iter().find(|tab| tab.id == id).cloned()).flatten()
    }

    pub fn active(self) -> Option<OpenTab> {
        self.find(self.active_id()?)
    }

    pub fn unsaved_titles(self) -> Vec<String> {
        self.tabs.with_untracked(|tabs| tabs.iter().filter(|tab| tab.dirty).map(|tab| tab.title.clone()).collect())
    }

    pub fn activate(self, id: u32) {
        self.used.update(|used| {
            used.retain(|other| *other != id);
            used.push(id);
        });
    }

    /// Shows the tab that already has this object or search, or else a new one.
    pub fn open(self, route: Route) {
        let shows_it = |tab: &OpenTab| {
            (tab.route.area, &tab.route.place) == (route.area, &route.place)
                && route.place != Place::New
                && (route.query.is_empty() || tab.route.query == route.query)
        };
        let known = untrack(|| self.used.get().into_iter().rev().filter_map(|id| self.find(id)).find(shows_it));
        match known {
            Some(tab) => self.activate(tab.id),
            None => self.open_another(route),
        }
    }

    pub fn open_another(self, route: Route) {
        self.last_id.update_value(|id| *id += 1);
        let id = self.last_id.get_value();
        self.tabs.update(|tabs| tabs.push(OpenTab { id, title: (route.area.facts().title)(), route, dirty: false }));
        self.activate(id);
    }

    /// Asks first if that would lose work.
    pub fn close(self, id: u32) {
        match untrack(|| self.find(id)) {
            Some(tab) if tab.dirty => {
                Confirmation::new(text::close_unsaved(), text::unsaved_in(&tab.title), text::discard_and_close())
                    .ask_then(self, move || self.remove(id))
            }
            _ => self.remove(id),
        }
    }

    pub fn remove(self, id: u32) {
        self.used.update(|used| used.retain(|other| *other != id));
        self.tabs.update(|tabs| tabs.retain(|tab| tab.id != id));
    }

    pub fn show_dialog(self, content: impl Fn() -> AnyView + Send + Sync + 'static) {
        self.dialog.try_set(Some(content.into()));
    }

    /// Shows a dialog once the server has what it needs, or else says why not.
    pub fn load_dialog<T: Clone + Send + Sync + 'static>(
        self,
        call: impl Future<Output = ApiResult<T>> + 'static,
        content: impl Fn(T) -> AnyView + Send + Sync + 'static,
    ) {
        leptos::task::spawn_local(async move {
            match self.session.read(call).await {
                Ok(value) => self.show_dialog(move || content(value.clone())),
                Err(error) => {
                    self.close_dialog();
                    self.warn(error.message);
                }
            }
        });
    }

    pub fn close_dialog(self) {
        self.dialog.try_set(None);
    }

    pub fn finish_dialog(self, success: String) {
        self.close_dialog();
        self.tell(success);
    }

    pub fn tell(self, message: String) {
        self.notice.try_set(Some(Notice { message, is_failure: false }));
        let timer = Timeout::new(NOTICE_MILLISECONDS, move || drop(self.notice.try_set(None)));
        self.notice_timer.try_set_value(Some(timer));
    }

    /// A failure stays until it is dismissed.
    pub fn warn(self, message: String) {
        self.notice_timer.try_set_value(None);
        self.notice.try_set(Some(Notice { message, is_failure: true }));
    }

    /// Sends a write that has no form, and says how it went.
    pub fn perform<T>(self, call: impl Future<Output = ApiResult<T>> + 'static, success: String) {
        leptos::task::spawn_local(async move {
            match self.session.write(call).await {
                Ok(_) => self.tell(success),
                Err(error) => self.warn(error.message),
            }
        });
    }

    /// Fetches a table, and saves it as a file.
    pub fn download(self, name: &'static str, call: impl Future<Output = ApiResult<api::Csv>> + 'static) {
        leptos::task::spawn_local(async move {
            match self.session.read(call).await {
                Ok(csv) => {
                    // Without the byte-order mark, Excel would not take it for UTF-8.
                    crate::browser::download(
                        &format!("{name}-{}.csv", time::to_local(time::now()).date()),
                        &format!("\u{FEFF}{}", csv.text),
                    );
                    self.tell(text::exported(csv.rows));
                }
                Err(error) => self.warn(error.message),
            }
        });
    }
}
