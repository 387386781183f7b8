//! How much an actor may know of a record. Names, pickers, screens and the history all ask here.

use model::records::{EntityType, Key, Record};
use model::{Permission, Principal};

use super::View;

/// Each level includes the ones before it.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Visibility {
    Hidden,
    /// Its name may be shown where another record refers to it.
    Named,
    /// It may be chosen as the value of a parameter.
    Choosable,
    InScope,
}

impl View {
    pub(crate) fn visibility(&self, record: &Record) -> Visibility {
        let in_scope_if = |is_seen: bool| if is_seen { Visibility::InScope } else { Visibility::Hidden };
        match record {
            Record::Person(person) if self.sees_person(person) => Visibility::InScope,
            Record::Person(person) if self.principal == Principal::Person(person.lmid) => Visibility::Named,
            Record::Unit(unit) if self.sees_unit(&unit.id) => Visibility::InScope,
            Record::Unit(unit) if self.can_name_unit(&unit.id) => Visibility::Choosable,
            Record::Unit(_) if self.allows(Permission::Catalogues) => Visibility::Named,
            // A review can be about anyone.
            Record::Person(_) | Record::Unit(_) if self.allows(Permission::Reviews) => Visibility::Named,
            Record::Person(_) | Record::Unit(_) => Visibility::Hidden,
            Record::Review(review) => in_scope_if(self.sees_review(review)),
            Record::Role(role) => in_scope_if(self.sees_role(role)),
            Record::BusinessRole(business_role) => in_scope_if(self.sees_business_role(business_role)),
            Record::Catalogue(catalogue) => in_scope_if(self.sees_catalogue(catalogue.id)),
            Record::Client(client) => in_scope_if(self.rights.sees_client(client.id)),
            Record::Target(_) | Record::Webhook(_) if self.may_read(Permission::System) => Visibility::InScope,
            // A person's tab names the targets at which they have accounts.
            Record::Target(_) => Visibility::Named,
            Record::Webhook(_) => Visibility::Hidden,
            Record::Application(_) | Record::Tenant(_) | Record::Source(_) => Visibility::InScope,
            // Assignments and requests are shown only as part of their person.
            Record::Assignment(_) | Record::RoleRequest(_) => Visibility::Hidden,
        }
    }

    /// The name of an object, if it exists and the actor may know of it. Whoever reads the whole history knows all names.
    pub fn name_of(&self, key: &Key) -> Option<String> {
        let record = self.directory.find(key, None)?;
        let is_known = self.allows(Permission::WholeHistory) || self.visibility(&record) >= Visibility::Named;
        is_known.then(|| self.label(&record))
    }

    /// The object that an entity parameter's value names, if the actor can choose it.
    pub fn entity(&self, entity_type: EntityType, id: &str) -> Option<Key> {
        let record = self.directory.find(&Key::new(entity_type.kind(), id), None)?;
        // Accept only the canonical spelling: `007` would parse as the ID 7, and then escape the checks that look for
        // `7`.
        Some(record.key()).filter(|key| key.id == id && self.visibility(&record) >= Visibility::Choosable)
    }
}
