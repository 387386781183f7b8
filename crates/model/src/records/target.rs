use serde::{Deserialize, Serialize};

use super::{ApplicationId, MappedAttribute, TargetId, Version};
use crate::check::{Checker, NAME_LIMIT};
use crate::{Check, Problem, distinguished_name};

pub const ADDRESS_LIMIT: usize = 500;
pub const AUTHORITY_LIMIT: usize = 20_000;
pub const SECRET_LIMIT: usize = 8000;
const PROTECTED_LIMIT: usize = 200;
/// The address of the demo's target, which lives in the server's memory.
pub const SAMPLE_ADDRESS: &str = "sample:";

/// A system in which Rolebook keeps accounts.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Target {
    pub id: TargetId,
    pub version: Version,
    pub details: TargetDetails,
    #[serde(rename = "target_state")]
    pub state: TargetState,
    pub has_secret: bool,
    /// The names of its groups when it was last switched on. Only those are taken over if they are there already.
    pub previewed_groups: Vec<String>,
    /// Counts the changes of its address. An ID from an earlier address is checked before it is used.
    pub epoch: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum TargetState {
    /// It has never been switched on.
    #[default]
    Draft,
    Active,
    Paused,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum TargetKind {
    #[default]
    Scim,
    Ldap,
    ActiveDirectory,
}

/// How an LDAP directory marks an account as disabled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Disabling {
    /// The entry moves to another container and loses its password. This works in every directory.
    #[default]
    Move,
    /// `pwdAccountLockedTime`, for OpenLDAP with its password policy.
    LockedTime,
    /// `nsAccountLock`, for 389 Directory Server.
    AccountLock,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct TargetDetails {
    pub name: String,
    pub kind: TargetKind,
    pub url: String,
    /// Its roles are the target's groups, and whoever has one in force is due an account.
    pub application: Option<ApplicationId>,
    /// Active people who match it are due an account too.
    pub filter: String,
    /// The certificate of an authority to trust, in PEM form.
    pub authority: String,
    /// Allows a connection without TLS beyond the loopback address.
    pub allows_plain: bool,
    /// For SCIM: where the secret is exchanged for a token. If this is empty, the secret is the bearer token.
    pub token_url: String,
    pub client_id: String,
    pub scope: String,
    /// For a directory: the entry below which accounts are kept.
    pub base: String,
    pub bind_name: String,
    /// The default is `base`.
    pub groups_base: String,
    /// An account lies in containers that are named after the person's unit and those above it.
    pub follows_units: bool,
    pub disabling: Disabling,
    /// Where disabled entries are moved. The default is `ou=disabled` below `base`.
    pub disabled_base: String,
    /// An empty list is replaced by the default for the kind.
    #[serde(rename = "attributes")]
    pub mapping: Vec<MappedAttribute>,
    /// The attribute by which an existing account is recognised. The default is the one that names accounts.
    pub match_attribute: String,
    /// A group is named with this and its role's technical name.
    pub group_prefix: String,
    /// The names of accounts that are never linked or changed.
    pub protected_accounts: Vec<String>,
    /// Deletes an account that Rolebook made once it has been disabled for this long.
    pub delete_after_days: Option<u32>,
    pub reconcile_hours: Option<u32>,
    /// A reconciliation also corrects the linked accounts.
    pub mends: bool,
    pub passes_passwords: bool,
}

impl Default for TargetDetails {
    fn default() -> Self {
        Self {
            name: String::new(),
            kind: TargetKind::default(),
            url: String::new(),
            application: None,
            filter: String::new(),
            authority: String::new(),
            allows_plain: false,
            token_url: String::new(),
            client_id: String::new(),
            scope: String::new(),
            base: String::new(),
            bind_name: String::new(),
            groups_base: String::new(),
            follows_units: false,
            disabling: Disabling::default(),
            disabled_base: String::new(),
            mapping: Vec::new(),
            match_attribute: String::new(),
            group_prefix: String::new(),
            protected_accounts: ["admin", "administrator", "guest", "krbtgt", "root"].map(String::from).into(),
            delete_after_days: None,
            reconcile_hours: Some(24),
            mends: false,
            passes_passwords: false,
        }
    }
}

impl TargetDetails {
    pub fn is_directory(&self) -> bool {
        self.kind != TargetKind::Scim
    }

    pub fn is_sample(&self) -> bool {
        self.url == SAMPLE_ADDRESS
    }

    /// Whether the secret would go to another place under these details than under the earlier ones.
    pub fn is_elsewhere_than(&self, earlier: &Self) -> bool {
        (self.kind, &self.url, &self.token_url) != (earlier.kind, &earlier.url, &earlier.token_url)
    }

    pub fn protects(&self, account_name: &str) -> bool {
        let name = account_name.to_lowercase();
        self.protected_accounts.iter().any(|protected| protected.to_lowercase() == name)
    }

    fn check_connection(&mut self, checker: &mut Checker<'_>) {
        match self.kind {
            _ if self.is_sample() => {}
            TargetKind::Scim => check_address(checker, "url", &mut self.url, "https://app.example.org/scim/v2"),
            _ => check_address(checker, "url", &mut self.url, "ldaps://directory.example.org"),
        }
        check_authority(checker, &mut self.authority);
        for (field, text) in [
            ("token_url", &mut self.token_url),
            ("client_id", &mut self.client_id),
            ("scope", &mut self.scope),
            ("bind_name", &mut self.bind_name),
        ] {
            checker.line(field, text, ADDRESS_LIMIT);
        }
        if !self.token_url.is_empty() {
            check_address(checker, "token_url", &mut self.token_url, "https://login.example.org/token");
            checker.report_if(self.client_id.is_empty(), "client_id", Problem::Required);
        }
        for (field, name) in [
            ("base", &mut self.base),
            ("groups_base", &mut self.groups_base),
            ("disabled_base", &mut self.disabled_base),
        ] {
            checker.line(field, name, ADDRESS_LIMIT);
            checker.report_if(distinguished_name::parse(name).is_none(), field, Problem::NotADistinguishedName);
        }
        for (field, text) in [("base", &self.base), ("bind_name", &self.bind_name)] {
            checker.report_if(self.is_directory() && text.is_empty(), field, Problem::Required);
        }
    }
}

impl Check for TargetDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.required_line("name", &mut self.name, NAME_LIMIT);
        checker.report_if(self.application.is_none(), "application", Problem::Required);
        checker.target_filter("filter", &mut self.filter);
        self.check_connection(checker);
        self.check_mapping(checker);
        checker.line("group_prefix", &mut self.group_prefix, 32);
        self.protected_accounts.retain(|name| !name.trim().is_empty());
        let too_many = Problem::TooMany { limit: PROTECTED_LIMIT };
        checker.report_if(self.protected_accounts.len() > PROTECTED_LIMIT, "protected_accounts", too_many);
        for name in &mut self.protected_accounts {
            checker.line("protected_accounts", name, ADDRESS_LIMIT);
        }
        for (field, value, most) in
            [("delete_after_days", self.delete_after_days, 3650), ("reconcile_hours", self.reconcile_hours, 8760)]
        {
            let is_outside = value.is_some_and(|value| !(1..=most).contains(&value));
            checker.report_if(is_outside, field, Problem::OutOfRange { least: 1, most });
        }
    }
}

/// The address must have the scheme of the example, with or without its final `s`. Where it leads is checked on connecting.
pub(super) fn check_address(checker: &mut Checker<'_>, field: &str, address: &mut String, example: &'static str) {
    checker.required_line(field, address, ADDRESS_LIMIT);
    let plain_scheme = example.split("s://").next().unwrap_or_default();
    let rest =
        address.strip_prefix(plain_scheme).and_then(|rest| rest.strip_prefix("s://").or(rest.strip_prefix("://")));
    let host = rest.and_then(|rest| rest.split(['/', '?']).next()).unwrap_or_default();
    let is_unfit = host.is_empty() || host.contains('@') || address.contains([' ', '#', '\\']);
    checker.report_if(is_unfit, field, Problem::NotAnAddress { example });
}

pub(super) fn check_authority(checker: &mut Checker<'_>, pem: &mut String) {
    checker.paragraph("authority", pem, AUTHORITY_LIMIT);
    let is_certificate = pem.contains("-----BEGIN CERTIFICATE-----") && !pem.contains("PRIVATE KEY");
    checker.report_if(!pem.is_empty() && !is_certificate, "authority", Problem::NotACertificate);
}
