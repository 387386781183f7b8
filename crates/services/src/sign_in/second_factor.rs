//! One-time codes (RFC 6238) and recovery codes. A new key has the usual SHA-1, six digits and 30 seconds.

use api::ExposedSecret;
use api::security::Enrolment;
use formats::authenticator_key::{self, CodeHash};
use model::records::{Instant, Lmid, Secret};
use model::{Problem, Refusal, Result};
use qrcodegen::{QrCode, QrCodeEcc};
use totp_rs::{Algorithm, Builder, Totp};

use crate::runtime::Node;
use crate::secrets::{digest, random_password};

const RECOVERY_CODE_COUNT: usize = 10;

#[derive(PartialEq)]
pub(crate) enum Used {
    Code,
    RecoveryCode,
}

fn failed(error: impl ToString) -> Refusal {
    Problem::Failed { cause: format!("a second factor failed: {}", error.to_string()) }.into()
}

fn generator(key: &Secret, account: &str) -> Result<Totp> {
    let (key, settings) = authenticator_key::parse(key).ok_or_else(|| failed("its key is unreadable"))?;
    let algorithm = match settings.hash {
        CodeHash::Sha1 => Algorithm::SHA1,
        CodeHash::Sha256 => Algorithm::SHA256,
        CodeHash::Sha512 => Algorithm::SHA512,
    };
    // In the URL, a colon separates the issuer from the account, so the account must not contain one.
    let named = Builder::new().with_issuer(Some("Rolebook")).with_account_name(account.replace(':', " "));
    let set_up = named.with_algorithm(algorithm).with_digits(settings.digits).with_step_duration(settings.seconds);
    // An imported key can have the 80 bits that many apps use, where the RFC asks for 128.
    Ok(set_up.with_secret(key).with_skew(1).build_noncompliant())
}

pub(crate) fn new_enrolment(account: &str) -> Result<Enrolment> {
    let key: Secret = totp_rs::Secret::from(rand::random::<[u8; 20]>()).to_base32().into();
    let url = generator(&key, account)?.to_url().map_err(failed)?;
    let code = QrCode::encode_text(&url, QrCodeEcc::Low).map_err(failed)?;
    let row =
        |y: i32| (0..code.size()).map(|x| if code.get_module(x, y) { '#' } else { ' ' }).collect::<String>().into();
    Ok(Enrolment { key: ExposedSecret(key), url: url.into(), qr_code: (0..code.size()).map(row).collect() })
}

/// Normalizes a typed code: lower case, without spaces or dashes.
fn tidy(code: &Secret) -> String {
    code.expose().chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}

/// The time step for which the code is valid, if that is the current step or one next to it.
pub(crate) fn step_of(code: &Secret, key: &Secret, now: Instant) -> Result<Option<u64>> {
    Ok(generator(key, "any")?.check(&tidy(code), now.timestamp().unsigned_abs()))
}

/// The codes, and their hashes.
pub(crate) fn new_recovery_codes() -> (Vec<ExposedSecret>, Vec<Secret>) {
    (0..RECOVERY_CODE_COUNT)
        .map(|_| random_password())
        .map(|code| (ExposedSecret(code.clone()), digest(&tidy(&code))))
        .unzip()
}

impl Node {
    /// Uses up a one-time code or a recovery code. `None` if the code is wrong or was used before.
    pub(crate) async fn use_code(&self, person: Lmid, code: &Secret) -> Result<Option<Used>> {
        let Some(factor) = self.store.second_factor(person).await? else { return Ok(None) };
        Ok(match step_of(code, &factor.key, self.now())? {
            Some(step) => self.store.use_step(person, step).await?.then_some(Used::Code),
            None => self.store.use_recovery_code(person, &digest(&tidy(code))).await?.then_some(Used::RecoveryCode),
        })
    }
}
