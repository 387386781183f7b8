//! Which attributes a target's accounts get, and the default for each kind of target.

use serde::{Deserialize, Serialize};

use super::{TargetDetails, TargetKind};
use crate::Problem;
use crate::check::Checker;
use crate::template::{TEMPLATE_LIMIT, Template};

pub const ATTRIBUTE_COUNT_LIMIT: usize = 50;
/// Rolebook sets these itself, or they decide about rights.
const RESERVED: [&str; 16] = [
    "id",
    "active",
    "password",
    "groups",
    "schemas",
    "meta",
    "objectclass",
    "userpassword",
    "unicodepwd",
    "useraccountcontrol",
    "primarygroupid",
    "memberof",
    "entryuuid",
    "objectguid",
    "nsaccountlock",
    "pwdaccountlockedtime",
];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct MappedAttribute {
    pub attribute: String,
    pub template: String,
    /// A value that another account has gets a number.
    pub unique: bool,
    /// It is set when the account is created, and then left alone.
    pub at_creation: bool,
}

impl TargetKind {
    pub const ALL: [Self; 3] = [Self::Scim, Self::Ldap, Self::ActiveDirectory];

    /// The attribute with which people sign in there.
    pub fn name_attribute(self) -> &'static str {
        match self {
            Self::Scim => "userName",
            Self::Ldap => "uid",
            Self::ActiveDirectory => "sAMAccountName",
        }
    }

    /// The attributes that every account needs, each with a value of its own.
    pub fn naming_attributes(self) -> &'static [&'static str] {
        match self {
            Self::Scim => &["userName"],
            Self::Ldap => &["uid"],
            Self::ActiveDirectory => &["sAMAccountName", "cn"],
        }
    }

    pub fn default_mapping(self) -> Vec<MappedAttribute> {
        let pairs: &[(&str, &str)] = match self {
            Self::Scim => &[
                ("userName", "{username or email or lmid}"),
                ("externalId", "{uuid}"),
                ("name.givenName", "{first_name}"),
                ("name.familyName", "{last_name}"),
                ("displayName", "{display_name}"),
                ("emails[type eq \"work\"].value", "{email}"),
            ],
            Self::Ldap => &[
                ("uid", "{username or email or lmid|local|ascii|lower}"),
                ("cn", "{display_name}"),
                ("givenName", "{first_name}"),
                ("sn", "{last_name or display_name}"),
                ("mail", "{email}"),
                ("employeeNumber", "{lmid}"),
            ],
            Self::ActiveDirectory => &[
                ("sAMAccountName", "{username or email or lmid|local|ascii|lower}"),
                ("cn", "{display_name}"),
                ("givenName", "{first_name}"),
                ("sn", "{last_name}"),
                ("displayName", "{display_name}"),
                ("mail", "{email}"),
                ("employeeID", "{lmid}"),
            ],
        };
        let mapped = |(attribute, template): &(&str, &str)| MappedAttribute {
            attribute: (*attribute).to_owned(),
            template: (*template).to_owned(),
            unique: self.naming_attributes().contains(attribute),
            at_creation: false,
        };
        pairs.iter().map(mapped).collect()
    }

    fn takes_attribute(self, name: &str) -> bool {
        let is_plain = |name: &str| {
            name.starts_with(|first: char| first.is_ascii_alphabetic())
                && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_".contains(letter))
        };
        let root = match ScimPath::parse(name).filter(|_| self == Self::Scim) {
            Some(path) if path.sub_attribute.is_none_or(is_plain) => path.attribute,
            _ => name,
        };
        is_plain(root) && !RESERVED.contains(&root.to_ascii_lowercase().as_str())
    }
}

/// `SCHEMA:attribute[type eq "KIND"].sub_attribute`, of which only the attribute is needed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScimPath<'a> {
    pub schema: Option<&'a str>,
    pub attribute: &'a str,
    pub item_type: Option<&'a str>,
    pub sub_attribute: Option<&'a str>,
}

impl<'a> ScimPath<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let (head, item) = match text.split_once("[type eq \"") {
            Some((head, rest)) => (head, Some(rest.split_once("\"].")?)),
            None => (text, None),
        };
        let (schema, name) = head.rsplit_once(':').map_or((None, head), |(schema, name)| (Some(schema), name));
        let is_word = |text: &str| text.chars().all(|letter| letter.is_ascii_alphanumeric() || ":._-".contains(letter));
        if schema.is_some_and(|schema| !schema.starts_with("urn:") || !is_word(schema)) {
            return None;
        }
        Some(match (item, name.split_once('.')) {
            (Some((kind, _)), _) if !is_word(kind) => return None,
            (Some((kind, sub)), _) => Self { schema, attribute: name, item_type: Some(kind), sub_attribute: Some(sub) },
            (None, Some((attribute, sub))) => Self { schema, attribute, item_type: None, sub_attribute: Some(sub) },
            (None, None) => Self { schema, attribute: name, item_type: None, sub_attribute: None },
        })
    }
}

impl TargetDetails {
    pub fn matched_by(&self) -> &str {
        if self.match_attribute.is_empty() { self.kind.name_attribute() } else { &self.match_attribute }
    }

    pub(super) fn check_mapping(&mut self, checker: &mut Checker<'_>) {
        self.mapping.retain(|row| !row.attribute.trim().is_empty() || !row.template.trim().is_empty());
        if self.mapping.is_empty() {
            self.mapping = self.kind.default_mapping();
        }
        if self.mapping.len() > ATTRIBUTE_COUNT_LIMIT {
            return checker.report("attributes", Problem::TooMany { limit: ATTRIBUTE_COUNT_LIMIT });
        }
        let (kind, mut seen) = (self.kind, Vec::new());
        for (position, row) in self.mapping.iter_mut().enumerate() {
            let [attribute, template] = ["attribute", "template"].map(|part| format!("attributes.{position}.{part}"));
            checker.required_line(&attribute, &mut row.attribute, 200);
            if let Some(naming) = kind.naming_attributes().iter().find(|name| name.eq_ignore_ascii_case(&row.attribute))
            {
                (row.attribute, row.unique) = ((*naming).to_owned(), true);
            }
            checker.report_if(!kind.takes_attribute(&row.attribute), &attribute, Problem::NotAnAttribute);
            checker.report_if(seen.contains(&row.attribute.to_lowercase()), &attribute, Problem::AttributeTwice);
            seen.push(row.attribute.to_lowercase());
            checker.required_line(&template, &mut row.template, TEMPLATE_LIMIT);
            if let Err(problem) = Template::parse(&row.template) {
                checker.report(&template, problem);
            }
        }
        let lacks = |name: &str| self.mapping.iter().all(|row| row.attribute != name);
        for name in kind.naming_attributes().iter().filter(|name| lacks(name)) {
            checker.report("attributes", Problem::AttributeNeeded { attribute: (*name).to_owned() });
        }
        if !self.match_attribute.is_empty() && lacks(&self.match_attribute) {
            let attribute = self.match_attribute.chars().take(200).collect();
            checker.report("match_attribute", Problem::AttributeNeeded { attribute });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_is_a_valid_mapping() {
        for kind in TargetKind::ALL {
            for row in kind.default_mapping() {
                assert!(kind.takes_attribute(&row.attribute) && Template::parse(&row.template).is_ok(), "{row:?}");
            }
        }
    }

    #[test]
    fn an_attribute_cannot_carry_a_filter_or_set_rights() {
        let department = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User:department";
        assert!(TargetKind::Scim.takes_attribute(department));
        for name in ["active", "Password", "groups.value", "a b", "emails[type eq \"a\" or \"b\"].value", "x:y", ""] {
            assert!(!TargetKind::Scim.takes_attribute(name), "{name}");
        }
        for name in ["userPassword", "uid)(cn=*", "name.givenName", "primaryGroupID"] {
            assert!(!TargetKind::Ldap.takes_attribute(name), "{name}");
        }
    }
}
