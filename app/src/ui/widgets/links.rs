//! Links to screens.

use crate::platform::prelude::*;

/// A link to a screen, or plain text if the user may not open that screen.
pub fn link_to(route: &Route, content: impl IntoAny) -> AnyView {
    if untrack(|| use_session().may_open(route.area)) {
        view! { <a href=route.url()>{content.into_any()}</a> }.into_any()
    } else {
        content.into_any()
    }
}

pub fn link(link: &Link) -> AnyView {
    match Area::of(link.kind) {
        Some(area) => link_to(&area.object(&link.id), link.name.clone()),
        None => link.name.clone().into_any(),
    }
}
