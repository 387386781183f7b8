//! Lists that the server filters, sorts and pages.

use std::marker::PhantomData;

use api::Message;
use model::paging::{PAGE_SIZE, Page};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::table::{AnyColumn, Column, Part, Rows, grid, untyped};
use crate::platform::offline::Caching;
use crate::platform::prelude::*;
use crate::platform::reactive::Data;
use crate::ui::forms::Form;
use crate::ui::server_data::{Decoder, ServerData, decoder};
use crate::ui::widgets::{action, empty_state, items};

/// A list whose search request is held in a form, so that its criteria are ordinary fields.
pub struct List<Row>(AnyList, PhantomData<fn() -> Row>);

/// All of a [`List`] that is the same for every type of row, and so is compiled once.
#[derive(Clone, Copy)]
pub struct AnyList {
    pub criteria: Form,
    /// The request behind the shown results, with an offset of 0.
    first_page_request: Memo<Value>,
    data: ServerData<LoadedPage>,
}

impl<Row> Clone for List<Row> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Row> Copy for List<Row> {}

impl<Row> std::ops::Deref for List<Row> {
    type Target = AnyList;

    fn deref(&self) -> &AnyList {
        &self.0
    }
}

#[derive(PartialEq)]
struct LoadedPage {
    rows: Rows,
    offset: usize,
    total: usize,
}

type Draw = Box<dyn Fn(Memo<Rows>, Part) -> AnyView + Send>;

impl<Row: Data + DeserializeOwned> List<Row> {
    pub fn new<Search: Serialize + DeserializeOwned + Default + 'static>(
        initial: &Search,
        search: fn(Search) -> Request<Page<Row>>,
    ) -> Self {
        Self::searching(initial, search, Caching::On)
    }

    /// For results that must not be stored in the browser.
    pub fn live<Search: Serialize + DeserializeOwned + Default + 'static>(
        initial: &Search,
        search: fn(Search) -> Request<Page<Row>>,
    ) -> Self {
        Self::searching(initial, search, Caching::Off)
    }

    fn searching<Search: Serialize + DeserializeOwned + Default + 'static>(
        initial: &Search,
        search: fn(Search) -> Request<Page<Row>>,
        caching: Caching,
    ) -> Self {
        let criteria = Form::checked_by(initial, |_, _| ());
        let message = Box::new(move |request: &Value| search(json::read(request).unwrap_or_default()).message);
        Self(AnyList::new(criteria, message, caching, decoder::<Row>), PhantomData)
    }

    /// Reloads the list at intervals while `is_running` holds for any of its rows.
    pub fn poll_while(self, is_running: fn(&Row) -> bool) {
        self.data.poll_while(move |page| page.rows.items.iter().any(|row| is_running(row.read())));
    }

    pub fn view(&self, columns: impl Fn() -> Vec<Column<Row>> + Send + 'static, empty: fn() -> String) -> AnyView {
        self.table(Box::new(move || untyped(columns())), empty)
    }

    /// A table whose columns are known only from its rows.
    pub fn view_by_row(&self, columns: fn(&Row) -> Vec<Column<Row>>, empty: fn() -> String) -> AnyView {
        let draw = move |content: Memo<Rows>, nothing: Part| {
            live(move || match content.with(|rows| rows.items.first().cloned()) {
                Some(first) => {
                    untrack(|| grid(untyped(columns(first.read())), content, None, Box::new(|| ().into_any())))
                }
                None => nothing(),
            })
        };
        self.paged(empty, Box::new(draw))
    }

    /// The results as a simple list, which fits a phone better than a table does.
    pub fn items(&self, item: fn(&Row) -> AnyView, empty: fn() -> String) -> AnyView {
        let draw = move |content: Memo<Rows>, nothing: Part| {
            live(move || match content.get().items {
                rows if rows.is_empty() => nothing(),
                rows => untrack(|| items(rows.iter().map(|row| item(row.read())), String::new())),
            })
        };
        self.paged(empty, Box::new(draw))
    }
}

impl AnyList {
    fn new(criteria: Form, message: Box<dyn Fn(&Value) -> Message>, caching: Caching, decode_row: Decoder) -> Self {
        let criteria = criteria.without_change_marks();
        let text = browser::debounced(Signal::derive(move || criteria.get::<String>("text")));
        let request_at = move |offset: usize| {
            let mut request = criteria.values();
            for (name, value) in [("text", Value::from(text.get())), ("offset", offset.into())] {
                if let Some(slot) = request.get_mut(name) {
                    *slot = value;
                }
            }
            request
        };
        let first_page_request = Memo::new(move |_| request_at(0));
        on_change(move || first_page_request.track(), move || criteria.set("offset", 0));
        let request = Memo::new(move |_| request_at(criteria.get("offset")));
        let data = ServerData::reading(move |reader| {
            let (offset, text) = untrack(|| (criteria.get("offset"), text.get()));
            reader.read_as(request.with(&message), caching, move |answer| {
                let items = answer.get("items")?.as_array()?.iter().map(decode_row).collect::<Option<_>>()?;
                let rows = Rows { items, text: text.clone() };
                Some(LoadedPage { rows, offset, total: json::read(answer.get("total")?)? })
            })
        });
        // If the shown page no longer exists, as when its only row was removed, go to the last one that does.
        effect(move || {
            if let Some((true, total)) = data.with(|page| (page.offset > 0 && page.rows.items.is_empty(), page.total)) {
                criteria.set("offset", total.saturating_sub(1) / PAGE_SIZE * PAGE_SIZE);
            }
        });
        Self { criteria, first_page_request, data }
    }

    pub fn request<Search: DeserializeOwned + Default>(self) -> Search {
        self.first_page_request.with_untracked(json::read).unwrap_or_default()
    }

    /// The number of results on all pages. Zero until the first response, and while a criterion cannot be read.
    pub fn total(self) -> usize {
        if self.criteria.has_invalid_input() { 0 } else { self.data.with(|page| page.total).unwrap_or(0) }
    }

    fn table(self, columns: Box<dyn Fn() -> Vec<AnyColumn> + Send>, empty: fn() -> String) -> AnyView {
        self.paged(empty, Box::new(move |content, nothing| grid(columns(), content, Some(self.criteria), nothing)))
    }

    fn paged(self, empty: fn() -> String, draw: Draw) -> AnyView {
        let Self { criteria, data, .. } = self;
        let results = data.show(move |page| {
            let content = Memo::new(move |_| page.with(|page| page.rows.clone()));
            let nothing = move || match content.with(|rows| rows.text.trim().to_owned()).as_str() {
                "" => empty_state(icons::LuInbox, empty(), ()),
                text => empty_state(icons::LuSearchX, text::nothing_found(text), ()),
            };
            let position = Memo::new(move |_| page.with(|page| (page.offset, page.total)));
            (draw(content, Box::new(nothing)), pager(criteria, position)).into_any()
        });
        // The results are those of the last readable criteria, which are not what the inputs now show.
        let is_outdated = Memo::new(move |_| criteria.has_invalid_input());
        view! {
            <div class="results" hidden=move || is_outdated.get() aria-busy=move || data.loading.get().to_string()>{results}</div>
            {live(move || is_outdated.get().then(|| empty_state(icons::LuSearchX, text::criteria_incomplete(), ())))}
        }
        .into_any()
    }
}

fn pager(criteria: Form, position: Memo<(usize, usize)>) -> AnyView {
    let (offset, total) = (move || position.get().0, move || position.get().1);
    let previous = action(text::previous_page(), move || criteria.set("offset", offset().saturating_sub(PAGE_SIZE)));
    let next = action(text::next_page(), move || criteria.set("offset", offset() + PAGE_SIZE));
    view! {
        <footer class="pager" hidden=move || total() == 0>
            <span role="status">{live(move || text::rows_of(offset() + 1, total().min(offset() + PAGE_SIZE), total()))}</span>
            {previous.for_readers().disabled_while(Signal::derive(move || offset() == 0)).as_icon(icons::LuChevronLeft)}
            {next.for_readers().disabled_while(Signal::derive(move || offset() + PAGE_SIZE >= total())).as_icon(icons::LuChevronRight)}
        </footer>
    }
    .into_any()
}
