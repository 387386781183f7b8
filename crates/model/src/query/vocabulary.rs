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
    Browse(Kind),
}

impl Purpose {
    pub fn permission(self) -> Permission {
        match self {
            Self::Search => Permission::People,
            Self::Assignment | Self::PrivilegedAssignment | Self::Segregation => Permission::Roles,
            Self::Browse(_) => Permission::EntityBrowser,
        }
    }
}

/// The type of an attribute's values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    Text,
    Number,
    Date,
    OneOf(&'static [&'static str]),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Attribute {
    pub name: String,
    pub sort: Sort,
}

const BOOLEAN: Sort = Sort::OneOf(&["true", "false"]);

/// Attributes that only administrators, sources or a confirmation link can set.
const VOUCHED_FOR: [(&str, Sort); 9] = [
    ("mailAddress", Sort::Text),
    ("orgUnits", Sort::Text),
    ("securityClass", Sort::Number),
    ("source", Sort::Text),
    ("tenant", Sort::Text),
    ("status", Sort::OneOf(&["active", "pending_confirmation", "disabled"])),
    ("lmid", Sort::Number),
    ("uuid", Sort::Text),
    ("createdAt", Sort::Date),
];

/// Attributes that people can change themselves. The unvalidated address is in neither list, since no filter may match
/// it.
const SELF_EDITED: [(&str, Sort); 11] = [
    ("lastName", Sort::Text),
    ("firstName", Sort::Text),
    ("username", Sort::Text),
    ("title", Sort::Text),
    ("salutation", Sort::OneOf(&["mr", "mrs"])),
    ("gender", Sort::OneOf(&["female", "male", "other"])),
    ("language", Sort::OneOf(&["en", "de"])),
    ("informal", BOOLEAN),
    ("birthDate", Sort::Date),
    ("telephone", Sort::Text),
    ("mobile", Sort::Text),
];

/// The names that exports and forms use.
const ALIASES: [(&str, &str); 4] =
    [("email", "mailAddress"), ("mail", "mailAddress"), ("units", "orgUnits"), ("class", "securityClass")];

#[derive(Clone, Debug, PartialEq)]
pub struct Vocabulary {
    purpose: Purpose,
    attributes: Vec<Attribute>,
}

/// `lastName`, `last_name` and `LASTNAME` are one name. An extension's own name keeps its underscores.
pub(super) fn spelling(name: &str) -> String {
    if name.contains('.') { name.to_lowercase() } else { name.to_lowercase().replace('_', "") }
}

impl Vocabulary {
    pub fn new(purpose: Purpose, configuration: &Configuration) -> Self {
        let attributes = match purpose {
            Purpose::Browse(kind) if kind != Kind::Person => {
                kind.field_names().into_iter().map(|name| Attribute { name, sort: Sort::Text }).collect()
            }
            _ => {
                let own = VOUCHED_FOR
                    .into_iter()
                    .chain(SELF_EDITED)
                    .map(|(name, sort)| Attribute { name: name.into(), sort });
                let declared = configuration.extensions.iter().map(|field| Attribute {
                    name: extension_field(&field.name),
                    sort: match field.value_type {
                        ValueType::Integer | ValueType::Float => Sort::Number,
                        ValueType::Date => Sort::Date,
                        ValueType::Boolean => BOOLEAN,
                        ValueType::String | ValueType::LongString | ValueType::Entity => Sort::Text,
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
    pub(super) fn open_prefix(&self) -> Option<&'static str> {
        match self.purpose {
            Purpose::Browse(Kind::Assignment) => Some("parameters."),
            _ => self.is_of_people().then_some("extensions."),
        }
    }

    pub(super) fn usable(&self) -> impl Iterator<Item = &Attribute> {
        self.attributes.iter().filter(|attribute| !self.is_barred(attribute))
    }

    fn is_barred(&self, attribute: &Attribute) -> bool {
        self.purpose == Purpose::PrivilegedAssignment && SELF_EDITED.iter().any(|(name, _)| *name == attribute.name)
    }

    pub(super) fn attribute(&self, typed: &str, column: usize) -> Result<Attribute, Problem> {
        let alias = ALIASES.into_iter().find(|(alias, _)| self.is_of_people() && *alias == spelling(typed));
        // An export of units calls their level `type`.
        let is_level = self.purpose == Purpose::Browse(Kind::Unit) && spelling(typed) == "type";
        let wanted = spelling(if is_level { "level" } else { alias.map_or(typed, |(_, name)| name) });
        let open = || {
            let (prefix, (start, own)) = (self.open_prefix()?, typed.split_once('.')?);
            let fits = prefix.trim_end_matches('.').eq_ignore_ascii_case(start) && is_extension_name(own);
            fits.then(|| Attribute { name: format!("{prefix}{own}"), sort: Sort::Text })
        };
        match self.attributes.iter().find(|known| spelling(&known.name) == wanted).cloned().or_else(open) {
            None => Err(Problem::QueryUnknownAttribute { column, name: typed.to_owned() }),
            Some(barred) if self.is_barred(&barred) => Err(Problem::QuerySelfEdited { column, name: barred.name }),
            Some(attribute) => Ok(attribute),
        }
    }
}
