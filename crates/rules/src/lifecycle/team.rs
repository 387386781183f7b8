//! What a manager sees of their reports in MyProfile, and what a person sees of their manager.

use model::Result;
use model::records::*;

use crate::View;
use crate::directory::Entry;

impl View {
    pub fn own_manager(&self) -> Result<Option<&Person>> {
        Ok(self.directory.manager_of(&self.own()?.person, self.now).map(|manager| &*manager.person))
    }

    /// In the order of their names.
    pub fn own_reports(&self) -> Result<Vec<&Entry>> {
        Ok(self.directory.reports_of(self.own()?.person.lmid, self.now))
    }

    /// Whether the person is named as a manager. That is quicker to find out than whether they have reports.
    pub fn is_manager(&self, person: &Person) -> bool {
        self.directory.is_named_as_manager(person.lmid, self.now)
    }

    /// A report's application roles that have not ended. Tag and administration roles are none of a manager's business.
    pub fn application_roles_of<'a>(
        &'a self,
        report: &'a Entry,
    ) -> impl Iterator<Item = (&'a Assignment, &'a Role, AssignmentState)> {
        let is_manager = |own: &Entry| self.manager_of(&report.person) == Some(own.person.lmid);
        let is_manager = self.own().is_ok_and(is_manager);
        self.directory.assignment_states(report, self.now).filter(move |(_, role, state)| {
            is_manager
                && role.fits_catalogues().is_ok()
                && !matches!(state, AssignmentState::Ended | AssignmentState::NoLongerGiven)
        })
    }
}
