//! The feed of events. It needs SUPERADMIN, since it tells of every person and role.

use model::events::Event;
use serde::{Deserialize, Serialize};

area! {
    Events;
    /// The events after a cursor, the oldest first.
    "events/list" fn list(EventsAfter) -> EventPage;
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct EventsAfter {
    /// Without one, reading begins at the oldest event that is kept.
    pub cursor: Option<u64>,
    /// 100 by default, and at most 500.
    pub limit: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct EventPage {
    pub events: Vec<Event>,
    /// For the next call.
    pub cursor: u64,
    /// The cursor of the latest event in the feed.
    pub latest: u64,
}
