//! Sending a request, and telling a slow server from one that cannot be reached.

use std::pin::pin;

use api::{ApiError, Message};
use futures::future::{Either, select};
use gloo_net::http::Request;
use gloo_timers::future::TimeoutFuture;
use model::Problem;
use serde_json::Value;
use wasm_bindgen::JsValue;
use web_sys::{AbortController, AbortSignal, Blob, File, RequestCache};

use super::errors::local_error;

/// After this long without a response, we probe whether the server can be reached at all.
const SILENCE_MILLISECONDS: u32 = 6_000;
const PROBE_MILLISECONDS: u32 = 5_000;

/// Whether the server can be reached. The probe uses no session, so it keeps none from expiring. It checks the body, so
/// that a hotspot's sign-in page is not taken for the server.
pub async fn probe() -> bool {
    let request = Request::get("/healthz")
        .cache(RequestCache::NoStore)
        .abort_signal(Some(&AbortSignal::timeout_with_u32(PROBE_MILLISECONDS)));
    let Ok(response) = request.send().await else { return false };
    response.text().await.is_ok_and(|text| text.trim() == "ok")
}

/// `None` if no response from Rolebook came back, in which case the request may still have arrived. A file is sent
/// after the message's body and a line break.
pub async fn post(
    message: &Message,
    file: Option<&File>,
    headers: &[(&str, Option<&str>)],
) -> Option<Result<Value, ApiError>> {
    let (content_type, body): (&str, JsValue) = match file {
        None => ("application/json", message.body.to_string().into()),
        Some(file) => {
            let parts = js_sys::Array::of2(&format!("{}\n", message.body).into(), file);
            (api::imports::CONTENT_TYPE, Blob::new_with_blob_sequence(&parts).ok()?.into())
        }
    };
    let controller = AbortController::new().ok()?;
    let request =
        Request::post(&message.path).header("content-type", content_type).abort_signal(Some(&controller.signal()));
    let request = headers
        .iter()
        .filter_map(|(name, value)| Some((name, (*value)?)))
        .fold(request, |request, (name, value)| request.header(name, value));
    let exchange = async {
        let response = request.body(body).ok()?.send().await.ok()?;
        let text = response.text().await.ok()?;
        if response.ok() {
            return text.parse().ok().map(Ok);
        }
        match model::json::parse(&text) {
            Some(error) => Some(Err(error)),
            // Something in between has answered. If it lets the probe through, it objects to this request alone.
            None => probe().await.then(|| Err(local_error(failure_on_the_way(response.status())))),
        }
    };
    let silence = async {
        TimeoutFuture::new(SILENCE_MILLISECONDS).await;
        while probe().await {
            TimeoutFuture::new(SILENCE_MILLISECONDS).await;
        }
    };
    match select(pin!(exchange), pin!(silence)).await {
        Either::Left((answer, _)) => answer,
        Either::Right(((), exchange)) => {
            controller.abort();
            exchange.await
        }
    }
}

/// `None` if no whole response came back. The file stays in the browser's memory, outside that of the app.
pub async fn fetch_file(path: &str, body: &Value, person: &str) -> Option<Result<Blob, ApiError>> {
    let request = Request::post(path).header("content-type", "application/json").header(api::PERSON_HEADER, person);
    let response = request.body(body.to_string()).ok()?.send().await.ok()?;
    if !response.ok() {
        let refusal = model::json::parse(&response.text().await.ok()?);
        return Some(Err(refusal.unwrap_or_else(|| local_error(failure_on_the_way(response.status())))));
    }
    let reading = web_sys::Response::from(response).blob().ok()?;
    Some(Ok(wasm_bindgen_futures::JsFuture::from(reading).await.ok()?.into()))
}

fn failure_on_the_way(status: u16) -> Problem {
    match status {
        408 | 429 | 500.. => Problem::FailedOnTheWay { status },
        _ => Problem::RefusedOnTheWay { status },
    }
}
