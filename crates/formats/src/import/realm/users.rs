//! Reads one of a realm's users.

use chrono::Datelike;
use model::realm_records::RealmAccount;
use model::records::contact::{composed, name_key};
use model::records::{Instant, PersonDetails};
use serde_json::Value;

use super::Reader;
use super::json::{Fields, texts};
use super::roles::names_in;
use crate::import::FeedPerson;
use crate::import::messages::{self, Message};

/// OpenID Connect allows no longer `sub`.
const ID_LIMIT: usize = 255;

fn is_fit_as_uuid(id: &str) -> bool {
    id.len() <= ID_LIMIT && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.:@".contains(&byte))
}

impl Reader<'_> {
    pub(super) fn read_user(&mut self, line: usize, user: Option<Value>) -> Result<(), Message> {
        self.feed.line = Some(line);
        let Some(user) = user.filter(|user| !user.text("username").is_empty()) else {
            self.feed.incomplete = true;
            self.feed.reject(line, messages::user_without_name());
            return Ok(());
        };
        if !user.text("serviceAccountClientId").is_empty() {
            self.feed.note(messages::left_out_service_account());
            return Ok(());
        }
        let [username, email, first_name, last_name] =
            ["username", "email", "firstName", "lastName"].map(|name| composed(user.text(name)));
        let id = Some(user.text("id")).filter(|id| !id.is_empty());
        let key = name_key(id.unwrap_or(&username));
        let mut details = PersonDetails { username, email, first_name, last_name, ..PersonDetails::default() };
        let manager = self.attributes.fill(&mut details, &user, self.reading.now.year(), &mut self.feed);

        if self.is_open && !details.email.is_empty() && user.flag("emailVerified") != Some(true) {
            let address = std::mem::take(&mut details.email);
            self.feed.add_extension(&mut details, "email", "unverified_email", address);
            self.feed.note(messages::self_typed_address());
        }

        let (mut grants, placement) = self.join_groups(&user, &key);
        for role in names_in(&user, "realmRoles", ["clientRoles", "applicationRoles"]) {
            grants.push(self.roles.grant_of(&role, &mut self.feed)?);
        }
        let mut account = RealmAccount {
            uuid: id.filter(|id| is_fit_as_uuid(id)).map(str::to_owned),
            roles: grants.iter().filter_map(|grant| grant.role).collect(),
            role_sets: grants.iter().filter_map(|grant| grant.role_set).collect(),
            ..RealmAccount::default()
        };
        let password = self.read_credentials(&user, &mut account);
        let notes = [
            (grants.iter().any(|grant| grant.administers), messages::left_out_administration as fn() -> Message),
            (id.is_some() && account.uuid.is_none(), messages::unfit_id),
            (!details.email.is_empty() && user.flag("emailVerified") != Some(true), messages::unverified_address),
            (!user.text("federationLink").is_empty(), messages::password_in_federation),
            (!user.list("federatedIdentities").is_empty(), messages::left_out_provider_link),
        ];
        notes.into_iter().filter(|(applies, _)| *applies).for_each(|(_, note)| self.feed.note(note()));
        for action in texts(user.list("requiredActions")) {
            match action {
                "UPDATE_PASSWORD" => account.must_change_password = true,
                other => self.feed.note(messages::left_out_required_action(&crate::import::text::truncated(other))),
            }
        }
        let is_unreadable = user.flag("enabled").is_none() && user.get("enabled").is_some_and(|it| !it.is_null());
        self.feed.add_person(FeedPerson {
            line,
            key,
            details,
            placement,
            manager,
            password,
            // Keycloak takes a user for disabled unless the file says otherwise.
            closed_from: (user.flag("enabled") != Some(true) && !is_unreadable).then_some(Instant::MIN_UTC),
            fault: is_unreadable.then(|| messages::unreadable_lock("enabled")),
            account: Some(account.into()),
            ..FeedPerson::default()
        });
        Ok(())
    }
}
