//! What waits at a target, what has failed, and what needs a decision.

use api::pickers::Subject;
use api::targets::*;
use model::accounts::OpenState;

use super::accounts::tools;
use crate::ui::prelude::*;

pub fn delivery_card(id: TargetId, progress: ServerData<TargetProgress>) -> AnyView {
    let chosen = RwSignal::new(None::<OpenState>);
    let list = move || {
        let state = chosen.get()?;
        let empty = if state == OpenState::Waiting { text::being_sent } else { text::nothing_here };
        Some(untrack(|| {
            List::live(&OpenAccounts { id, state, ..OpenAccounts::default() }, api::targets::open_accounts)
                .view(columns, empty)
        }))
    };
    let summary = progress.show(move |progress| live(move || progress.with(|progress| summary(id, progress, chosen))));
    card(text::delivery()).body((summary, list))
}

fn summary(id: TargetId, progress: &TargetProgress, chosen: RwSignal<Option<OpenState>>) -> AnyView {
    let backlog = &progress.backlog;
    let counts = [
        (OpenState::Waiting, backlog.waiting),
        (OpenState::Failed, backlog.failed),
        (OpenState::Held, backlog.held),
        (OpenState::Question, backlog.questions),
        (OpenState::Retiring, progress.retiring),
    ];
    let tile = |(state, count): (OpenState, usize)| {
        let is_urgent = count > 0 && !matches!(state, OpenState::Waiting | OpenState::Retiring);
        (count > 0 || state != OpenState::Retiring)
            .then(|| figure_choice(count, text::open_state(state), is_urgent, state, chosen))
    };
    let tiles = [figure(progress.enabled_accounts, text::enabled_accounts(), None, false)]
        .into_iter()
        .chain(counts.into_iter().filter_map(tile));
    let sweep = progress.sweep_percent.map(|percent| {
        view! { <div class="row">{text::looking_at_everyone()}{progress_bar(text::looking_at_everyone(), percent)}</div> }.into_any()
    });
    let notes: Vec<AnyView> = (outage_banner(backlog).into_iter())
        .chain((backlog.held > 0).then(|| held_banner(id, backlog.held)))
        .chain(progress.failed_groups.iter().map(|(name, cause)| banner(Tone::Danger, text::group_failed(name, cause))))
        .chain(sweep)
        .chain(oldest_note(backlog).map(muted))
        .collect();
    ((!notes.is_empty()).then(|| view! { <div class="padded stack">{notes}</div> }), figures(tiles)).into_any()
}

fn held_banner(id: TargetId, count: usize) -> AnyView {
    let overlay = use_overlay();
    let confirm = action(text::confirm_removals(), move || {
        Confirmation::new(
            text::confirm_removals(),
            text::confirming_removals_explained(count),
            text::confirm_removals(),
        )
        .confirm_and_send(
            overlay,
            move || api::targets::confirm(HeldRemovals { id, count: Some(count) }),
            move || overlay.show_notice(text::removals_go_ahead()),
        );
    });
    banner(Tone::Warning, (text::removals_held(count), " ", confirm.as_link(icons::LuCheck)))
}

fn columns() -> Vec<Column<AccountView>> {
    let person = |row: &AccountView, _: &_| {
        let name = row.person.as_ref().map_or_else(|| text::erased_person(row.lmid.0).into_any(), link);
        (name, detail(row.name.clone()))
    };
    vec![
        Column::new(text::field("person"), person),
        Column::new(text::field("state"), |row: &AccountView, _| (account_pill(row.state), account_notes(row))),
        Column::tools(tools),
    ]
}

pub fn run_for_person(id: TargetId) -> Action {
    let overlay = use_overlay();
    let choose = move |choice: api::pickers::Choice| {
        overlay.close_dialog();
        let person = choice.link.id.parse().unwrap_or_default();
        overlay.send_write(api::targets::run(PersonAt { id, person }), text::target_confirmed());
    };
    action(text::run_for_person(), move || {
        overlay
            .show_dialog(move || picker_dialog(text::run_for_person(), Subject::Entities(EntityType::Person), choose));
    })
}
