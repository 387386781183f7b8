//! The tab of an existing organization.

use api::Save;
use api::organizations::UnitView;
use api::users::{Membership, UserRow, UserSearch};
use model::Problem;

use super::fields::shared_fields;
use super::{administrators, moving, partner};
use crate::screens::catalogues::catalogues_card;
use crate::screens::users::{self, memberships};
use crate::ui::forms::FieldLock;
use crate::ui::prelude::*;
use crate::ui::templates::{Editable, Editor};

impl Editable for UnitView {
    type Id = UnitId;
    type Details = UnitDetails;

    fn load(id: UnitId) -> Request<Self> {
        api::organizations::get(ById { id })
    }

    fn save(self, version: Version, details: UnitDetails) -> Request<Self> {
        api::organizations::update(Save { id: self.unit.id, version, details })
    }

    fn key(&self) -> Key {
        Key::new(Kind::Unit, &self.unit.id)
    }

    fn name(&self) -> String {
        self.unit.name.clone()
    }

    fn stored(&self) -> (Version, &UnitDetails) {
        (self.version, &self.details)
    }

    fn lock(&self, field: &str) -> Option<FieldLock> {
        if let Some(reason) =
            self.cannot_set_terms.clone().filter(|_| self.cannot_edit.is_none() && field.starts_with("valid_"))
        {
            return Some(FieldLock::with_note(reason.message));
        }
        let locked = self.cannot_edit.is_some() || (self.unit.locked && !field.starts_with("valid_"));
        (locked || (field == "tenant" && !use_session().allows(Permission::AllPeople)))
            .then_some(FieldLock::WITHOUT_NOTE)
    }
}

pub fn screen(editor: Editor<UnitView>) -> AnyView {
    let (workspace, tab, view) = (use_workspace(), use_tab(), editor.object);
    let unit = view.get().unit;
    let by_id = move || ById { id: view.with(|view| view.unit.id.clone()) };
    let name = move || view.with(Editable::name);
    let locked_by_hand = move || view.with(|view| view.locked_by_hand);
    let lock = action(text::lock_organization(), move || {
        workspace.send_write(api::organizations::lock(by_id()), text::was_locked(&name()))
    });
    let unlock = action(text::unlock_organization(), move || {
        workspace.send_write(api::organizations::unlock(by_id()), text::was_unlocked(&name()))
    });

    let manager_hint = Signal::derive(move || {
        if view.with(|view| view.manager_hidden) { text::manager_outside_scope() } else { text::manager_hint() }
    });
    let tenant_hint = Signal::derive(move || match view.get() {
        UnitView { tenant: Some(tenant), details, .. } if details.tenant.is_none() => {
            text::inherits_tenant(&tenant.name)
        }
        _ => String::new(),
    });
    let lock_banner = move || {
        view.with(|view| {
            view.unit.locked.then(|| {
                banner(
                    Tone::Neutral,
                    if view.locked_by_hand { text::locked_explained() } else { text::outside_validity_explained() },
                )
            })
        })
    };
    let is_partner = move || view.with(|view| view.partner.is_some());
    let end_hint =
        Signal::derive(move || if is_partner() { text::suspends_afterwards() } else { text::locks_afterwards() });
    let cannot_edit = move || view.with(|view| view.cannot_edit.clone());
    let cannot_set_terms = move || cannot_edit().or_else(|| view.with(|view| view.cannot_set_terms.clone()));
    let body = (
        read_only_banner(cannot_edit),
        lock_banner,
        card(text::details()).fields(shared_fields(editor.form, manager_hint, tenant_hint, end_hint)),
        partner::partner_card(view),
        administrators::administrators_card(view),
        catalogues_card(view, move || lock_reason(view)),
        members_card(view),
    );

    let below = Level::below(Some(unit.level));
    let level_key = if below == Level::Company { "company" } else { "unit" };
    let create_below = Area::Organizations.creation().with("level", level_key).with("parent", &unit.id);
    let delete = |view: &UnitView| api::organizations::delete(ById { id: view.unit.id.clone() });
    let screen = editor
        .screen(body)
        .badges((pill(Tone::Info, workspace.session.level_name(unit.level)), move || {
            (
                is_partner().then(|| pill(Tone::Info, text::partner())),
                view.with(|view| view.unit.locked.then(|| lock_pill(true))),
            )
        }))
        .subtitle(move || view.with(subtitle))
        .action(open_tab_action(text::create_below(), create_below).disabled_by(cannot_edit))
        .action(
            open_tab_action(text::create_user_here(), Area::Users.creation().with("unit", &unit.id))
                .disabled_by(move || lock_reason(view)),
        )
        .action_if(
            move || view.with(|view| view.unit.level != Level::Corporation),
            action(text::move_organization(), move || moving::start_move(workspace, by_id().id, name()))
                .disabled_by(move || view.with(|view| view.cannot_move.clone())),
        )
        .action(
            action(text::merge_organization(), move || moving::start_merge(tab, by_id().id, name()))
                .disabled_by(move || lock_reason(view)),
        );
    partner::add_actions(screen, view)
        .action_if(locked_by_hand, unlock.disabled_by(cannot_set_terms))
        .action_if(move || !locked_by_hand(), lock.disabled_by(cannot_set_terms))
        .action(
            editor
                .delete_action(text::delete_organization(), text::deleting_explained, delete)
                .disabled_by(move || view.with(|view| view.cannot_delete.clone())),
        )
        .view()
}

fn lock_reason(view: Memo<UnitView>) -> Option<Reason> {
    view.with(|view| {
        view.cannot_edit
            .clone()
            .or_else(|| Reason::against(Problem::UnitLocked.when(view.unit.locked), language::current()))
    })
}

fn subtitle(view: &UnitView) -> AnyView {
    let path = (!view.unit.path.is_empty()).then(|| (" · ", joined(view.unit.path.iter().map(link), " › ")));
    let own_code = view.code.clone().map(|own| (format!(" · {} ", text::field("code")), code(own)));
    (plain_term(format!("{} {}", text::field("id"), view.unit.id), SCOPE_PARAMETER), own_code, path).into_any()
}

fn members_card(view: Memo<UnitView>) -> AnyView {
    let workspace = use_workspace();
    let unit = move || view.with(|view| Link { kind: Kind::Unit, id: view.unit.id.to_string(), name: view.name() });
    let remove = move |member: &UserRow| {
        let membership = Membership { person: member.lmid, unit: unit().id.as_str().into() };
        memberships::leave_action(workspace, membership, &member.name, &unit().name, member.units.len() == 1)
            .as_icon(icons::LuTrash2)
    };
    let card = card(text::direct_members())
        .add_button(
            action(text::add_member(), move || memberships::add_member(workspace, unit()))
                .disabled_by(move || lock_reason(view)),
        )
        .tool(
            action(text::pick_up(), move || memberships::pick_up(workspace, unit()))
                .disabled_by(move || lock_reason(view))
                .as_link(icons::LuUserPlus),
        );
    let search = UserSearch { unit: Some(unit().id.as_str().into()), ..UserSearch::default() };
    users::people_card(
        card,
        search,
        move || users::columns().into_iter().chain([Column::tools(remove)]).collect(),
        text::no_members,
    )
}
