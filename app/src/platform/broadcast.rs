//! Messages between this browser's windows, through a `BroadcastChannel`.

use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{BroadcastChannel, MessageEvent};

/// Tells all windows that listen to this topic that something happened.
pub fn send(topic: &str) {
    if let Ok(channel) = BroadcastChannel::new(topic) {
        channel.post_message(&JsValue::NULL).ok();
        channel.close();
    }
}

/// Calls `on_message` for each message on the topic, including this window's own, until the current reactive owner is
/// disposed of.
pub fn listen(topic: &str, on_message: impl Fn() + 'static) {
    let Ok(channel) = BroadcastChannel::new(topic) else { return };
    let handler = Closure::<dyn Fn(MessageEvent)>::new(move |_| on_message());
    channel.set_onmessage(Some(handler.as_ref().unchecked_ref()));
    let held = StoredValue::new_local((channel, handler));
    on_cleanup(move || held.try_with_value(|(channel, _)| channel.close()).unwrap_or(()));
}
