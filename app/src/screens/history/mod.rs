//! The history: every change, sign-in and refusal that the user may see.

mod deleted;

use api::history::{HistoryItem, HistorySearch};
use api::pickers::Subject;
use model::history::{Action as HistoryAction, Event};
use serde_json::json;

use crate::screens::undo::undo_action;
use crate::ui::prelude::*;

const EVENTS: [Event; 5] = [Event::Granted, Event::Withdrawn, Event::Disabled, Event::Enabled, Event::Imported];
const ACTIONS: &[HistoryAction] = &[
    HistoryAction::Created,
    HistoryAction::Changed,
    HistoryAction::Moved,
    HistoryAction::Deleted,
    HistoryAction::Started,
    HistoryAction::Left,
    HistoryAction::AbsenceBegan,
    HistoryAction::AbsenceEnded,
    HistoryAction::StatusChangedByDate,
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
    HistoryAction::LoggedOutOfClient,
    HistoryAction::LogoutFailed,
    HistoryAction::PasskeyAdded,
    HistoryAction::PasskeyRemoved,
    HistoryAction::ApplicationPasswordCreated,
    HistoryAction::ApplicationPasswordRevoked,
    HistoryAction::Erased,
    HistoryAction::TokenCreated,
    HistoryAction::TokensRevoked,
    HistoryAction::SignedIn,
    HistoryAction::SignInFailed,
    HistoryAction::SignInThrottled,
    HistoryAction::SignedOut,
    HistoryAction::Refused,
    HistoryAction::Exported,
    HistoryAction::Merged,
    HistoryAction::Purged,
    HistoryAction::Unlocked,
    HistoryAction::SessionsEnded,
    HistoryAction::PasswordLinkSent,
    HistoryAction::ErasureDeclined,
    HistoryAction::HoldSet,
    HistoryAction::HoldLifted,
    HistoryAction::ReportSaved,
    HistoryAction::ReportDeleted,
    HistoryAction::AccountCreated,
    HistoryAction::AccountLinked,
    HistoryAction::AccountChanged,
    HistoryAction::AccountDisabled,
    HistoryAction::AccountEnabled,
    HistoryAction::AccountDeleted,
    HistoryAction::PasswordPassedOn,
    HistoryAction::RemovalsConfirmed,
    HistoryAction::Reconciled,
    HistoryAction::PolicySet,
    HistoryAction::Reminded,
    HistoryAction::Kept,
    HistoryAction::Revoked,
    HistoryAction::Reassigned,
    HistoryAction::LogoSet,
];

pub fn screen(place: Place) -> Option<AnyView> {
    match place {
        Place::List => Some(search()),
        Place::Object(key) => key.parse().ok().map(deleted::screen),
        Place::New => None,
    }
}

/// One select for the words of the table's rows, of which some are events to the server and some are actions.
fn event_filter(criteria: Form) -> AnyView {
    type Word = (Option<Event>, Option<HistoryAction>);
    let first: Word = untrack(|| (criteria.get("event"), criteria.get("action")));
    let form = Form::checked_by(&json!({"action": first}), |_, _| ()).without_change_marks();
    let apply = move || {
        let (event, action): Word = form.get("action");
        criteria.set("event", event);
        criteria.set("action", action);
    };
    on_change(move || _ = form.values(), apply);
    let events = EVENTS.map(|event| ((Some(event), None), text::history_event(event)));
    let actions = ACTIONS.iter().map(|action| ((None, Some(*action)), text::history_action(*action)));
    form.field("action").select([((None, None), text::any())].into_iter().chain(events).chain(actions))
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
            event_filter(form),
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
        .action_if(move || workspace.session.may_read(Permission::WholeHistory), proof_action())
        .view()
}

fn proof_action() -> Action {
    let (workspace, is_loading) = (use_workspace(), RwSignal::new(false));
    let download = move || {
        is_loading.set(true);
        leptos::task::spawn_local(async move {
            match workspace.session.read(api::history::proof(api::Nothing {})).await {
                Ok(proof) => {
                    browser::download(&format!("proof-{}.json", time::to_local(time::now()).date()), &proof);
                    workspace.show_notice(text::proof_downloaded());
                }
                Err(error) => workspace.show_error(error.message),
            }
            is_loading.try_set(false);
        });
    };
    action(text::download_proof(), download).for_readers().disabled_while(is_loading.into())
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
        Column::new(text::field("action"), |item: &HistoryItem, _| history_item::action(item)),
        Column::new(text::field("object"), |item: &HistoryItem, _| history_item::object(item)),
        Column::new(text::details(), |item: &HistoryItem, _| history_item::details(item)),
        Column::tools(|item: &HistoryItem| {
            let title = text::undo_change_of(&item.label);
            item.undo.clone().map(|target| undo_action(title.clone(), title, target).as_icon(icons::LuUndo2))
        }),
    ]
}
