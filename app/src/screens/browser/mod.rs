//! The entity browser: any stored record with its fields, and its edges in both directions.

use api::browser::{EdgeRow, EdgeSearch, Entity};
use model::query::Purpose;
use serde_json::{Value, json};

use crate::ui::forms::query_criterion;
use crate::ui::prelude::*;

pub fn screen(place: Place) -> Option<AnyView> {
    match place {
        Place::List => Some(search()),
        Place::New => None,
        Place::Object(key) => key.parse().ok().map(entity),
    }
}

fn entity_link(link: &Link, content: impl IntoAny) -> AnyView {
    link_to(&Area::Browser.object(Key::new(link.kind, &link.id)), content)
}

fn search() -> AnyView {
    let columns = || {
        vec![
            Column::new(text::field("name"), |row: &Link, terms| entity_link(row, highlighted(terms, &row.name)))
                .sorted("name"),
            Column::new(text::field("id"), |row: &Link, terms| code(highlighted(terms, &row.id))).sorted("id"),
        ]
    };
    let body = |list: &List<Link>| {
        let criteria = list.criteria;
        let kind = Memo::new(move |_| criteria.get::<Option<Kind>>("kind").unwrap_or(Kind::Person));
        // A query is valid for one kind of record only, so it is cleared in the same step as the kind changes.
        let chooser = Form::checked_by(&json!({"kind": kind.get_untracked()}), |_, _| ()).without_change_marks();
        let switch = move || {
            criteria.set("query", "");
            criteria.set("kind", chooser.get::<Option<Kind>>("kind"));
        };
        on_change(move || _ = chooser.values(), switch);
        let query = move || {
            let kind = kind.get();
            untrack(|| query_criterion(criteria, Purpose::Browse(kind), String::new()))
        };
        let kinds = chooser
            .field("kind")
            .label(text::field("entity_type"))
            .wide()
            .select(Kind::ALL.iter().rev().map(|kind| (*kind, text::kind(*kind))));
        ((kinds, query).into_any(), list.view(columns, text::no_entities))
    };
    search_screen(Area::Browser, api::browser::search, text::unit_search_hint(), body)
        .action(open_tab_action(text::new_search(), Area::Browser.list()))
        .view()
}

fn entity(key: Key) -> AnyView {
    let asked = key.clone();
    ServerData::new(move || api::browser::get(asked.clone())).show(move |entity: Memo<Entity>| {
        let columns = vec![
            Column::new(text::stored_field(), |(name, _): &(String, Value), _| code(name.clone())).no_wrap(),
            Column::new(text::field("value"), |(_, value): &(String, Value), _| stored_value(value)),
        ];
        let fields = table(columns, move || entity.get().fields.into_iter().collect(), String::new());
        let body = (card(text::stored_fields()).body(fields), edges(&key, false), edges(&key, true));
        let screen = Screen::new(Signal::derive(move || entity.get().link.name), body)
            .badges((pill(Tone::Info, text::kind(key.kind)), pill(Tone::Neutral, text::read_only_badge())))
            .subtitle(code(key.to_string()));
        let own_tab = Area::of(key.kind).filter(|area| use_session().may_open(*area)).map(|area| area.object(&key.id));
        let workspace = use_workspace();
        own_tab
            .into_iter()
            .fold(screen, |screen, route| {
                screen.action(action(text::open_own_tab(), move || workspace.open(route.clone())))
            })
            .view()
    })
}

fn stored_value(value: &Value) -> AnyView {
    match value {
        Value::Null => muted("–"),
        Value::String(text) if text.is_empty() => muted("–"),
        Value::String(text) => text.clone().into_any(),
        other => code(other.to_string()),
    }
}

fn edges(key: &Key, incoming: bool) -> AnyView {
    let columns = || {
        vec![
            Column::new(text::field("name"), |row: &EdgeRow, _| entity_link(&row.other, row.other.name.clone())),
            Column::new(text::field("entity_type"), |row: &EdgeRow, _| text::kind(row.other.kind)),
            Column::new(text::through_field(), |row: &EdgeRow, _| code(row.field.clone())),
        ]
    };
    let list =
        List::new(&EdgeSearch { entity: Some(key.clone()), incoming, ..EdgeSearch::default() }, api::browser::edges);
    card(if incoming { text::incoming_edges() } else { text::outgoing_edges() })
        .body(list.view(columns, text::no_edges))
}
