//! What dates are going to change for the people in the caller's scope. It needs a user-administration role.

use chrono::NaiveDate;
use model::overview::UpcomingKind;
use model::paging::Page;
use model::records::Instant;
use serde::{Deserialize, Serialize};

use crate::Link;

pub const DEFAULT_WEEKS: u32 = 4;
pub const WEEK_LIMIT: u32 = 52;

area! {
    Upcoming;
    "upcoming/search" fn search(UpcomingSearch) -> Page<UpcomingRow>;
}

search_request! {
    UpcomingSearch ordered by UpcomingOrder {
        /// How far to look ahead: 4 unless given, and at most 52.
        weeks: Option<u32>,
        kind: Option<UpcomingKind>,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum UpcomingOrder {
    #[default]
    Day,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct UpcomingRow {
    /// In the deployment's time zone. For something that ends, it is the last day.
    pub day: NaiveDate,
    pub kind: UpcomingKind,
    pub person: Link,
    pub units: Vec<Link>,
    pub role: Option<Link>,
    /// When the role begins or ends.
    pub at: Option<Instant>,
}
