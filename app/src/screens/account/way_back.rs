//! The way back to an application's sign-in, for someone who left it to register or because of a forgotten password.

use chrono::TimeDelta;

use crate::ui::prelude::*;

/// The mailed link opens in a new tab, so the address has to wait in storage that all tabs share.
const KEY: &str = "way-back";
const LIFETIME: TimeDelta = TimeDelta::hours(1);

/// The address of the sign-in that the user came from, on this page or shortly before they opened a mailed link.
pub fn application() -> Option<String> {
    let storage = browser::local_storage();
    let is_sign_in = |address: &String| address.starts_with("/oauth/authorize?");
    if browser::path() == "/profile/link" {
        let (at, address): (Instant, String) = json::parse(&storage?.get_item(KEY).ok()??)?;
        return Some(address).filter(|address| is_sign_in(address) && time::now() < at + LIFETIME);
    }
    let query = window().location().search().unwrap_or_default();
    let next = query
        .strip_prefix("?next=")
        .and_then(|next| js_sys::decode_uri_component(next).ok()?.as_string())
        .filter(is_sign_in);
    storage.map(|storage| match &next {
        Some(address) => storage.set_item(KEY, &serde_json::json!([time::now(), address]).to_string()),
        None => storage.remove_item(KEY),
    });
    next
}
