//! A record of any kind, for code that treats all kinds alike.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{
    Application, Assignment, BusinessRole, Catalogue, Client, Lmid, Person, Review, Role, RoleId, RoleRequest, Source,
    Target, Tenant, Unit, Webhook,
};

macro_rules! records {
    ($($name:ident $table:literal $id:ident;)*) => {
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        pub enum Record {
            $($name(Arc<$name>),)*
        }

        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
        pub enum Kind {
            $(#[serde(rename = $table)] $name,)*
        }

        impl Kind {
            pub const ALL: &'static [Self] = &[$(Self::$name),*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$name => $table,)*
                }
            }

            /// A record of this kind with every field at its default.
            pub fn blank(self) -> Record {
                match self {
                    $(Self::$name => $name::default().into(),)*
                }
            }
        }

        impl Record {
            pub fn key(&self) -> Key {
                match self {
                    $(Self::$name(record) => record.key(),)*
                }
            }

            pub fn to_json(&self) -> Value {
                match self {
                    // Plain structs with text keys always serialise.
                    $(Self::$name(record) => serde_json::to_value(record).unwrap_or_default(),)*
                }
            }

            pub fn from_json(kind: Kind, json: Value) -> serde_json::Result<Self> {
                match kind {
                    $(Kind::$name => serde_json::from_value(json).map(Self::$name),)*
                }
            }
        }

        $(impl Keyed for $name {
            fn key(&self) -> Key {
                Key::new(Kind::$name, &self.$id)
            }
        })*

        $(impl From<$name> for Record {
            fn from(record: $name) -> Self {
                Self::$name(Arc::new(record))
            }
        })*
    };
}

// Assignments come last, so that their person is already there when records are loaded in this order.
records! {
    Tenant "tenant" id;
    Source "source" id;
    Application "application" id;
    Client "client" id;
    Target "target" id;
    Webhook "webhook" id;
    Role "role" id;
    BusinessRole "business_role" id;
    Catalogue "catalogue" id;
    Unit "unit" id;
    Person "person" lmid;
    RoleRequest "role_request" id;
    Review "review" id;
    Assignment "assignment" id;
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Key {
    pub kind: Kind,
    pub id: String,
}

pub trait Keyed {
    fn key(&self) -> Key;
}

impl Key {
    pub fn new(kind: Kind, id: impl ToString) -> Self {
        Self { kind, id: id.to_string() }
    }
}

impl Record {
    /// The role of an assignment or a request.
    pub fn role(&self) -> Option<RoleId> {
        match self {
            Self::Assignment(assignment) => Some(assignment.role),
            Self::RoleRequest(request) => request.role,
            Self::Person(_)
            | Self::Tenant(_)
            | Self::Source(_)
            | Self::Application(_)
            | Self::Client(_)
            | Self::Target(_)
            | Self::Webhook(_)
            | Self::Role(_)
            | Self::BusinessRole(_)
            | Self::Catalogue(_)
            | Self::Review(_)
            | Self::Unit(_) => None,
        }
    }

    /// The person whose data this is.
    pub fn person(&self) -> Option<Lmid> {
        match self {
            Self::Person(person) => Some(person.lmid),
            Self::Assignment(assignment) => Some(assignment.person),
            Self::RoleRequest(request) => Some(request.person),
            Self::Tenant(_)
            | Self::Source(_)
            | Self::Application(_)
            | Self::Client(_)
            | Self::Target(_)
            | Self::Webhook(_)
            | Self::Role(_)
            | Self::BusinessRole(_)
            | Self::Catalogue(_)
            | Self::Review(_)
            | Self::Unit(_) => None,
        }
    }
}

impl Kind {
    /// Whether the record's form edits this field. For a dotted name such as `extensions.room`, the first part decides.
    pub fn is_detail(self, field: &str) -> bool {
        self.blank().to_json().pointer(&format!("/details/{}", field.split('.').next().unwrap_or(field))).is_some()
    }

    /// The names of the stored fields, with those of `details` among them.
    pub fn field_names(self) -> Vec<String> {
        let names = |object: &Value| {
            object.as_object().into_iter().flat_map(|fields| fields.keys().cloned()).collect::<Vec<_>>()
        };
        let blank = self.blank().to_json();
        let details = blank.get("details").map(names).unwrap_or_default();
        details.into_iter().chain(names(&blank)).filter(|name| name != "details").collect()
    }
}

/// Prints `kind:id`, the form used in URLs and in the history's index.
impl std::fmt::Display for Key {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}:{}", self.kind.name(), self.id)
    }
}

impl std::str::FromStr for Key {
    type Err = crate::Problem;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let key = text
            .split_once(':')
            .and_then(|(name, id)| Some(Self::new(*Kind::ALL.iter().find(|kind| kind.name() == name)?, id)));
        key.ok_or(crate::Problem::UnknownReference)
    }
}

impl Record {
    /// Every field, under the name that queries use for it.
    pub fn stored_fields(&self) -> BTreeMap<String, Value> {
        let parts = |value: Value| if let Value::Object(parts) = value { parts } else { serde_json::Map::new() };
        let mut fields: BTreeMap<String, Value> = parts(self.to_json()).into_iter().collect();
        let details = fields.remove("details").unwrap_or_default();
        fields.extend(parts(details));
        for group in ["extensions", "parameters"] {
            let values = parts(fields.get(group).cloned().unwrap_or_default());
            if !values.is_empty() {
                fields.remove(group);
            }
            fields.extend(values.into_iter().map(|(name, value)| (format!("{group}.{name}"), value)));
        }
        fields
    }
}
