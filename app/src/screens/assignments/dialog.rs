//! Granting a role, and changing an assignment.

use api::assignments::{AssignmentUpdate, AssignmentView, Grant};
use api::business_roles::BusinessRoleGrant;
use api::pickers::{Choice, Subject};
use api::roles::RoleSummary;
use api::users::{ClassFloor, UserView};
use model::check::Checker;
use serde::de::DeserializeOwned;

use super::parameters;
use crate::platform::offline::{QueueEntry, QueuedWrite, WriteKind};
use crate::ui::prelude::*;

/// What the dialogs need to know of the person.
#[derive(Clone)]
pub struct Recipient {
    pub lmid: Lmid,
    pub name: String,
    /// The screen that shows the change while it waits in the queue.
    pub route: Route,
    pub class: Class,
    pub class_floor: Option<ClassFloor>,
}

impl Recipient {
    pub fn of(user: &UserView) -> Self {
        Self {
            lmid: user.lmid,
            name: user.name.clone(),
            route: Area::Users.object(user.lmid),
            class: user.security_class,
            class_floor: user.class_floor.clone(),
        }
    }

    pub(super) fn write<Answer>(
        &self,
        action: String,
        assignment: Option<AssignmentId>,
        request: Request<Answer>,
    ) -> QueuedWrite<Answer> {
        let kind = WriteKind::Roles { assignment, role: serde_json::Value::Null };
        QueuedWrite { request, title: self.name.clone(), action, route: self.route.clone(), kind }
    }

    /// A warning for a tag role of this class: that it lowers the person's class, or that a business role keeps it from
    /// doing so.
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
    let choose = move |Choice { link, role, .. }: Choice| {
        let recipient = recipient.clone();
        workspace.show_dialog(move || match &role {
            Some(role) => grant(recipient.clone(), role.clone(), None),
            None => grant_business_role(recipient.clone(), link.clone(), None),
        });
    };
    workspace.show_dialog(move || picker_dialog(title.clone(), Subject::RolesFor(person), choose.clone()));
}

/// Rebuilds the dialog of a change that came back from the queue, with what was entered and why it was refused.
pub(super) fn reopen(user: &UserView, entry: &QueueEntry) -> Option<impl Fn() -> AnyView + Send + Sync + use<>> {
    let WriteKind::Roles { assignment, role } = &entry.kind else { return None };
    let held = user
        .assignments
        .iter()
        .find(|held| Some(held.id) == *assignment && entry.message.body.get("details").is_some())
        .cloned();
    let (role, business_role) = (json::read::<RoleSummary>(role), json::read::<Link>(role));
    let (recipient, entry) = (Recipient::of(user), entry.clone());
    (held.is_some() || role.is_some() || business_role.is_some()).then_some(move || {
        match (held.clone(), role.clone(), business_role.clone()) {
            (Some(held), ..) => edit(recipient.clone(), held, Some(&entry)),
            (_, Some(role), _) => grant(recipient.clone(), role, Some(&entry)),
            (.., link) => link.map(|link| grant_business_role(recipient.clone(), link, Some(&entry))).into_any(),
        }
    })
}

fn entered_details(earlier: Option<&QueueEntry>) -> Option<AssignmentDetails> {
    let body = &earlier?.message.body;
    let dates = || serde_json::json!({"valid_from": body.get("valid_from"), "valid_until": body.get("valid_until")});
    json::read(&body.get("details").cloned().unwrap_or_else(dates))
}

/// A dialog whose write goes through the queue, where it replaces the `earlier` one.
fn queued_dialog<Answer: DeserializeOwned + 'static>(
    (title, verb, success): (String, String, String),
    (form, body): (Form, AnyView),
    earlier: Option<&QueueEntry>,
    describe: impl Fn(AssignmentDetails) -> QueuedWrite<Answer> + 'static,
) -> AnyView {
    let (workspace, replaced) = (use_workspace(), earlier.map(|entry| entry.id.clone()));
    earlier.and_then(QueueEntry::refusal).into_iter().for_each(|refusal| form.fail(refusal.clone()));
    let submit = move || {
        let (success, replaced) = (success.clone(), replaced.clone());
        form.queue(workspace, &describe, move |answer| {
            replaced.iter().for_each(|id| workspace.outbox().remove(id));
            workspace.close_dialog();
            answer.into_iter().for_each(|_| workspace.show_notice(success.clone()));
        });
    };
    form_dialog(title, form, body, verb, submit)
}

fn grant_business_role(recipient: Recipient, link: Link, earlier: Option<&QueueEntry>) -> AnyView {
    let (title, business_role) = (text::grant_role(&link.name), link.id.parse().unwrap_or_default());
    let words = (title.clone(), text::assign_role(), text::granted(&link.name));
    queued_dialog(
        words,
        business_role_form(entered_details(earlier).unwrap_or_default()),
        earlier,
        move |AssignmentDetails { valid_from, valid_until, .. }| {
            let request = api::business_roles::grant(BusinessRoleGrant {
                person: recipient.lmid,
                business_role,
                valid_from,
                valid_until,
            });
            QueuedWrite {
                kind: WriteKind::Roles { assignment: None, role: serde_json::json!(link) },
                ..recipient.write(title.clone(), None, request)
            }
        },
    )
}

/// The dates of a business role that is granted by hand.
pub fn business_role_form(details: AssignmentDetails) -> (Form, AnyView) {
    let form =
        Form::checked_by(&details, |details, checker| checker.validity(details.validity())).without_change_marks();
    (form, (muted(text::grants_each_role()), fields(dates(form, text::end_hint()))).into_any())
}

fn dates(form: Form, end_hint: String) -> AnyView {
    (form.field("valid_from").hint(text::start_hint()).start(), form.field("valid_until").hint(end_hint).end())
        .into_any()
}

fn grant(recipient: Recipient, role: RoleSummary, earlier: Option<&QueueEntry>) -> AnyView {
    let (form, body) = assignment_form(&role, entered_details(earlier).unwrap_or_default(), false);
    let RoleDetails { name, tag, class, .. } = &role.details;
    let demotion = recipient.demotion(*class).filter(|_| *tag).map(|warning| banner(Tone::Warning, warning));
    let title = text::grant_role(name);
    queued_dialog(
        (title.clone(), text::assign_role(), text::granted(name)),
        (form, (demotion, body).into_any()),
        earlier,
        move |details| {
            let request = api::assignments::grant(Grant { person: recipient.lmid, role: role.id, details });
            QueuedWrite {
                kind: WriteKind::Roles { assignment: None, role: serde_json::json!(role) },
                ..recipient.write(title.clone(), None, request)
            }
        },
    )
}

pub fn edit(recipient: Recipient, held: AssignmentView, earlier: Option<&QueueEntry>) -> AnyView {
    let AssignmentView { id, version, role, details, has_hidden_values, .. } = held;
    let (form, body) = assignment_form(&role, entered_details(earlier).unwrap_or(details), has_hidden_values);
    let (title, body) =
        (text::edit_assignment(&role.details.name), (body, fields(form.field("enabled").checkbox())).into_any());
    queued_dialog((title.clone(), text::save(), text::saved()), (form, body), earlier, move |details| {
        recipient.write(
            title.clone(),
            Some(id),
            api::assignments::update(AssignmentUpdate { person: recipient.lmid, id, version, details }),
        )
    })
}

pub fn assignment_form(role: &RoleSummary, mut details: AssignmentDetails, has_hidden_values: bool) -> (Form, AnyView) {
    let mut definitions = role.details.parameters.clone();
    for definition in &mut definitions {
        // A mandatory parameter may already have a value that is hidden from this administrator, so do not demand one.
        definition.mandatory &= !has_hidden_values || details.parameters.contains_key(&definition.name);
    }
    parameters::add_blanks(&definitions, &mut details.parameters);
    let checked = definitions.clone();
    let check = move |details: &mut AssignmentDetails, checker: &mut Checker<'_>| {
        checker.validity(details.validity());
        check_parameters(&checked, &mut details.parameters, checker);
    };
    let form = Form::checked_by(&details, check);
    let form =
        if details.parameters.values().flatten().all(String::is_empty) { form.without_change_marks() } else { form };
    let end_hint = role.details.validity_days.map_or_else(text::end_hint, text::period_hint);
    let body = (
        (!role.details.description.is_empty()).then(|| muted(role.details.description.clone())),
        fields((parameters::inputs(form, "parameters", role.id, &definitions), dates(form, end_hint))),
    );
    (form, body.into_any())
}
