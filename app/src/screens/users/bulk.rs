//! Bulk actions on all people that a search finds: choosing one, previewing it, applying it, and the report.

use std::collections::BTreeSet;

use api::bulk::Demotion;
use api::bulk::{BulkOrder, BulkPreview, BulkResult};
use api::pickers::{Choice, Subject};
use api::undo::{RunKind, UndoTarget};
use api::users::{UserRow, UserSearch};
use model::bulk::BulkAction;

use crate::screens::assignments::dialog::{AssignmentDraft, assignment_form, business_role_form};
use crate::screens::undo::undo_action;
use crate::ui::forms::ReasonDraft;
use crate::ui::prelude::*;

/// Rows that are drawn at first, and with each press of "show more".
const ROWS_AT_ONCE: usize = 100;

#[derive(Clone, Copy)]
struct Bulk {
    workspace: Workspace,
    list: List<UserRow>,
}

/// The dialog of a grant has asked for the reason already. For the other actions, the preview does.
#[derive(Clone)]
enum Why {
    Given(String),
    ToAsk { is_required: bool },
}

pub fn add_actions(screen: Screen, list: List<UserRow>) -> Screen {
    let bulk = Bulk { workspace: use_workspace(), list };
    let on_results = |label: String, run: fn(Bulk)| {
        action(label, move || run(bulk)).disabled_while(Signal::derive(move || list.total() == 0))
    };
    screen
        .action_heading(move || text::for_results(list.total()))
        .action(on_results(text::bulk_grant(), |bulk| {
            bulk.choose(text::bulk_grant, Subject::RolesAndBusinessRoles, Bulk::grant)
        }))
        .action(on_results(text::bulk_withdraw(), |bulk| {
            bulk.choose(text::bulk_withdraw, Subject::RolesAndBusinessRoles, Bulk::withdraw)
        }))
        .action(on_results(text::add_to_organization(), |bulk| {
            bulk.choose(text::add_to_organization, Subject::UnitsToJoin(None), Bulk::join)
        }))
        .action_if(
            move || bulk.workspace.session.allows(Permission::HelpDesk),
            on_results(text::bulk_invite(), |bulk| bulk.preview(text::bulk_invite(), BulkAction::Invite)).for_readers(),
        )
        .action(
            on_results(text::export_csv(), |bulk| {
                bulk.workspace.download("users", api::users::export(bulk.list.request::<UserSearch>()))
            })
            .for_readers(),
        )
        .action(on_results(text::disable(), |bulk| bulk.preview(text::bulk_disable(), BulkAction::Disable)).dangerous())
}

impl Bulk {
    fn choose(self, title: fn() -> String, subject: Subject, proceed: fn(Self, Choice)) {
        self.workspace
            .show_dialog(move || picker_dialog(title(), subject.clone(), move |choice: Choice| proceed(self, choice)));
    }

    fn grant(self, Choice { link, role, .. }: Choice) {
        let (Ok(id), title) = (link.id.parse(), text::grant_role(&link.name)) else { return };
        let ask = move |(form, body): (Form, AnyView), action: fn(u32, AssignmentDetails) -> BulkAction| {
            let next_title = title.clone();
            let proceed = move || {
                if let Some(AssignmentDraft { details, why }) = form.checked() {
                    self.preview_with(next_title.clone(), action(id, details), Why::Given(why.reason));
                }
            };
            form_dialog(title.clone(), form, body, text::preview(), proceed)
        };
        self.workspace.show_dialog(move || match &role {
            Some(role) => ask(assignment_form(role, AssignmentDraft::default(), false), |id, details| {
                BulkAction::Grant { role: RoleId(id), details }
            }),
            None => ask(
                business_role_form(AssignmentDraft::default()),
                |id, AssignmentDetails { valid_from, valid_until, .. }| BulkAction::GrantBusinessRole {
                    business_role: BusinessRoleId(id),
                    valid_from,
                    valid_until,
                },
            ),
        });
    }

    fn withdraw(self, Choice { link, role, .. }: Choice) {
        let Ok(id) = link.id.parse() else { return };
        let action = match link.kind {
            Kind::BusinessRole => BulkAction::WithdrawBusinessRole { business_role: BusinessRoleId(id) },
            _ => BulkAction::Withdraw { role: RoleId(id) },
        };
        let is_required = role.is_some_and(|role| role.details.requires_reason);
        self.preview_with(text::withdraw_role(&link.name), action, Why::ToAsk { is_required });
    }

    fn join(self, Choice { link, .. }: Choice) {
        self.preview(text::bulk_join(&link.name), BulkAction::Join { unit: link.id.as_str().into() });
    }

    fn preview(self, title: String, action: BulkAction) {
        self.preview_with(title, action, Why::ToAsk { is_required: false });
    }

    fn preview_with(self, title: String, action: BulkAction, why: Why) {
        let call = api::bulk::preview(BulkPreview { search: self.list.request(), action: action.clone() });
        self.workspace
            .load_dialog(call, move |rows| self.confirmation(title.clone(), action.clone(), why.clone(), rows));
    }

    /// The preview. Only the people who are ticked in it are sent, even if the search would find others by then.
    fn confirmation(self, title: String, action: BulkAction, why: Why, rows: Vec<BulkResult>) -> AnyView {
        let chosen: RwSignal<BTreeSet<Lmid>> =
            RwSignal::new(rows.iter().filter(|row| row.refused.is_none()).map(|row| row.lmid).collect());
        let summary = text::bulk_would(chosen.with_untracked(BTreeSet::len), rows.len());
        let demoted: BTreeSet<Lmid> = rows.iter().filter(|row| row.demotion.is_some()).map(|row| row.lmid).collect();
        let warning = move || {
            let count = chosen.with(|chosen| chosen.intersection(&demoted).count());
            (count > 0).then(|| banner(Tone::Warning, text::bulk_demotes(count)))
        };
        let tick = move |row: &BulkResult| {
            let (lmid, demotion) =
                (row.lmid, row.demotion.map(|Demotion { from, to }| pill(Tone::Warning, text::class_falls(from, to))));
            let toggle = move |event| {
                chosen.update(|chosen| {
                    _ = if event_target_checked(&event) { chosen.insert(lmid) } else { chosen.remove(&lmid) }
                })
            };
            view! { <label class="tick"><input type="checkbox" prop:checked=move || chosen.with(|chosen| chosen.contains(&lmid)) on:change=toggle />{text::include()}{demotion}</label> }.into_any()
        };
        let form = Form::of_reason(matches!(why, Why::ToAsk { is_required: true }));
        let reason = match why {
            Why::Given(reason) => {
                form.suggest("reason", reason);
                None
            }
            Why::ToAsk { is_required } => Some(fields(form.reason_field(is_required))),
        };
        let (workspace, result_title) = (self.workspace, title.clone());
        let apply = move || {
            let Some(ReasonDraft { reason }) = form.checked() else { return };
            let (order, title) = (
                BulkOrder { people: chosen.get().into_iter().collect(), action: action.clone(), reason },
                result_title.clone(),
            );
            if !form.busy.get() {
                form.await_outcome(apply_and_report(workspace, order, title), drop);
            }
        };
        let verb = Signal::derive(move || text::apply_to(chosen.with(BTreeSet::len)));
        let applying = crate::ui::widgets::action(verb, apply)
            .saves(form.busy)
            .disabled_while(Signal::derive(move || chosen.with(BTreeSet::is_empty)));
        dialog_box(
            title,
            (
                form.failure_banner(),
                view! { <p>{summary}</p> },
                warning,
                results(rows, tick),
                reason,
                dialog_buttons(applying),
            ),
        )
    }
}

/// The server finishes a bulk action once it has begun, so the dialog cannot be cancelled, and the outcome is shown even if
/// the user has gone back.
async fn apply_and_report(workspace: Workspace, order: BulkOrder, title: String) -> api::ApiResult<()> {
    let is_still_open = workspace.until_closed();
    workspace.is_held.set(true);
    let outcome = workspace.session.write(api::bulk::apply(order)).await;
    workspace.is_held.try_set(false);
    let rows = outcome?;
    if is_still_open() {
        workspace.show_dialog(move || report(title.clone(), rows.clone()));
    } else {
        workspace.show_notice(text::bulk_did(rows.iter().filter(|row| row.refused.is_none()).count(), rows.len()));
    }
    Ok(())
}

fn report(title: String, rows: Vec<BulkResult>) -> AnyView {
    let (workspace, done) = (use_workspace(), rows.iter().filter(|row| row.refused.is_none()).count());
    let summary = banner(if done == rows.len() { Tone::Good } else { Tone::Warning }, text::bulk_did(done, rows.len()));
    let run = rows.iter().find_map(|row| row.run.clone());
    let undo =
        run.map(|run| undo_action(text::undo(), text::undo_run(RunKind::Bulk), UndoTarget::Run(run)).as_button());
    let close = view! { <div class="buttons">{undo}{action(text::done(), move || workspace.close_dialog()).primary().as_button()}</div> };
    dialog_box(title, (summary, results(rows, |_| pill(Tone::Good, text::done())), close))
}

/// Lists refusals and demotions first, since those are what the user needs to read.
fn results(mut rows: Vec<BulkResult>, allowed: impl Fn(&BulkResult) -> AnyView + Send + Sync + 'static) -> AnyView {
    rows.sort_by_key(|row| (row.refused.is_none(), row.demotion.is_none()));
    let (total, shown) = (rows.len(), RwSignal::new(ROWS_AT_ONCE));
    let outcome = move |row: &BulkResult, _: &_| match &row.refused {
        Some(reason) => (pill(Tone::Warning, text::left_out()), " ", reason.message.clone()).into_any(),
        None => allowed(row),
    };
    let columns = vec![
        Column::new(text::field("person"), |row: &BulkResult, _| (row.name.clone(), detail(row.sign_in_name.clone()))),
        Column::new(text::result(), outcome),
    ];
    let more = move || {
        let rest = total.saturating_sub(shown.get());
        (rest > 0).then(|| {
            action(text::show_more(rest), move || shown.update(|shown| *shown += ROWS_AT_ONCE))
                .as_link(icons::LuChevronDown)
        })
    };
    let listed = table(columns, move || rows.iter().take(shown.get()).cloned().collect(), text::no_people());
    view! { <div class="scrolling" tabindex=0>{listed}{more}</div> }.into_any()
}
