//! The attributes and tests that a query may use, which depend on its purpose.

use serde::{Deserialize, Serialize};

use crate::records::{Configuration, Kind, ValueType, extension_field, is_extension_name};
use crate::{Permission, Problem};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Purpose {
    #[default]
    Search,
    /// A business role's filter.
    Assignment,
    /// The filter of a business role that holds a tag or an administration role.
    PrivilegedAssignment,
    Segregation,
    /// The filter of a target.
    Target,
    Browse(Kind),
}

impl Purpose {
    pub fn permission(self) -> Permission {
        match self {
            Self::Search | Self::Target => Permission::People,
            Self::Assignment | Self::PrivilegedAssignment | Self::Segregation => Permission::Roles,
            Self::Browse(_) => Permission::EntityBrowser,
        }
    }
}

/// The type of an attribute's values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AttributeType {
    Text,
    Number,
    Date,
    OneOf(&'static [&'static str]),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Attribute {
    pub name: String,
    pub sort: AttributeType,
}

const BOOLEAN: AttributeType = AttributeType::OneOf(&["true", "false"]);

/// Attributes that only administrators, sources or a confirmation link can set.
const ADMINISTERED: [(&str, AttributeType); 15] = [
    ("mailAddress", AttributeType::Text),
    ("orgUnits", AttributeType::Text),
    ("unitCode", AttributeType::Text),
    ("securityClass", AttributeType::Number),
    ("source", AttributeType::Text),
    ("tenant", AttributeType::Text),
    ("status", AttributeType::OneOf(&["active", "pending_confirmation", "disabled"])),
    ("lmid", AttributeType::Number),
    ("uuid", AttributeType::Text),
    ("createdAt", AttributeType::Date),
    ("firstDay", AttributeType::Date),
    ("lastDay", AttributeType::Date),
    ("absentFrom", AttributeType::Date),
    ("absentUntil", AttributeType::Date),
    ("manager", AttributeType::Number),
];

/// Attributes that people can change themselves. The unvalidated address is in neither list, since no filter may match
/// it.
const SELF_EDITED: [(&str, AttributeType); 11] = [
    ("lastName", AttributeType::Text),
    ("firstName", AttributeType::Text),
    ("username", AttributeType::Text),
    ("title", AttributeType::Text),
    ("salutation", AttributeType::OneOf(&["mr", "mrs"])),
    ("gender", AttributeType::OneOf(&["female", "male", "other"])),
    ("language", AttributeType::OneOf(&["en", "de"])),
    ("informal", BOOLEAN),
    ("birthDate", AttributeType::Date),
    ("telephone", AttributeType::Text),
    ("mobile", AttributeType::Text),
];

/// Attributes that only a search can use. A filter must not depend on them, since nothing applies it again after a sign-in.
const SIGN_IN_ATTRIBUTES: [(&str, AttributeType); 3] =
    [("lastSignIn", AttributeType::Date), ("daysWithoutSignIn", AttributeType::Number), ("hasSecondFactor", BOOLEAN)];

/// The names that exports and forms use.
const ALIASES: [(&str, &str); 4] =
    [("email", "mailAddress"), ("mail", "mailAddress"), ("units", "orgUnits"), ("class", "securityClass")];

#[derive(Clone, Debug, PartialEq)]
pub struct Vocabulary {
    purpose: Purpose,
    attributes: Vec<Attribute>,
}

/// `lastName`, `last_name` and `LASTNAME` are one name. An extension's own name keeps its underscores.
pub(super) fn normalized_name(name: &str) -> String {
    if name.contains('.') { name.to_lowercase() } else { name.to_lowercase().replace('_', "") }
}

impl Vocabulary {
    pub fn new(purpose: Purpose, configuration: &Configuration) -> Self {
        let attributes = match purpose {
            Purpose::Browse(kind) if kind != Kind::Person => {
                kind.field_names().into_iter().map(|name| Attribute { name, sort: AttributeType::Text }).collect()
            }
            _ => {
                let own = ADMINISTERED
                    .into_iter()
                    .chain(SELF_EDITED)
                    .chain(SIGN_IN_ATTRIBUTES.into_iter().filter(|_| purpose == Purpose::Search))
                    .map(|(name, sort)| Attribute { name: name.into(), sort });
                let declared = configuration.extensions.iter().map(|field| Attribute {
                    name: extension_field(&field.name),
                    sort: match field.value_type {
                        ValueType::Integer | ValueType::Float => AttributeType::Number,
                        ValueType::Date => AttributeType::Date,
                        ValueType::Boolean => BOOLEAN,
                        ValueType::String | ValueType::LongString | ValueType::Entity => AttributeType::Text,
                    },
                });
                own.chain(declared).collect()
            }
        };
        Self { purpose, attributes }
    }

    pub fn is_of_people(&self) -> bool {
        !matches!(self.purpose, Purpose::Browse(kind) if kind != Kind::Person)
    }

    /// Whether `HAS_ROLE` is allowed. In a business role's filter it is not, since the filter could then depend on its
    /// own result.
    pub fn has_roles(&self) -> bool {
        self.is_of_people() && !matches!(self.purpose, Purpose::Assignment | Purpose::PrivilegedAssignment)
    }

    /// The prefix after which any attribute name is accepted.
    pub(super) fn dynamic_prefix(&self) -> Option<&'static str> {
        match self.purpose {
            Purpose::Browse(Kind::Assignment) => Some("parameters."),
            _ => self.is_of_people().then_some("extensions."),
        }
    }

    pub(super) fn usable(&self) -> impl Iterator<Item = &Attribute> {
        self.attributes.iter().filter(|attribute| !self.is_forbidden(attribute))
    }

    fn is_forbidden(&self, attribute: &Attribute) -> bool {
        self.purpose == Purpose::PrivilegedAssignment && SELF_EDITED.iter().any(|(name, _)| *name == attribute.name)
    }

    pub(super) fn attribute(&self, typed: &str, column: usize) -> Result<Attribute, Problem> {
        let alias = ALIASES.into_iter().find(|(alias, _)| self.is_of_people() && *alias == normalized_name(typed));
        // An export of units calls their level `type`.
        let is_level = self.purpose == Purpose::Browse(Kind::Unit) && normalized_name(typed) == "type";
        let wanted = normalized_name(if is_level { "level" } else { alias.map_or(typed, |(_, name)| name) });
        let open = || {
            let (prefix, (start, own)) = (self.dynamic_prefix()?, typed.split_once('.')?);
            let fits = prefix.trim_end_matches('.').eq_ignore_ascii_case(start) && is_extension_name(own);
            fits.then(|| Attribute { name: format!("{prefix}{own}"), sort: AttributeType::Text })
        };
        match self.attributes.iter().find(|known| normalized_name(&known.name) == wanted).cloned().or_else(open) {
            None => Err(Problem::QueryUnknownAttribute { column, name: typed.to_owned() }),
            Some(forbidden) if self.is_forbidden(&forbidden) => {
                Err(Problem::QuerySelfEdited { column, name: forbidden.name })
            }
            Some(attribute) => Ok(attribute),
        }
    }
}
