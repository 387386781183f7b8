//! The events of the feed and of webhooks. They hold IDs and no values, so an erasure has nothing to take back.

use serde::{Deserialize, Serialize};

use crate::records::{AssignmentId, Instant, Lmid, RoleId, UnitId};

macro_rules! event_types {
    ($($name:ident $text:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
        pub enum EventType {
            $(#[serde(rename = $text)] $name,)*
        }

        impl EventType {
            pub const ALL: &'static [Self] = &[$(Self::$name),*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$name => $text,)*
                }
            }
        }
    };
}

event_types! {
    PersonCreated "person.created";
    PersonChanged "person.changed";
    PersonActivated "person.activated";
    PersonDeactivated "person.deactivated";
    PersonDeleted "person.deleted";
    UnitCreated "unit.created";
    UnitChanged "unit.changed";
    UnitDeleted "unit.deleted";
    AssignmentCreated "assignment.created";
    AssignmentChanged "assignment.changed";
    AssignmentDeleted "assignment.deleted";
    RoleInForce "role.in_force";
    RoleOutOfForce "role.out_of_force";
    Test "webhook.test";
}

/// In the form that Standard Webhooks recommends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Event {
    /// Its position in the feed, counted from 1.
    pub cursor: u64,
    #[serde(rename = "type")]
    pub event_type: EventType,
    pub timestamp: Instant,
    pub data: EventData,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default)]
pub struct EventData {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub person: Option<Lmid>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<UnitId>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assignment: Option<AssignmentId>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role: Option<RoleId>,
    /// `application:role`
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role_name: Option<String>,
    /// The names of the fields that changed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fields: Vec<String>,
}

impl Event {
    /// It gets its cursor when it enters the feed.
    pub fn new(event_type: EventType, timestamp: Instant, data: EventData) -> Self {
        Self { cursor: 0, event_type, timestamp, data }
    }
}
