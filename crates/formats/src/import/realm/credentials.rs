//! A user's password hash and authenticator key. Since version 8, Keycloak writes their parts as JSON within two
//! texts, `secretData` and `credentialData`. Before, they were fields of the credential itself.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD};
use model::realm_records::RealmAccount;
use model::records::Secret;
use serde_json::Value;

use super::Reader;
use super::json::{Fields, texts};
use crate::authenticator_key::{self, CodeSettings};
use crate::import::{GivenPassword, messages, text};
use crate::stored_hash::StoredHash;

struct Credential {
    value: String,
    salt: String,
    settings: Value,
}

impl Credential {
    fn of(credential: &Value) -> Self {
        let inner = |name: &str| serde_json::from_str::<Value>(credential.text(name)).ok();
        let (value, salt) = match inner("secretData") {
            Some(secret) => (secret.text("value").to_owned(), secret.text("salt").to_owned()),
            None => (credential.text("hashedSaltedValue").to_owned(), credential.text("salt").to_owned()),
        };
        Self { value, salt, settings: inner("credentialData").unwrap_or_else(|| credential.clone()) }
    }

    fn number(&self, name: &str) -> Option<u64> {
        self.settings.get(name).and_then(Value::as_u64).filter(|number| *number > 0)
    }

    fn password_hash(&self) -> Option<Secret> {
        let unpadded = |text: &str| STANDARD.decode(text).ok().map(|bytes| STANDARD_NO_PAD.encode(bytes));
        let tail = || Some(format!("{}${}", unpadded(&self.salt)?, unpadded(&self.value)?));
        let parameter = |name: &str| texts(self.settings.get("additionalParameters")?.list(name)).next();
        let rounds = self.number("hashIterations");
        let hash = match self.settings.text("algorithm") {
            "" => format!("$pbkdf2$i={}${}", rounds?, tail()?),
            name @ ("pbkdf2" | "pbkdf2-sha256" | "pbkdf2-sha512") => format!("${name}$i={}${}", rounds?, tail()?),
            // Extensions for bcrypt and Argon2 store the whole hash in its usual form.
            _ if self.value.starts_with('$') => self.value.clone(),
            "argon2" => {
                let version = if parameter("version")? == "1.0" { 16 } else { 19 };
                let (kind, memory, lanes) = (parameter("type")?, parameter("memory")?, parameter("parallelism")?);
                format!("$argon2{kind}$v={version}$m={memory},t={},p={lanes}${}", rounds?, tail()?)
            }
            _ => return None,
        };
        StoredHash::parse(&hash).map(|_| hash.into())
    }

    fn authenticator_key(&self) -> Option<Secret> {
        let hash = Some(self.settings.text("algorithm")).filter(|name| !name.is_empty()).unwrap_or("HmacSHA1");
        let (digits, seconds) = (self.number("digits").unwrap_or(6), self.number("period").unwrap_or(30));
        let settings = CodeSettings::new(hash.strip_prefix("Hmac")?, digits, seconds)?;
        let key = match self.settings.text("secretEncoding") {
            "BASE32" => authenticator_key::from_base32(&self.value)?,
            _ => self.value.clone().into_bytes(),
        };
        authenticator_key::stored(&key, settings)
    }
}

impl Reader<'_> {
    pub(super) fn read_credentials(&mut self, user: &Value, account: &mut RealmAccount) -> Option<GivenPassword> {
        let (credentials, mut password) = (user.list("credentials"), None);
        if !self.reading.choices.passwords {
            credentials.iter().take(1).for_each(|_| self.feed.note(messages::left_out_credentials()));
            return None;
        }
        for given in credentials {
            let (credential, clear) = (Credential::of(given), given.get("value").and_then(Value::as_str));
            let kind =
                Some(credential.settings.text("subType")).filter(|it| !it.is_empty()).unwrap_or(given.text("type"));
            match kind {
                "password" if password.is_none() => {
                    account.must_change_password |= given.flag("temporary") == Some(true);
                    // Keycloak fills in ${NAME} from its environment, so that is not the password.
                    password = match clear.filter(|clear| !clear.is_empty() && !clear.contains("${")) {
                        Some(clear) => self.feed.password(clear),
                        None => credential.password_hash().map(GivenPassword::Hashed).or_else(|| {
                            self.feed.note(messages::left_out_password());
                            None
                        }),
                    };
                }
                "password" | "password-history" => {}
                "totp" | "otp" if account.authenticator_key.is_some() => {
                    self.feed.note(messages::left_out_further_key())
                }
                "totp" | "otp" => {
                    account.authenticator_key = credential.authenticator_key();
                    if account.authenticator_key.is_none() {
                        self.feed.note(messages::left_out_credential(kind));
                    }
                }
                other => self.feed.note(messages::left_out_credential(&text::truncated(other))),
            }
        }
        password
    }
}
