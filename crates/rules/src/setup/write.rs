//! What an empty directory starts with.

use chrono::TimeDelta;
use model::records::*;
use model::{Permission, Problem, Result};

use crate::Transaction;
use crate::access::proofs::ControlsSignIn;
use crate::transaction::SignInChange;
use crate::users::NewPerson;

const RESCUE_LIFETIME: TimeDelta = TimeDelta::hours(24);

impl Transaction {
    /// Creates the built-in objects and the first super administrator, unless they are there.
    pub fn initialize(&mut self, administrator_uuid: &str) -> Result {
        let proof = self.unrestricted()?;
        if self.directory.applications.contains_key(&ApplicationId::BUILT_IN) {
            return Ok(());
        }
        let details = ApplicationDetails {
            name: "IMS".to_owned(),
            technical_name: "IMS".to_owned(),
            display_name: "Rolebook".to_owned(),
            description: "Rolebook’s own roles".to_owned(),
        };
        self.put(&proof, Application { id: ApplicationId::BUILT_IN, version: 1, details })?;
        let details =
            SourceDetails { name: REGISTRATION_SOURCE_NAME.to_owned(), class: Class::NONE, ..SourceDetails::default() };
        self.put(&proof, Source { id: SourceId::REGISTRATION, version: 1, details, application: None })?;
        for role in BuiltIn::ALL {
            self.put(&proof, role.role())?;
        }

        let details = PersonDetails {
            username: "admin".to_owned(),
            first_name: "Rolebook".to_owned(),
            last_name: "Administrator".to_owned(),
            ..PersonDetails::default()
        };
        let new = NewPerson { uuid: administrator_uuid.to_owned(), details, ..NewPerson::default() };
        let administrator = self.insert_person(&proof, new, SourceId::REGISTRATION, None)?.person();
        for role in [BuiltIn::ImsAdminTag, BuiltIn::SuperAdmin] {
            self.assign(&proof, administrator, role.id(), AssignmentDetails::default(), Origin::System)?;
        }
        Ok(())
    }

    /// Recovers access: gives the longest-standing active super administrator a new password, and clears their second
    /// factor.
    pub fn reset_administrator(&mut self, hash: Secret) -> Result<String> {
        self.require(Permission::System)?;
        let entry = self.directory.lasting_super_administrators(self.now).next().ok_or(Problem::NotFound)?.clone();
        if entry.person.has_second_factor {
            self.clear_second_factor(entry.person.lmid)?;
        }
        self.set_password(entry.person.lmid, hash)?;
        self.change_sign_in(
            &self.may_set_password(&entry)?,
            SignInChange::AllowPasswordUntil { until: self.now + RESCUE_LIFETIME },
        );
        Ok(entry.person.details.sign_in_name().to_owned())
    }
}
