//! An outside organization, such as a supplier, that has administrators of its own.

use serde::{Deserialize, Serialize};

use super::contact::{is_email, name_key, other_spelling};
use crate::check::Checker;
use crate::{Check, Problem};

const MAIL_DOMAIN_COUNT_LIMIT: usize = 50;
const DOMAIN_LIMIT: usize = 253;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Partner {
    /// The domains in which its administrators can give addresses. Each subdomain needs an entry of its own.
    pub mail_domains: Vec<String>,
}

impl Partner {
    /// A username without an `@` is always allowed.
    pub fn allows(&self, sign_in_name: &str) -> bool {
        let name = name_key(sign_in_name);
        let is_listed = |address: &str| {
            let (_, domain) = address.split_once('@').unwrap_or_default();
            self.mail_domains.iter().any(|allowed| name_key(allowed) == domain)
        };
        !name.contains('@')
            || is_listed(&name)
            || other_spelling(&name).is_some_and(|other| is_listed(&name_key(&other)))
    }
}

impl Check for Partner {
    fn check(&mut self, checker: &mut Checker<'_>) {
        let tidy = |typed: &String| typed.trim().trim_start_matches('@').to_lowercase();
        self.mail_domains = self.mail_domains.iter().map(tidy).filter(|domain| !domain.is_empty()).collect();
        self.mail_domains.sort();
        self.mail_domains.dedup();
        let limit = MAIL_DOMAIN_COUNT_LIMIT;
        checker.report_if(self.mail_domains.len() > limit, "mail_domains", Problem::TooMany { limit });
        let is_wrong = |domain: &String| domain.len() > DOMAIN_LIMIT || !is_email(&format!("a@{domain}"));
        checker.report_if(self.mail_domains.iter().any(is_wrong), "mail_domains", Problem::NotADomain);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_listed_domains_are_allowed() {
        let partner = Partner { mail_domains: vec!["bücher.example".into()] };
        for name in ["ida", "Ida@BÜCHER.example", "ida@xn--bcher-kva.example"] {
            assert!(partner.allows(name), "{name}");
        }
        for name in ["ida@host.example", "ida@a.bücher.example", "ida@host.example@bücher.example", "ida＠host.example"]
        {
            assert!(!partner.allows(name), "{name}");
        }
    }
}
