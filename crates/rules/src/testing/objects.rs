//! Opening, editing and deleting an object of any kind by its ID.

use super::*;
use crate::{Transaction, View};

pub trait ObjectId: Copy {
    type Record;

    fn open(self, view: &View) -> Result<Self::Record>;
    fn edit(self, transaction: &mut Transaction, changes: Value) -> Result;
    fn delete(self, transaction: &mut Transaction) -> Result;
}

macro_rules! object_ids {
    ($($id:ty => $record:ty, $open:ident, $update:ident, $delete:ident;)*) => {$(
        impl ObjectId for $id {
            type Record = $record;

            fn open(self, view: &View) -> Result<$record> {
                view.$open(self).cloned()
            }

            fn edit(self, transaction: &mut Transaction, changes: Value) -> Result {
                let stored = self.open(transaction).unwrap();
                transaction.$update(self, stored.version, changed(&stored.details, changes))
            }

            fn delete(self, transaction: &mut Transaction) -> Result {
                transaction.$delete(self)
            }
        }
    )*};
}

object_ids! {
    ApplicationId => Application, application, update_application, delete_application;
    CatalogueId => Catalogue, catalogue, update_catalogue, delete_catalogue;
    RoleId => Role, role, update_role, delete_role;
    TenantId => Tenant, tenant, update_tenant, delete_tenant;
}

impl ObjectId for Lmid {
    type Record = Person;

    fn open(self, view: &View) -> Result<Person> {
        Ok(Person::clone(&view.person(self)?.person))
    }

    fn edit(self, transaction: &mut Transaction, changes: Value) -> Result {
        let stored = self.open(transaction).unwrap();
        transaction.update_person(self, stored.version, changed(&stored.details, changes))
    }

    fn delete(self, transaction: &mut Transaction) -> Result {
        transaction.erase(self)
    }
}

/// A text is the ID of a unit.
impl ObjectId for &str {
    type Record = Unit;

    fn open(self, view: &View) -> Result<Unit> {
        view.unit(&self.into()).cloned()
    }

    fn edit(self, transaction: &mut Transaction, changes: Value) -> Result {
        let stored = self.open(transaction).unwrap();
        transaction.update_unit(&stored.id, stored.version, changed(&stored.details, changes))
    }

    fn delete(self, transaction: &mut Transaction) -> Result {
        transaction.delete_unit(&self.into())
    }
}

impl Persona {
    pub fn open<Id: ObjectId>(&self, id: Id) -> Result<Id::Record> {
        id.open(&self.view())
    }

    /// Saves the object with some of its details changed. The persona must be able to open it.
    pub fn edit(&self, id: impl ObjectId, changes: Value) -> Result {
        self.act(|transaction| id.edit(transaction, changes))
    }

    pub fn delete(&self, id: impl ObjectId) -> Result {
        self.act(|transaction| id.delete(transaction))
    }
}
