//! The form of a business role. A change to the roles that it grants, or to who gets them, is previewed before it is
//! saved.

use api::business_roles::{BusinessRoleView, ConfirmedChange};
use api::users::UserSearch;
use model::overview::Attention;
use model::query::Purpose;
use model::records::BusinessRoleChange;

use super::{members, preview};
use crate::screens::users;
use crate::ui::forms::FieldLock;
use crate::ui::prelude::*;
use crate::ui::templates::{Editable, Editor, creation_screen_without_queue, show_created};

impl Editable for BusinessRoleView {
    type Id = BusinessRoleId;
    type Details = BusinessRoleDetails;

    fn load(id: BusinessRoleId) -> Request<Self> {
        api::business_roles::get(ById { id })
    }

    fn save(self, version: Version, details: BusinessRoleDetails) -> Request<Self> {
        let change = BusinessRoleChange::Update { id: self.id, version, details, keep: false };
        api::business_roles::change(ConfirmedChange { change, fingerprint: None })
    }

    fn key(&self) -> Key {
        Key::new(Kind::BusinessRole, self.id)
    }

    fn name(&self) -> String {
        self.details.name.clone()
    }

    fn stored(&self) -> (Version, &BusinessRoleDetails) {
        (self.version, &self.details)
    }

    fn lock(&self, _: &str) -> Option<FieldLock> {
        self.cannot_edit.as_ref().map(|_| FieldLock::WITHOUT_NOTE)
    }
}

pub fn creation() -> AnyView {
    let (tab, form) = (use_tab(), Form::new(&BusinessRoleDetails::default()).without_change_marks());
    let create = move |confirmed: ConfirmedChange| {
        form.submit(
            |_: BusinessRoleDetails| api::business_roles::change(confirmed),
            move |created| show_created(tab, &created),
        );
    };
    let save =
        move || preview::of_form(tab.workspace, form, false, |details| BusinessRoleChange::Create { details }, create);
    creation_screen_without_queue(text::new_business_role(), form, details(form, Signal::stored(None)), save)
}

pub fn screen(editor: Editor<BusinessRoleView>) -> AnyView {
    let (tab, id, form) = (use_tab(), editor.with(|view| view.id), editor.form);
    let workspace = tab.workspace;
    editor.data.poll_while(|view| view.percent_applied.is_some());
    let save = move || {
        if form.changed().iter().all(|field| ["name", "description"].contains(&field.as_str())) {
            return editor.save_now(|details| editor.object.get().save(editor.version(), details));
        }
        let stored = editor.with(|view| view.details.clone());
        let can_keep = stored.active && stored.roles.iter().any(|member| !members::members(form).contains(member));
        let change = |details| BusinessRoleChange::Update { id, version: editor.version(), details, keep: false };
        preview::of_form(workspace, form, can_keep, change, move |confirmed| {
            editor.save_now(|_| api::business_roles::change(confirmed))
        });
    };
    let version = Memo::new(move |_| editor.with(|view| view.version));
    form.save_again_after_merge(move || version.get(), save);
    let delete = move || {
        let BusinessRoleView { details, .. } = editor.object.get();
        let proceed = move |confirmed: ConfirmedChange| {
            leptos::task::spawn_local(async move {
                match workspace.session.write(api::business_roles::change(confirmed)).await {
                    Ok(view) => {
                        workspace.discard(tab.id);
                        workspace.show_notice(text::deletion_started(&view.details.name));
                    }
                    Err(error) => workspace.show_error(error.message),
                }
            });
        };
        preview::open(
            workspace,
            BusinessRoleChange::Delete { id, keep: false },
            details.active && !details.roles.is_empty(),
            proceed,
        );
    };

    let cannot_edit = Signal::derive(move || editor.with(|view| view.cannot_edit.clone()));
    let progress = move || {
        editor.with(|view| {
            Some(banner(Tone::Info, (job_name(view), " ", progress_bar(job_name(view), view.percent_applied?))))
        })
    };
    let people = |title: String, attention: Option<Attention>, empty: fn() -> String| {
        users::people_card(
            card(title),
            UserSearch { business_role: Some(id), attention, ..UserSearch::default() },
            users::columns,
            empty,
        )
    };
    let body = (
        progress,
        read_only_banner(move || cannot_edit.get()),
        details(form, cannot_edit),
        crate::screens::policies::policy_card(Key::new(Kind::BusinessRole, id)),
        people(text::blocked_people(), Some(Attention::Blocked), text::nobody_blocked),
        people(text::holders(), None, text::no_holders),
    );
    editor
        .screen_saving(body, save)
        .badges(move || editor.with(|view| activity_pill(view.details.active)))
        .subtitle(move || {
            editor.with(|view| {
                format!(
                    "{}: {} · {}: {}",
                    text::roles(),
                    view.details.roles.len(),
                    text::holders(),
                    locale::number(view.holders)
                )
            })
        })
        .action(action(text::delete_business_role(), delete).dangerous().disabled_by(move || cannot_edit.get()))
        .view()
}

fn details(form: Form, cannot_edit: Signal<Option<Reason>>) -> AnyView {
    let roles = role_summaries(move || members::members(form).iter().map(|member| member.role).collect());
    let purpose = Memo::new(move |_| {
        let is_privileged = |role: api::roles::RoleSummary| {
            Role { id: role.id, details: role.details, ..Role::default() }.is_privileged()
        };
        if roles.get().into_iter().flatten().any(is_privileged) {
            Purpose::PrivilegedAssignment
        } else {
            Purpose::Assignment
        }
    });
    let general = (
        form.field("name").required().text(),
        form.field("description").wide().text(),
        form.field("active").checkbox(),
        form.field("filter")
            .placeholder("STRING(mailAddress='*@example.org')".to_owned())
            .hint(text::filter_hint())
            .query(purpose.into(), drop),
        super::limits::limits(form, cannot_edit),
        form.field("trusts_typed_values").hint(text::trusting_explained()).full().checkbox(),
    );
    (card(text::details()).fields(general), members::members_card(form, roles, cannot_edit)).into_any()
}

pub fn job_name(view: &BusinessRoleView) -> String {
    if view.deleting { text::being_deleted() } else { text::being_applied() }
}
