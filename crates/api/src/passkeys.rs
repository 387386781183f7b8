//! What passes between the server and an authenticator.

use serde::{Deserialize, Serialize};

use crate::ExposedSecret;

/// It can be answered once, within five minutes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Challenge {
    pub ticket: ExposedSecret,
    /// The options for `navigator.credentials`, in WebAuthn's JSON form.
    pub options: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct PasskeyAnswer {
    pub ticket: ExposedSecret,
    /// What the browser has returned, in WebAuthn's JSON form.
    pub credential: String,
    /// For a new passkey. By default it is named after the browser.
    pub name: String,
}
