//! The web app: a shell of tabs with one module per area, MyProfile, and the widgets and forms that they share.

mod applications;
mod assignments;
mod browser;
mod business_roles;
mod catalogues;
mod clients;
mod entities;
mod form;
mod history;
mod offline;
mod organizations;
mod profile;
mod region;
mod remote;
mod requests;
mod roles;
mod session;
mod shell;
mod sources;
mod status;
mod tenants;
mod text;
mod time;
mod users;
mod widgets;

pub use shell::App;

/// What nearly every screen needs.
mod prelude {
    pub use api::{ById, Link, Reason, Request};
    pub use domain::{Check, Permission, json};
    pub use icondata_lu as icons;
    pub use leptos::prelude::*;
    pub use model::records::*;

    pub use crate::form::Form;
    pub use crate::remote::Remote;
    pub use crate::session::{Session, use_session};
    pub use crate::shell::{Area, Overlay, Route, use_overlay, use_tab, use_workspace};
    // By name, since Leptos has an `Action` too.
    pub use crate::widgets::Action;
    pub use crate::widgets::*;
    pub(crate) use crate::{region, text, time};
}
