//! Locks that are shared with this browser's other windows, through the Web Locks API.

use futures::channel::oneshot;
use js_sys::{Object, Promise, Reflect};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, future_to_promise};
use web_sys::AbortSignal;

#[wasm_bindgen]
extern "C" {
    /// Declared here because web-sys offers it only with its flag for unstable APIs.
    #[wasm_bindgen(catch, js_namespace = ["navigator", "locks"], js_name = request)]
    fn request_lock(name: &str, options: &Object, granted: &JsValue) -> Result<Promise, JsValue>;
}

/// The lock is held until this is dropped, or its window closes or crashes.
pub struct LockGuard {
    _release: oneshot::Sender<()>,
}

pub enum Wait {
    Never,
    Milliseconds(u32),
    Forever,
}

/// `None` if another window holds the lock for longer than `wait`. A page that is on neither HTTPS nor localhost has no
/// locks; it assumes that it is the only window, and always succeeds.
pub async fn acquire(name: &str, wait: Wait) -> Option<LockGuard> {
    let options = Object::new();
    match wait {
        Wait::Never => Reflect::set(&options, &"ifAvailable".into(), &true.into()),
        Wait::Milliseconds(time) => Reflect::set(&options, &"signal".into(), &AbortSignal::timeout_with_u32(time)),
        Wait::Forever => Ok(true),
    }
    .ok()?;
    let ((release, released), (grant, granted)) = (oneshot::channel::<()>(), oneshot::channel::<bool>());
    let hold = Closure::once_into_js(move |lock: JsValue| {
        grant.send(!lock.is_null()).ok();
        future_to_promise(async move { Ok(released.await.is_ok().into()) })
    });
    let Ok(request) = request_lock(name, &options, &hold) else { return Some(LockGuard { _release: release }) };
    // The request's promise settles before the lock is granted only if the wait has timed out.
    let is_held = matches!(
        futures::future::select(granted, JsFuture::from(request)).await,
        futures::future::Either::Left((Ok(true), _))
    );
    is_held.then_some(LockGuard { _release: release })
}
