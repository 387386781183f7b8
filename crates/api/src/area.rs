//! The macros that turn an area's list of calls into a backend trait, server functions and request builders.

/// For each `"area/verb" fn name(Arguments) -> Answer;`, generates a trait method, a server function that calls that
/// method on the `Call`, a function that builds the `Request`, and the OpenAPI description.
macro_rules! area {
    ($backend:ident; $($(#[doc = $documentation:literal])* $endpoint:literal fn $name:ident($request:ty) -> $answer:ty;)*) => {
        #[async_trait::async_trait]
        pub trait $backend: Send + Sync {
            $($(#[doc = $documentation])* async fn $name(&self, request: $request) -> model::Result<$answer>;)*
        }

        #[cfg(feature = "ssr")]
        pub(crate) const PATHS: &[&str] = &[$(concat!("/api/", $endpoint)),*];

        #[cfg(feature = "ssr")]
        pub(crate) fn describe(description: &mut $crate::openapi::Description) {
            $(description.add::<$request, $answer>($endpoint, concat!($($documentation),*));)*
        }

        $(
            $(#[doc = $documentation])*
            pub fn $name(request: $request) -> $crate::Request<$answer> {
                $crate::Request::new(concat!("/api/", $endpoint), &request)
            }

            // In its own module, since `#[leptos::server]` declares a struct next to the function.
            #[cfg(feature = "ssr")]
            #[allow(dead_code, reason = "the attribute also emits a function for callers, and only HTTP calls ours")]
            mod $name {
                use super::*;

                #[leptos::server(name = Arguments, endpoint = $endpoint, input = leptos::server_fn::codec::Json)]
                pub async fn call(#[server(flatten)] request: $crate::served::Body<$request>) -> Result<$answer, $crate::ApiError> {
                    let call = leptos::context::use_context::<$crate::Call>().ok_or(model::Problem::ServerFailed)?;
                    let answer = async { $backend::$name(<dyn $backend as $crate::served::Area>::backend(&call)?, request.0).await };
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
        #[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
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
            /// Returns the requested page. The caller passes all results, in ascending order.
            pub fn page<T>(&self, mut ascending: Vec<T>) -> model::paging::Page<T> {
                if self.descending {
                    ascending.reverse();
                }
                model::paging::Page::of(ascending, self.offset, self.limit)
            }
        }
    };
}

/// Lists the areas by who may call them. No other place says which routes are public.
macro_rules! areas {
    (anyone: $($public:ident::$public_trait:ident),*; signed_in: $($private:ident::$private_trait:ident),*;) => {
        /// What can be called without signing in.
        pub trait PublicApi: $($public::$public_trait +)* {}

        /// What a signed-in caller can call.
        pub trait Backend: $($private::$private_trait +)* {}

        /// Whether the server function at this path can be called without signing in.
        #[cfg(feature = "ssr")]
        pub fn is_public(path: &str) -> bool {
            [$($public::PATHS),*].iter().any(|paths| paths.contains(&path))
        }

        /// The paths of all server functions.
        #[cfg(feature = "ssr")]
        pub fn paths() -> impl Iterator<Item = &'static str> {
            [$($public::PATHS,)* $($private::PATHS),*].into_iter().flatten().copied()
        }

        #[cfg(feature = "ssr")]
        const DESCRIPTIONS: &[fn(&mut openapi::Description)] = &[$($public::describe,)* $($private::describe),*];

        $(#[cfg(feature = "ssr")]
        impl served::Area for dyn $public::$public_trait {
            fn backend(call: &Call) -> model::Result<&Self> {
                Ok(&*call.public_api)
            }
        })*

        $(#[cfg(feature = "ssr")]
        impl served::Area for dyn $private::$private_trait {
            fn backend(call: &Call) -> model::Result<&Self> {
                Ok(call.backend.as_deref().ok_or(model::Problem::NotSignedIn)?)
            }
        })*
    };
}
