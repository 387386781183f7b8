//! What the entry points of the two WebAssembly modules share.

use leptos::IntoView;

pub fn start<View: IntoView + 'static>(root: fn() -> View) {
    console_error_panic_hook::set_once();
    if let Some(placeholder) = leptos::prelude::document().get_element_by_id("starting") {
        placeholder.remove();
    }
    leptos::mount::mount_to_body(root);
}
