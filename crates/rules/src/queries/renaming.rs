//! Updating the stored filters when something that they name is renamed.

use model::query::{Comparison, Query};
use model::records::*;
use model::{Problem, Result};

use crate::access::proofs::{Managed, MayPut};
use crate::{Directory, Transaction};

/// The actor has passed the check for renaming something, so the filters that name it may be rewritten to keep their
/// meaning.
struct Renamed;

impl<T: Keyed> MayPut<T> for Renamed {
    fn covers(&self, record: &T, directory: &Directory) -> bool {
        !directory.lacks(record)
    }
}

impl Transaction {
    /// Stores a role or an application, and writes the roles' new full names into the filters.
    pub(crate) fn put_renaming_roles<T: Keyed + Into<Record>>(&mut self, proof: &Managed<T>, record: T) -> Result {
        let before = self.directory.clone();
        self.attempt(|transaction| {
            transaction.put(proof, record)?;
            let after = transaction.directory.clone();
            transaction.rewrite_filters(&|test| {
                let Query::HasRole(name) = test else { return None };
                let role = after.roles.get(&before.roles.values().find(|role| before.is_called(role, name))?.id)?;
                (!after.is_called(role, name)).then(|| Query::HasRole(after.full_name(role)))
            })
        })
    }

    /// Stores a tenant or a source, and writes its new name into the filters that compare `attribute` with the old one.
    pub(crate) fn put_renaming<T: Clone + Keyed + Into<Record>>(
        &mut self,
        proof: &Managed<T>,
        attribute: &str,
        old_name: &str,
        record: T,
    ) -> Result {
        let name = self.directory.label(&record.clone().into());
        self.attempt(|transaction| {
            transaction.put(proof, record)?;
            transaction.rewrite_filters(&|test| match test {
                Query::Compare(old) if old.names(attribute, old_name) && !old.names(attribute, &name) => {
                    Some(Query::Compare(Comparison::new(old.operator, old.attribute.clone(), name.clone())))
                }
                _ => None,
            })
        })
    }

    fn rewrite_filters(&mut self, replace: &impl Fn(&Query) -> Option<Query>) -> Result {
        let directory = self.directory.clone();
        let rewritten = |filter: Option<&Query>| {
            let text =
                filter.and_then(|old| Some(old.rewritten(replace)).filter(|new| new != old)).map(|new| new.to_string());
            let limit = model::query::QUERY_LIMIT;
            Problem::FilterWouldOutgrow { limit }
                .when(text.as_ref().is_some_and(|text| text.chars().count() > limit))
                .map(|()| text)
        };
        for role in directory.roles.values() {
            if let Some(segregation_filter) = rewritten(directory.segregation.get(&role.id).and_then(Option::as_deref))?
            {
                self.put(
                    &Renamed,
                    Role {
                        version: role.version + 1,
                        details: RoleDetails { segregation_filter, ..role.details.clone() },
                        ..Role::clone(role)
                    },
                )?;
            }
        }
        for business_role in directory.business_roles.values() {
            if let Some(filter) = rewritten(directory.rules.get(&business_role.id).and_then(Option::as_deref))? {
                let details = BusinessRoleDetails { filter, ..business_role.details.clone() };
                self.put(
                    &Renamed,
                    BusinessRole { version: business_role.version + 1, details, ..BusinessRole::clone(business_role) },
                )?;
            }
        }
        for target in directory.targets.values() {
            if let Some(filter) = rewritten(directory.filter_of(&target.details).as_deref())? {
                let details = TargetDetails { filter, ..target.details.clone() };
                self.put(&Renamed, Target { version: target.version + 1, details, ..Target::clone(target) })?;
            }
        }
        Ok(())
    }
}
