//! What nearly every file of the layers above needs.

pub use api::{ById, Link, Reason, Request};
pub use icondata_lu as icons;
pub use leptos::prelude::*;
pub use model::records::*;
pub use model::{Check, Permission, gathered, json};

// These take the place of what Leptos has under the same names.
pub use super::reactive::{Memo, effect, on_change};
pub use super::views::{IntoAny, keyed, live};

pub use super::route::{Area, Place, Route};
pub use super::session::{Session, use_session};
pub use super::{browser, language, locale, text, time};
