//! Granting roles to people, and changing or withdrawing those assignments.

use api::Reason;
use api::assignments::*;
use async_trait::async_trait;
use model::records::*;
use model::{Problem, Result};
use rules::View;
use rules::directory::Entry;

use crate::present;
use crate::runtime::{Operation, Service};

#[async_trait]
impl Assignments for Service {
    async fn grant(&self, Grant { person, role, details, reason }: Grant) -> Result<AssignmentView> {
        self.write_with_reason(
            Operation::on("assignments/grant", Kind::Person, person).with_role(Some(role)),
            reason,
            |transaction| {
                let id = transaction.grant(person, role, details.clone())?;
                let entry = transaction.grantee(person)?;
                let (assignment, role, state) = transaction
                    .assignments(entry)
                    .find(|(assignment, ..)| assignment.id == id)
                    .ok_or(Problem::NotFound)?;
                Ok(self.assignment_view(transaction, entry, assignment, role, state))
            },
        )
        .await
    }

    async fn update(&self, AssignmentUpdate { person, id, version, details, reason }: AssignmentUpdate) -> Result {
        self.write_with_reason(Operation::on("assignments/update", Kind::Person, person), reason, |transaction| {
            transaction.update_assignment(person, id, version, details.clone())
        })
        .await
    }

    async fn appoint(&self, Appointment { person, unit, duty, valid_until, reason }: Appointment) -> Result {
        self.write_with_reason(Operation::on("assignments/appoint", Kind::Person, person), reason, |transaction| {
            transaction.appoint(person, &unit, duty, valid_until)
        })
        .await
    }

    async fn delete(&self, AssignmentKey { person, id, reason }: AssignmentKey) -> Result {
        self.write_with_reason(Operation::on("assignments/delete", Kind::Person, person), reason, |transaction| {
            transaction.withdraw(person, id)
        })
        .await
    }
}

impl Service {
    pub(crate) fn assignment_view(
        &self,
        view: &View,
        entry: &Entry,
        assignment: &Assignment,
        role: &Role,
        state: AssignmentState,
    ) -> AssignmentView {
        let hidden = view.hidden_values(role, &assignment.details);
        let mut details = assignment.details.clone();
        for (name, values) in &mut details.parameters {
            values.retain(|value| !hidden.contains(&(name, value)));
        }
        details.parameters.retain(|_, values| !values.is_empty());
        let entities = role
            .entity_values(&details)
            .filter_map(|(_, entity_type, id)| present::link(view, view.entity(entity_type, id)?.kind, id));
        AssignmentView {
            id: assignment.id,
            version: assignment.version,
            role: present::role_summary(view, role),
            entities: entities.collect(),
            details: details.to_value(),
            has_hidden_values: !hidden.is_empty(),
            origin: present::origin(view, assignment.origin),
            granted_at: assignment.granted_at,
            state,
            superseded: role.details.tag && state == AssignmentState::InForce && !view.sets_class(entry, assignment),
            conflict: Reason::against(view.free_of_conflict(entry, assignment), self.language),
            cannot_change: Reason::against(view.may_change_assignment(entry, assignment, role), self.language),
        }
    }
}
