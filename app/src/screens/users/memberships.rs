//! Joining and leaving organizations, from a person's side and from a unit's.

use api::organizations::UnitRow;
use api::pickers::{Choice, Subject};
use api::users::{Membership, UserView};

use crate::ui::prelude::*;

pub fn organizations_card(user: Memo<UserView>) -> AnyView {
    let (workspace, person) = (use_workspace(), user.with(|user| user.lmid));
    let cannot_edit = move || user.with(|user| user.cannot_edit.clone());
    let choose = move |unit: Choice| {
        join(
            workspace,
            Membership { person, unit: unit.link.id.as_str().into() },
            &user.with(|user| user.name.clone()),
            &unit.link.name,
        )
    };
    let add = move || {
        workspace
            .show_dialog(move || picker_dialog(text::add_to_organization(), Subject::UnitsToJoin(Some(person)), choose))
    };
    let leave = move |unit: &UnitRow| {
        let membership = Membership { person, unit: unit.id.clone() };
        let (name, is_last) = user.with(|user| (user.name.clone(), user.units.len() == 1));
        leave_action(workspace, membership, &name, &unit.name, is_last)
            .disabled_by(cannot_edit)
            .as_icon(icons::LuTrash2)
    };
    let columns = vec![
        Column::new(text::field("name"), |unit: &UnitRow, terms| unit_name_and_path(unit, terms)),
        Column::new(text::field("id"), |unit: &UnitRow, _| unit.id.to_string()).hide_on_narrow(),
        Column::new(text::lock_status(), |unit: &UnitRow, _| lock_pill(unit.locked)),
        Column::tools(leave),
    ];
    card(text::organizations())
        .add_button(action(text::add_to_organization(), add).disabled_by(cannot_edit))
        .body(table(columns, move || user.with(|user| user.units.clone()), text::in_no_organization()))
}

fn join(workspace: Workspace, membership: Membership, person: &str, unit: &str) {
    workspace.close_dialog();
    workspace.send_write(api::users::add_membership(membership), text::joined(person, unit));
}

/// An action that removes a person from a unit. `is_last` says that the administrator sees no other unit of theirs.
pub fn leave_action(workspace: Workspace, membership: Membership, person: &str, unit: &str, is_last: bool) -> Action {
    let leaves_scope = is_last && !workspace.session.allows(Permission::AllPeople);
    let consequence =
        if leaves_scope { text::leaving_scope_explained(person, unit) } else { text::leaving_explained(person, unit) };
    let success = text::left(person, unit);
    action(text::remove_from(person, unit), move || {
        let (membership, success) = (membership.clone(), success.clone());
        Confirmation::new(text::remove_membership(), consequence.clone(), text::remove()).confirm_and_send(
            *workspace,
            move || api::users::remove_membership(membership.clone()),
            move || workspace.show_notice(success.clone()),
        );
    })
}

pub fn add_member(workspace: Workspace, unit: Link) {
    choose_member(workspace, text::add_member_to(&unit.name), Subject::MembersFor(unit.id.as_str().into()), unit);
}

pub fn pick_up(workspace: Workspace, unit: Link) {
    choose_member(workspace, text::pick_up_into(&unit.name), Subject::PickUpInto(unit.id.as_str().into()), unit);
}

pub fn pick_up_anywhere(workspace: Workspace) {
    let choose = move |unit: Choice| pick_up(workspace, unit.link);
    workspace.show_dialog(move || picker_dialog(text::pick_up_where(), Subject::UnitsToJoin(None), choose));
}

fn choose_member(workspace: Workspace, title: String, subject: Subject, unit: Link) {
    let choose = move |Choice { link, .. }: Choice| {
        if let Ok(person) = link.id.parse() {
            join(workspace, Membership { person, unit: unit.id.as_str().into() }, &link.name, &unit.name);
        }
    };
    workspace.show_dialog(move || picker_dialog(title.clone(), subject.clone(), choose.clone()));
}
