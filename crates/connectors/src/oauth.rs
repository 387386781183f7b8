//! Getting a token with the client credentials grant.

use std::time::Duration;

use model::records::Secret;
use reqwest::StatusCode;
use serde_json::Value;
use tokio::time::Instant;

/// A token is renewed this long before it expires, or halfway through a shorter life.
const MARGIN: Duration = Duration::from_secs(120);
/// For a server that does not say how long its tokens last.
const USUAL_SECONDS: u64 = 300;

pub(crate) struct Token {
    pub value: Secret,
    pub renew_at: Instant,
}

impl Token {
    /// Fails with the server's own words.
    pub fn read(status: StatusCode, body: &[u8]) -> Result<Self, String> {
        let answer = serde_json::from_slice(body).unwrap_or(Value::Null);
        let text = |name: &str| answer.get(name).and_then(Value::as_str);
        let Some(token) = text("access_token") else {
            return Err(format!("({status}): {}", text("error_description").or(text("error")).unwrap_or_default()));
        };
        let seconds = answer.get("expires_in").and_then(|value| value.as_u64().or(value.as_str()?.parse().ok()));
        let life = Duration::from_secs(seconds.unwrap_or(USUAL_SECONDS).min(u32::MAX.into()));
        Ok(Self { value: token.to_owned().into(), renew_at: Instant::now() + life - MARGIN.min(life / 2) })
    }

    pub fn is_fresh(&self) -> bool {
        Instant::now() < self.renew_at
    }
}

/// An empty scope is left out.
pub(crate) fn form<'a>(client_id: &'a str, secret: &'a Secret, scope: &'a str) -> Vec<(&'static str, &'a str)> {
    let fields = [
        ("grant_type", "client_credentials"),
        ("client_id", client_id),
        ("client_secret", secret.expose()),
        ("scope", scope),
    ];
    fields.into_iter().filter(|(_, value)| !value.is_empty()).collect()
}
