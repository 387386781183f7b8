//! Users: the search, and the tabs for a new and an existing person.

mod bulk;
mod creation;
mod edit;
mod erasure;
mod fields;
mod lifecycle;
mod list;
pub mod memberships;
mod overview;
mod role_check;
mod sign_in;
mod sources;
mod why_not;

use api::pickers::Subject;
use api::users::UserRow;
pub use list::{columns, people_card};
use model::overview::Attention;
use model::query::Purpose;

use crate::ui::forms::query_criterion;
use crate::ui::prelude::*;
use crate::ui::templates::edit_screen;

const ATTENTIONS: [Attention; 6] = {
    use Attention::*;
    [EndingSoon, InConflict, Blocked, RolesToCheck, ManagerLeft, ErasureRequested]
};
const INACTIVE_REASONS: [InactiveReason; 6] = {
    use InactiveReason::*;
    [NotStarted, Absent, Left, Disabled, Overridden, PartnerNotValid]
};

pub fn screen(place: Place) -> Option<AnyView> {
    match place {
        Place::List => Some(search()),
        Place::New => Some(creation::screen()),
        Place::Object(id) => edit_screen(&id, edit::screen),
    }
}

fn search() -> AnyView {
    let workspace = use_workspace();
    let mut results = None;
    let body = |list: &List<UserRow>| {
        results = Some(*list);
        let form = list.criteria;
        let filters = (
            form.field("status").select_or(
                text::any(),
                [Status::Active, Status::PendingConfirmation, Status::Disabled],
                text::status,
            ),
            form.field("unit").placeholder(text::any()).entity(EntityType::Unit),
            sub_units(form),
            advanced_filters(form),
        );
        (filters.into_any(), list.view(columns, text::no_people))
    };
    let screen = search_screen(Area::Users, api::users::search, text::user_search_hint(), body)
        .action(open_tab_action(text::create_user(), Area::Users.creation()).primary())
        .action(action(text::pick_up(), move || memberships::pick_up_anywhere(workspace)))
        .action(open_tab_action(text::new_search(), Area::Users.list()));
    results.into_iter().fold(screen, bulk::add_actions).view()
}

/// Choosing an organization includes those below it, until the user says otherwise.
fn sub_units(form: Form) -> AnyView {
    let has_unit = Memo::new(move |_| form.get::<Option<UnitId>>("unit").is_some());
    on_change(move || has_unit.track(), move || form.set("sub_units", has_unit.get()));
    live(move || has_unit.get().then(|| untrack(|| form.field("sub_units").checkbox())))
}

/// The further filters are folded away, unless the tab opens with one of them set.
fn advanced_filters(form: Form) -> AnyView {
    let tab = use_tab();
    let is_used = ["application", "role", "business_role", "tenant", "attention", "without_unit", "ended", "query"]
        .into_iter()
        .chain(["inactive_reason", "manager"])
        .any(|name| tab.parameter(name).is_some());
    let filters = fields((
        form.field("application").placeholder(text::any()).entity(EntityType::Application),
        form.field("role").placeholder(text::any()).entity(EntityType::Role),
        form.field("business_role").placeholder(text::any()).picker(Kind::BusinessRole, Subject::BusinessRoles),
        form.field("tenant").placeholder(text::any()).entity(EntityType::Tenant),
        form.field("attention").wide().select_or(text::not_set(), ATTENTIONS, text::attention),
        form.field("inactive_reason").select_or(text::not_set(), INACTIVE_REASONS, text::inactive_reason),
        form.field("manager").placeholder(text::any()).entity(EntityType::Person),
        form.field("without_unit").checkbox(),
        form.field("ended").checkbox(),
        query_criterion(form, Purpose::Search, "STRING(mailAddress='*@example.org')".to_owned()),
    ));
    view! { <details class="full" open=is_used><summary>{text::advanced_search()}</summary>{filters}</details> }
        .into_any()
}
