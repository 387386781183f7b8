//! Choosing which of a person's direct roles stay after a move or a return.

use std::collections::BTreeMap;

use api::users::{RoleCheckView, RoleDecisions, RoleToCheck, UserView};

use crate::ui::prelude::*;

pub fn card_while_open(user: Memo<UserView>) -> AnyView {
    let (check, id) = (Memo::new(move |_| user.with(|user| user.role_check.clone())), user.with(|user| user.lmid));
    live(move || check.get().map(|check| untrack(|| check_card(id, check))))
}

fn check_card(id: Lmid, check: RoleCheckView) -> AnyView {
    let RoleCheckView { cause, since, roles, with_manager_until, cannot_send_to_manager } = check;
    let (overlay, form) = (use_overlay(), Form::checked_by(&(), |(), _| ()));
    // The proposal is to keep what the new place offers. A role that the administrator cannot decide on has no entry.
    let decidable = roles.iter().filter(|open| open.cannot_withdraw.is_none());
    let keeps: RwSignal<BTreeMap<DirectRole, bool>> =
        RwSignal::new(decidable.map(|open| (open.role, open.offered && open.cannot_keep.is_none())).collect());
    let chosen = move |wanted: bool| -> Vec<DirectRole> {
        keeps.with(|keeps| keeps.iter().filter(|(_, keep)| **keep == wanted).map(|(role, _)| *role).collect())
    };
    let apply = move || {
        let decisions = RoleDecisions { id, keep: chosen(true), withdraw: chosen(false) };
        form.submit(|()| api::users::decide_roles(decisions), move |()| overlay.show_notice(text::roles_decided()));
    };
    let label = Signal::derive(move || text::apply_decisions(chosen(true).len(), chosen(false).len()));
    let applying =
        action(label, apply).primary().disabled_while(Signal::derive(move || keeps.with(BTreeMap::is_empty)));

    let sending = action(text::send_to_manager(), move || {
        overlay.send_write(api::reviews::send_to_manager(ById { id }), text::sent_to_manager())
    });
    let manager = match with_manager_until {
        Some(day) => Some(muted(text::with_manager_until(&time::calendar_date(day)))),
        None => (cause == RoleCheckCause::Moved)
            .then(|| sending.disabled_by(move || cannot_send_to_manager.clone()).as_button()),
    };

    let role = |open: &RoleToCheck, _: &_| {
        let marks = (
            (!open.offered).then(|| (" ", pill(Tone::Warning, text::not_offered_there()))),
            open.switched_off.then(|| (" ", pill(Tone::Neutral, text::assignment_state(AssignmentState::SwitchedOff)))),
        );
        (open.name.clone(), marks, detail(open.detail.clone()))
    };
    let columns = vec![
        Column::new(text::field("role"), role),
        Column::new(text::decision(), move |open: &RoleToCheck, _| choice(open, keeps)),
    ];
    let day = time::calendar_date(since);
    let explanation = if cause == RoleCheckCause::Moved { text::moved_on(&day) } else { text::returned_on(&day) };
    card(text::which_roles_stay()).body(view! {
        {banner(Tone::Warning, explanation)}
        {form.failure_banner()}
        {table(columns, move || roles.clone(), String::new())}
        <div class="padded row">{applying.as_button()}{manager}</div>
    })
}

fn choice(open: &RoleToCheck, keeps: RwSignal<BTreeMap<DirectRole, bool>>) -> AnyView {
    if let Some(reason) = &open.cannot_withdraw {
        return muted(reason.message.clone());
    }
    let (role, group) = (open.role, browser::element_id());
    let option = |keep: bool, label: String| {
        view! {
            <label class="tick">
                <input
                    type="radio"
                    name=group.clone()
                    disabled=keep && open.cannot_keep.is_some()
                    prop:checked=move || keeps.with(|keeps| keeps.get(&role) == Some(&keep))
                    on:change=move |_| keeps.update(|keeps| _ = keeps.insert(role, keep))
                />
                {label}
            </label>
        }
    };
    view! {
        <div class="row" role="radiogroup" aria-label=text::decision_on(&open.name)>
            {option(true, text::keep_role())}
            {option(false, text::withdraw_verb())}
        </div>
        {open.cannot_keep.clone().map(|reason| detail(reason.message))}
    }
    .into_any()
}
