//! People and units as a source describes them, whichever format they came in.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::records::{Level, Lmid, PersonDetails, RoleId, Secret};

/// One person as a source describes them. The source owns each field that has a value.
#[derive(Clone, Debug, Default)]
pub struct SourceRecord {
    pub key: String,
    /// Used if the person is new.
    pub uuid: String,
    pub details: PersonDetails,
    pub placement: UnitPlacement,
    /// `None` makes a new person active, and leaves a terminated person disabled.
    pub enabled: Option<bool>,
    /// If the record covers only some fields, their names. `units` stands for `placement`.
    pub limited_to: Option<Arc<BTreeSet<String>>>,
    /// Used if the person has no password, so that one they chose is never replaced.
    pub password_hash: Option<Secret>,
    /// Used if the person has no second factor.
    pub authenticator_key: Option<Secret>,
    /// Used together with the password.
    pub must_change_password: bool,
    /// The fields whose values are not to be taken. The person keeps what the source delivered for them earlier.
    pub left_out: BTreeSet<String>,
    /// The existing people whom the source's match field points to, in case its key is new.
    pub candidates: Vec<Lmid>,
    pub document: String,
    /// What the source calls a manager whom the directory does not have yet.
    pub awaited_manager: Option<Box<str>>,
}

/// One unit of a source's tree.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SourceUnit {
    pub key: String,
    /// The parent's key. Without one, the unit goes below the source's home.
    pub parent: Option<String>,
    pub name: String,
    /// `None` keeps the stored description.
    pub description: Option<String>,
    /// The unit comes from a Rolebook export. Its key becomes its ID, and a top-level unit stays at the top.
    pub exported: bool,
    /// What a unit without a parent becomes. Without it, the unit goes below the source's home.
    pub level: Option<Level>,
}

/// Where a source says that a person belongs.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum UnitPlacement {
    #[default]
    Home,
    /// Keys or IDs of units that exist. With none, the person is in no unit.
    Units(Vec<String>),
    /// IDs of units, as Rolebook's own export has them.
    Exported(Vec<String>),
    /// Unit names from the source's home down, and the last unit's key if the source gave one.
    Department { path: Vec<String>, key: Option<String> },
}

/// One thing that an import does to a number of people.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ImportEffect {
    pub topic: EffectTopic,
    pub count: usize,
    /// The first of those people.
    pub examples: Vec<EffectExample>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case", tag = "kind", content = "of")]
pub enum EffectTopic {
    Created,
    /// An existing person was recognised by the match field.
    Matched,
    Updated,
    Disabled,
    Field(String),
    Loses(RoleId),
    Gains(RoleId),
    /// They are active, and the import gives them a last day or an absence, or an earlier one.
    EndsLater,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EffectExample {
    pub person: Lmid,
    /// These two are filled only for a field.
    pub before: String,
    pub after: String,
}

/// How a table of assignments names a person.
#[derive(Clone, Debug, PartialEq)]
pub enum PersonReference {
    SignInName(String),
    Lmid(String),
    /// A key of any source, or one of the other two.
    Any(String),
}

impl PersonReference {
    pub fn text(&self) -> &str {
        let (Self::SignInName(text) | Self::Lmid(text) | Self::Any(text)) = self;
        text
    }
}

/// Both parts can be a name or a technical name. The application can be empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RoleReference {
    pub application: String,
    pub name: String,
}

impl std::fmt::Display for RoleReference {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let separator = if self.application.is_empty() { "" } else { ":" };
        write!(formatter, "{}{separator}{}", self.application, self.name)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct RoleRow {
    pub line: usize,
    pub role: RoleReference,
    /// Empty to have one made from the name.
    pub technical_name: String,
    pub description: String,
    pub class: Option<crate::records::Class>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct AssignmentRow {
    pub line: usize,
    pub person: PersonReference,
    pub role: Arc<RoleReference>,
    pub details: crate::records::AssignmentDetails,
    /// The row's other cells, by header. Each counts if the role has a parameter of that name.
    pub other_cells: Vec<(Arc<str>, String)>,
    pub withdraws: bool,
}
