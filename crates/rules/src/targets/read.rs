//! Reading targets. Only a super administrator or an auditor sees more of one than its name.

use model::mail::{Mail, Topic};
use model::records::*;
use model::{Permission, Principal, Problem, Result};

use super::Demand;
use crate::View;

impl View {
    pub fn targets(&self) -> Result<impl Iterator<Item = &Target>> {
        self.require_reading(Permission::System).map(|()| self.directory.targets.values().map(|target| &**target))
    }

    pub fn target(&self, id: TargetId) -> Result<&Target> {
        Ok(self.targets()?.find(|target| target.id == id).ok_or(Problem::NotFound)?)
    }

    pub fn demand(&self, target: &Target) -> Result<Demand> {
        self.require_reading(Permission::System)?;
        Demand::new(&self.directory, target.clone(), self.now)
    }

    /// The demands of the targets that have been switched on, for showing the accounts of this one person.
    pub fn demands_on(&self, lmid: Lmid) -> Result<Vec<Demand>> {
        if self.principal != Principal::Person(lmid) {
            self.person(lmid)?;
        }
        let started = self.directory.targets.values().filter(|target| target.state != TargetState::Draft);
        started.map(|target| Demand::new(&self.directory, Target::clone(target), self.now)).collect()
    }

    /// The same mail for each super administrator who has an address.
    pub fn mails_to_super_administrators(&self, topic: &Topic) -> Result<Vec<Mail>> {
        self.require(Permission::System)?;
        let (directory, id) = (&self.directory, BuiltIn::SuperAdmin.id());
        let holders = directory.people.holders(id);
        let holders = holders.filter(|entry| directory.in_force(entry, self.now).any(|(_, role)| role.id == id));
        Ok(holders.filter_map(|entry| Mail::to(&entry.person, topic.clone())).collect())
    }
}
