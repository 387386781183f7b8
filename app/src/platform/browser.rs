//! Small wrappers around the browser's APIs: focus, timers, the URL, Web Storage and downloads.

use std::sync::atomic::{AtomicUsize, Ordering};

use gloo_timers::callback::Timeout;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, ScrollIntoViewOptions, ScrollLogicalPosition, Storage};

const PAINT_TIMEOUT_MILLISECONDS: u32 = 100;

/// A value for an `id` attribute that no other element has.
pub fn element_id() -> String {
    static NEXT: AtomicUsize = AtomicUsize::new(1);
    format!("element-{}", NEXT.fetch_add(1, Ordering::Relaxed))
}

pub fn find(selector: &str) -> Option<HtmlElement> {
    document().query_selector(selector).ok()??.dyn_into().ok()
}

/// The dialog that is open. Starting from the id spares the browser a search through all open tabs.
pub fn open_dialog() -> Option<HtmlElement> {
    find("#dialogs dialog[open]")
}

/// Runs `work` after pending changes have been applied to the DOM.
pub fn next_tick(work: impl FnOnce() + 'static) {
    Timeout::new(0, work).forget();
}

/// Runs `work` after pending changes have been painted. A timer runs it a second time, because the browser does not
/// paint a page that is in the background.
pub fn after_paint(work: impl Fn() + Copy + 'static) {
    request_animation_frame(move || next_tick(work));
    Timeout::new(PAINT_TIMEOUT_MILLISECONDS, work).forget();
}

/// After the next tick, focuses the first match in the open dialog, or else in the active tab.
pub fn focus_soon(selector: &'static str) {
    next_tick(move || {
        if let Some(element) = find_in_active_view(selector) {
            element.focus().ok();
        }
    });
}

pub fn find_in_active_view(selector: &str) -> Option<HtmlElement> {
    let front = open_dialog().or_else(|| find(".panel:not([hidden])")).or_else(|| find("body"))?;
    front.query_selector(selector).ok()??.dyn_into().ok()
}

/// Focuses without scrolling.
pub fn focus_in_place(element: &HtmlElement) {
    let options = web_sys::FocusOptions::new();
    options.set_prevent_scroll(true);
    element.focus_with_options(&options).ok();
}

pub fn scroll_into_view(element: &Element) {
    let options = ScrollIntoViewOptions::new();
    options.set_block(ScrollLogicalPosition::Nearest);
    element.scroll_into_view_with_scroll_into_view_options(&options);
}

/// Storage that lasts as long as this window. `None` if a privacy setting forbids it.
pub fn session_storage() -> Option<Storage> {
    window().session_storage().ok()?
}

pub fn local_storage() -> Option<Storage> {
    window().local_storage().ok()?
}

pub fn random_number() -> u32 {
    let mut bytes = [0; 4];
    match window().crypto().and_then(|crypto| crypto.get_random_values_with_u8_array(&mut bytes)) {
        Ok(_) => u32::from_le_bytes(bytes),
        Err(_) => (js_sys::Math::random() * f64::from(u32::MAX)) as u32,
    }
}

/// 128 random bits, in hexadecimal.
pub fn random_key() -> String {
    (0..4).map(|_| format!("{:08x}", random_number())).collect()
}

pub fn reset_url() {
    replace_url("/");
}

pub fn push_url(url: &str) {
    window()
        .history()
        .and_then(|history| history.push_state_with_url(&wasm_bindgen::JsValue::NULL, "", Some(url)))
        .ok();
}

pub fn replace_url(url: &str) {
    window()
        .history()
        .and_then(|history| history.replace_state_with_url(&wasm_bindgen::JsValue::NULL, "", Some(url)))
        .ok();
}

pub fn url() -> String {
    let location = window().location();
    location.pathname().unwrap_or_default() + &location.search().unwrap_or_default()
}

pub fn locale() -> String {
    window().navigator().language().unwrap_or_default()
}

/// Takes on the value of `source` once that has stopped changing for a moment.
pub fn debounced<T: Clone + PartialEq + Send + Sync + 'static>(source: Signal<T>) -> Memo<T> {
    const PAUSE_MILLISECONDS: u32 = 60;
    let delayed = RwSignal::new(source.get_untracked());
    // The effect keeps only its latest timer, and dropping the one before cancels it.
    Effect::new(move |_: Option<Timeout>| {
        let value = source.get();
        Timeout::new(PAUSE_MILLISECONDS, move || drop(delayed.try_set(value)))
    });
    Memo::new(move |_| delayed.get())
}

/// Offers `text` to the user as a file to save.
pub fn download(file_name: &str, text: &str) -> Option<()> {
    save_file(file_name, &web_sys::Blob::new_with_str_sequence(&js_sys::Array::of1(&text.into())).ok()?)
}

pub fn save_file(file_name: &str, content: &web_sys::Blob) -> Option<()> {
    const KEEP_MILLISECONDS: u32 = 60_000;
    let url = web_sys::Url::create_object_url_with_blob(content).ok()?;
    let link: HtmlElement = document().create_element("a").ok()?.dyn_into().ok()?;
    link.set_attribute("href", &url).and(link.set_attribute("download", file_name)).ok()?;
    link.click();
    Timeout::new(KEEP_MILLISECONDS, move || drop(web_sys::Url::revoke_object_url(&url))).forget();
    Some(())
}

/// The path of the URL, without a trailing slash.
pub fn path() -> String {
    window().location().pathname().unwrap_or_default().trim_end_matches('/').to_owned()
}

/// Sets a cookie for this browser session or, with `None`, removes it. Under https the server reads it with the prefix
/// `__Host-`, but only if it knows that it is reached that way, so both names are set.
pub fn set_cookie(name: &str, value: Option<&str>) {
    let Ok(document) = document().dyn_into::<web_sys::HtmlDocument>() else { return };
    let cookie = format!(
        "{name}={}; Path=/; SameSite=Lax{}",
        value.unwrap_or_default(),
        if value.is_none() { "; Max-Age=0" } else { "" }
    );
    document.set_cookie(&cookie).ok();
    if is_https() {
        document.set_cookie(&format!("__Host-{cookie}; Secure")).ok();
    }
}

/// Whether the cookie is still as [`set_cookie`] has set it.
pub fn has_cookie(name: &str) -> bool {
    let all = document().dyn_into::<web_sys::HtmlDocument>().ok().and_then(|document| document.cookie().ok());
    let has = |name: &str| all.iter().flat_map(|all| all.split("; ")).any(|pair| pair.split('=').next() == Some(name));
    has(name) && (!is_https() || has(&format!("__Host-{name}")))
}

fn is_https() -> bool {
    window().location().protocol().is_ok_and(|protocol| protocol == "https:")
}

/// Whether the text is now on the clipboard. Browsers offer it only on HTTPS and on localhost.
pub async fn copy(text: &str) -> bool {
    window().is_secure_context()
        && wasm_bindgen_futures::JsFuture::from(window().navigator().clipboard().write_text(text)).await.is_ok()
}

/// Runs `work` whenever the user comes back to this window, until the current reactive owner is disposed of.
pub fn on_return(work: impl Fn() + Copy + 'static) {
    let listeners = [
        window_event_listener(leptos::ev::focus, move |_| work()),
        // A phone that switches apps sends no focus event.
        window_event_listener_untyped("visibilitychange", move |_| {
            if !document().hidden() {
                work();
            }
        }),
    ];
    on_cleanup(move || listeners.into_iter().for_each(WindowListenerHandle::remove));
}
