//! One-time codes (RFC 6238, with the usual SHA-1, six digits and 30 seconds) and recovery codes.

use api::ExposedSecret;
use api::security::Enrolment;
use model::records::{Instant, Lmid, Secret};
use model::{Problem, Refusal, Result};
use qrcodegen::{QrCode, QrCodeEcc};
use totp_rs::{Builder, Totp};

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
    let key = totp_rs::Secret::try_from_base32(key.expose()).map_err(failed)?;
    // In the URL, a colon separates the issuer from the account, so the account must not contain one.
    let named = Builder::new().with_issuer(Some("Rolebook")).with_account_name(account.replace(':', " "));
    named.with_secret(key).with_skew(1).build().map_err(failed)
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
