//! A window's tabs, as they are stored. Later releases must go on reading these: a field may be added, but not changed.

use serde::{Deserialize, Serialize};

use crate::platform::route::Route;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OpenTab {
    pub id: u32,
    pub route: Route,
    pub title: String,
    #[serde(skip)]
    pub dirty: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedTabs {
    pub tabs: Vec<OpenTab>,
    /// Tab ids, least recently used first.
    pub used: Vec<u32>,
    pub closed: Vec<OpenTab>,
}

impl SavedTabs {
    /// Adds the tabs of a closed window behind this window's own. A tab that both have is not doubled.
    pub fn adopt(&mut self, mut orphan: Self) {
        orphan.tabs.retain(|tab| !self.used.contains(&tab.id));
        orphan.used.retain(|id| !self.used.contains(id));
        self.used.splice(..0, orphan.used);
        self.tabs.extend(orphan.tabs);
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::platform::route::Area;

    #[test]
    fn tabs_of_the_first_release_are_read_and_written_unchanged() {
        let areas = "Users Organizations Requests Tenants CatalogueGrants Applications Roles BusinessRoles Catalogues \
                     Clients Status Sources History Entities";
        for area in areas.split(' ') {
            let stored = json!({
                "tabs": [{"id": 4_000_000_000_u32, "title": "Ada", "route": {"area": area, "place": "List", "query": {"text": "Ada"}}}],
                "used": [4_000_000_000_u32],
                "closed": [{"id": 2, "title": "New", "route": {"area": area, "place": "New", "query": {}}}],
            });
            assert_eq!(json!(model::json::parse::<SavedTabs>(&stored.to_string())), stored);
        }
    }

    #[test]
    fn adopted_tabs_stay_in_the_background_and_are_not_doubled() {
        let window = |ids: &[u32]| {
            let tab = |&id: &u32| OpenTab { id, route: Area::Users.list(), title: String::new(), dirty: false };
            SavedTabs { tabs: ids.iter().map(tab).collect(), used: ids.to_vec(), closed: Vec::new() }
        };
        let mut own = window(&[1, 2]);
        own.adopt(window(&[2, 3]));
        assert_eq!(own.tabs, window(&[1, 2, 3]).tabs);
        assert_eq!(own.used, [3, 1, 2]);
    }
}
