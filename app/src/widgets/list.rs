//! Tables, and lists that the server filters, sorts and pages.

use model::paging::{PAGE_SIZE, Page};
use model::search::Terms;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::browser;
use crate::prelude::*;

type Cell<Row> = Box<dyn Fn(&Row, &Terms) -> AnyView + Send + Sync>;

pub struct Column<Row> {
    title: String,
    /// The request's `order` that sorts by this column.
    order: Option<&'static str>,
    inverted: bool,
    class: &'static str,
    cell: Cell<Row>,
}

impl<Row> Column<Row> {
    /// The cell gets the words of the search, to mark them.
    pub fn new<Content: IntoAny>(
        title: String,
        cell: impl Fn(&Row, &Terms) -> Content + Send + Sync + 'static,
    ) -> Self {
        Self {
            title,
            order: None,
            inverted: false,
            class: "",
            cell: Box::new(move |row, terms| cell(row, terms).into_any()),
        }
    }

    /// The buttons at the end of a row.
    pub fn tools<Content: IntoAny>(cell: impl Fn(&Row) -> Content + Send + Sync + 'static) -> Self {
        Self { class: "tools", ..Self::new(text::actions(), move |row, _| cell(row)) }
    }

    pub fn sorted(self, order: &'static str) -> Self {
        Self { order: Some(order), ..self }
    }

    pub fn numeric(self) -> Self {
        Self { class: "numeric", ..self }
    }

    /// For a time, whose ascending order is that of its age.
    pub fn newest_first(self) -> Self {
        Self { inverted: true, ..self }
    }

    /// Stays on one line.
    pub fn unbroken(self) -> Self {
        Self { class: "unbroken", ..self }
    }

    /// Left out on a narrow screen.
    pub fn minor(self) -> Self {
        Self { class: "minor", ..self }
    }
}

/// A table of rows that are all at hand.
pub fn table<Row: Clone + PartialEq + Send + Sync + 'static>(
    columns: Vec<Column<Row>>,
    rows: impl Fn() -> Vec<Row> + Send + Sync + 'static,
    empty: String,
) -> AnyView {
    let rows = Memo::new(move |_| rows());
    grid(columns, Signal::derive(move || (rows.get(), String::new())), None, move || {
        empty_state(icons::LuInbox, empty.clone(), ())
    })
}

fn grid<Row: Clone + Send + Sync + 'static>(
    columns: Vec<Column<Row>>,
    content: Signal<(Vec<Row>, String)>,
    criteria: Option<Form>,
    empty: impl Fn() -> AnyView + Send + 'static,
) -> AnyView {
    let is_empty = Memo::new(move |_| content.with(|(rows, _)| rows.is_empty()));
    let headings = columns.iter().map(|column| heading(column, criteria)).collect_view();
    let rows = move || {
        let (rows, text) = content.get();
        let terms = Terms::parse(&text).unwrap_or_default();
        let cells = |row: &Row| {
            columns
                .iter()
                .map(|column| view! { <td class=column.class>{(column.cell)(row, &terms)}</td> })
                .collect_view()
        };
        untrack(|| rows.iter().map(|row| view! { <tr>{cells(row)}</tr> }).collect_view())
    };
    view! {
        <div class="table" hidden=is_empty><table><thead><tr>{headings}</tr></thead><tbody>{rows}</tbody></table></div>
        {move || is_empty.get().then(&empty)}
    }
    .into_any()
}

fn heading<Row>(column: &Column<Row>, criteria: Option<Form>) -> AnyView {
    let (title, class) = (column.title.clone(), column.class);
    let (Some(order), Some(form)) = (column.order, criteria) else {
        return view! { <th scope="col" class=class><span>{title}</span></th> }.into_any();
    };
    let descending = Memo::new(move |_| (form.get::<String>("order") == order).then(|| form.get::<bool>("descending")));
    let inverted = column.inverted;
    let points_down = move || descending.get().map(|descending| descending != inverted);
    let sort = move |_| {
        form.set("descending", descending.get() == Some(false));
        form.set("order", order);
    };
    view! {
        <th scope="col" class=class aria-sort=move || points_down().map(|down| if down { "descending" } else { "ascending" })>
            <button type="button" on:click=sort>
                {title}
                {move || points_down().map(|down| icon(if down { icons::LuArrowDown } else { icons::LuArrowUp }))}
            </button>
        </th>
    }
    .into_any()
}

/// A list whose request is a form, so that its criteria are ordinary fields.
pub struct List<Row: Send + Sync + 'static> {
    pub criteria: Form,
    /// What the shown results answer, from their first page on.
    question: Memo<Value>,
    remote: Remote<Answer<Row>>,
}

impl<Row: Send + Sync> Clone for List<Row> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Row: Send + Sync> Copy for List<Row> {}

#[derive(Clone, PartialEq)]
struct Answer<Row> {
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
        let criteria = Form::checked_by(initial, |_, _| ()).unmarked();
        let text = browser::debounced(Signal::derive(move || criteria.get::<String>("text")));
        let settled = move |offset: usize| {
            let mut request = criteria.whole();
            for (name, value) in [("text", Value::from(text.get())), ("offset", offset.into())] {
                if let Some(slot) = request.get_mut(name) {
                    *slot = value;
                }
            }
            request
        };
        let question = Memo::new(move |_| settled(0));
        Effect::watch(move || question.track(), move |_, _, _| criteria.set("offset", 0), false);
        let request = Memo::new(move |_| settled(criteria.get("offset")));
        let remote = Remote::reading(move |reader| {
            let reading = reader.read(search(json::read(&request.get()).unwrap_or_default()));
            let (offset, text) = untrack(|| (criteria.get("offset"), text.get()));
            async move { Ok(Answer { page: reading.await?, offset, text }) }
        });
        // The last page can vanish, as when its only row is removed.
        Effect::new(move || {
            if let Some(answer) = remote.value.get().filter(|answer| answer.offset > 0 && answer.page.items.is_empty())
            {
                criteria.set("offset", answer.page.total.saturating_sub(1) / PAGE_SIZE * PAGE_SIZE);
            }
        });
        Self { criteria, question, remote }
    }

    pub fn request<Search: DeserializeOwned + Default>(self) -> Search {
        json::read(&self.question.get_untracked()).unwrap_or_default()
    }

    /// Zero while there is no answer.
    pub fn total(self) -> usize {
        self.remote.value.with(|answer| answer.as_ref().map_or(0, |answer| answer.page.total))
    }

    /// Keeps the list current while a job is at work on one of its rows.
    pub fn follow_while(self, is_running: fn(&Row) -> bool) {
        self.remote.follow_while(move |answer| answer.page.items.iter().any(is_running));
    }

    pub fn view(&self, columns: impl Fn() -> Vec<Column<Row>> + Send + 'static, empty: fn() -> String) -> AnyView {
        let Self { criteria, remote, .. } = *self;
        let results = remote.show(move |answer| {
            let content =
                Signal::derive(move || answer.with(|answer| (answer.page.items.clone(), answer.text.clone())));
            let nothing = move || match answer.with(|answer| answer.text.trim().to_owned()).as_str() {
                "" => empty_state(icons::LuInbox, empty(), ()),
                text => empty_state(icons::LuSearchX, text::nothing_found(text), ()),
            };
            let position = Memo::new(move |_| answer.with(|answer| (answer.offset, answer.page.total)));
            (grid(columns(), content, Some(criteria), nothing), pager(criteria, position)).into_any()
        });
        view! { <div class="results" aria-busy=move || remote.loading.get().to_string()>{results}</div> }.into_any()
    }
}

fn pager(criteria: Form, position: Memo<(usize, usize)>) -> AnyView {
    let (offset, total) = (move || position.get().0, move || position.get().1);
    let previous = action(text::previous_page(), move || criteria.set("offset", offset().saturating_sub(PAGE_SIZE)));
    let next = action(text::next_page(), move || criteria.set("offset", offset() + PAGE_SIZE));
    view! {
        <footer class="pager" hidden=move || total() == 0>
            <span role="status">{move || text::rows_of(offset() + 1, total().min(offset() + PAGE_SIZE), total())}</span>
            {previous.idle_while(Signal::derive(move || offset() == 0)).as_icon(icons::LuChevronLeft)}
            {next.idle_while(Signal::derive(move || offset() + PAGE_SIZE >= total())).as_icon(icons::LuChevronRight)}
        </footer>
    }
    .into_any()
}
