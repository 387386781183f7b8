//! The person whose roles a dialog changes.

use api::assignments::AssignmentView;
use api::users::{ClassFloor, UserView};

use crate::platform::offline::{QueuedWrite, WriteKind};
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
        let kind = WriteKind::Roles { assignment, role: serde_json::Value::Null, base: None };
        QueuedWrite { request, title: self.name.clone(), action, route: self.route.clone(), kind }
    }

    /// A change to one of the person's assignments. If a colleague changes it first, the two changes are merged.
    pub(super) fn change(
        &self,
        action: String,
        held: &AssignmentView,
        details: AssignmentDetails,
        reason: String,
    ) -> QueuedWrite<()> {
        let update = api::assignments::AssignmentUpdate {
            person: self.lmid,
            id: held.id,
            version: held.version,
            details,
            reason,
        };
        let kind = WriteKind::Roles {
            assignment: Some(held.id),
            role: serde_json::Value::Null,
            base: Some(serde_json::json!(held.details)),
        };
        QueuedWrite { kind, ..self.write(action, None, api::assignments::update(update)) }
    }

    /// A warning for a tag role of this class: that it lowers the person's class, or that a business role keeps it from
    /// doing so.
    pub(super) fn demotion(&self, class: Class) -> Option<String> {
        match &self.class_floor {
            Some(floor) if floor.class > class => {
                Some(text::demotion_defeated(floor.class, &floor.business_role.name, class))
            }
            _ => (class < self.class).then(|| text::lowers_class(self.class, class)),
        }
    }
}

/// A warning if bringing this tag role into force would lower the person's class, because it was granted last.
pub(super) fn demotion_by(user: &UserView, held: &AssignmentView) -> Option<String> {
    let is_direct = |other: &AssignmentView| {
        !matches!(other.origin, api::assignments::Author::Rule(_) | api::assignments::Author::BusinessRole(_))
    };
    let mut tags = user
        .assignments
        .iter()
        .filter(|other| other.role.details.tag && other.state == AssignmentState::InForce && is_direct(other));
    let would_decide = held.role.details.tag
        && held.state != AssignmentState::InForce
        && tags.all(|other| other.granted_at < held.granted_at);
    Recipient::of(user).demotion(held.role.details.class).filter(|_| would_decide)
}
