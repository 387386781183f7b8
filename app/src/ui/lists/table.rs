//! Tables and their columns.

use model::search::Terms;

use crate::platform::prelude::*;
use crate::ui::forms::Form;
use crate::ui::widgets::{empty_state, icon};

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
    /// `cell` also gets the search terms, to highlight them.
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

    /// For a time that the server sorts by age: ascending order shows the newest first, so the arrow is inverted.
    pub fn newest_first(self) -> Self {
        Self { inverted: true, ..self }
    }

    /// Keeps each cell on one line.
    pub fn no_wrap(self) -> Self {
        Self { class: "unbroken", ..self }
    }

    /// Hides the column on a narrow screen.
    pub fn hide_on_narrow(self) -> Self {
        Self { class: "minor", ..self }
    }
}

/// A table whose rows are all loaded already.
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

pub(super) fn grid<Row: Clone + Send + Sync + 'static>(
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
