//! Secrets in requests and answers.

use std::ops::Deref;

use model::records::Secret;
use serde::{Deserialize, Serialize};

/// A secret on its way from or to its owner. Unlike a [`Secret`], it can be serialised.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(
    feature = "ssr",
    derive(schemars::JsonSchema),
    schemars(
        rename = "Secret",
        description = "A password, hash or token. It prints as dots, so that no log can hold it."
    )
)]
#[serde(transparent)]
pub struct ExposedSecret(
    #[serde(serialize_with = "Secret::serialize_exposed")]
    #[cfg_attr(feature = "ssr", schemars(with = "String"))]
    pub Secret,
);

impl Deref for ExposedSecret {
    type Target = Secret;

    fn deref(&self) -> &Secret {
        &self.0
    }
}

impl From<String> for ExposedSecret {
    fn from(text: String) -> Self {
        Self(text.into())
    }
}
