//! Showing changes from the history: who made them, and the values before and after.

use api::assignments::Author;
use api::history::HistoryItem;
use model::history::{Action as HistoryAction, FieldChange};
use serde_json::Value;

use super::names::name_of;
use crate::platform::prelude::*;
use crate::ui::server_data::ServerData;
use crate::ui::widgets::{joined, link, link_to};

pub fn recent_history(key: Key) -> AnyView {
    let session = use_session();
    let permission =
        if matches!(key.kind, Kind::Person | Kind::Unit) { Permission::History } else { Permission::WholeHistory };
    let allowed = Memo::new(move |_| session.allows(permission));
    let panel = move || {
        let key = key.clone();
        let all = link_to(&Area::History.list().with("object", &key), text::whole_history());
        let items = ServerData::new(move || api::history::recent(key.clone()));
        let list = items
            .show(|items| view! { <ol>{live(move || items.get().iter().map(entry).collect_view())}</ol> }.into_any());
        view! { <section class="recent" aria-label=text::recent_history()><h2>{text::recent_history()}</h2>{list}<p class="more">{all}</p></section> }
    };
    live(move || allowed.get().then(|| untrack(&panel)))
}

fn entry(item: &HistoryItem) -> AnyView {
    let label = view! { <strong>{item.label.clone()}</strong> };
    let changes = || item.fields.iter().map(|change| view! { <div>{field_change(change)}</div> }).collect_view();
    let what = match (item.kind, item.action) {
        (Some(Kind::Assignment), HistoryAction::Created) => (label, " ", text::was_granted()).into_any(),
        (Some(Kind::Assignment), HistoryAction::Deleted) => (label, " ", text::was_withdrawn()).into_any(),
        (Some(Kind::Assignment), HistoryAction::Expired) => (label, " ", text::has_expired()).into_any(),
        (_, action @ (HistoryAction::Kept | HistoryAction::Revoked | HistoryAction::Reminded)) => {
            (label, view! { <div>{text::history_action(action)}</div> }).into_any()
        }
        (Some(Kind::Assignment), _) => (label, changes()).into_any(),
        (Some(Kind::RoleRequest), HistoryAction::Created) => (label, " ", text::was_ordered()).into_any(),
        (Some(Kind::RoleRequest), _) => (label, changes()).into_any(),
        (_, HistoryAction::Changed | HistoryAction::Moved | HistoryAction::PolicySet) => changes().into_any(),
        (_, action) => text::history_action(action).into_any(),
    };
    view! { <li>{what}{given_reason(&item.reason)}<small class="detail" title=time::date_and_time(item.at)>{author(&item.author)}" · "{time::date(item.at)}</small></li> }.into_any()
}

pub fn given_reason(reason: &str) -> Option<AnyView> {
    (!reason.is_empty()).then(|| view! { <q class="given-reason">{reason.to_owned()}</q> }.into_any())
}

pub fn author(author: &Author) -> AnyView {
    match author {
        Author::Person(Some(known))
        | Author::Source(Some(known))
        | Author::BusinessRole(Some(known))
        | Author::Rule(Some(known)) => link(known),
        Author::BusinessRole(None) | Author::Rule(None) => text::unavailable().into_any(),
        Author::Person(None) | Author::Source(None) => text::someone_outside().into_any(),
        Author::Booking => text::booked_in_shop().into_any(),
        Author::Request(decider) => (text::approved_by(), " ", self::author(decider)).into_any(),
        Author::Erased(lmid) => text::erased_person(lmid.0).into_any(),
        Author::System => text::the_system().into_any(),
        Author::Operator => text::the_command_line().into_any(),
        Author::Anonymous => text::nobody_signed_in().into_any(),
    }
}

pub fn field_change(change: &FieldChange) -> AnyView {
    // For a list, show only the items that were removed and added.
    if let (Value::Array(before), Value::Array(after)) = (&change.before, &change.after) {
        let only_in = |own: &[Value], other: &[Value]| {
            format_value(&change.field, &own.iter().filter(|item| !other.contains(item)).cloned().collect())
                .filter(|words| !words.is_empty())
        };
        let (gone, new) = (only_in(before, after), only_in(after, before));
        return (
            text::field(&change.field),
            gone.map(|gone| view! { " − "<del>{gone}</del> }),
            new.map(|new| view! { " + "<ins>{new}</ins> }),
        )
            .into_any();
    }
    let [before, after] = [&change.before, &change.after].map(|value| format_value(&change.field, value));
    view! {
        {text::field(&change.field)}" "
        {before.map(|before| view! { <del>{before}</del>" → " })}
        <ins>{after.unwrap_or_else(|| "–".to_owned())}</ins>
    }
    .into_any()
}

/// Shows the value of a form's field, with ids replaced by the names of their objects.
pub fn field_value(field: &str, value: &Value) -> AnyView {
    let kind = match field {
        "tenant" => Some(Kind::Tenant),
        "manager" => Some(Kind::Person),
        "application" => Some(Kind::Application),
        "catalogue" => Some(Kind::Catalogue),
        "roles" | "self_service" | "on_request" => Some(Kind::Role),
        _ => None,
    };
    match (kind, value) {
        (_, Value::Array(items)) => {
            joined(items.iter().map(|item| field_value(field, item.get("role").unwrap_or(item))), ", ")
        }
        (Some(kind), Value::Number(id)) => name_of(Signal::stored(Some(Key::new(kind, id)))).0.into_any(),
        _ => joined(format_value(field, value).filter(|words| !words.is_empty()).map(IntoAny::into_any), ""),
    }
}

pub fn override_in_words(StatusOverride { active, until, reason }: &StatusOverride) -> String {
    let day = time::calendar_date(*until);
    if *active { text::kept_active(&day, reason) } else { text::kept_inactive(&day, reason) }
}

fn format_value(field: &str, value: &Value) -> Option<String> {
    Some(match value {
        Value::Null => return None,
        Value::Bool(flag) if field == "confidential" => text::client_type(*flag),
        Value::Bool(true) => text::yes(),
        Value::Bool(false) => text::no(),
        Value::Number(number) => number.to_string(),
        Value::Array(items) => items.iter().filter_map(|item| format_value(field, item)).collect::<Vec<_>>().join(", "),
        Value::Object(_) if field == "status_override" => override_in_words(&json::read(value)?),
        Value::Object(_) if field == "partner" => {
            let Partner { mail_domains } = json::read(value)?;
            format!("{} ({})", text::yes(), mail_domains.join(", "))
        }
        Value::Object(_) => {
            return value
                .get("name")
                .or(value.get("column"))
                .or(value.get("template"))
                .and_then(|name| format_value(field, name));
        }
        Value::String(stored) => match (field, stored.parse::<Instant>()) {
            ("valid_from", Ok(instant)) => time::start(instant),
            ("valid_until", Ok(instant)) => time::end(instant),
            (
                "created_at" | "ended_at" | "closed_at" | "granted_at" | "policy_accepted_at" | "erasure_requested_at",
                Ok(instant),
            ) => time::date_and_time(instant),
            _ if matches!(field, "birth_date" | "ends_on" | "next_on") || DAY_FIELDS.contains(&field) => {
                stored.parse().map_or_else(|_| stored.clone(), time::calendar_date)
            }
            ("level", _) => json::read(value).map_or_else(|| stored.clone(), |level| use_session().level_name(level)),
            _ => text::choice(field, value).unwrap_or_else(|| stored.clone()),
        },
    })
}
