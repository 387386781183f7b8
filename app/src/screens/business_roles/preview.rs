//! The preview of who would gain or lose roles, or be blocked, by a change. On confirmation, the server saves the
//! change only if that outcome still holds.

use api::business_roles::{ConfirmedChange, ImpactRow, ImpactSearch, Outcome, Preview};
use model::records::BusinessRoleChange;
use serde_json::json;

use crate::ui::prelude::*;

pub trait OnConfirm: Fn(ConfirmedChange) + Copy + Send + Sync + 'static {}

impl<T: Fn(ConfirmedChange) + Copy + Send + Sync + 'static> OnConfirm for T {}

/// Opens the preview for a form. It asks the server once before, so that errors in the draft show at their fields.
pub fn of_form(
    workspace: Workspace,
    form: Form,
    can_keep: bool,
    change: impl FnOnce(BusinessRoleDetails) -> BusinessRoleChange,
    proceed: impl OnConfirm,
) {
    let Some(change) = form.checked().map(change) else { return };
    let unanswered =
        workspace.session.unanswered_write().and_then(|message| json::read::<ConfirmedChange>(&message.body));
    if let Some(confirmed) = unanswered.filter(|confirmed| confirmed.change == change) {
        // It may have been saved. A new preview would then refuse it, whereas repeating it gets the lost response.
        proceed(confirmed);
    } else if !form.busy.get_untracked() {
        let checking = workspace.session.read(api::business_roles::preview(change.clone()));
        form.await_outcome(checking, move |_| open(workspace, change, can_keep, proceed));
    }
}

pub fn open(workspace: Workspace, change: BusinessRoleChange, can_keep: bool, proceed: impl OnConfirm) {
    workspace.show_dialog(move || dialog(change.clone(), can_keep, proceed));
}

fn dialog(change: BusinessRoleChange, can_keep: bool, proceed: impl OnConfirm) -> AnyView {
    let (workspace, deletes) = (use_workspace(), matches!(change, BusinessRoleChange::Delete { .. }));
    let options = Form::checked_by(&json!({"keep": false}), |_, _| ()).without_change_marks();
    let change = Memo::new(move |_| {
        let mut change = change.clone();
        if let BusinessRoleChange::Update { keep, .. } | BusinessRoleChange::Delete { keep, .. } = &mut change {
            *keep = options.get("keep");
        }
        change
    });
    let preview = ServerData::live(move || api::business_roles::preview(change.get()));
    let list = List::new(
        &ImpactSearch { change: Some(change.get_untracked()), ..ImpactSearch::default() },
        api::business_roles::preview_people,
    );
    effect(move || list.criteria.set("change", change.get()));

    let choice = [(false, text::withdraw_from_holders()), (true, text::keep_as_direct())];
    let keeping = can_keep.then(|| {
        options.field("keep").label(if deletes { text::its_roles() } else { text::roles_taken_out() }).select(choice)
    });
    let summary = preview.show(move |preview| live(move || preview.with(|preview| summary(preview, list.criteria))));
    let confirm = move || {
        if let Some(Preview { fingerprint, .. }) = preview.get() {
            let confirmed = ConfirmedChange { change: change.get(), fingerprint: Some(fingerprint) };
            workspace.close_dialog();
            proceed(confirmed);
        }
    };
    let waiting = Signal::derive(move || preview.loading.get() || preview.error.with(Option::is_some));
    let confirming = if deletes {
        action(text::delete(), confirm).dangerous()
    } else {
        action(text::save_and_apply(), confirm).saves(options.busy)
    };
    let people = view! { <div class="scrolling" tabindex=0>{list.view(columns, text::nobody_affected)}</div> };
    dialog_box(
        if deletes { text::delete_business_role() } else { text::preview_title() },
        (keeping, summary, people, dialog_buttons(confirming.disabled_while(waiting))),
    )
}

/// The number of people for each outcome. Pressing a number filters the list by that outcome.
fn summary(preview: &Preview, criteria: Form) -> AnyView {
    let counts = [
        (Outcome::Gaining, preview.gaining),
        (Outcome::Losing, preview.losing),
        (Outcome::Keeping, preview.keeping),
        (Outcome::Blocked, preview.blocked),
    ];
    let figure = move |(outcome, count): (Outcome, usize)| {
        let pressed = move || criteria.get::<Option<Outcome>>("outcome") == Some(outcome);
        view! {
            <button type="button" class="figure" aria-pressed=move || pressed().to_string() on:click=move |_| criteria.set("outcome", (!pressed()).then_some(outcome))>
                <strong>{locale::number(count)}</strong>" "{text::outcome(outcome)}
            </button>
        }
    };
    let figures = counts
        .into_iter()
        .filter(|(outcome, count)| *outcome != Outcome::Keeping || *count > 0)
        .map(figure)
        .collect_view();
    (
        view! { <div class="figures">{figures}</div> },
        (!preview.complete).then(|| banner(Tone::Neutral, text::preview_is_partial())),
    )
        .into_any()
}

fn columns() -> Vec<Column<ImpactRow>> {
    let effects = |row: &ImpactRow, _: &_| {
        let line = |tone: Tone, label: String, roles: String| {
            (!roles.is_empty()).then(|| view! { <div class="effect">{pill(tone, label)}" "{roles}</div> })
        };
        let blocked = row
            .blocked
            .iter()
            .map(|(role, reason)| line(Tone::Warning, text::blocked(), format!("{role}: {}", reason.message)));
        (
            line(Tone::Good, text::gains(), row.gains.join(", ")),
            line(Tone::Danger, text::loses(), row.losses.join(", ")),
            line(Tone::Info, text::keeps(), row.kept.join(", ")),
            blocked.collect_view(),
        )
    };
    vec![
        Column::new(text::field("person"), |row: &ImpactRow, _| {
            (row.person.name.clone(), detail(row.sign_in_name.clone()))
        }),
        Column::new(text::roles(), effects),
    ]
}
