//! Tables and their columns.

use std::marker::PhantomData;

use model::search::Terms;

use crate::platform::prelude::*;
use crate::platform::reactive::{AnyValue, Data};
use crate::ui::forms::Form;
use crate::ui::widgets::{empty_state, icon};

type Cell = Box<dyn Fn(&AnyValue, &Terms) -> AnyView + Send + Sync>;

pub struct Column<Row>(AnyColumn, PhantomData<fn(&Row)>);

/// A column without the type of its rows, so that tables are compiled once.
pub(super) struct AnyColumn {
    title: String,
    /// The request's `order` that sorts by this column.
    order: Option<&'static str>,
    inverted: bool,
    class: &'static str,
    cell: Cell,
}

impl<Row: 'static> Column<Row> {
    /// `cell` also gets the search terms, to highlight them.
    pub fn new<Content: IntoAny>(
        title: String,
        cell: impl Fn(&Row, &Terms) -> Content + Send + Sync + 'static,
    ) -> Self {
        let cell: Cell = Box::new(move |row, terms| cell(row.read(), terms).into_any());
        Self(AnyColumn { title, order: None, inverted: false, class: "", cell }, PhantomData)
    }

    /// The buttons at the end of a row.
    pub fn tools<Content: IntoAny>(cell: impl Fn(&Row) -> Content + Send + Sync + 'static) -> Self {
        Self::new(text::actions(), move |row, _| cell(row)).of_class("tools")
    }

    pub fn sorted(mut self, order: &'static str) -> Self {
        self.0.order = Some(order);
        self
    }

    /// For a time that the server sorts by age: ascending order shows the newest first, so the arrow is inverted.
    pub fn newest_first(mut self) -> Self {
        self.0.inverted = true;
        self
    }

    pub fn numeric(self) -> Self {
        self.of_class("numeric")
    }

    /// Keeps each cell on one line.
    pub fn no_wrap(self) -> Self {
        self.of_class("unbroken")
    }

    /// Hides the column on a narrow screen.
    pub fn hide_on_narrow(self) -> Self {
        self.of_class("minor")
    }

    fn of_class(mut self, class: &'static str) -> Self {
        self.0.class = class;
        self
    }
}

pub(super) fn untyped<Row>(columns: Vec<Column<Row>>) -> Vec<AnyColumn> {
    columns.into_iter().map(|column| column.0).collect()
}

/// The rows of a table, and the text that was searched for.
#[derive(Clone, PartialEq)]
pub(super) struct Rows {
    pub items: Vec<AnyValue>,
    pub text: String,
}

pub(super) type Part = Box<dyn Fn() -> AnyView + Send>;

/// A table whose rows are all loaded already.
pub fn table<Row: Data>(
    columns: Vec<Column<Row>>,
    rows: impl Fn() -> Vec<Row> + Send + Sync + 'static,
    empty: String,
) -> AnyView {
    let rows = Memo::new(move |_| Rows { items: rows().into_iter().map(AnyValue::new).collect(), text: String::new() });
    grid(untyped(columns), rows, None, nothing_in_it(empty))
}

fn nothing_in_it(message: String) -> Part {
    Box::new(move || empty_state(icons::LuInbox, message.clone(), ()))
}

pub(super) fn grid(columns: Vec<AnyColumn>, content: Memo<Rows>, criteria: Option<Form>, empty: Part) -> AnyView {
    let is_empty = Memo::new(move |_| content.with(|rows| rows.items.is_empty()));
    let headings = columns.iter().map(|column| heading(column, criteria)).collect_view();
    let rows = move || {
        let Rows { items, text } = content.get();
        let terms = Terms::parse(&text).unwrap_or_default();
        let cells = |row: &AnyValue| {
            columns
                .iter()
                .map(|column| view! { <td class=column.class>{(column.cell)(row, &terms)}</td> })
                .collect_view()
        };
        untrack(|| items.iter().map(|row| view! { <tr>{cells(row)}</tr> }).collect_view())
    };
    view! {
        <div class="table" hidden=move || is_empty.get()><table><thead><tr>{headings}</tr></thead><tbody>{live(rows)}</tbody></table></div>
        {live(move || is_empty.get().then(&empty))}
    }
    .into_any()
}

fn heading(column: &AnyColumn, criteria: Option<Form>) -> AnyView {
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
                {live(move || points_down().map(|down| icon(if down { icons::LuArrowDown } else { icons::LuArrowUp })))}
            </button>
        </th>
    }
    .into_any()
}
