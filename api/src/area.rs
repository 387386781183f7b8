//! How an area's list of calls becomes a backend trait and server functions.

use std::sync::Arc;

use domain::{Decision, Language, Problem};
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize};

use crate::Backend;
use crate::session::Sessions;

/// Declares `"area/verb" fn name(Request) -> Answer;` as a trait method and as a server function
/// that calls it on the named part of the [`Call`].
macro_rules! area {
    ($backend:ident via $access:ident; $($(#[$documentation:meta])* $endpoint:literal fn $name:ident($request:ty) -> $answer:ty;)*) => {
        #[async_trait::async_trait]
        pub trait $backend: Send + Sync {
            $($(#[$documentation])* async fn $name(&self, request: $request) -> domain::Decision<$answer>;)*
        }

        $(
            pub use $name::call as $name;

            // A module of its own, since the attribute declares a struct beside the function.
            mod $name {
                use super::*;

                $(#[$documentation])*
                #[leptos::server(name = Arguments, endpoint = $endpoint, input = leptos::server_fn::codec::Json)]
                pub async fn call(#[server(flatten)] request: $crate::Body<$request>) -> Result<$answer, $crate::ApiError> {
                    let call = leptos::context::use_context::<$crate::Call>().ok_or(domain::Problem::ServerFailed)?;
                    let answer = async { $backend::$name(call.$access()?, request.0).await };
                    answer.await.map_err(|refusal| $crate::ApiError::new(&refusal, call.language))
                }
            }
        )*
    };
}

/// Declares a search request: the given filters, and the text, order and page that all lists share.
macro_rules! search_request {
    ($name:ident ordered by $order:ty { $($(#[$documentation:meta])* $field:ident: $type:ty,)* }) => {
        #[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct $name {
            pub text: String,
            $($(#[$documentation])* pub $field: $type,)*
            pub order: $order,
            pub descending: bool,
            pub offset: usize,
            pub limit: Option<usize>,
        }

        impl $name {
            /// The requested page of results that are in ascending order.
            pub fn page<T>(&self, mut ascending: Vec<T>) -> domain::paging::Page<T> {
                if self.descending {
                    ascending.reverse();
                }
                domain::paging::Page::of(ascending, self.offset, self.limit)
            }
        }
    };
}

/// What the server binds to one request before a server function runs.
#[derive(Clone)]
pub struct Call {
    pub language: Language,
    pub sessions: Arc<dyn Sessions>,
    /// Absent unless the caller has authenticated.
    pub backend: Option<Arc<dyn Backend>>,
}

impl Call {
    pub fn anyone(&self) -> Decision<&dyn Sessions> {
        Ok(&*self.sessions)
    }

    pub fn signed_in(&self) -> Decision<&dyn Backend> {
        self.backend.as_deref().ok_or_else(|| Problem::NotSignedIn.into())
    }
}

/// A request that is the whole JSON body.
///
/// Plain flattening would drop unknown fields, and a mistyped `valid_until` would grant for ever.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Body<T>(pub T);

impl<T> From<T> for Body<T> {
    fn from(request: T) -> Self {
        Self(request)
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Body<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let fields = serde_json::Value::Object(serde_json::Map::deserialize(deserializer)?);
        serde_path_to_error::deserialize(fields).map(Self).map_err(D::Error::custom)
    }
}
