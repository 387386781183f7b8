use api::Reason;
use api::assignments::*;
use async_trait::async_trait;
use model::records::*;
use model::{Decision, Problem};
use rules::View;
use rules::directory::Entry;

use crate::present;
use crate::runtime::{Intent, Service};

#[async_trait]
impl Assignments for Service {
    async fn grant(&self, Grant { person, role, details }: Grant) -> Decision<AssignmentView> {
        self.write(Intent::on("assignments/grant", Kind::Person, person).with_role(Some(role)), |proposal| {
            let id = proposal.grant(person, role, details.clone())?;
            let entry = proposal.grantee(person)?;
            let (assignment, role, force) =
                proposal.assignments(entry).find(|(assignment, ..)| assignment.id == id).ok_or(Problem::NotFound)?;
            Ok(self.assignment_view(proposal, entry, assignment, role, force))
        })
        .await
    }

    async fn update(&self, AssignmentUpdate { person, id, version, details }: AssignmentUpdate) -> Decision {
        self.write(Intent::on("assignments/update", Kind::Person, person), |proposal| {
            proposal.update_assignment(person, id, version, details.clone())
        })
        .await
    }

    async fn delete(&self, AssignmentKey { person, id }: AssignmentKey) -> Decision {
        self.write(Intent::on("assignments/delete", Kind::Person, person), |proposal| proposal.withdraw(person, id))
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
        force: Force,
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
            details,
            has_hidden_values: !hidden.is_empty(),
            origin: present::origin(view, assignment.origin),
            granted_at: assignment.granted_at,
            force,
            superseded: role.details.tag && force == Force::InForce && !view.sets_class(entry, assignment),
            conflict: Reason::against(view.free_of_conflict(entry, assignment), self.language),
            cannot_change: Reason::against(view.may_change_assignment(entry, assignment, role), self.language),
        }
    }
}
