//! The caller's second factor, sessions and tokens. Every call needs MYPROFIL_USER, except the three that set up a second
//! factor.

use model::history::Action;
use model::records::{Instant, TokenDetails};
use serde::{Deserialize, Serialize};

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
    /// Lets this session link an account at the provider, for ten minutes.
    "security/begin-link" fn begin_link(Confirmed) -> ();
    "security/unlink" fn unlink(Confirmed) -> ();
    "security/end-session" fn end_session(ById<String>) -> ();
    /// Answers with the token, which is shown only this once.
    "security/create-token" fn create_token(TokenOrder) -> ExposedSecret;
    "security/revoke-token" fn revoke_token(ById<String>) -> ();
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
