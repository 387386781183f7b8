//! Posting an event, signed as Standard Webhooks describes.

use aws_lc_rs::hmac;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use model::accounts::FailureKind;
use model::records::{Instant, Secret, WebhookDetails};
use reqwest::header::CONTENT_TYPE;

use crate::network::{Http, Outcome, send};

const PREFIX: &str = "whsec_";

pub struct Receiver {
    http: Http,
    secret: Secret,
}

pub fn new_secret() -> Secret {
    format!("{PREFIX}{}", STANDARD.encode(rand::random::<[u8; 32]>())).into()
}

fn signature(secret: &Secret, id: &str, timestamp: i64, body: &str) -> String {
    let key = STANDARD.decode(secret.expose().trim_start_matches(PREFIX)).unwrap_or_default();
    let tag = hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, &key), format!("{id}.{timestamp}.{body}").as_bytes());
    format!("v1,{}", STANDARD.encode(tag))
}

impl Receiver {
    pub fn new(details: &WebhookDetails, secret: Secret) -> Outcome<Self> {
        Ok(Self { http: Http::new(&details.url, &details.authority, details.allows_plain)?, secret })
    }

    pub async fn post(&self, id: &str, body: String, now: Instant) -> Outcome<()> {
        let request = self.http.client.post(self.http.url.clone()).header(CONTENT_TYPE, "application/json");
        let request = request.header("webhook-id", id).header("webhook-timestamp", now.timestamp());
        let signature = signature(&self.secret, id, now.timestamp(), &body);
        let answer = send(request.header("webhook-signature", signature).body(body)).await?;
        if answer.status.is_success() {
            return Ok(());
        }
        // The body is left out: the address can be any inner service, whose pages are not ours to show.
        let mut failure = answer.failure("", now);
        if failure.kind == FailureKind::Gone {
            failure.kind = FailureKind::WrongAddress;
        }
        Err(failure)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The example that the reference libraries of Standard Webhooks test with.
    #[test]
    fn signs_as_the_reference_libraries_do() {
        let secret = format!("{PREFIX}MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw").into();
        assert_eq!(
            signature(&secret, "msg_p5jXN8AQM9LWM0D4loKWxJek", 1_614_265_330, r#"{"test": 2432232314}"#),
            "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE="
        );
    }
}
