//! Lists that the server filters, sorts and pages.

use api::ApiResult;
use model::paging::{PAGE_SIZE, Page};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::table::{Column, grid};
use crate::platform::offline::Reader;
use crate::platform::prelude::*;
use crate::ui::forms::Form;
use crate::ui::server_data::ServerData;
use crate::ui::widgets::{action, empty_state, items};

/// A list whose search request is held in a form, so that its criteria are ordinary fields.
pub struct List<Row: Send + Sync + 'static> {
    pub criteria: Form,
    /// The request behind the shown results, with an offset of 0.
    first_page_request: Memo<Value>,
    data: ServerData<LoadedPage<Row>>,
}

impl<Row: Send + Sync> Clone for List<Row> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Row: Send + Sync> Copy for List<Row> {}

#[derive(Clone, PartialEq)]
struct LoadedPage<Row> {
    page: Page<Row>,
    offset: usize,
    text: String,
}

impl<Row: Clone + PartialEq + Send + Sync + 'static> List<Row> {
    pub fn new<Search: Serialize + DeserializeOwned + Default + 'static>(
        initial: &Search,
        search: fn(Search) -> Request<Page<Row>>,
    ) -> Self
    where
        Row: DeserializeOwned,
    {
        Self::reading(initial, move |reader, request| reader.read(search(request)))
    }

    /// For results that must not be stored in the browser.
    pub fn live<Search: Serialize + DeserializeOwned + Default + 'static>(
        initial: &Search,
        search: fn(Search) -> Request<Page<Row>>,
    ) -> Self
    where
        Row: DeserializeOwned,
    {
        Self::reading(initial, move |reader, request| reader.read_live(search(request)))
    }

    fn reading<Search, Reading>(initial: &Search, read: impl Fn(Reader, Search) -> Reading + 'static) -> Self
    where
        Search: Serialize + DeserializeOwned + Default + 'static,
        Reading: Future<Output = ApiResult<Page<Row>>> + 'static,
    {
        let criteria = Form::checked_by(initial, |_, _| ()).without_change_marks();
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
        Effect::watch(move || first_page_request.track(), move |_, _, _| criteria.set("offset", 0), false);
        let request = Memo::new(move |_| request_at(criteria.get("offset")));
        let data = ServerData::reading(move |reader| {
            let reading = read(reader, json::read(&request.get()).unwrap_or_default());
            let (offset, text) = untrack(|| (criteria.get("offset"), text.get()));
            async move { Ok(LoadedPage { page: reading.await?, offset, text }) }
        });
        // If the shown page no longer exists, as when its only row was removed, go to the last one that does.
        Effect::new(move || {
            if let Some(answer) = data.value.get().filter(|answer| answer.offset > 0 && answer.page.items.is_empty()) {
                criteria.set("offset", answer.page.total.saturating_sub(1) / PAGE_SIZE * PAGE_SIZE);
            }
        });
        Self { criteria, first_page_request, data }
    }

    pub fn request<Search: DeserializeOwned + Default>(self) -> Search {
        json::read(&self.first_page_request.get_untracked()).unwrap_or_default()
    }

    /// The number of results on all pages. Zero until the first response, and while a criterion cannot be read.
    pub fn total(self) -> usize {
        if self.criteria.has_invalid_input() {
            return 0;
        }
        self.data.value.with(|answer| answer.as_ref().map_or(0, |answer| answer.page.total))
    }

    /// Reloads the list at intervals while `is_running` holds for any of its rows.
    pub fn poll_while(self, is_running: fn(&Row) -> bool) {
        self.data.poll_while(move |answer| answer.page.items.iter().any(is_running));
    }

    pub fn view(&self, columns: impl Fn() -> Vec<Column<Row>> + Send + 'static, empty: fn() -> String) -> AnyView {
        let criteria = self.criteria;
        self.paged(empty, move |content, nothing| grid(columns(), content, Some(criteria), nothing))
    }

    /// A table whose columns are known only from its rows.
    pub fn view_by_row(&self, columns: fn(&Row) -> Vec<Column<Row>>, empty: fn() -> String) -> AnyView {
        self.paged(empty, move |content, nothing| {
            let table = move || match content.get() {
                (rows, text) if let Some(first) = rows.first().cloned() => {
                    untrack(|| grid(columns(&first), Signal::stored((rows, text)), None, || ().into_any()))
                }
                _ => nothing(),
            };
            table.into_any()
        })
    }

    /// The results as a simple list, which fits a phone better than a table does.
    pub fn items(&self, item: fn(&Row) -> AnyView, empty: fn() -> String) -> AnyView {
        self.paged(empty, move |content, nothing| {
            let rows = move || match content.get().0 {
                rows if rows.is_empty() => nothing(),
                rows => untrack(|| items(rows.iter().map(item), String::new())),
            };
            rows.into_any()
        })
    }

    fn paged(
        &self,
        empty: fn() -> String,
        draw: impl Fn(Signal<(Vec<Row>, String)>, Box<dyn Fn() -> AnyView + Send>) -> AnyView + Send + 'static,
    ) -> AnyView {
        let Self { criteria, data, .. } = *self;
        let results = data.show(move |answer| {
            let content =
                Signal::derive(move || answer.with(|answer| (answer.page.items.clone(), answer.text.clone())));
            let nothing = move || match answer.with(|answer| answer.text.trim().to_owned()).as_str() {
                "" => empty_state(icons::LuInbox, empty(), ()),
                text => empty_state(icons::LuSearchX, text::nothing_found(text), ()),
            };
            let position = Memo::new(move |_| answer.with(|answer| (answer.offset, answer.page.total)));
            (draw(content, Box::new(nothing)), pager(criteria, position)).into_any()
        });
        // The results are those of the last readable criteria, which are not what the inputs now show.
        let is_outdated = Memo::new(move |_| criteria.has_invalid_input());
        view! {
            <div class="results" hidden=is_outdated aria-busy=move || data.loading.get().to_string()>{results}</div>
            {move || is_outdated.get().then(|| empty_state(icons::LuSearchX, text::criteria_incomplete(), ()))}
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
            <span role="status">{move || text::rows_of(offset() + 1, total().min(offset() + PAGE_SIZE), total())}</span>
            {previous.for_readers().disabled_while(Signal::derive(move || offset() == 0)).as_icon(icons::LuChevronLeft)}
            {next.for_readers().disabled_while(Signal::derive(move || offset() + PAGE_SIZE >= total())).as_icon(icons::LuChevronRight)}
        </footer>
    }
    .into_any()
}
