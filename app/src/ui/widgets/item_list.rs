//! The simple lists of MyProfile, which fit a phone better than tables do.

use super::basics::detail;
use super::states::empty_state;
use crate::platform::prelude::*;

/// One item of a list: a title, smaller lines of details, and a state or a button at the end.
pub fn item(title: String, details: impl IntoIterator<Item = String>, end: impl IntoAny) -> AnyView {
    item_with(title, details, (), end)
}

/// An item with more below its details.
pub fn item_with(
    title: String,
    details: impl IntoIterator<Item = String>,
    more: impl IntoAny,
    end: impl IntoAny,
) -> AnyView {
    let details = details.into_iter().filter(|line| !line.is_empty()).map(detail).collect_view();
    view! { <li><div><strong>{title}</strong>{details}{more.into_any()}</div><div class="row">{end.into_any()}</div></li> }.into_any()
}

pub fn items(items: impl IntoIterator<Item = AnyView>, empty: String) -> AnyView {
    let items: Vec<AnyView> = items.into_iter().collect();
    if items.is_empty() {
        empty_state(icons::LuInbox, empty, ())
    } else {
        view! { <ul class="items">{items}</ul> }.into_any()
    }
}
