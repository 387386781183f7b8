//! Placeholders for data that is loading, empty, missing or failed to load.

use api::ApiError;
use model::{Problem, RefusalKind};

use super::action::action;
use super::basics::{Tone, banner, icon};
use crate::platform::prelude::*;

pub fn loading_state() -> AnyView {
    view! { <div class="skeleton" role="status" aria-label=text::loading()><span></span><span></span><span></span></div> }.into_any()
}

pub fn empty_state(symbol: icondata_core::Icon, message: String, more: impl IntoAny) -> AnyView {
    view! { <div class="empty">{icon(symbol)}<p>{message}</p>{more.into_any()}</div> }.into_any()
}

pub fn missing_state() -> AnyView {
    empty_state(icons::LuSearchX, Problem::NotFound.message(language::current()), ())
}

/// Shows an error: as a banner if older data is still shown below it, and otherwise in place of the data.
pub fn failed_state(error: &ApiError, above_data: bool, retry: impl Fn() + Send + Sync + 'static) -> AnyView {
    let retry = (error.kind == RefusalKind::Unavailable)
        .then(|| action(text::try_again(), retry).for_readers().as_link(icons::LuRefreshCw));
    let symbol = if error.kind == RefusalKind::NotFound { icons::LuSearchX } else { icons::LuCircleAlert };
    match above_data {
        true => banner(Tone::Warning, (error.message.clone(), " ", retry)),
        false => empty_state(symbol, error.message.clone(), retry),
    }
}
