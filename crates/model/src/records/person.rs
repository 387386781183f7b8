use std::collections::{BTreeMap, BTreeSet};

use chrono::{Datelike, NaiveDate, TimeDelta};
use serde::{Deserialize, Serialize};
use thin_vec::ThinVec;

use super::contact::{is_email, is_invisible, tidy_mobile};
use super::{
    ClientId, Deputy, Exclusion, Extensions, InactiveReason, Instant, Lmid, ManualGrant, RoleCheck,
    SegregationException, Shared, SourceId, StatusOverride, TenantId, UnitId, Version,
};
use crate::check::{Checker, NAME_LIMIT, is_usable_year};
use crate::search::fold;
use crate::{Check, Language, Problem};

pub const SIGN_IN_NAME_LIMIT: usize = 254;
const FORMER_NAME_LIMIT: usize = 6;
pub const EXTENSION_COUNT_LIMIT: usize = 100;
pub const EXTENSION_NAME_LIMIT: usize = 64;
pub const EXTENSION_VALUE_LIMIT: usize = 2000;

/// The fields that decide how a person signs in or recovers their account.
pub const SIGN_IN_FIELDS: [&str; 3] = ["username", "email", "unvalidated_email"];

/// What few people have is in a `Box` or a `ThinVec`, which take one word each while they are empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Person {
    pub lmid: Lmid,
    pub uuid: String,
    pub version: Version,
    pub details: PersonDetails,
    /// What an administrator or a source has set. Dates can make a person inactive too: see [`Person::reason_on`].
    pub status: Status,
    #[serde(default)]
    pub status_override: Option<Box<StatusOverride>>,
    /// The day on which their source disabled them.
    #[serde(default)]
    pub left_on: Option<NaiveDate>,
    /// For someone with dates: why they were inactive when last stored. A job compares it to see that a day has passed.
    #[serde(default)]
    pub recorded_reason: Option<InactiveReason>,
    /// Their invitation waits until they are active.
    #[serde(default)]
    pub invitation_due: bool,
    #[serde(default)]
    pub role_check: Option<Box<RoleCheck>>,
    pub units: Shared<BTreeSet<UnitId>>,
    pub business_roles: ThinVec<ManualGrant>,
    /// The leading source, which alone can make the person a leaver.
    pub source: SourceId,
    #[serde(rename = "supply")]
    pub source_link: Option<SourceLink>,
    #[serde(default)]
    pub other_sources: ThinVec<OtherSource>,
    /// The LMIDs of the duplicates that were merged into this person, whose history is theirs too.
    #[serde(default)]
    pub merged: ThinVec<Lmid>,
    pub link: Option<Box<LinkedAccount>>,
    pub has_password: bool,
    /// They have an authenticator app.
    pub has_second_factor: bool,
    /// The IDs under which their passkeys are stored.
    #[serde(default)]
    pub passkeys: ThinVec<String>,
    /// This is no person, but the account as which that client signs in by itself.
    #[serde(default)]
    pub machine_of: Option<ClientId>,
    /// The version of the policy that the person accepted, if any, and when.
    pub policy: String,
    pub policy_accepted_at: Option<Instant>,
    pub erasure_requested_at: Option<Instant>,
    /// A super administrator has forbidden erasing them.
    #[serde(default)]
    pub on_hold: bool,
    /// Someone else has set their password, and they have to choose their own before they can sign in with one.
    #[serde(default)]
    pub must_change_password: bool,
    /// Since when `status` is `Disabled`.
    #[serde(default)]
    pub disabled_at: Option<Instant>,
    /// When their leaving by a date was last recorded. Retention counts from no earlier, whatever date was typed.
    #[serde(default)]
    pub leaving_recorded_at: Option<Instant>,
    /// Earlier first and last names, by which a search still finds them. The latest comes last.
    #[serde(default)]
    pub former_names: ThinVec<String>,
    #[serde(default)]
    pub deputy: Option<Box<Deputy>>,
    /// The administrator whose change last gave this person another manager. A super administrator is not recorded.
    #[serde(default)]
    pub manager_chosen_by: Option<Lmid>,
    /// The same for this person's reports, by disabling the person or by taking days from them.
    #[serde(default)]
    pub reports_passed_on_by: Option<Lmid>,
    #[serde(default)]
    pub exclusions: ThinVec<Exclusion>,
    #[serde(default)]
    pub segregation_exceptions: ThinVec<SegregationException>,
    pub created_at: Instant,
}

impl Person {
    /// Whether a password alone does not sign them in.
    pub fn has_any_second_factor(&self) -> bool {
        self.has_second_factor || self.has_passkey()
    }

    pub fn has_passkey(&self) -> bool {
        !self.passkeys.is_empty()
    }

    /// Whether they have chosen a password or a passkey, and so need no invitation.
    pub fn has_credentials(&self) -> bool {
        self.has_password || self.has_passkey()
    }

    /// The leading source comes first.
    pub fn source_links(&self) -> impl Iterator<Item = (SourceId, &SourceLink)> {
        let others = self.other_sources.iter().map(|other| (other.source, &other.link));
        self.source_link.iter().map(|link| (self.source, link)).chain(others)
    }

    /// Replaces memberships by another. A source that gave one of them answers for the new one too, so that the next move
    /// that it delivers ends it.
    pub fn move_to(&mut self, to: &UnitId, leaves: impl Fn(&UnitId) -> bool) {
        let others = self.other_sources.iter_mut().map(|other| &mut other.link);
        for link in self.source_link.iter_mut().chain(others) {
            if !self.units.contains(to) && link.units.intersection(&self.units).any(&leaves) {
                link.units.insert(to.clone());
            }
        }
        self.units.retain(|unit| !leaves(unit));
        self.units.insert(to.clone());
    }

    /// Remembers the names that have changed since `earlier`. Going back to the name before is a correction, and leaves no
    /// trace.
    pub fn keep_former_names(&mut self, earlier: &PersonDetails) {
        let names = [(&earlier.first_name, &self.details.first_name), (&earlier.last_name, &self.details.last_name)];
        for (old, new) in names.into_iter().filter(|(old, new)| fold(old) != fold(new)) {
            let is_correction = self.former_names.iter().rev().take(2).any(|former| former == new);
            self.former_names.retain(|former| former != new && former != old);
            self.former_names.extend((!is_correction && !old.is_empty()).then(|| old.clone()));
        }
        self.former_names.drain(..self.former_names.len().saturating_sub(FORMER_NAME_LIMIT));
    }

    pub fn link_to(&self, source: SourceId) -> Option<&SourceLink> {
        self.source_links().find(|(own, _)| *own == source).map(|(_, link)| link)
    }

    pub fn has_source(&self, source: SourceId) -> bool {
        self.source == source || self.link_to(source).is_some()
    }

    pub fn owner_of_field(&self, field: &str) -> Option<SourceId> {
        self.source_links().find(|(_, link)| link.fields.contains(field)).map(|(source, _)| source)
    }

    pub fn source_fields(&self) -> impl Iterator<Item = &String> {
        self.source_links().flat_map(|(_, link)| link.fields.iter())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OtherSource {
    pub source: SourceId,
    pub link: SourceLink,
}

/// An account at the provider through which people sign in.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct LinkedAccount {
    pub issuer: String,
    pub subject: String,
}

/// A person's link to their source: the key, and the data that the source owns.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SourceLink {
    pub key: String,
    /// The names of the fields that the source provides. An extension is `extensions.NAME`.
    pub fields: Shared<BTreeSet<String>>,
    pub units: Shared<BTreeSet<UnitId>>,
    /// The source disabled the person, and so may enable them again. If it does not lead, it has withdrawn what it gave.
    pub left: bool,
    /// The source disabled the person only because a file did not list them, so listing them again enables them.
    pub missing: bool,
    /// The source has deleted the person, and no longer sees them.
    pub deleted: bool,
    /// What a SCIM client sent, as JSON, since it expects to read back more than Rolebook has fields for.
    pub document: String,
    /// What a SCIM client called the person's manager, as long as nobody answers to it.
    pub awaited_manager: Option<Box<str>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Status {
    #[default]
    Active,
    PendingConfirmation,
    Disabled,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Salutation {
    Mr,
    Mrs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Gender {
    Female,
    Male,
    Other,
}

/// Text that is absent is empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct PersonDetails {
    pub salutation: Option<Salutation>,
    pub informal: bool,
    pub title: String,
    pub first_name: String,
    pub last_name: String,
    pub birth_date: Option<NaiveDate>,
    pub gender: Option<Gender>,
    pub language: Option<Language>,
    pub tenant: Option<TenantId>,
    pub telephone: String,
    pub mobile: String,
    pub username: String,
    pub email: String,
    pub unvalidated_email: String,
    pub first_day: Option<NaiveDate>,
    pub last_day: Option<NaiveDate>,
    /// The first day of a long absence.
    pub absent_from: Option<NaiveDate>,
    /// Its last day. Without one, it lasts until further notice.
    pub absent_until: Option<NaiveDate>,
    /// The manager who is named for them. Without one, their unit's manager counts.
    pub manager: Option<Lmid>,
    #[cfg_attr(feature = "schema", schemars(with = "BTreeMap<String, String>"))]
    pub extensions: Extensions,
}

impl PersonDetails {
    pub fn sign_in_names(&self) -> impl Iterator<Item = (&'static str, &str)> {
        [("username", self.username.as_str()), ("email", self.email.as_str())]
            .into_iter()
            .filter(|(_, name)| !name.is_empty())
    }

    pub fn sign_in_name(&self) -> &str {
        if self.email.is_empty() { &self.username } else { &self.email }
    }

    pub fn display_name(&self) -> String {
        match format!("{} {}", self.first_name, self.last_name).trim() {
            "" => self.sign_in_name().to_owned(),
            name => name.to_owned(),
        }
    }

    /// The checks that also apply to data from a source, which may omit names and required extensions.
    pub fn check_for_source(&mut self, checker: &mut Checker<'_>) {
        self.check_personal_fields(checker);
        self.check_sign_in_names(checker);
        self.check_days(checker);
        self.check_extensions(checker);
    }

    /// One name is enough for an existing person, since a source may deliver people who have only one.
    pub(super) fn require_a_name(&self, checker: &mut Checker<'_>) {
        if self.first_name.is_empty() && self.last_name.is_empty() {
            self.require_names(None, checker);
        }
    }

    /// A new person needs both names, and an edit may not empty one that is there.
    pub fn require_names(&self, earlier: Option<&Self>, checker: &mut Checker<'_>) {
        let (had_first, had_last) =
            earlier.map_or((true, true), |earlier| (!earlier.first_name.is_empty(), !earlier.last_name.is_empty()));
        checker.report_if(had_first && self.first_name.trim().is_empty(), "first_name", Problem::Required);
        checker.report_if(had_last && self.last_name.trim().is_empty(), "last_name", Problem::Required);
    }

    pub(super) fn check_personal_fields(&mut self, checker: &mut Checker<'_>) {
        checker.line("title", &mut self.title, NAME_LIMIT);
        checker.line("first_name", &mut self.first_name, NAME_LIMIT);
        checker.line("last_name", &mut self.last_name, NAME_LIMIT);
        checker.line("telephone", &mut self.telephone, NAME_LIMIT);
        checker.line("mobile", &mut self.mobile, NAME_LIMIT);
        if !self.mobile.is_empty() {
            match tidy_mobile(&self.mobile) {
                Ok(tidy) => self.mobile = tidy,
                Err(problem) => checker.report("mobile", problem),
            }
        }
        if let Some(date) = self.birth_date {
            checker.report_if(!is_usable_year(date.year()), "birth_date", Problem::NotADate);
            // The date has no zone, and somewhere it is already tomorrow.
            let latest = (checker.now + TimeDelta::days(1)).date_naive();
            checker.report_if(date > latest, "birth_date", Problem::BornInFuture);
        }
    }

    pub fn check_sign_in_names(&mut self, checker: &mut Checker<'_>) {
        let values = [&mut self.username, &mut self.email, &mut self.unvalidated_email];
        for (field, value) in SIGN_IN_FIELDS.into_iter().zip(values) {
            checker.line(field, value, SIGN_IN_NAME_LIMIT);
            checker.report_if(value.contains(is_invisible), field, Problem::HiddenCharacters);
            checker.report_if(field != "username" && !value.is_empty() && !is_email(value), field, Problem::NotAnEmail);
        }
        checker.report_if(self.sign_in_name().is_empty(), "email", Problem::SignInNameRequired);
    }

    fn check_extensions(&mut self, checker: &mut Checker<'_>) {
        self.extensions.retain(|_, value| !value.trim().is_empty());
        let limit = EXTENSION_COUNT_LIMIT;
        checker.report_if(self.extensions.count() > limit, "extensions", Problem::TooMany { limit });
        // Filters ignore case, so two names that differ only in case could not be told apart.
        let mut spellings: BTreeMap<String, String> = checker
            .configuration
            .extensions
            .iter()
            .map(|declared| (declared.name.to_lowercase(), declared.name.clone()))
            .collect();
        for (name, value) in self.extensions.iter_mut() {
            let field = extension_field(name);
            checker.report_if(
                spellings.entry(name.to_lowercase()).or_insert_with(|| name.clone()) != name,
                &field,
                Problem::NameTaken,
            );
            checker.report_if(!is_extension_name(name), &field, Problem::NotATechnicalName { allowed: "- _" });
            checker.paragraph(&field, value, EXTENSION_VALUE_LIMIT);
            if let Some(declared) = checker.configuration.extensions.iter().find(|declared| declared.name == *name) {
                declared.value_type.check(&field, value, checker);
            }
        }
    }
}

impl Check for PersonDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        self.check_for_source(checker);
        self.require_a_name(checker);
        self.check_order_of_days(checker);
        self.require_extensions(checker);
    }
}

impl PersonDetails {
    pub fn check_new(&mut self, checker: &mut Checker<'_>) {
        self.check_for_source(checker);
        self.require_names(None, checker);
        self.check_order_of_days(checker);
        self.require_extensions(checker);
    }

    fn require_extensions(&self, checker: &mut Checker<'_>) {
        for declared in &checker.configuration.extensions {
            let missing = declared.required && !self.extensions.has(&declared.name);
            checker.report_if(missing, &extension_field(&declared.name), Problem::Required);
        }
    }
}

pub fn extension_field(name: &str) -> String {
    format!("extensions.{name}")
}

pub fn is_extension_name(name: &str) -> bool {
    (1..=EXTENSION_NAME_LIMIT).contains(&name.chars().count())
        && name.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter))
}
