//! Posting a logout token to an application (OpenID Connect Back-Channel Logout).

use std::time::Duration;

use model::records::{ClientDetails, Instant};

use crate::network::{Http, Outcome, send_for_status};

/// Short, since the logouts of other applications wait meanwhile.
const PATIENCE: Duration = Duration::from_secs(5);

pub struct BackChannel(Http);

impl BackChannel {
    pub fn new(client: &ClientDetails) -> Outcome<Self> {
        Http::new(&client.backchannel_logout_uri, "", client.allows_http).map(Self)
    }

    pub async fn post(&self, logout_token: &str, now: Instant) -> Outcome<()> {
        let request = self.0.client.post(self.0.url.clone()).timeout(PATIENCE);
        let answer = send_for_status(request.form(&[("logout_token", logout_token)])).await?;
        if answer.status.is_success() { Ok(()) } else { Err(answer.failure("", now)) }
    }
}
