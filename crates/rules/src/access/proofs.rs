//! Proofs that a check has passed. A [`Transaction`](crate::Transaction) stores nothing without one.
//!
//! A proof's fields are private to the file of the check that returns it, so no other code can make one. The types here
//! serve most kinds of record. An area with further rules declares its own, such as `Grantable`, in its `checks.rs`.

use std::marker::PhantomData;

use model::records::{Key, Keyed, Lmid, Person, Record};
use model::{Permission, Problem, Result};

use super::View;
use crate::Directory;

/// A proof that allows creating or replacing some records of type `T`.
pub(crate) trait MayPut<T> {
    /// Whether the proof allows storing this record. `directory` does not have the change yet.
    fn covers(&self, record: &T, directory: &Directory) -> bool;
}

/// A proof that allows deleting some records of type `T`.
pub(crate) trait MayDelete<T> {
    fn covers(&self, record: &T, directory: &Directory) -> bool;
}

/// A proof that allows changing how one person signs in, and the record of that person.
pub(crate) trait ControlsSignIn {
    fn person(&self) -> Lmid;
}

/// A kind of record that anyone with one permission may create.
pub trait Definition {
    const TO_CREATE: Permission;
}

/// Who may change and delete a kind of record.
pub trait Protected: Keyed {
    type Stored;

    fn check_change(&self, view: &View) -> Result;
    fn check_deletion(&self, view: &View) -> Result;
}

/// The actor may create records of this kind.
pub struct Creatable<T>(PhantomData<fn(T)>);

/// The actor may change this record.
pub struct Managed<T>(Key, PhantomData<fn(T)>);

/// The actor may delete this record.
pub struct Deletable<T>(Key, PhantomData<fn(T)>);

/// The actor is a super administrator. Only the first set-up, the signing keys and the jobs use this proof.
pub(crate) struct Unrestricted(());

/// A record is about to be deleted, so the records that refer to it may be changed or deleted with it.
pub(crate) struct Cascade(Key);

impl View {
    pub fn may_create<T: Definition>(&self) -> Result<Creatable<T>> {
        self.require(T::TO_CREATE).map(|()| Creatable(PhantomData))
    }

    pub fn may_manage<T: Protected>(&self, record: &T) -> Result<Managed<T::Stored>> {
        record.check_change(self).map(|()| Managed(record.key(), PhantomData))
    }

    pub fn may_delete<T: Protected>(&self, record: &T) -> Result<Deletable<T::Stored>> {
        record.check_deletion(self).map(|()| Deletable(record.key(), PhantomData))
    }

    pub(crate) fn unrestricted(&self) -> Result<Unrestricted> {
        self.require(Permission::System).map(|()| Unrestricted(()))
    }

    pub(crate) fn cascade<T: Keyed>(&self, proof: &dyn MayDelete<T>, record: &T) -> Result<Cascade> {
        demand(proof.covers(record, &self.directory), record).map(|()| Cascade(record.key()))
    }
}

/// The compiler ensures that there is a proof, but not that it is about this record. A proof for another record is a
/// bug, and this check catches it.
pub(crate) fn demand(is_covered: bool, record: &impl Keyed) -> Result {
    if is_covered {
        return Ok(());
    }
    Err(Problem::Failed { cause: format!("a change to {} was not covered by its check", record.key()) }.into())
}

impl<T: Keyed> MayPut<T> for Creatable<T> {
    fn covers(&self, record: &T, directory: &Directory) -> bool {
        directory.lacks(record)
    }
}

impl<T: Keyed> MayPut<T> for Managed<T> {
    fn covers(&self, record: &T, _: &Directory) -> bool {
        record.key() == self.0
    }
}

impl<T: Keyed> MayDelete<T> for Deletable<T> {
    fn covers(&self, record: &T, _: &Directory) -> bool {
        record.key() == self.0
    }
}

impl<Proof: ControlsSignIn> MayPut<Person> for Proof {
    fn covers(&self, person: &Person, _: &Directory) -> bool {
        person.lmid == self.person()
    }
}

impl<T> MayPut<T> for Unrestricted {
    fn covers(&self, _: &T, _: &Directory) -> bool {
        true
    }
}

impl<T> MayDelete<T> for Unrestricted {
    fn covers(&self, _: &T, _: &Directory) -> bool {
        true
    }
}

impl Cascade {
    fn reaches(&self, record: &Record, directory: &Directory) -> bool {
        let stored = directory.find(&record.key(), record.person());
        stored.is_some_and(|stored| directory.references(&stored).iter().any(|(_, key)| *key == self.0))
    }
}

impl<T: Clone + Into<Record>> MayPut<T> for Cascade {
    fn covers(&self, record: &T, directory: &Directory) -> bool {
        self.reaches(&record.clone().into(), directory)
    }
}

impl<T: Clone + Into<Record>> MayDelete<T> for Cascade {
    fn covers(&self, record: &T, directory: &Directory) -> bool {
        self.reaches(&record.clone().into(), directory)
    }
}
