//! What people see of themselves, whatever their scope.

use model::records::*;
use model::{Permission, Principal, Problem, Result};

use crate::View;
use crate::directory::Entry;

pub struct OwnHolding<'a> {
    pub assignment: &'a Assignment,
    pub role: &'a Role,
    pub state: AssignmentState,
    pub business_role: Option<&'a str>,
    pub request: Option<&'a RoleRequest>,
    /// The assignment's parameters, with names in place of IDs.
    pub parameters: Parameters,
}

impl View {
    /// The actor's own entry, for MyProfile.
    pub fn own(&self) -> Result<&Entry> {
        self.require(Permission::Profile)?;
        self.own_account()
    }

    /// Like `own`, but without the MyProfile role. Everyone who can be required to have a second factor must be able to
    /// set one up.
    pub fn own_account(&self) -> Result<&Entry> {
        let Principal::Person(lmid) = self.principal else { return Err(Problem::NotSignedIn.into()) };
        self.directory.people.get(lmid).ok_or_else(|| Problem::NotSignedIn.into())
    }

    pub fn must_keep_second_factor(&self) -> bool {
        self.configuration().second_factor_class.is_some_and(|least| self.rights.class >= least)
    }

    /// The actor's units, each as a path from its corporation down.
    pub fn own_units(&self) -> Result<Vec<Vec<&Unit>>> {
        let path = |id: &UnitId| self.directory.tree.lineage(id).collect::<Vec<_>>().into_iter().rev().collect();
        Ok(self.own()?.person.units.iter().map(path).collect())
    }

    pub fn own_holdings(&self) -> Result<Vec<OwnHolding<'_>>> {
        let directory = &self.directory;
        let holdings = directory.assignment_states(self.own()?, self.now).map(|(assignment, role, state)| OwnHolding {
            assignment,
            role,
            state,
            business_role: assignment
                .origin
                .business_role()
                .and_then(|id| Some(directory.business_roles.get(&id)?.details.name.as_str())),
            request: self.request_behind(assignment.origin),
            parameters: self.named_values(role, &assignment.details),
        });
        Ok(holdings.collect())
    }

    /// The parameters with names in place of IDs, for someone who holds, asks for or decides on them.
    pub fn named_values(&self, role: &Role, details: &AssignmentDetails) -> Parameters {
        let mut parameters = details.parameters.clone();
        for definition in &role.details.parameters {
            let kind = definition.entity_type.map(EntityType::kind);
            for value in parameters.get_mut(&definition.name).into_iter().flatten() {
                if let Some(record) = kind.and_then(|kind| self.directory.find(&Key::new(kind, &value), None)) {
                    *value = self.label(&record);
                }
            }
        }
        parameters
    }
}
