//! Telling applications that a sign-on has ended (OpenID Connect Back-Channel Logout).

use chrono::TimeDelta;
use connectors::back_channel::BackChannel;
use futures_util::future::try_join_all;
use model::Result;
use model::history::Action;
use model::records::Client;
use rules::jobs::Affected;
use serde_json::json;
use store::{EndedSignOn, Job, JobKind, JobOutcome};

use super::keys::TokenType;
use super::tokens::object;
use crate::runtime::Service;
use crate::secrets::new_uuid;

const EVENT: &str = "http://schemas.openid.net/event/backchannel-logout";
const TOKEN_LIFETIME: TimeDelta = TimeDelta::minutes(2);
const FIRST_PAUSE: TimeDelta = TimeDelta::seconds(10);
pub(crate) const LONGEST_LOGOUT_PAUSE: TimeDelta = TimeDelta::hours(1);
/// These take about a day.
const ATTEMPTS: u32 = 32;

impl Service {
    /// Ends the sign-ons of those who may no longer sign in to a client that wants to be told.
    pub(crate) async fn end_lapsed_sign_ons(&self, affected: &Affected) -> Result {
        let view = self.view().await?;
        let clients = view.clients_with_back_channel()?;
        if clients.is_empty() {
            return Ok(());
        }
        let people = if let Affected::People(people) = affected { Some(people) } else { None };
        for sign_on in self.node.store.sign_ons_with_logout(people).await? {
            // One that began after the view was taken may rest on a grant that the view lacks.
            let client = clients.iter().find(|client| client.id == sign_on.client && sign_on.created_at <= view.now);
            if client.is_some_and(|client| !view.is_admitted(client, sign_on.person)) {
                self.node.end_sign_on(&sign_on.id).await?;
            }
        }
        Ok(())
    }

    /// Each failure becomes a job of its own, so that it holds up no other logout.
    pub(crate) async fn send_logouts(&self, jobs: &[Job]) -> Result<JobOutcome> {
        let all = jobs.iter().map(Job::payload).collect::<Result<Vec<EndedSignOn>, _>>()?;
        let view = self.view().await?;
        let mut sending = Vec::new();
        for client in view.clients_with_back_channel()? {
            let own: Vec<&EndedSignOn> = all.iter().filter(|ended| ended.client == client.id).collect();
            if !own.is_empty() {
                sending.push(async move {
                    let channel = BackChannel::new(&client.details);
                    let channel =
                        channel.inspect_err(|failure| tracing::warn!(client = %client.id, "{}", failure.words)).ok();
                    try_join_all(own.into_iter().map(|ended| self.send_logout(client, channel.as_ref(), ended))).await
                });
            }
        }
        try_join_all(sending).await.map(|_| JobOutcome::Done)
    }

    async fn send_logout(&self, client: &Client, channel: Option<&BackChannel>, ended: &EndedSignOn) -> Result {
        let (now, session_ids) = (self.now(), self.ended_session_ids(ended).await?);
        let mut is_confirmed = channel.is_some();
        for (channel, session_id) in channel.into_iter().cycle().zip(&session_ids) {
            let claims = object(json!({
                "iss": self.node.issuer(), "aud": client.public_id, "sub": ended.logout.subject, "sid": session_id,
                "iat": now.timestamp(), "exp": (now + TOKEN_LIFETIME).timestamp(), "jti": new_uuid(), "events": {EVENT: {}},
            }));
            if let Err(failure) = channel.post(&self.node.sign(TokenType::Logout, &claims).await?, now).await {
                tracing::warn!(client = %client.id, "an application was not told of a logout: {}", failure.words);
                is_confirmed = false;
            }
        }
        if session_ids.is_empty() {
            return Ok(());
        } else if is_confirmed {
            return self.record_at_client(Action::LoggedOutOfClient, ended.person, client).await;
        }
        let failures = ended.failures + 1;
        if failures < ATTEMPTS {
            let mut retry = Job::new(JobKind::Logout, &new_uuid(), EndedSignOn { failures, ..ended.clone() }, now);
            retry.due_at += (FIRST_PAUSE * 2_i32.pow(ended.failures.min(10))).min(LONGEST_LOGOUT_PAUSE);
            self.node.enqueue(&[retry]).await?;
        }
        if failures == 1 { self.record_at_client(Action::LogoutFailed, ended.person, client).await } else { Ok(()) }
    }

    /// Leaves out a session that has signed on to the client again since, and would lose that too.
    async fn ended_session_ids<'a>(&self, ended: &'a EndedSignOn) -> Result<Vec<&'a String>> {
        let others = self.node.store.sign_ons_with_logout(Some(&[ended.person].into())).await?;
        let running = others.into_iter().filter(|other| other.client == ended.client && self.now() < other.valid_until);
        let in_use: Vec<String> =
            running.filter_map(|other| other.logout).flat_map(|logout| logout.session_ids).collect();
        Ok(ended.logout.session_ids.iter().filter(|id| !in_use.contains(id)).collect())
    }
}
