//! What someone who has not signed in may do, and on which grounds.

use model::mail::LinkPurpose;
use model::records::contact::name_key;
use model::records::*;
use model::{Principal, Problem, Result};

use crate::access::proofs::{ControlsSignIn, MayDelete, MayPut};
use crate::directory::Entry;
use crate::{Directory, View};

/// A mailed link that the service has looked up, and found to be neither used nor expired.
#[derive(Clone, Debug)]
pub struct MailedLink {
    pub purpose: LinkPurpose,
    pub address: String,
}

/// A sign-in that an external OpenID Connect provider has confirmed.
#[derive(Clone, Debug)]
pub struct FederatedLogin {
    pub account: LinkedAccount,
    /// Includes the username and the address that the provider reports.
    pub details: PersonDetails,
    pub is_email_verified: bool,
    /// The value of the claim that the deployment matches people by. Empty without that setting or that claim.
    pub matched_value: String,
}

/// What the deployment allows when a provider's account is not yet linked to any person.
#[derive(Clone, Debug, Default)]
pub struct FirstSignIn {
    pub links_by_email: bool,
    pub links_by_claim: Option<ClaimMatch>,
    pub creates_people: bool,
}

/// A claim of the provider, and what it has to equal for an account to be a person's.
#[derive(Clone, Debug)]
pub struct ClaimMatch {
    pub claim: String,
    /// The name of the source whose key the claim equals. Without one, it equals the username.
    pub source: Option<String>,
}

impl FederatedLogin {
    pub(super) fn not_linked(&self) -> Problem {
        Problem::NotLinked { subject: self.account.subject.clone() }
    }
}

/// This tenant is open for registration.
pub struct Registrable(Option<TenantId>);

/// The actor has presented a link that was mailed to this person at this address, and the link is still valid.
pub struct LinkHolder {
    person: Lmid,
    address: String,
}

/// The deployment lets the provider's users become people at their first sign-in.
pub(super) struct FirstSignInCreates(());

/// The provider has vouched for a value by which the deployment recognises this person.
pub(super) struct VerifiedOwner(Lmid);

impl MayPut<Person> for Registrable {
    fn covers(&self, person: &Person, directory: &Directory) -> bool {
        person.details.tenant == self.0 && person.status == Status::PendingConfirmation && directory.lacks(person)
    }
}

impl ControlsSignIn for LinkHolder {
    fn person(&self) -> Lmid {
        self.person
    }
}

/// Whoever confirms an address may remove the other registrations that wait for it.
impl MayDelete<Person> for LinkHolder {
    fn covers(&self, other: &Person, _: &Directory) -> bool {
        other.lmid != self.person
            && !other.on_hold
            && other.status == Status::PendingConfirmation
            && name_key(&other.details.unvalidated_email) == name_key(&self.address)
    }
}

impl MayPut<Person> for FirstSignInCreates {
    fn covers(&self, person: &Person, directory: &Directory) -> bool {
        directory.lacks(person)
    }
}

impl ControlsSignIn for VerifiedOwner {
    fn person(&self) -> Lmid {
        self.0
    }
}

impl View {
    /// Runs every check of a registration except whether its address is taken, which the caller must not learn.
    pub fn checked_registration(&self, registration: Registration) -> Result<(Registrable, Registration)> {
        let registration = model::Check::checked(registration, self.configuration(), self.now)?;
        let is_open = self.open_tenants().any(|tenant| Some(tenant.id) == registration.tenant);
        if is_open {
            Ok((Registrable(registration.tenant), registration))
        } else {
            Err(Problem::RegistrationClosed.at("tenant"))
        }
    }

    /// The person to whom the link was mailed, if the link is still valid for them.
    pub fn link_holder(&self, link: &MailedLink) -> Result<(LinkHolder, &Person)> {
        let Principal::LinkHolder(lmid) = self.principal else { return Err(Problem::LinkInvalid.into()) };
        let entry = self.directory.people.get(lmid).ok_or(Problem::LinkInvalid)?;
        let person = &entry.person;
        let holds = match link.purpose {
            LinkPurpose::Registration => {
                person.status == Status::PendingConfirmation
                    && self.open_tenants().any(|tenant| Some(tenant.id) == person.details.tenant)
            }
            LinkPurpose::Invitation if person.has_credentials() => false,
            _ => self.directory.can_sign_in(entry, self.now),
        };
        Problem::LinkInvalid.unless(holds && link.purpose.address(&person.details) == link.address)?;
        Ok((LinkHolder { person: lmid, address: link.address.clone() }, person))
    }

    pub(super) fn may_create_at_first_sign_in(
        &self,
        login: &FederatedLogin,
        first: &FirstSignIn,
    ) -> Result<FirstSignInCreates> {
        login.not_linked().unless(first.creates_people).map(|()| FirstSignInCreates(()))
    }

    /// The person whom the matched claim names.
    pub(super) fn named_by_claim(&self, login: &FederatedLogin, first: &FirstSignIn) -> Option<&Entry> {
        let (people, value) = (&self.directory.people, login.matched_value.as_str());
        let Some(source) = &first.links_by_claim.as_ref().filter(|_| !value.is_empty())?.source else {
            let entry = people.get(self.directory.account(value)?)?;
            return Some(entry).filter(|entry| name_key(&entry.person.details.username) == name_key(value));
        };
        let source = self.directory.sources.values().find(|known| name_key(&known.details.name) == name_key(source))?;
        // A SCIM client's own key for a person is the `externalId` in their document.
        let has_external_id = |entry: &&Entry| {
            let document = entry.person.link_to(source.id).map_or("", |link| &link.document);
            let parsed = || serde_json::from_str::<serde_json::Value>(document).unwrap_or_default();
            document.contains("externalId")
                && document.contains(value)
                && parsed().get("externalId").is_some_and(|id| id == value)
        };
        people.supplied(source.id, value).or_else(|| {
            let mut found = people.supplied_by(source.id).filter(has_external_id);
            found.next().filter(|_| found.next().is_none())
        })
    }

    pub(super) fn may_link_at_first_sign_in(
        &self,
        entry: &Entry,
        login: &FederatedLogin,
        first: &FirstSignIn,
    ) -> Result<VerifiedOwner> {
        let person = &entry.person;
        // Compare with the person's address, since anyone can choose a username that looks like someone else's address.
        let has_address = login.is_email_verified && name_key(&person.details.email) == name_key(&login.details.email);
        let is_named = self.named_by_claim(login, first).is_some_and(|named| named.person.lmid == person.lmid);
        let is_free = person.link.as_ref().is_none_or(|link| link.issuer != login.account.issuer);
        // Every failed condition gives the same refusal, so that the refusal reveals nothing about the person.
        login.not_linked().unless(
            (is_named || (first.links_by_email && has_address))
                && is_free
                && self.directory.can_sign_in(entry, self.now)
                && !self.has_administration_role(entry),
        )?;
        Ok(VerifiedOwner(person.lmid))
    }

    /// Also counts roles that are not in force now, and roles that the person is due to get.
    fn has_administration_role(&self, entry: &Entry) -> bool {
        self.projections(entry).any(|projection| {
            self.directory.current_and_future(&projection, self.now).any(|(_, role)| role.administration().is_some())
        })
    }
}
