//! Registration, and the links that are sent by mail. These calls need no authentication, and none reveals whether an
//! address is known.

use model::mail::LinkPurpose;
use model::records::Registration;
use serde::{Deserialize, Serialize};

use crate::passkeys::{Challenge, PasskeyAnswer};
use crate::{ExposedSecret, Link, Nothing};

/// Starts a sign-in at the external OpenID Connect provider. Takes `next`, the path to return to, or `link` after a
/// call of `security/begin-link`.
pub const PROVIDER_PATH: &str = "/sign-on/start";

area! {
    Accounts;

    "account/options" fn options(Nothing) -> RegistrationOptions;
    "account/register" fn register(Registration) -> ();
    "account/forgot-password" fn forgot_password(Forgotten) -> ();
    /// What a link is for. It does not use the link up.
    "account/inspect-link" fn inspect_link(LinkToken) -> LinkView;
    /// For an invitation that is to be taken up with a passkey. The answer goes to `account/use-link`.
    "account/begin-passkey" fn begin_invited_passkey(LinkToken) -> Challenge;
    /// The link of a new address or of a confirmation works only for a caller who is signed in as its person.
    "account/use-link" fn use_link(LinkUse) -> ();
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Policy {
    /// The SHA-256 of the text.
    pub version: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct RegistrationOptions {
    pub tenants: Vec<Link>,
    pub policy: Option<Policy>,
    /// The name of the provider through which one can sign in, at [`PROVIDER_PATH`].
    pub provider: Option<String>,
    pub passwords: bool,
    /// Whether a passkey alone signs in.
    #[serde(default)]
    pub passkeys: bool,
    #[serde(default)]
    pub is_test_copy: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Forgotten {
    /// A username or an email address.
    pub name: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct LinkToken {
    pub token: ExposedSecret,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct LinkView {
    pub purpose: LinkPurpose,
    pub address: String,
    /// Present if using the link means accepting it.
    pub policy: Option<Policy>,
    #[serde(default)]
    pub offers_passkey: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct LinkUse {
    pub token: ExposedSecret,
    /// For every link but that of a new address or of a confirmation.
    pub password: ExposedSecret,
    /// For an invitation, in place of the password.
    pub passkey: Option<PasskeyAnswer>,
    /// The version of the policy that the person accepts.
    pub policy: String,
}
