//! What a source may do without the checks that an administrator needs.

use model::records::*;
use model::{Problem, Result};

use crate::access::proofs::{MayDelete, MayPut};
use crate::directory::Entry;
use crate::users::fields::at_changed_day;
use crate::{Directory, View};

/// The actor is this source. It may create its own people and units, and maintain its own application and groups.
pub(super) struct ActingSource {
    id: SourceId,
    application: Option<ApplicationId>,
}

/// This person belongs to the acting source, which may always disable them, and update its link to them once they are
/// disabled.
pub(super) struct Leaver(Lmid);

/// This person belongs to the acting source, which may update them whatever their class. Changing how they sign in, and
/// making them active, have checks of their own.
pub(super) struct Delivered(Lmid);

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

impl MayPut<Person> for Delivered {
    fn covers(&self, person: &Person, _: &Directory) -> bool {
        person.lmid == self.0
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

    /// Checks that the source may store `after`, which may make the person active on more days.
    pub(super) fn may_deliver(&self, entry: &Entry, after: &Person) -> Result<Delivered> {
        Problem::NotFound.unless(self.is_source_of(&entry.person))?;
        let is_enabled = entry.person.status != after.status;
        if self.directory.is_return(&entry.person, after, self.now) {
            // The direct roles of someone who returns are switched off, so only the others wake.
            let held = self.directory.current_and_future(entry, self.now);
            self.has_rights_of_all(held.filter(|(held, _)| held.direct_role().is_none()))?;
        } else if is_enabled {
            self.may_enable(entry)?;
        } else if self.directory.activity_change(&entry.person, after, self.now).adds_days {
            self.may_enable(entry).map_err(|refusal| at_changed_day(refusal, entry, after))?;
        }
        Ok(Delivered(after.lmid))
    }

    pub(super) fn may_delete_group(&self, id: RoleId) -> Result<UnusedGroup> {
        self.is_unused(self.group(id)?).map(|()| UnusedGroup(id))
    }
}
