//! The caller's second factor, sessions and tokens. Every call needs MYPROFIL_USER, except those that set up a second
//! factor or a passkey.

use model::history::Action;
use model::records::{Instant, TokenDetails};
use serde::{Deserialize, Serialize};

use crate::passkeys::{Challenge, PasskeyAnswer};
use crate::profile::Confirmed;
use crate::{ById, ExposedSecret, Nothing};

area! {
    Security;

    "security/get" fn get(Nothing) -> SecurityView;
    /// For someone whose provider does not say when they signed in: mails a link that confirms sensitive changes for ten minutes.
    "security/confirm-by-mail" fn confirm_by_mail(Nothing) -> ();
    "security/begin-second-factor" fn begin_second_factor(Confirmed) -> Enrolment;
    /// Answers with the recovery codes, and ends the caller's other sessions.
    "security/confirm-second-factor" fn confirm_second_factor(Code) -> Vec<ExposedSecret>;
    "security/remove-second-factor" fn remove_second_factor(Confirmed) -> ();
    "security/renew-recovery-codes" fn renew_recovery_codes(Confirmed) -> Vec<ExposedSecret>;
    "security/begin-passkey" fn begin_passkey(Confirmed) -> Challenge;
    /// If it is the caller's first second factor, their other sessions end.
    "security/add-passkey" fn add_passkey(PasskeyAnswer) -> ();
    "security/remove-passkey" fn remove_passkey(PasskeyRemoval) -> ();
    /// Lets this session link an account at the provider, for ten minutes.
    "security/begin-link" fn begin_link(Confirmed) -> ();
    "security/unlink" fn unlink(Confirmed) -> ();
    "security/end-session" fn end_session(ById<String>) -> ();
    /// Answers with the token, which is shown only this once.
    "security/create-token" fn create_token(TokenOrder) -> ExposedSecret;
    "security/revoke-token" fn revoke_token(ById<String>) -> ();
    /// Answers with a password for binding to the LDAP service, which is shown only this once.
    "security/create-application-password" fn create_application_password(NamedOrder) -> ExposedSecret;
    "security/revoke-application-password" fn revoke_application_password(ById<String>) -> ();
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct SecurityView {
    /// Absent without a second factor.
    pub recovery_codes_left: Option<usize>,
    pub must_keep_second_factor: bool,
    /// The name of the provider through which one can sign in.
    pub provider: Option<String>,
    pub is_linked: bool,
    pub passwords: bool,
    pub sessions: Vec<SessionRow>,
    pub tokens: Vec<TokenRow>,
    pub sign_ins: Vec<SignInRow>,
    /// Absent if the server's address allows no passkeys, and the caller has none.
    #[serde(default)]
    pub passkeys: Option<Vec<CredentialRow>>,
    /// Absent if the server has no LDAP service, and the caller has none.
    #[serde(default)]
    pub application_passwords: Option<Vec<CredentialRow>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct CredentialRow {
    pub id: String,
    pub name: String,
    pub created_at: Instant,
    /// Known only for a passkey.
    pub used_at: Option<Instant>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct PasskeyRemoval {
    pub current_password: ExposedSecret,
    pub id: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct NamedOrder {
    pub current_password: ExposedSecret,
    pub name: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct SessionRow {
    /// It names the session, and opens nothing.
    pub id: String,
    pub is_current: bool,
    pub browser: String,
    pub address: String,
    pub seen_at: Instant,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct TokenRow {
    pub id: String,
    /// A token from the command line has no end, and need not have a name.
    pub name: String,
    pub valid_until: Option<Instant>,
    pub created_at: Instant,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct SignInRow {
    pub at: Instant,
    pub action: Action,
    pub address: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Enrolment {
    /// In base 32, to be typed.
    pub key: ExposedSecret,
    /// The `otpauth:` address.
    pub url: ExposedSecret,
    /// The same as a QR code: rows of modules, `#` for a dark one.
    pub qr_code: Vec<ExposedSecret>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Code {
    pub code: ExposedSecret,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct TokenOrder {
    pub current_password: ExposedSecret,
    pub details: TokenDetails,
}
