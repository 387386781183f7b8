//! A tab that searches an area. Its criteria are in its URL, so that a link repeats the search.

use std::collections::BTreeMap;

use model::paging::Page;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::screen::Screen;
use crate::platform::prelude::*;
use crate::ui::forms::Form;
use crate::ui::lists::List;
use crate::ui::workspace::use_tab;

fn defaults<Search: Serialize + Default>() -> Map<String, Value> {
    match serde_json::to_value(Search::default()) {
        Ok(Value::Object(fields)) => fields,
        _ => Map::new(),
    }
}

/// Reads the criteria from the tab's URL. Parameters that do not fit the request are ignored.
fn criteria_from_url<Search: Serialize + DeserializeOwned + Default>() -> Search {
    let fields = fields_from_url(defaults::<Search>(), |fields| json::read::<Search>(fields).is_some());
    json::read(&fields).unwrap_or_default()
}

fn fields_from_url(mut fields: Map<String, Value>, fits: fn(&Value) -> bool) -> Value {
    let tab = use_tab();
    for name in fields.clone().keys().filter(|name| *name != "limit") {
        let Some(text) = tab.parameter(name) else { continue };
        for value in [Some(Value::from(text.as_str())), text.parse().ok()].into_iter().flatten() {
            let mut tried = fields.clone();
            tried.insert(name.clone(), value);
            if fits(&tried.clone().into()) {
                fields = tried;
                break;
            }
        }
    }
    fields.into()
}

fn criteria_to_query(criteria: &Value, defaults: &Map<String, Value>) -> BTreeMap<String, String> {
    let given = criteria.as_object().into_iter().flatten().filter(|(name, value)| defaults.get(*name) != Some(value));
    gathered(given.map(|(name, value)| (name.clone(), value.as_str().map_or_else(|| value.to_string(), str::to_owned))))
}

/// The route of a tab with this search.
pub fn search_route<Search: Serialize + Default>(area: Area, search: &Search) -> Route {
    Route { query: criteria_to_query(&serde_json::json!(search), &defaults::<Search>()), ..area.list() }
}

/// `body` returns two views: the criteria to show beside the search text, and the results.
pub fn search_screen<Search, Row>(
    area: Area,
    search: fn(Search) -> Request<Page<Row>>,
    placeholder: String,
    body: impl FnOnce(&List<Row>) -> (AnyView, AnyView),
) -> Screen
where
    Search: Serialize + DeserializeOwned + Default + 'static,
    Row: DeserializeOwned + Clone + PartialEq + Send + Sync + 'static,
{
    let list = List::new(&criteria_from_url::<Search>(), search);
    screen_of(area, list.criteria, defaults::<Search>(), placeholder, body(&list))
}

/// The same for results that must not be stored in the browser.
pub fn live_search_screen<Search, Row>(
    area: Area,
    search: fn(Search) -> Request<Page<Row>>,
    placeholder: String,
    body: impl FnOnce(&List<Row>) -> (AnyView, AnyView),
) -> Screen
where
    Search: Serialize + DeserializeOwned + Default + 'static,
    Row: DeserializeOwned + Clone + PartialEq + Send + Sync + 'static,
{
    let list = List::live(&criteria_from_url::<Search>(), search);
    screen_of(area, list.criteria, defaults::<Search>(), placeholder, body(&list))
}

fn screen_of(
    area: Area,
    criteria: Form,
    defaults: Map<String, Value>,
    placeholder: String,
    (filters, results): (AnyView, AnyView),
) -> Screen {
    let tab = use_tab();
    // Debounced, because browsers limit how often the URL may change.
    let query = browser::debounced(Signal::derive(move || criteria_to_query(&criteria.values(), &defaults)));
    effect(move || {
        let query = query.get();
        tab.edit(|tab| tab.route.query = query);
    });
    let title = area.info().title;
    let tab_title = Signal::derive(move || match criteria.get::<String>("text").trim() {
        "" => title(),
        text => text::search_title(&title(), text),
    });
    tab.focus_first("input[type='search']");
    let content = view! {
        <div class="card">
            <div class="fields criteria" role="search">{criteria.field("text").placeholder(placeholder).wide().search()}{filters}</div>
            {results}
        </div>
    };
    Screen::new(title(), content).tab_title(tab_title)
}
