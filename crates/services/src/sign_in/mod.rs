//! Signing in and out, and recognising the sender of each request.

mod binding;
mod confirmation;
mod passkeys;
mod password;
mod password_check;
mod request_context;
pub(crate) mod second_factor;
mod sessions;
pub(crate) mod throttle;

pub(crate) use binding::BindProof;
pub(crate) use password::browser;
pub use password::{SecondStep, SignInProgress};
pub use request_context::{Credential, RequestContext, SessionChange};
