//! Signing in and out. These calls need no authentication.

use model::records::{Class, Configuration, Lmid};
use model::{Language, Permission};
use serde::{Deserialize, Serialize};

use crate::passkeys::{Challenge, PasskeyAnswer};
use crate::{ExposedSecret, Link, Nothing};

/// The sign-in page. Takes `next`, the path to go on to.
pub const SIGN_IN_PATH: &str = "/sign-on/sign-in";
/// A cookie that the app sets on logging out. If the log-out cannot reach the server, the browser's next request completes it.
pub const LOG_OUT_COOKIE: &str = "rolebook-log-out";

area! {
    Sessions;
    /// Who is signed in, if anyone.
    "session/current" fn current(Nothing) -> Option<Identity>;
    "session/sign-in" fn sign_in(Credentials) -> Identity;
    "session/begin-passkey" fn begin_passkey_sign_in(Nothing) -> Challenge;
    /// Signs in with the answer to that challenge. It needs no name and no second factor.
    "session/use-passkey" fn use_passkey(PasskeyAnswer) -> Identity;
    "session/sign-out" fn sign_out(Nothing) -> ();
    /// Replaces a password that someone else has set, after signing in was refused with `new_password_needed`.
    "session/replace-password" fn replace_password(PasswordReplacement) -> ();
    /// Sets the first administrator's password, and signs them in.
    "session/set-up" fn set_up(Setup) -> Identity;
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Credentials {
    /// A username or an email address.
    pub name: String,
    pub password: ExposedSecret,
    /// For someone with a second factor: the app's code, or a recovery code.
    pub code: ExposedSecret,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct PasswordReplacement {
    pub name: String,
    pub current_password: ExposedSecret,
    pub password: ExposedSecret,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Setup {
    pub token: ExposedSecret,
    pub password: ExposedSecret,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Identity {
    pub lmid: Lmid,
    pub uuid: String,
    pub name: String,
    pub security_class: Class,
    pub permissions: Vec<Permission>,
    /// The further permissions whose objects they may open, but not change.
    #[serde(default)]
    pub read_only: Vec<Permission>,
    /// Their class requires one, and they can do nothing else until it is set up.
    #[serde(default)]
    pub needs_second_factor: bool,
    /// They have no password that counts, so a sensitive change asks for a fresh sign-in instead.
    #[serde(default)]
    pub confirms_by_signing_in: bool,
    /// They can do that on Rolebook's own sign-in page.
    #[serde(default)]
    pub confirms_by_passkey: bool,
    /// Their provider did not say when they signed in, so they can confirm a sensitive change by mail.
    #[serde(default)]
    pub confirms_by_mail: bool,
    /// They are named as the manager of a person or an organization.
    #[serde(default)]
    pub is_manager: bool,
    /// The data is from `restore --as-test`.
    #[serde(default)]
    pub is_test_copy: bool,
    /// The topmost organizations of a delegated administrator.
    pub scope: Vec<Link>,
    pub language: Language,
    pub configuration: Configuration,
}
