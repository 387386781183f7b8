//! A window's tabs, as they are stored. Later releases must go on reading these: a field may be added, but not changed.

use serde::{Deserialize, Serialize};

use crate::platform::route::Route;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct OpenTab {
    pub id: u32,
    pub route: Route,
    pub title: String,
    #[serde(skip)]
    pub dirty: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedTabs {
    pub tabs: Vec<OpenTab>,
    /// Tab ids in the order of their last use.
    pub used: Vec<u32>,
    pub closed: Vec<OpenTab>,
}
