//! The pages that need no session: signing in, registering, a forgotten password, and the links from emails.

mod email_link;
mod forgot_password;
mod layout;
mod policy;
mod registration;
mod sign_in;
mod signed_out;
mod way_back;

use email_link::link_page;
use forgot_password::forgot_password_form;
use layout::{Outcome, account_page, message};
use registration::registration;
pub use sign_in::sign_in_again;
pub use signed_out::signed_out_page;

use crate::platform::route::PROFILE_PATH;
use crate::ui::prelude::*;

/// The page for the current URL, if that is one which anybody may open.
pub fn public_page() -> Option<AnyView> {
    let content: fn(Outcome) -> AnyView = match browser::path().as_str() {
        "/profile/register" => |outcome| {
            ServerData::live(|| api::account::options(api::Nothing {}))
                .show(move |options| registration(options.get(), outcome))
        },
        "/profile/forgot" => forgot_password_form,
        "/profile/link" => link_page,
        _ => return None,
    };
    // Opening a second link from an email changes only the URL's fragment, which does not load the page again.
    let listener = window_event_listener(leptos::ev::hashchange, |_| drop(window().location().reload()));
    on_cleanup(move || listener.remove());
    let outcome = Outcome::new(None);
    let shown =
        move || outcome.get().map_or_else(|| untrack(|| content(outcome)), |(title, words)| message(title, words));
    let back = way_back::application().unwrap_or_else(|| PROFILE_PATH.to_owned());
    let is_signed_in = back == PROFILE_PATH
        && use_session().identity.with_untracked(Option::is_some)
        && browser::path() == "/profile/link";
    let label = if is_signed_in { text::to_profile() } else { text::to_sign_in() };
    Some(account_page((shown, view! { <p class="ways"><a href=back>{label}</a></p> })))
}
