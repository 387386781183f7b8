//! What a source may do without the checks that an administrator needs.

use model::records::*;
use model::{Problem, Result};

use crate::access::proofs::{MayDelete, MayPut};
use crate::{Directory, View};

/// The actor is this source. It may create its own people and units, and maintain its own application and groups.
pub(super) struct ActingSource {
    id: SourceId,
    application: Option<ApplicationId>,
}

/// This person belongs to the acting source, which may always disable them, and update its link to them once they are
/// disabled.
pub(super) struct Leaver(Lmid);

/// This role is a group of the acting source, and nothing else refers to it.
pub(super) struct UnusedGroup(RoleId);

impl MayPut<Person> for ActingSource {
    fn covers(&self, person: &Person, directory: &Directory) -> bool {
        person.source == self.id && directory.lacks(person)
    }
}

impl MayPut<Unit> for ActingSource {
    fn covers(&self, unit: &Unit, _: &Directory) -> bool {
        unit.imported.as_ref().is_some_and(|origin| origin.source == self.id)
    }
}

impl MayPut<Source> for ActingSource {
    fn covers(&self, source: &Source, _: &Directory) -> bool {
        source.id == self.id
    }
}

impl MayPut<Application> for ActingSource {
    fn covers(&self, application: &Application, directory: &Directory) -> bool {
        self.application.is_none() && directory.lacks(application)
    }
}

impl MayPut<Role> for ActingSource {
    fn covers(&self, role: &Role, _: &Directory) -> bool {
        self.application.is_some() && role.details.application == self.application
    }
}

impl MayPut<Person> for Leaver {
    fn covers(&self, person: &Person, _: &Directory) -> bool {
        person.lmid == self.0 && person.status == Status::Disabled
    }
}

impl MayDelete<Role> for UnusedGroup {
    fn covers(&self, role: &Role, _: &Directory) -> bool {
        role.id == self.0
    }
}

impl View {
    pub(super) fn as_source(&self) -> Result<ActingSource> {
        self.acting_source().map(|source| ActingSource { id: source.id, application: source.application })
    }

    pub(super) fn may_disable_as_source(&self, person: &Person) -> Result<Leaver> {
        Problem::NotFound.unless(self.is_source_of(person)).map(|()| Leaver(person.lmid))
    }

    pub(super) fn may_delete_group(&self, id: RoleId) -> Result<UnusedGroup> {
        self.is_unused(self.group(id)?).map(|()| UnusedGroup(id))
    }
}
