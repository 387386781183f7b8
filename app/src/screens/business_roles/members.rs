//! The roles in a business role. They are part of its form, and saved with it.

use api::New;
use api::pickers::{Choice, Subject};
use api::roles::{RoleSummary, RoleView};
use model::check::Checker;

use crate::screens::assignments::parameters;
use crate::ui::prelude::*;

#[derive(Clone, PartialEq)]
struct Row {
    position: usize,
    member: Member,
    role: RoleSummary,
}

pub fn members(set: Form) -> Vec<Member> {
    set.get("roles")
}

pub fn members_card(set: Form, roles: ServerData<Vec<RoleSummary>>, cannot_edit: Signal<Option<Reason>>) -> AnyView {
    let (workspace, disabled_reason) = (use_workspace(), move || cannot_edit.get());
    let tools = move |row: &Row| {
        let (name, position, edited) = (&row.role.details.name, row.position, row.clone());
        let edit = action(text::edit_assignment(name), move || ask_for_parameters(workspace, set, edited.clone()));
        let remove = action(text::take_out(name), move || set.remove(&format!("roles.{position}")));
        (
            (!row.role.details.parameters.is_empty())
                .then(|| edit.disabled_by(disabled_reason).as_icon(icons::LuPencil)),
            remove.disabled_by(disabled_reason).as_icon(icons::LuTrash2),
        )
    };
    let list = roles.show(move |roles| {
        let columns = vec![
            Column::new(text::field("role"), |row: &Row, _| role_name(&row.role)),
            Column::new(text::applies_to(), |row: &Row, _| {
                joined(parameters::values(&row.role.details.parameters, &row.member.parameters, &[]), " · ")
            }),
            Column::new(text::class_column(), |row: &Row, _| row.role.details.class.to_string()).numeric(),
            Column::tools(tools),
        ];
        let row = move |(position, member): (usize, Member)| {
            Some(Row {
                position,
                role: roles.with(|roles| roles.iter().find(|role| role.id == member.role).cloned())?,
                member,
            })
        };
        table(columns, move || members(set).into_iter().enumerate().filter_map(row).collect(), text::no_roles())
    });
    let choose = move |choice: Choice| choice.role.into_iter().for_each(|role| add(workspace, set, role));
    let choosing =
        move || workspace.show_dialog(move || picker_dialog(text::add_role(), Subject::RolesForBusinessRole, choose));
    card(text::roles())
        .add_button(action(text::add_role(), choosing).disabled_by(disabled_reason))
        .add_button(
            action(text::create_role(), move || workspace.show_dialog(move || role_creation(set)))
                .disabled_by(disabled_reason),
        )
        .body((list, set.message_for("roles")))
}

fn add(workspace: Workspace, set: Form, role: RoleSummary) {
    let row = Row {
        position: untrack(|| members(set)).len(),
        member: Member { role: role.id, parameters: Parameters::new() },
        role,
    };
    if row.role.details.parameters.is_empty() {
        place(workspace, set, row.position, row.member);
    } else {
        ask_for_parameters(workspace, set, row);
    }
}

fn place(workspace: Workspace, set: Form, position: usize, member: Member) {
    workspace.close_dialog();
    if !untrack(|| members(set)).contains(&member) {
        set.set(&format!("roles.{position}"), member);
    }
}

fn ask_for_parameters(workspace: Workspace, set: Form, row: Row) {
    workspace.show_dialog(move || {
        let Row { position, mut member, role } = row.clone();
        let definitions = role.details.parameters.clone();
        parameters::add_blanks(&definitions, &mut member.parameters);
        let check = move |member: &mut Member, checker: &mut Checker<'_>| {
            parameters::check(&definitions, &mut member.parameters, checker);
            member.parameters.values_mut().for_each(|values| values.retain(|value| !value.trim().is_empty()));
        };
        let form = Form::checked_by(&member, check).without_change_marks();
        let body = fields(parameters::inputs(form, "parameters", role.id, &role.details.parameters));
        let apply = move || form.checked().into_iter().for_each(|member| place(workspace, set, position, member));
        form_dialog(role.details.name, form, body, text::apply(), apply)
    });
}

fn role_creation(set: Form) -> AnyView {
    let (workspace, form) = (use_workspace(), Form::new(&RoleDetails::default()).without_change_marks());
    let body = fields((
        form.field("name").required().text(),
        form.field("technical_name").required().text(),
        form.field("application").required().entity(EntityType::Application),
        form.field("class").required().whole_number(),
        form.field("description").wide().text(),
    ));
    let create = move || {
        form.submit(
            |details| api::roles::create(New { details }),
            move |created: RoleView| add(workspace, set, created.role),
        )
    };
    form_dialog(text::create_role(), form, (muted(text::created_at_once()), body), text::create_and_add(), create)
}
