//! What an empty directory starts with.

use chrono::TimeDelta;
use model::records::*;
use model::{Permission, Problem, Result};

use crate::Transaction;
use crate::access::proofs::{ControlsSignIn, Unrestricted};
use crate::transaction::SignInChange;
use crate::users::NewPerson;

const RESCUE_LIFETIME: TimeDelta = TimeDelta::hours(24);

impl Transaction {
    /// Creates the built-in objects and the first super administrator, unless they are there.
    pub fn initialize(&mut self, administrator_uuid: &str) -> Result {
        let proof = self.unrestricted()?;
        if self.directory.applications.contains_key(&ApplicationId::BUILT_IN) {
            return self.add_built_in_roles(&proof);
        }
        let details = ApplicationDetails {
            name: "IMS".to_owned(),
            technical_name: "IMS".to_owned(),
            display_name: "Rolebook".to_owned(),
            description: "Rolebook’s own roles".to_owned(),
        };
        self.put(&proof, Application { id: ApplicationId::BUILT_IN, version: 1, details, ..Application::default() })?;
        let details =
            SourceDetails { name: REGISTRATION_SOURCE_NAME.to_owned(), class: Class::NONE, ..SourceDetails::default() };
        self.put(&proof, Source { id: SourceId::REGISTRATION, version: 1, details, ..Source::default() })?;
        self.add_built_in_roles(&proof)?;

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

    /// Adds those that the directory lacks, as after an upgrade.
    fn add_built_in_roles(&mut self, proof: &Unrestricted) -> Result {
        for mut role in BuiltIn::ALL.iter().map(|role| role.role()) {
            // Someone may have given a tag role of their own this name before it was built in. Theirs keeps it.
            let is_namesake = |other: &Role, name: &str| {
                other.details.application == Some(ApplicationId::BUILT_IN)
                    && other.details.technical_name.eq_ignore_ascii_case(name)
            };
            if self.directory.lacks(&role) {
                while self.directory.roles.values().any(|other| is_namesake(other, &role.details.technical_name)) {
                    role.details.technical_name += "_BUILT_IN";
                }
                self.put(proof, role)?;
            }
        }
        Ok(())
    }

    /// For a test copy. Each webhook gets a new secret, since it cannot be without one.
    pub fn pause_connections(&mut self, new_secret: impl Fn() -> Secret) -> Result {
        let directory = self.directory.clone();
        for target in directory.targets.values().filter(|target| target.state == TargetState::Active) {
            self.pause_target(target.id)?;
        }
        for webhook in directory.webhooks.values() {
            self.update_webhook(
                webhook.id,
                webhook.version,
                WebhookDetails { paused: true, ..webhook.details.clone() },
            )?;
            self.set_webhook_secret(webhook.id, new_secret())?;
        }
        Ok(())
    }

    /// Recovers access: gives the longest-standing active super administrator a new password, and clears their second
    /// factor.
    pub fn reset_administrator(&mut self, hash: Secret) -> Result<String> {
        self.require(Permission::System)?;
        let entry = self.directory.lasting_super_administrators(self.now).next().ok_or(Problem::NotFound)?.clone();
        if entry.person.has_any_second_factor() {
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
