//! The areas of the app, and the URL of each screen.

use std::collections::BTreeMap;

use icondata_lu as icons;
use model::Permission;
use model::records::Kind;
use serde::{Deserialize, Serialize};
use web_sys::UrlSearchParams;

use super::text;

/// The first page of MyProfile, which lies outside the areas and their tabs.
pub const PROFILE_PATH: &str = "/profile";

/// How an area appears in the URL and in the menu, and who may open it.
pub struct AreaInfo {
    pub path: &'static str,
    pub title: fn() -> String,
    pub group: fn() -> String,
    pub icon: icondata_core::Icon,
    pub permission: Permission,
    /// The kind of object that the area has screens for.
    pub kind: Option<Kind>,
}

macro_rules! areas {
    ($($(#[$attribute:meta])* $name:ident: $path:literal, $title:ident, $group:ident, $icon:ident, $permission:ident, $kind:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
        pub enum Area {
            $($(#[$attribute])* $name,)*
        }

        impl Area {
            /// In the order of the menu.
            pub const ALL: &'static [Self] = &[$(Self::$name),*];

            pub fn info(self) -> AreaInfo {
                match self {
                    $(Self::$name => AreaInfo {
                        path: $path,
                        title: text::$title,
                        group: text::$group,
                        icon: icons::$icon,
                        permission: Permission::$permission,
                        kind: $kind,
                    },)*
                }
            }
        }
    };
}

areas! {
    Home: "home", home, people, LuHouse, Lookup, None;
    Users: "users", users, people, LuUsers, People, Some(Kind::Person);
    Organizations: "organizations", organizations, people, LuNetwork, People, Some(Kind::Unit);
    Tasks: "tasks", tasks, people, LuListChecks, People, None;
    Upcoming: "upcoming", upcoming, people, LuCalendarClock, People, None;
    Requests: "requests", requests, people, LuInbox, Requests, None;
    Reviews: "reviews", reviews, people, LuClipboardCheck, Reviews, Some(Kind::Review);
    Tenants: "tenants", tenants, people, LuLandmark, System, Some(Kind::Tenant);
    CatalogueGrants: "catalogue-grants", catalogue_grants, people, LuUserCheck, GrantFromCatalogues, None;
    Applications: "applications", applications, resources, LuAppWindow, Applications, Some(Kind::Application);
    Roles: "roles", roles, resources, LuKeyRound, Roles, Some(Kind::Role);
    BusinessRoles: "business-roles", business_roles, resources, LuLayers, Roles, Some(Kind::BusinessRole);
    Catalogues: "catalogues", catalogues, resources, LuBookOpen, Catalogues, Some(Kind::Catalogue);
    Policies: "policies", policies, resources, LuSignature, AllPeople, None;
    Clients: "clients", clients, resources, LuLogIn, Clients, Some(Kind::Client);
    Targets: "targets", targets, resources, LuServer, System, Some(Kind::Target);
    Status: "status", status_title, the_system, LuActivity, AllPeople, None;
    Sources: "sources", sources, the_system, LuImport, System, Some(Kind::Source);
    Webhooks: "webhooks", webhooks, the_system, LuWebhook, System, Some(Kind::Webhook);
    History: "history", history, the_system, LuHistory, History, None;
    Reports: "reports", audit_reports, the_system, LuFileSpreadsheet, History, None;
    #[serde(rename = "Entities")]
    Browser: "entities", entity_browser, the_system, LuDatabase, EntityBrowser, None;
}

impl Area {
    pub fn of(kind: Kind) -> Option<Self> {
        Self::ALL.iter().copied().find(|area| area.info().kind == Some(kind))
    }

    pub fn list(self) -> Route {
        self.at(Place::List)
    }

    pub fn creation(self) -> Route {
        self.at(Place::New)
    }

    pub fn object(self, id: impl ToString) -> Route {
        self.at(Place::Object(id.to_string()))
    }

    fn at(self, place: Place) -> Route {
        Route { area: self, place, query: BTreeMap::new() }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Place {
    List,
    New,
    Object(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Route {
    pub area: Area,
    pub place: Place,
    /// A list's criteria, or the initial values of a new object.
    pub query: BTreeMap<String, String>,
}

impl Route {
    pub fn with(mut self, name: &str, value: impl ToString) -> Self {
        self.query.insert(name.to_owned(), value.to_string());
        self
    }

    pub fn parse(url: &str) -> Option<Self> {
        let (path, query) = url.split_once('?').unwrap_or((url, ""));
        let (area, rest) = path.trim_matches('/').split_once('/').unwrap_or((path.trim_matches('/'), ""));
        let area = Area::ALL.iter().copied().find(|known| known.info().path == area)?;
        let mut route = match rest {
            "" => area.list(),
            "new" => area.creation(),
            id => area.object(String::from(js_sys::decode_uri_component(id).ok()?)),
        };
        for pair in js_sys::Array::from(&UrlSearchParams::new_with_str(query).ok()?.into()) {
            let pair = js_sys::Array::from(&pair);
            route.query.insert(pair.get(0).as_string()?, pair.get(1).as_string()?);
        }
        Some(route)
    }

    pub fn url(&self) -> String {
        let escape = |text: &str| String::from(js_sys::encode_uri_component(text)).replace("%3A", ":");
        let place = match &self.place {
            Place::List => String::new(),
            Place::New => "/new".to_owned(),
            Place::Object(id) => format!("/{}", escape(id)),
        };
        let pairs: Vec<String> =
            self.query.iter().map(|(name, value)| format!("{}={}", escape(name), escape(value))).collect();
        format!("/{}{place}{}{}", self.area.info().path, if pairs.is_empty() { "" } else { "?" }, pairs.join("&"))
    }
}
