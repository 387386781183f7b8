//! The entity browser. Every call needs ENTITYBROWSER, and only reads.

use std::collections::BTreeMap;

use model::paging::Page;
use model::records::{Key, Kind};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::Link;

area! {
    Browser;
    "browser/search" fn search(EntitySearch) -> Page<Link>;
    "browser/get" fn get(Key) -> Entity;
    "browser/edges" fn edges(EdgeSearch) -> Page<EdgeRow>;
}

search_request! {
    EntitySearch ordered by EntityOrder {
        /// People, unless given.
        kind: Option<Kind>,
        query: String,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum EntityOrder {
    #[default]
    Name,
    Id,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Entity {
    pub link: Link,
    pub fields: BTreeMap<String, Value>,
}

search_request! {
    EdgeSearch ordered by EntityOrder {
        entity: Option<Key>,
        /// The edges that lead to the entity, instead of those from it.
        incoming: bool,
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct EdgeRow {
    /// The field of the record at which the edge starts.
    pub field: String,
    pub other: Link,
}
