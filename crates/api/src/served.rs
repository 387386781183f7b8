//! What the server functions need on the server's side.

use std::sync::Arc;

use leptos::server_fn::codec::JsonEncoding;
use leptos::server_fn::error::{FromServerFnError, ServerFnErrorErr};
use model::{Language, Problem, Result};
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize};

use crate::{ApiError, Backend, PublicApi};

/// The context that the server provides to a server function for one request.
#[derive(Clone)]
pub struct Call {
    pub language: Language,
    pub public_api: Arc<dyn PublicApi>,
    /// Absent unless the caller has authenticated.
    pub backend: Option<Arc<dyn Backend>>,
}

/// Gets an area's backend from a `Call`. Only `areas!` implements this, so an area that it does not list fails to
/// compile.
pub(crate) trait Area {
    fn backend(call: &Call) -> Result<&Self>;
}

/// A request that is the whole JSON body.
///
/// Plain flattening would ignore unknown fields, so a misspelled `valid_until` would grant a role with no end.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Body<T>(pub T);

impl<'de, T: DeserializeOwned> Deserialize<'de> for Body<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let fields = serde_json::Value::Object(serde_json::Map::deserialize(deserializer)?);
        serde_path_to_error::deserialize(fields).map(Self).map_err(D::Error::custom)
    }
}

impl FromServerFnError for ApiError {
    type Encoder = JsonEncoding;

    fn from_server_fn_error(error: ServerFnErrorErr) -> Self {
        match error {
            ServerFnErrorErr::Args(detail)
            | ServerFnErrorErr::MissingArg(detail)
            | ServerFnErrorErr::Deserialization(detail) => Problem::MalformedRequest { detail },
            other => Problem::Failed { cause: other.to_string() },
        }
        .into()
    }
}
