//! Which column of an imported file fills which field.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{COLUMN_NAME_LIMIT, is_extension_name};
use crate::Check;
use crate::check::Checker;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Mapping {
    pub column: String,
    pub field: Destination,
}

macro_rules! targets {
    ($($(#[$documentation:meta])* $variant:ident $name:literal,)*) => {
        /// What a column is taken for.
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[cfg_attr(feature = "schema", derive(schemars::JsonSchema), schemars(rename = "Target", with = "String"))]
        #[serde(try_from = "String", into = "String")]
        pub enum Destination {
            $($(#[$documentation])* $variant,)*
            Extension(String),
        }

        impl Destination {
            pub const NAMED: &'static [Self] = &[$(Self::$variant),*];
        }

        impl fmt::Display for Destination {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self {
                    $(Self::$variant => formatter.write_str($name),)*
                    Self::Extension(name) => write!(formatter, "extensions.{name}"),
                }
            }
        }
    };
}

targets! {
    Ignore "ignore",
    Key "key",
    Username "username",
    Email "email",
    FirstName "first_name",
    LastName "last_name",
    FullName "full_name",
    Title "title",
    Salutation "salutation",
    Gender "gender",
    BirthDate "birth_date",
    Language "language",
    Telephone "telephone",
    Mobile "mobile",
    Status "status",
    /// A status in which yes means disabled.
    Blocked "blocked",
    FirstDay "first_day",
    /// The last day at work. It is also read under the name `last_day`.
    EndDate "end_date",
    AbsentFrom "absent_from",
    AbsentUntil "absent_until",
    /// The key, address, username, name or distinguished name of the person's manager.
    Manager "manager",
    /// The name of a unit, which is made if need be.
    Department "department",
    UnitPath "unit_path",
    /// The key or ID of a unit that must exist.
    UnitId "unit_id",
    Password "password",
    /// This and the following describe a unit.
    Name "name",
    Description "description",
    Parent "parent",
    /// Whether a unit is a corporation or a company.
    Level "level",
    /// This and the following are for tables of assignments, and lists of roles.
    Role "role",
    Application "application",
    Lmid "lmid",
    ValidFrom "valid_from",
    ValidUntil "valid_until",
    /// Whether the row grants or withdraws.
    Action "action",
    Parameters "parameters",
    TechnicalName "technical_name",
    Class "class",
}

impl Destination {
    /// Several columns can have such a meaning, and each of them can make a leaver.
    pub fn is_about_leaving(&self) -> bool {
        matches!(self, Self::Status | Self::Blocked | Self::EndDate)
    }

    pub fn is_about_access(&self) -> bool {
        use Destination::*;
        matches!(self, Role | Application | Lmid | ValidFrom | ValidUntil | Action | Parameters | TechnicalName | Class)
    }

    /// Whether several columns can be mapped to it.
    pub fn is_shared(&self) -> bool {
        matches!(self, Self::Ignore | Self::FirstDay | Self::Role) || self.is_about_leaving()
    }

    /// Whether it is one of the days that decide when a person is active.
    pub fn is_day(&self) -> bool {
        matches!(self, Self::FirstDay | Self::EndDate | Self::AbsentFrom | Self::AbsentUntil)
    }

    /// The name of the field that it fills.
    pub fn field(&self) -> String {
        if *self == Self::EndDate { "last_day".to_owned() } else { self.to_string() }
    }

    /// Whether a person has a field of this name.
    pub fn is_person_field(&self) -> bool {
        use Destination::*;
        matches!(
            self,
            Username
                | Email
                | FirstName
                | LastName
                | Title
                | Salutation
                | Gender
                | BirthDate
                | Language
                | Telephone
                | Mobile
                | FirstDay
                | EndDate
                | AbsentFrom
                | AbsentUntil
                | Manager
                | Extension(_)
        )
    }
}

impl FromStr for Destination {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let extension = text.strip_prefix("extensions.").filter(|name| is_extension_name(name));
        let named = Self::NAMED.iter().find(|target| target.to_string() == text || target.field() == text).cloned();
        named.or(extension.map(|name| Self::Extension(name.to_owned()))).ok_or_else(|| {
            let names: Vec<String> = Self::NAMED.iter().map(Self::to_string).collect();
            format!("`{text}` is no field; use {} or extensions.NAME", names.join(", "))
        })
    }
}

impl TryFrom<String> for Destination {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Destination> for String {
    fn from(target: Destination) -> Self {
        target.to_string()
    }
}

impl FromStr for Mapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (column, field) = text.rsplit_once('=').ok_or("write it as COLUMN=FIELD")?;
        Ok(Self { column: column.trim().to_owned(), field: field.trim().parse()? })
    }
}

impl Check for Mapping {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.required_line("column", &mut self.column, COLUMN_NAME_LIMIT);
    }
}
