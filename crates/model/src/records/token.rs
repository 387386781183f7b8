use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::Instant;
use crate::check::{Checker, NAME_LIMIT};
use crate::{Check, Problem};

pub const TOKEN_DAYS_LIMIT: u32 = 366;
pub const TOKEN_COUNT_LIMIT: usize = 20;

/// A token for the API that a person makes for themselves.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct TokenDetails {
    pub name: String,
    pub valid_until: Option<Instant>,
}

impl Check for TokenDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.required_line("name", &mut self.name, NAME_LIMIT);
        let days = TOKEN_DAYS_LIMIT;
        match self.valid_until.map(|end| end - checker.now) {
            None => checker.report("valid_until", Problem::Required),
            Some(left) if left <= TimeDelta::zero() => checker.report("valid_until", Problem::AlreadyEnded),
            Some(left) => {
                checker.report_if(left > TimeDelta::days(days.into()), "valid_until", Problem::TokenTooLong { days })
            }
        }
    }
}

/// What a person calls one of their passkeys or application passwords.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct CredentialName {
    pub name: String,
}

impl Check for CredentialName {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.required_line("name", &mut self.name, NAME_LIMIT);
    }
}
