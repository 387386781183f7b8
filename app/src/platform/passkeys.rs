//! The browser's authenticator, through `frontend/passkeys.js`.

use api::ApiResult;
use api::passkeys::{Challenge, PasskeyAnswer};
use model::Problem;
use wasm_bindgen::prelude::*;

use super::errors::local_error;

#[wasm_bindgen(js_namespace = passkeys)]
extern "C" {
    #[wasm_bindgen(catch, js_name = create)]
    async fn create_credential(options: &str) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = get)]
    async fn get_credential(options: &str) -> Result<JsValue, JsValue>;
}

/// Browsers do not tell a cancellation from other failures, so that a page cannot probe for passkeys.
fn answer(challenge: Challenge, outcome: Result<JsValue, JsValue>, name: String) -> ApiResult<PasskeyAnswer> {
    let credential =
        outcome.ok().and_then(|text| text.as_string()).ok_or_else(|| local_error(Problem::PasskeyNotGiven))?;
    Ok(PasskeyAnswer { ticket: challenge.ticket, credential, name })
}

pub async fn create(challenge: Challenge, name: String) -> ApiResult<PasskeyAnswer> {
    let outcome = create_credential(&challenge.options).await;
    answer(challenge, outcome, name)
}

pub async fn get(challenge: Challenge) -> ApiResult<PasskeyAnswer> {
    let outcome = get_credential(&challenge.options).await;
    answer(challenge, outcome, String::new())
}
