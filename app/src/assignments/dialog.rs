//! Granting a role, and changing an assignment.

use api::assignments::{AssignmentUpdate, AssignmentView, Candidate, Grant};
use api::pickers::{Choice, Subject};
use api::roles::RoleSummary;
use api::users::UserView;
use domain::check::Checker;

use super::parameters;
use crate::prelude::*;
use crate::shell::Workspace;

pub fn choose_role(workspace: Workspace, user: UserView) {
    let (person, class) = (user.lmid, user.security_class);
    let choose = move |choice: Choice| {
        let Ok(role) = choice.link.id.parse() else { return };
        leptos::task::spawn_local(async move {
            match workspace.session.read(api::assignments::prepare(Candidate { person, role }.into())).await {
                Ok(role) => workspace.show_dialog(move || grant(person, class, role.clone())),
                Err(error) => {
                    workspace.close_dialog();
                    workspace.warn(error.message);
                }
            }
        });
    };
    workspace.show_dialog(move || picker_dialog(text::add_role_for(&user.name), Subject::RolesFor(person), choose));
}

fn grant(person: Lmid, class: Class, role: RoleSummary) -> AnyView {
    let workspace = use_workspace();
    let (form, body) = assignment_form(&role, AssignmentDetails::default(), false);
    let RoleDetails { name, tag, class: role_class, .. } = role.details;
    let demotion = (tag && role_class < class).then(|| banner(Tone::Warning, text::lowers_class(class, role_class)));
    let title = text::grant_role(&name);
    let submit = move || {
        let success = text::granted(&name);
        form.submit(
            |details| api::assignments::grant(Grant { person, role: role.id, details }.into()),
            move |_| workspace.finish_dialog(success),
        );
    };
    form_dialog(title, form.unmarked(), (demotion, body), text::assign_role(), submit)
}

pub fn edit(person: Lmid, held: AssignmentView) -> AnyView {
    let workspace = use_workspace();
    let AssignmentView { id, version, role, details, has_hidden_values, .. } = held;
    let (form, body) = assignment_form(&role, details, has_hidden_values);
    let submit = move || {
        let send = |details| api::assignments::update(AssignmentUpdate { person, id, version, details }.into());
        form.submit(send, move |()| workspace.finish_dialog(text::saved()));
    };
    form_dialog(
        text::edit_assignment(&role.details.name),
        form,
        (body, fields(form.field("enabled").checkbox())),
        text::save(),
        submit,
    )
}

fn assignment_form(role: &RoleSummary, mut details: AssignmentDetails, has_hidden_values: bool) -> (Form, AnyView) {
    let mut definitions = role.details.parameters.clone();
    for definition in &mut definitions {
        // A value that the administrator is not shown may be the one that is required.
        definition.mandatory &= !has_hidden_values || details.parameters.contains_key(&definition.name);
    }
    parameters::add_blanks(&definitions, &mut details.parameters);
    let checked = definitions.clone();
    let check = move |details: &mut AssignmentDetails, checker: &mut Checker<'_>| {
        checker.validity(details.validity());
        check_parameters(&checked, &mut details.parameters, checker);
    };
    let form = Form::checked_by(&details, check);
    let form = if details.parameters.values().flatten().all(String::is_empty) { form.unmarked() } else { form };
    let end_hint = role.details.validity_days.map_or_else(text::end_hint, text::period_hint);
    let body = (
        (!role.details.description.is_empty()).then(|| muted(role.details.description.clone())),
        fields((
            parameters::inputs(form, "parameters", role.id, &definitions),
            form.field("valid_from").hint(text::start_hint()).start(),
            form.field("valid_until").hint(end_hint).end(),
        )),
    );
    (form, body.into_any())
}
