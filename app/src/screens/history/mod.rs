//! The history: every change, sign-in and refusal that the user may see.

use api::history::{HistoryItem, HistorySearch};
use api::pickers::Subject;
use model::history::Action as HistoryAction;

use crate::ui::prelude::*;

/// A created or deleted object with more fields than this shows them folded.
const FIELDS_AT_ONCE: usize = 3;

const ACTIONS: &[HistoryAction] = &[
    HistoryAction::Created,
    HistoryAction::Changed,
    HistoryAction::Deleted,
    HistoryAction::Expired,
    HistoryAction::LockedByDate,
    HistoryAction::Applied,
    HistoryAction::PasswordSet,
    HistoryAction::Invited,
    HistoryAction::ResetAsked,
    HistoryAction::SecondFactorSet,
    HistoryAction::SecondFactorCleared,
    HistoryAction::RecoveryCodesRenewed,
    HistoryAction::RecoveryCodeUsed,
    HistoryAction::AddressEntered,
    HistoryAction::Linked,
    HistoryAction::Unlinked,
    HistoryAction::SecretSet,
    HistoryAction::KeysRotated,
    HistoryAction::SignedOn,
    HistoryAction::TokenReused,
    HistoryAction::Erased,
    HistoryAction::TokenCreated,
    HistoryAction::TokensRevoked,
    HistoryAction::SignedIn,
    HistoryAction::SignInFailed,
    HistoryAction::SignInThrottled,
    HistoryAction::SignedOut,
    HistoryAction::Refused,
    HistoryAction::Exported,
    HistoryAction::Imported,
    HistoryAction::Merged,
    HistoryAction::Purged,
];

pub fn screen(place: Place) -> Option<AnyView> {
    (place == Place::List).then(search)
}

fn search() -> AnyView {
    let (workspace, mut results) = (use_workspace(), None);
    let body = |list: &List<HistoryItem>| {
        results = Some(*list);
        let form = list.criteria;
        let person = |name: &str| {
            form.field(name).placeholder(text::any()).picker(Kind::Person, Subject::Audited(Some(Kind::Person)))
        };
        let filters = (
            person("person"),
            person("actor"),
            form.field("object").placeholder(text::any()).wide().any_object(Subject::Audited(None)),
            form.field("kind").select_or(text::any(), Kind::ALL.iter().rev().copied(), text::kind),
            form.field("action").select_or(text::any(), ACTIONS.iter().copied(), text::history_action),
            form.field("from").wide().start(),
            form.field("until").wide().end(),
            form.field("only_changes").checkbox(),
        );
        (filters.into_any(), list.view(columns, text::no_history))
    };
    let screen = search_screen(Area::History, api::history::search, text::name_search_hint(), body);
    let is_empty = Signal::derive(move || results.is_none_or(|list| list.total() == 0));
    let export = move || {
        results
            .into_iter()
            .for_each(|list| workspace.download("history", api::history::export(list.request::<HistorySearch>())))
    };
    screen
        .action(action(text::export_csv(), export).primary().disabled_while(is_empty))
        .action(open_tab_action(text::new_search(), Area::History.list()))
        .view()
}

fn columns() -> Vec<Column<HistoryItem>> {
    let channel = |item: &HistoryItem| {
        [Some(text::channel(item.channel)), item.address.clone()].into_iter().flatten().collect::<Vec<_>>().join(" · ")
    };
    vec![
        Column::new(text::when(), |item: &HistoryItem, _| (time::date(item.at), detail(time::time_of_day(item.at))))
            .sorted("age")
            .newest_first()
            .no_wrap(),
        Column::new(text::field("actor"), move |item: &HistoryItem, _| (author(&item.author), detail(channel(item)))),
        Column::new(text::field("action"), |item: &HistoryItem, _| action_pill(item)),
        Column::new(text::field("object"), |item: &HistoryItem, _| object(item)),
        Column::new(text::details(), |item: &HistoryItem, _| details(item)),
    ]
}

fn action_pill(item: &HistoryItem) -> AnyView {
    match (item.kind, item.action) {
        (Some(Kind::Assignment), HistoryAction::Created) => pill(Tone::Good, text::field("granted_at")),
        (Some(Kind::Assignment), HistoryAction::Deleted) => pill(Tone::Warning, text::withdrawal()),
        (_, action @ (HistoryAction::Refused | HistoryAction::SignInFailed | HistoryAction::SignInThrottled)) => {
            pill(Tone::Danger, text::history_action(action))
        }
        (
            _,
            action @ (HistoryAction::Deleted
            | HistoryAction::Erased
            | HistoryAction::Expired
            | HistoryAction::LockedByDate),
        ) => pill(Tone::Warning, text::history_action(action)),
        (_, action @ HistoryAction::Created) => pill(Tone::Good, text::history_action(action)),
        (_, action) => pill(Tone::Neutral, text::history_action(action)),
    }
}

fn object(item: &HistoryItem) -> AnyView {
    let name = match &item.object {
        Some(object) => link(&Link { name: item.label.clone(), ..object.clone() }),
        None => item.label.clone().into_any(),
    };
    let kind = match &item.person {
        Some(person) if item.kind == Some(Kind::RoleRequest) => (text::request_of(), " ", link(person)).into_any(),
        Some(person) => (text::role_of(), " ", link(person)).into_any(),
        None => item.kind.map(text::kind).into_any(),
    };
    (name, detail(kind)).into_any()
}

fn details(item: &HistoryItem) -> AnyView {
    if let Some(refusal) = &item.refusal {
        return (refusal.reason.clone(), detail(code(format!("{} · {}", refusal.operation, refusal.code)))).into_any();
    }
    let changes =
        item.fields.iter().map(|change| view! { <div class="change">{field_change(change)}</div> }).collect_view();
    if item.action == HistoryAction::Changed || item.fields.len() <= FIELDS_AT_ONCE {
        return changes.into_any();
    }
    view! { <details><summary>{text::field_count(item.fields.len())}</summary>{changes}</details> }.into_any()
}
