//! Signing in and out, and recognising the sender of each request.

mod confirmation;
mod password;
mod password_check;
mod request_context;
pub(crate) mod second_factor;
mod sessions;
pub(crate) mod throttle;

pub use password::SignInProgress;
pub use request_context::{Credential, RequestContext, SessionChange};
