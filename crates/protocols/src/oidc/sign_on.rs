//! The browser's routes for signing on to an application, and for signing in through the external provider.

use std::net::SocketAddr;

use api::account::PROVIDER_PATH;
use api::session::SIGN_IN_PATH;
use axum::Router;
use axum::extract::{ConnectInfo, Request, State};
use axum::http::header::{CACHE_CONTROL, SET_COOKIE};
use axum::http::request::Parts;
use axum::http::{Method, StatusCode};
use axum::response::{AppendHeaders, IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use model::{Language, Problem, Refusal, RefusalKind, Result};
use services::{Authorization, Logout, Parameters, RequestContext, paths};

use super::endpoints::FORM_LIMIT;
use super::pages::{Page, text};
use super::signing_in::STEPS;
use crate::http::request::{BODY_PATIENCE, context, language_of, whole_body};
use crate::http::{Site, cookie, guard};

/// Our own form posts to this path, with the address to continue at in `next`.
const CONFIRM: &str = "/sign-on/confirm";
const AFTER_LINKING: &str = "/profile/security";

pub fn routes() -> Router<Site> {
    let of_applications = [paths::AUTHORIZE, paths::LOGOUT].map(|path| (path, get(call).post(call)));
    let own = [PROVIDER_PATH, SIGN_IN_PATH, paths::CALLBACK]
        .map(|path| (path, get(call)))
        .into_iter()
        .chain(STEPS.into_iter().chain([CONFIRM]).map(|path| (path, post(call))));
    own.chain(of_applications).fold(Router::new(), |router, (path, methods)| router.route(path, methods))
}

pub(super) struct SignOnFlow<'a> {
    pub site: &'a Site,
    parts: &'a Parts,
    pub context: RequestContext,
    /// The local address at which the browser continues once it is signed in.
    pub next: String,
}

pub(super) async fn call(
    State(site): State<Site>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    request: Request,
) -> Response {
    let (parts, body) = request.into_parts();
    let mut flow =
        SignOnFlow { site: &site, parts: &parts, context: context(&site, peer, &parts.headers), next: "/".to_owned() };
    let outcome = async { flow.answer(&whole_body(body, FORM_LIMIT, BODY_PATIENCE).await?).await }.await;
    let response = outcome.unwrap_or_else(|refusal| flow.error_page(&refusal));
    let session = flow.context.session_change().and_then(|change| cookie::for_change(&site, change));
    // An application may have opened this page in a popup, which must be able to message its opener.
    let headers = [(CACHE_CONTROL.as_str(), "no-store"), ("cross-origin-opener-policy", "unsafe-none")];
    (headers, AppendHeaders(session.map(|cookie| (SET_COOKIE, cookie))), response).into_response()
}

/// Returns the address if it is a path on this site, and otherwise `/`. `//host` and `/\host` lead to another site.
fn local(address: Option<&str>) -> String {
    let is_local = |address: &&str| {
        address.starts_with('/')
            && !address.starts_with("//")
            && address.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\')
    };
    address.filter(is_local).unwrap_or("/").to_owned()
}

/// Appends the query, re-encoded so that `local` accepts the result.
fn with_query(path: &str, query: &[u8]) -> String {
    let mut encoded = url::form_urlencoded::Serializer::new(String::new());
    format!("{path}?{}", encoded.extend_pairs(url::form_urlencoded::parse(query)).finish())
}

impl SignOnFlow<'_> {
    async fn answer(&mut self, body: &[u8]) -> Result<Response> {
        let (path, query) = (self.parts.uri.path(), self.parts.uri.query().unwrap_or_default().as_bytes());
        let given = Parameters::parse(if self.parts.method == Method::POST { body } else { query });
        match path {
            // Redirect to a GET, since a browser does not send the session cookie with a cross-site POST.
            paths::AUTHORIZE | paths::LOGOUT if self.parts.method == Method::POST => {
                return Ok(Redirect::to(&with_query(path, body)).into_response());
            }
            paths::AUTHORIZE | paths::LOGOUT => {
                self.next = with_query(path, query);
                return self.go_on(false).await;
            }
            paths::CALLBACK => return Ok(self.come_back(&given).await),
            _ if !path.starts_with("/sign-on/") => {
                self.next = local(self.parts.uri.path_and_query().map(|address| address.as_str()));
                return self.sign_in_page("", None).await;
            }
            _ => self.next = local(given.get("next")),
        }
        if path == SIGN_IN_PATH {
            return self.sign_in_page("", None).await;
        } else if path == PROVIDER_PATH {
            return self.leave(given.get("link").is_some(), given.get("again").is_some()).await;
        }
        guard::check_origin(self.site, &self.parts.headers)?;
        if path == CONFIRM { self.go_on(true).await } else { self.take_step(path, &given).await }
    }

    /// The parameters of the application's request, if `next` points to `path`.
    pub fn request_to(&self, path: &str) -> Option<Parameters> {
        Some(Parameters::parse(self.next.strip_prefix(path)?.strip_prefix('?')?.as_bytes()))
    }

    pub fn language(&self) -> Language {
        let request = self.request_to(paths::AUTHORIZE).or_else(|| self.request_to(paths::LOGOUT));
        let asked = request.and_then(|request| Language::from_tags(&request.get("ui_locales")?.replace(' ', ",")));
        asked.unwrap_or_else(|| language_of(&self.parts.headers))
    }

    pub async fn go_on(&self, has_confirmed: bool) -> Result<Response> {
        let (language, next) = (self.language(), [("next", self.next.as_str())]);
        if let Some(request) = self.request_to(paths::LOGOUT) {
            return Ok(match self.context.log_out_for_client(&request, has_confirmed).await? {
                Logout::Done(Some(address)) => Redirect::to(&address).into_response(),
                Logout::Done(None) => Page::new(self.site, language, text::logged_out(language))
                    .link("/", &text::sign_in(language))
                    .into_response(),
                Logout::DoneWithoutReturn => Page::new(self.site, language, text::logged_out(language))
                    .paragraph(&Problem::UnregisteredUri { parameter: "post_logout_redirect_uri" }.message(language))
                    .link("/", &text::sign_in(language))
                    .into_response(),
                Logout::Ask => Page::new(self.site, language, text::log_out(language))
                    .paragraph(&text::logging_out_means(language))
                    .form(CONFIRM, &next, &[], &text::log_out(language))
                    .link("/profile", &text::stay(language))
                    .into_response(),
            });
        }
        let Some(request) = self.request_to(paths::AUTHORIZE) else {
            return Ok(Redirect::to(&self.next).into_response());
        };
        Ok(match self.context.authorize(&request, has_confirmed).await? {
            // Redirect with 303, so that the browser does not post the password to the application.
            Authorization::Redirect(address) => Redirect::to(&address).into_response(),
            Authorization::Post { address, fields } => {
                let fields: Vec<(&str, &str)> = fields.iter().map(|(name, value)| (*name, value.as_str())).collect();
                Page::new(self.site, language, text::returning(language))
                    .form(&address, &fields, &[], &text::go_on(language))
                    .submitting_itself()
                    .into_response()
            }
            Authorization::SignIn => self.sign_in_page(request.get("login_hint").unwrap_or_default(), None).await?,
            Authorization::Confirm { client, person } => {
                Page::new(self.site, language, text::sign_in_to(language, &client))
                    .paragraph(&text::confirming_means(language, &client))
                    .form(CONFIRM, &next, &[], &text::go_on_as(language, &person))
                    .link(
                        &self.next.replacen("&prompt=", "&prompt=login+", 1).replacen("?prompt=", "?prompt=login+", 1),
                        &text::someone_else(language),
                    )
                    .into_response()
            }
            Authorization::Enrol => Page::new(self.site, language, text::second_factor(language))
                .paragraph(&Problem::SecondFactorRequired.message(language))
                .button_link("/profile", &text::open_profile(language))
                .link(&self.next, &text::go_on(language))
                .into_response(),
        })
    }

    async fn leave(&mut self, links: bool, is_again: bool) -> Result<Response> {
        if links {
            self.next = AFTER_LINKING.to_owned();
        }
        let max_age = is_again.then_some(0).or_else(|| self.request_to(paths::AUTHORIZE)?.max_age());
        let (address, attempt) = self.context.leave_for_provider(self.next.clone(), links, max_age).await?;
        let cookie = cookie::for_attempt(self.site, &attempt).ok_or(Problem::RequestTooLarge { kilobytes: 2 })?;
        Ok(([(SET_COOKIE, cookie)], Redirect::to(&address)).into_response())
    }

    async fn come_back(&mut self, answer: &Parameters) -> Response {
        let attempt = cookie::read_attempt(self.site, &self.parts.headers, answer.get("state").unwrap_or_default());
        let Some(attempt) = attempt.filter(|attempt| attempt.is_answered_by(answer)) else {
            return self.error_page(&Problem::SignInLapsed.into());
        };
        self.next = local(Some(&attempt.next));
        let outcome = async { self.after(self.context.return_from_provider(&attempt, answer).await?).await }.await;
        let used_up = AppendHeaders(cookie::without_attempt(self.site, &attempt).map(|cookie| (SET_COOKIE, cookie)));
        (used_up, outcome.unwrap_or_else(|refusal| self.error_page(&refusal))).into_response()
    }

    fn error_page(&self, refusal: &Refusal) -> Response {
        let language = self.language();
        let page = Page::new(self.site, language, text::did_not_work(language)).failure(Some(self.worded(refusal)));
        // Offer no link back for an invalid request, which would only fail again.
        if refusal.problem.kind() == RefusalKind::Invalid {
            page
        } else {
            page.link(&self.next, &text::go_back(language))
        }
        .into_response()
    }

    pub fn worded(&self, refusal: &Refusal) -> (StatusCode, String) {
        let status = match refusal.problem.kind() {
            RefusalKind::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
            RefusalKind::Throttled => StatusCode::TOO_MANY_REQUESTS,
            RefusalKind::Forbidden | RefusalKind::Unauthenticated => StatusCode::FORBIDDEN,
            _ => StatusCode::BAD_REQUEST,
        };
        if let Problem::Failed { cause } = &refusal.problem {
            // Log the cause instead of showing it, since it may quote stored data.
            tracing::error!(path = self.parts.uri.path(), "{cause}");
            return (status, Problem::ServerFailed.message(self.language()));
        }
        (status, refusal.clone().first_cause().message(self.language()))
    }
}
