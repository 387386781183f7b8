//! Requests to a SCIM service: signing in, paging, and what its errors mean.

use std::collections::HashSet;

use model::accounts::FailureKind;
use model::records::{Secret, TargetDetails};
use reqwest::header::{ACCEPT, CONTENT_TYPE};
use reqwest::{Method, StatusCode};
use serde_json::Value;
use tokio::sync::Mutex;

use super::resource::field;
use crate::network::{Answer, Http, Outcome, send};
use crate::oauth::{self, Token};
use crate::targets::Clock;

const MEDIA_TYPE: &str = "application/scim+json";
const PAGE_SIZE: usize = 500;

pub(super) struct Client {
    http: Http,
    secret: Secret,
    /// Where the secret is exchanged for a token, with the client's ID and the scope.
    issuer: Option<(Http, String, String)>,
    token: Mutex<Option<Token>>,
    clock: Clock,
}

/// A listing, read page by page.
pub(super) struct Listing<'a> {
    client: &'a Client,
    resources: &'a str,
    query: Vec<(&'static str, String)>,
    seen: HashSet<String>,
    next_index: usize,
    is_done: bool,
}

impl Client {
    pub fn new(details: &TargetDetails, secret: Secret, clock: Clock) -> Outcome<Self> {
        let http = |url: &str| Http::new(url, &details.authority, details.allows_plain);
        let issuer = (!details.token_url.is_empty()).then(|| http(&details.token_url)).transpose()?;
        let issuer = issuer.map(|issuer| (issuer, details.client_id.clone(), details.scope.clone()));
        Ok(Self { http: http(&details.url)?, secret, issuer, token: Mutex::default(), clock })
    }

    /// `refused` is a token that the service has just turned down.
    async fn bearer(&self, refused: Option<&Secret>) -> Outcome<Secret> {
        let Some((issuer, client_id, scope)) = &self.issuer else { return Ok(self.secret.clone()) };
        let mut latest = self.token.lock().await;
        if let Some(token) = latest.as_ref().filter(|token| token.is_fresh() && Some(&token.value) != refused) {
            return Ok(token.value.clone());
        }
        let request = || issuer.client.post(issuer.url.clone());
        let mut answer = send(request().form(&oauth::form(client_id, &self.secret, scope))).await?;
        if [StatusCode::BAD_REQUEST, StatusCode::UNAUTHORIZED].contains(&answer.status) {
            // Some servers take the secret only in a header, where RFC 6749 wants both parts encoded.
            let [name, password] = [client_id.as_str(), self.secret.expose()]
                .map(|part| url::form_urlencoded::byte_serialize(part.as_bytes()).collect::<String>());
            answer = send(request().basic_auth(name, Some(password)).form(&oauth::form("", &Secret::default(), scope)))
                .await?;
        }
        let token = Token::read(answer.status, &answer.body).map_err(|words| match answer.status.as_u16() {
            429 => answer.failure("", (self.clock)()),
            500.. => FailureKind::Unreachable.with(format!("no token {words}")),
            _ => FailureKind::Credentials.with(self.without_secrets(format!("no token {words}"), &self.secret)),
        })?;
        Ok(latest.insert(token).value.clone())
    }

    /// Some services quote the request in an error.
    fn without_secrets(&self, words: String, token: &Secret) -> String {
        let is_telling = |secret: &&Secret| secret.expose().len() > 3;
        [&self.secret, token]
            .into_iter()
            .filter(is_telling)
            .fold(words, |words, secret| words.replace(secret.expose(), "•••"))
    }

    /// Returns null for an answer without a body.
    pub async fn call(
        &self,
        method: Method,
        path: &[&str],
        query: &[(&str, String)],
        body: Option<&Value>,
    ) -> Outcome<Value> {
        let mut url = self.http.url.clone();
        url.path_segments_mut().map_err(|()| FailureKind::WrongAddress.with(""))?.pop_if_empty().extend(path);
        if !query.is_empty() {
            url.query_pairs_mut().extend_pairs(query);
            // Not every service reads a plus as a blank.
            url.set_query(url.query().map(|query| query.replace('+', "%20")).as_deref());
        }
        let attempt = |token: &Secret| {
            let request = self.http.client.request(method.clone(), url.clone()).bearer_auth(token.expose());
            let request = request.header(ACCEPT, format!("{MEDIA_TYPE}, application/json"));
            send(if let Some(body) = body {
                request.header(CONTENT_TYPE, MEDIA_TYPE).body(body.to_string())
            } else {
                request
            })
        };
        let mut token = self.bearer(None).await?;
        let mut answer = attempt(&token).await?;
        if answer.status == StatusCode::UNAUTHORIZED && self.issuer.is_some() {
            token = self.bearer(Some(&token)).await?;
            answer = attempt(&token).await?;
        }
        self.read(&answer, &token)
    }

    fn read(&self, answer: &Answer, token: &Secret) -> Outcome<Value> {
        let body: Option<Value> = serde_json::from_slice(&answer.body).ok();
        if answer.status.is_success() {
            let body = body.or(answer.body.trim_ascii().is_empty().then_some(Value::Null));
            return body.ok_or_else(|| FailureKind::WrongAddress.with("the answer is no JSON"));
        }
        let body = body.unwrap_or_default();
        let parts: Vec<&str> =
            ["scimType", "detail", "message"].iter().filter_map(|name| field(&body, name).as_str()).collect();
        let mut failure = answer.failure(&self.without_secrets(parts.join(": "), token), (self.clock)());
        if field(&body, "scimType") == "uniqueness" {
            failure.kind = FailureKind::Taken;
        }
        Err(failure)
    }

    /// Reads one page, to see that these resources are served here.
    pub async fn probe(&self, resources: &str) -> Outcome<()> {
        let mut listing = self.listing(resources, vec![("excludedAttributes", "members".to_owned())]);
        listing.page(1).await.map(drop)
    }

    /// A wrong address answers 404 too, so that counts as gone only if the service itself is there.
    pub async fn call_on(&self, method: Method, resources: &str, id: &str, body: Option<&Value>) -> Outcome<Value> {
        let outcome = self.call(method, &[resources, id], &[], body).await;
        if outcome.as_ref().is_err_and(|failure| failure.kind == FailureKind::Gone) {
            self.probe(resources).await?;
        }
        outcome
    }

    pub fn listing<'a>(&'a self, resources: &'a str, query: Vec<(&'static str, String)>) -> Listing<'a> {
        Listing { client: self, resources, query, seen: HashSet::new(), next_index: 1, is_done: false }
    }
}

impl Listing<'_> {
    async fn page(&mut self, count: usize) -> Outcome<(Vec<Value>, usize)> {
        let paging = [("startIndex", self.next_index.to_string()), ("count", count.to_string())];
        let answer = self.client.call(Method::GET, &[self.resources], &[&self.query, &paging[..]].concat(), None).await;
        let answer = answer.map_err(|failure| match failure.kind {
            FailureKind::Gone => FailureKind::WrongAddress.with(format!("/{}: {}", self.resources, failure.words)),
            _ => failure,
        })?;
        let total = field(&answer, "totalResults");
        let total = total.as_u64().or_else(|| total.as_str()?.parse().ok()).and_then(|total| total.try_into().ok());
        let total = total.ok_or_else(|| FailureKind::WrongAddress.with("the answer is no SCIM list"))?;
        Ok((field(&answer, "Resources").as_array().cloned().unwrap_or_default(), total))
    }

    /// Goes by what a page holds, since a service may give fewer than were asked for.
    pub async fn next(&mut self) -> Outcome<Option<Vec<Value>>> {
        if self.is_done {
            return Ok(None);
        }
        let (mut resources, total) = self.page(PAGE_SIZE).await?;
        self.next_index += resources.len();
        resources.retain(|resource| self.seen.insert(field(resource, "id").to_string()));
        self.is_done = self.next_index > total;
        if resources.is_empty() && self.seen.len() < total {
            return Err(FailureKind::Uncertain.with(format!("the listing ended after {} of {total}", self.seen.len())));
        }
        Ok(Some(resources))
    }
}
