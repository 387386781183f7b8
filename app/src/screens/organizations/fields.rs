//! The fields of an organization, for a new and an existing one alike.

use crate::ui::prelude::*;

/// The hints explain an empty field: the manager may be outside the user's scope, and the tenant may be inherited.
pub fn shared_fields(
    form: Form,
    manager_hint: Signal<String>,
    tenant_hint: Signal<String>,
    end_hint: Signal<String>,
) -> AnyView {
    (
        form.field("name").required().wide().text(),
        form.field("description").wide().text(),
        form.field("manager").label(text::units_manager()).hint(manager_hint).wide().entity(EntityType::Person),
        form.field("tenant").hint(tenant_hint).wide().entity(EntityType::Tenant),
        form.field("valid_from").wide().start(),
        form.field("valid_until").hint(end_hint).wide().end(),
    )
        .into_any()
}
