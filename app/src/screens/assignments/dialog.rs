//! Granting a role, and changing an assignment.

use api::assignments::{AssignmentView, Grant};
use api::business_roles::BusinessRoleGrant;
use api::pickers::{Choice, Subject};
use api::roles::RoleSummary;
use api::users::UserView;
use model::RefusalKind;
use model::check::Checker;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::parameters;
use super::recipient::{Recipient, demotion_by};
use crate::platform::offline::{QueueEntry, QueuedWrite, WriteKind};
use crate::ui::forms::ReasonDraft;
use crate::ui::prelude::*;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct AssignmentDraft {
    #[serde(flatten)]
    pub details: AssignmentDetails,
    #[serde(flatten)]
    pub why: ReasonDraft,
}

impl From<AssignmentDetails> for AssignmentDraft {
    fn from(details: AssignmentDetails) -> Self {
        Self { details, why: ReasonDraft::default() }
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
pub(super) fn reopen(user: Memo<UserView>, entry: &QueueEntry) -> Option<impl Fn() -> AnyView + Send + Sync + use<>> {
    let WriteKind::Roles { assignment, role, .. } = &entry.kind else { return None };
    let is_edited =
        |held: &&AssignmentView| Some(held.id) == *assignment && entry.message.body.get("details").is_some();
    let held = user.with(|user| user.assignments.iter().find(is_edited).cloned());
    let (role, business_role) = (json::read::<RoleSummary>(role), json::read::<Link>(role));
    let (recipient, entry) = (user.with(Recipient::of), entry.clone());
    (held.is_some() || role.is_some() || business_role.is_some()).then_some(move || {
        match (held.clone(), role.clone(), business_role.clone()) {
            (Some(held), ..) => edit(user, held, Some(&entry)),
            (_, Some(role), _) => grant(recipient.clone(), role, Some(&entry)),
            (.., link) => link.map(|link| grant_business_role(recipient.clone(), link, Some(&entry))).into_any(),
        }
    })
}

fn entered_details(earlier: Option<&QueueEntry>) -> Option<AssignmentDraft> {
    let body = &earlier?.message.body;
    let dates = || serde_json::json!({"valid_from": body.get("valid_from"), "valid_until": body.get("valid_until")});
    let details = json::read(&body.get("details").cloned().unwrap_or_else(dates))?;
    Some(AssignmentDraft { details, why: json::read(body).unwrap_or_default() })
}

struct Words {
    title: String,
    person: String,
    verb: String,
    success: String,
}

impl Words {
    fn of_grant(role: &str, recipient: &Recipient) -> Self {
        Self {
            title: text::grant_role(role),
            person: recipient.name.clone(),
            verb: text::assign_role(),
            success: text::granted(role),
        }
    }
}

/// A dialog whose write goes through the queue, where it replaces the `earlier` one.
fn queued_dialog<Answer: DeserializeOwned + 'static>(
    Words { title, person, verb, success }: Words,
    (form, body): (Form, AnyView),
    earlier: Option<&QueueEntry>,
    describe: impl Fn(AssignmentDraft) -> QueuedWrite<Answer> + 'static,
) -> AnyView {
    let (workspace, replaced) = (use_workspace(), earlier.map(|entry| entry.id.clone()));
    // An outdated change needs no message, since the form shows what conflicts.
    earlier
        .and_then(QueueEntry::refusal)
        .filter(|refusal| refusal.kind != RefusalKind::Stale)
        .into_iter()
        .for_each(|refusal| form.fail(refusal.clone()));
    let submit = move || {
        let (success, replaced) = (success.clone(), replaced.clone());
        form.queue(workspace, &describe, move |answer| {
            replaced.iter().for_each(|id| workspace.outbox().remove(id));
            workspace.close_dialog();
            answer.into_iter().for_each(|_| workspace.show_notice(success.clone()));
        });
    };
    form_dialog(title, form, (view! { <p class="recipient">{text::for_person(&person)}</p> }, body), verb, submit)
}

fn grant_business_role(recipient: Recipient, link: Link, earlier: Option<&QueueEntry>) -> AnyView {
    let (title, business_role) = (text::grant_role(&link.name), link.id.parse().unwrap_or_default());
    let words = Words::of_grant(&link.name, &recipient);
    queued_dialog(
        words,
        business_role_form(entered_details(earlier).unwrap_or_default()),
        earlier,
        move |AssignmentDraft { details: AssignmentDetails { valid_from, valid_until, .. }, why }| {
            let request = api::business_roles::grant(BusinessRoleGrant {
                person: recipient.lmid,
                business_role,
                valid_from,
                valid_until,
                reason: why.reason,
            });
            QueuedWrite {
                kind: WriteKind::Roles { assignment: None, role: serde_json::json!(link), base: None },
                ..recipient.write(title.clone(), None, request)
            }
        },
    )
}

/// The dates of a business role that is granted by hand.
pub fn business_role_form(draft: AssignmentDraft) -> (Form, AnyView) {
    let check = |draft: &mut AssignmentDraft, checker: &mut Checker<'_>| {
        checker.validity(draft.details.validity());
        draft.why.check(false, checker);
    };
    let form = Form::checked_by(&draft, check).without_change_marks();
    (
        form,
        (muted(text::grants_each_role()), fields((dates(form, text::end_hint()), form.reason_field(false)))).into_any(),
    )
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
        Words::of_grant(name, &recipient),
        (form, (demotion, body).into_any()),
        earlier,
        move |AssignmentDraft { details, why }| {
            let request =
                api::assignments::grant(Grant { person: recipient.lmid, role: role.id, details, reason: why.reason });
            QueuedWrite {
                kind: WriteKind::Roles { assignment: None, role: serde_json::json!(role), base: None },
                ..recipient.write(title.clone(), None, request)
            }
        },
    )
}

pub fn edit(user: Memo<UserView>, held: AssignmentView, earlier: Option<&QueueEntry>) -> AnyView {
    let (id, role, recipient) = (held.id, held.role.clone(), user.with_untracked(Recipient::of));
    let base = earlier.and_then(|entry| {
        if let WriteKind::Roles { base, .. } = &entry.kind { json::read(base.as_ref()?) } else { None }
    });
    let (form, body) =
        assignment_form(&role, base.unwrap_or_else(|| held.details.clone()).into(), held.has_hidden_values);
    let definitions = StoredValue::new(role.details.parameters);
    let as_in_form = move |mut draft: AssignmentDraft| {
        parameters::add_blanks(&definitions.get_value(), &mut draft.details.parameters);
        serde_json::json!(draft)
    };
    entered_details(earlier).into_iter().for_each(|entered| form.set_all(as_in_form(entered)));
    let stored = Memo::new(move |_| {
        let current = user.try_with(|user| user.assignments.iter().find(|other| other.id == id).cloned());
        current.flatten().unwrap_or_else(|| held.clone())
    });
    effect(move || {
        if !form.busy.get() {
            form.merge_stored(as_in_form(stored.get().details.into()));
        }
    });

    let demotion = user
        .with_untracked(|user| demotion_by(user, &stored.get_untracked()))
        .map(|warning| banner(Tone::Warning, warning));
    let ending = ending_now(form, stored);
    let body = (demotion, body, fields((ending, form.field("enabled").checkbox()))).into_any();
    let title = text::edit_assignment(&role.details.name);
    let words =
        Words { title: title.clone(), person: recipient.name.clone(), verb: text::save(), success: text::saved() };
    queued_dialog(words, (form, body), earlier, move |AssignmentDraft { details, why }| {
        recipient.change(title.clone(), &stored.get_untracked(), details, why.reason)
    })
}

/// An end in the past is more often a mistyped year than meant, so it has to be confirmed.
fn ending_now(form: Form, stored: Memo<AssignmentView>) -> AnyView {
    let past_end = Memo::new(move |_| {
        form.get::<Option<Instant>>("valid_until")
            .filter(|end| *end <= time::now() && Some(*end) != stored.get().details.valid_until)
    });
    live(move || past_end.get().map(|_| untrack(|| form.required_tick(text::ends_in_past()))))
}

pub fn assignment_form(role: &RoleSummary, draft: AssignmentDraft, has_hidden_values: bool) -> (Form, AnyView) {
    let (AssignmentDraft { mut details, why }, needs_reason) = (draft, role.details.requires_reason);
    let mut definitions = role.details.parameters.clone();
    for definition in &mut definitions {
        // A mandatory parameter may already have a value that is hidden from this administrator, so do not demand one.
        definition.mandatory &= !has_hidden_values || details.parameters.contains_key(&definition.name);
    }
    parameters::add_blanks(&definitions, &mut details.parameters);
    let checked = definitions.clone();
    let check = move |AssignmentDraft { details, why }: &mut AssignmentDraft, checker: &mut Checker<'_>| {
        why.check(needs_reason, checker);
        checker.validity(details.validity());
        parameters::check(&checked, &mut details.parameters, checker);
    };
    let form = Form::checked_by(&AssignmentDraft { details: details.clone(), why }, check);
    let form =
        if details.parameters.values().flatten().all(String::is_empty) { form.without_change_marks() } else { form };
    let end_hint = role.details.validity_days.map_or_else(text::end_hint, text::period_hint);
    let body = (
        (!role.details.description.is_empty()).then(|| muted(role.details.description.clone())),
        fields((
            parameters::inputs(form, "parameters", role.id, &definitions),
            dates(form, end_hint),
            form.reason_field(needs_reason),
        )),
    );
    (form, body.into_any())
}
