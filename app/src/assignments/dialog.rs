//! Granting a role, and changing an assignment.

use api::assignments::{AssignmentUpdate, AssignmentView, Candidate, Grant};
use api::business_roles::BusinessRoleGrant;
use api::pickers::{Choice, Subject};
use api::roles::RoleSummary;
use api::users::{ClassFloor, UserView};
use domain::check::Checker;

use super::parameters;
use crate::prelude::*;
use crate::shell::Workspace;

/// What the dialogs need to know of the person.
#[derive(Clone)]
pub struct Recipient {
    pub lmid: Lmid,
    pub name: String,
    pub class: Class,
    pub class_floor: Option<ClassFloor>,
}

impl Recipient {
    pub fn of(user: &UserView) -> Self {
        Self {
            lmid: user.lmid,
            name: user.name.clone(),
            class: user.security_class,
            class_floor: user.class_floor.clone(),
        }
    }

    /// What a tag role of this class does, if it is not what one would expect of a grant.
    fn demotion(&self, class: Class) -> Option<String> {
        match &self.class_floor {
            Some(floor) if floor.class > class => {
                Some(text::demotion_defeated(floor.class, &floor.business_role.name, class))
            }
            _ => (class < self.class).then(|| text::lowers_class(self.class, class)),
        }
    }
}

pub fn choose_role(workspace: Workspace, recipient: Recipient) {
    let (person, title) = (recipient.lmid, text::add_role_for(&recipient.name));
    let choose = move |Choice { link, .. }: Choice| {
        let (Ok(id), recipient) = (link.id.parse(), recipient.clone()) else { return };
        if link.kind == Kind::BusinessRole {
            return workspace.show_dialog(move || grant_business_role(person, BusinessRoleId(id), link.name.clone()));
        }
        let prepare = api::assignments::prepare(Candidate { person, role: RoleId(id) }.into());
        workspace.load_dialog(prepare, move |role| grant(&recipient, role));
    };
    workspace.show_dialog(move || picker_dialog(title.clone(), Subject::RolesFor(person), choose.clone()));
}

fn grant_business_role(person: Lmid, business_role: BusinessRoleId, name: String) -> AnyView {
    let (workspace, (form, body), title) = (use_workspace(), business_role_form(), text::grant_role(&name));
    let submit = move || {
        let success = text::granted(&name);
        let send = |AssignmentDetails { valid_from, valid_until, .. }| {
            api::business_roles::grant(BusinessRoleGrant { person, business_role, valid_from, valid_until }.into())
        };
        form.submit(send, move |()| workspace.finish_dialog(success));
    };
    form_dialog(title, form, body, text::assign_role(), submit)
}

/// The dates of a business role that is granted by hand.
pub fn business_role_form() -> (Form, AnyView) {
    let form = Form::checked_by(&AssignmentDetails::default(), |details, checker| checker.validity(details.validity()))
        .unmarked();
    (form, (muted(text::grants_each_role()), fields(dates(form, text::end_hint()))).into_any())
}

fn dates(form: Form, end_hint: String) -> AnyView {
    (form.field("valid_from").hint(text::start_hint()).start(), form.field("valid_until").hint(end_hint).end())
        .into_any()
}

fn grant(recipient: &Recipient, role: RoleSummary) -> AnyView {
    let (workspace, person) = (use_workspace(), recipient.lmid);
    let (form, body) = assignment_form(&role, AssignmentDetails::default(), false);
    let RoleDetails { name, tag, class, .. } = role.details;
    let demotion = recipient.demotion(class).filter(|_| tag).map(|warning| banner(Tone::Warning, warning));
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

pub fn assignment_form(role: &RoleSummary, mut details: AssignmentDetails, has_hidden_values: bool) -> (Form, AnyView) {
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
        fields((parameters::inputs(form, "parameters", role.id, &definitions), dates(form, end_hint))),
    );
    (form, body.into_any())
}
