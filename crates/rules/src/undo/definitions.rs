//! Undoing a change to a unit, a role or another definition, by the action that an administrator would use.

use model::records::*;
use model::{Problem, Result};

use super::net_change::{NetChange, Restored};
use crate::Transaction;
use crate::directory::Entry;

/// The fields of a unit that have actions of their own.
const UNIT_FIELDS: [&str; 4] = ["parent", "locked", "catalogues", "partner"];

impl Transaction {
    pub(super) fn undo_definition(&mut self, change: &NetChange) -> Result<Vec<String>> {
        let kind = change.key.kind;
        let is_restored = |field: &str| kind.is_detail(field) || (kind == Kind::Unit && UNIT_FIELDS.contains(&field));
        match self.directory.find(&change.key, None) {
            None if change.is_deletion => self.create_again(change.deleted_record()?)?,
            None => Problem::GoneSince.unless(change.is_creation)?,
            // Only a unit's ID can be used again.
            Some(current) if change.is_deletion => {
                let created_at = |record: &Record| record.stored_fields().remove("created_at");
                Problem::ChangedSince.unless(created_at(&current) == created_at(&change.deleted_record()?))?;
            }
            Some(current) if change.is_creation => {
                let parts = |record: &Record| {
                    record.stored_fields().into_iter().filter(|(field, _)| is_restored(field)).collect::<Vec<_>>()
                };
                Problem::ChangedSince.unless(parts(&current) == parts(&change.created_record()?))?;
                self.delete_again(&current)?;
            }
            Some(current) => {
                Problem::CannotBeUndone
                    .when(["deleting", "group"].iter().any(|field| change.fields.contains_key(*field)))?;
                let Restored { record, changed_since } = change.restored(&current, is_restored)?;
                if record != current {
                    self.update_again(record)?;
                }
                return Ok(changed_since);
            }
        }
        Ok(Vec::new())
    }

    /// Only a unit gets its ID back. Clients and sources have lost their secrets, so they stay deleted.
    fn create_again(&mut self, record: Record) -> Result {
        match record {
            Record::Unit(unit) => self.restore_unit(Unit::clone(&unit)),
            Record::Role(role) if role.group.is_none() => self.create_role(role.details.clone()).map(drop),
            Record::Application(application) => self.create_application(application.details.clone()).map(drop),
            Record::Catalogue(catalogue) => self.create_catalogue(catalogue.details.clone()).map(drop),
            Record::Tenant(tenant) => self.create_tenant(tenant.details.clone()).map(drop),
            Record::Role(_)
            | Record::BusinessRole(_)
            | Record::Client(_)
            | Record::Source(_)
            | Record::Target(_)
            | Record::Review(_)
            | Record::Webhook(_)
            | Record::Person(_)
            | Record::Assignment(_)
            | Record::RoleRequest(_) => Err(Problem::CannotBeUndone.into()),
        }
    }

    fn delete_again(&mut self, record: &Record) -> Result {
        match record {
            Record::Unit(unit) => self.delete_unit(&unit.id),
            Record::Role(role) => self.delete_role(role.id),
            Record::BusinessRole(business_role) if business_role.deleting => Ok(()),
            Record::BusinessRole(business_role) => {
                let holds =
                    |entry: &Entry| entry.person.business_roles.iter().any(|it| it.business_role == business_role.id);
                Problem::RoleIsHeld.when(self.directory.people.in_name_order().any(holds))?;
                self.change_business_role(BusinessRoleChange::Delete { id: business_role.id, keep: false }).map(drop)
            }
            Record::Application(application) => self.delete_application(application.id),
            Record::Catalogue(catalogue) => self.delete_catalogue(catalogue.id),
            Record::Tenant(tenant) => self.delete_tenant(tenant.id),
            Record::Client(client) => self.delete_client(client.id),
            Record::Source(source) => self.delete_source(source.id),
            Record::Person(_)
            | Record::Assignment(_)
            | Record::RoleRequest(_)
            | Record::Target(_)
            | Record::Review(_)
            | Record::Webhook(_) => Err(Problem::CannotBeUndone.into()),
        }
    }

    fn update_again(&mut self, record: Record) -> Result {
        match record {
            Record::Unit(unit) => self.update_unit_again(&unit),
            Record::Role(role) => self.update_role(role.id, role.version, role.details.clone()),
            Record::BusinessRole(set) => {
                let (id, version, details) = (set.id, set.version, set.details.clone());
                self.change_business_role(BusinessRoleChange::Update { id, version, details, keep: false }).map(drop)
            }
            Record::Application(it) => self.update_application(it.id, it.version, it.details.clone()),
            Record::Catalogue(it) => self.update_catalogue(it.id, it.version, it.details.clone()),
            Record::Tenant(it) => self.update_tenant(it.id, it.version, it.details.clone()),
            Record::Client(it) => self.update_client(it.id, it.version, it.details.clone()),
            Record::Source(it) => self.update_source(it.id, it.version, it.details.clone()),
            Record::Person(_)
            | Record::Assignment(_)
            | Record::RoleRequest(_)
            | Record::Target(_)
            | Record::Review(_)
            | Record::Webhook(_) => Err(Problem::CannotBeUndone.into()),
        }
    }

    fn update_unit_again(&mut self, restored: &Unit) -> Result {
        let (id, current) = (&restored.id, self.directory.tree.get(&restored.id).ok_or(Problem::GoneSince)?.clone());
        if restored.locked != current.locked {
            self.set_locked(id, restored.locked)?;
        }
        if restored.details != current.details {
            self.update_unit(id, current.version, restored.details.clone())?;
        }
        if restored.partner != current.partner {
            self.set_partner(id, restored.partner.clone())?;
        }
        if let Some(parent) = restored.parent.as_ref().filter(|_| restored.parent != current.parent) {
            self.move_unit(id, parent)?;
        }
        current.catalogues.difference(&restored.catalogues).try_for_each(|catalogue| self.detach(*catalogue, id))?;
        restored.catalogues.difference(&current.catalogues).try_for_each(|catalogue| self.attach(*catalogue, id))
    }
}
