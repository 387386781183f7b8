//! The sign-in page, for Rolebook itself and for applications, and the steps that follow it.

use std::sync::Arc;

use api::account::{Accounts, PROVIDER_PATH};
use api::passkeys::PasskeyAnswer;
use api::session::{Credentials, PasswordReplacement, Sessions};
use api::{ExposedSecret, Nothing};
use axum::response::{IntoResponse, Response};
use model::records::Client;
use model::{Problem, Refusal, RefusalKind, Result};
use services::{Parameters, SecondStep, SignInProgress, paths};
use url::form_urlencoded::byte_serialize;

use super::pages::{Input, Page, text};
use super::sign_on::SignOnFlow;

const PASSWORD: &str = "/sign-on/password";
const NEW_PASSWORD: &str = "/sign-on/new-password";
const CODE: &str = "/sign-on/code";
const PASSKEY: &str = "/sign-on/passkey";
/// The forms post to these paths, with the address to continue at in `next`.
pub(super) const STEPS: [&str; 4] = [PASSWORD, NEW_PASSWORD, CODE, PASSKEY];

fn secret(given: &Parameters, name: &str) -> ExposedSecret {
    given.get(name).unwrap_or_default().to_owned().into()
}

impl SignOnFlow<'_> {
    pub async fn take_step(&self, path: &str, given: &Parameters) -> Result<Response> {
        let (name, ticket) = (given.get("name").unwrap_or_default(), secret(given, "ticket").0);
        if path == NEW_PASSWORD
            && let Err(refusal) = self.replace_password(name, given).await
        {
            return self.new_password_page(name, Some(&refusal)).await;
        }
        let outcome = match path {
            CODE => self.context.enter_code(&ticket, &secret(given, "code")).await.map(|()| SignInProgress::Complete),
            PASSKEY => {
                let credential = given.get("credential").unwrap_or_default().to_owned();
                let answer = PasskeyAnswer { ticket: secret(given, "challenge"), credential, name: String::new() };
                let first_step = given.get("ticket").map(|_| &ticket);
                self.context.enter_passkey(&answer, first_step).await.map(|()| SignInProgress::Complete)
            }
            _ => {
                let (password, code) = (secret(given, "password"), ExposedSecret::default());
                self.context.enter_password(&Credentials { name: name.to_owned(), password, code }).await
            }
        };
        match outcome {
            Ok(progress) => self.after(progress).await,
            Err(refusal) if refusal.problem == Problem::NewPasswordNeeded => self.new_password_page(name, None).await,
            Err(refusal) => match self.context.second_step(ticket).await {
                Ok(step) if refusal.problem.kind() != RefusalKind::Throttled => {
                    self.second_factor_page(&step, Some(&refusal)).await
                }
                _ => self.sign_in_page(name, Some(&refusal)).await,
            },
        }
    }

    async fn replace_password(&self, name: &str, given: &Parameters) -> Result {
        let [current_password, password] = ["current_password", "password"].map(|name| secret(given, name));
        Problem::PasswordsDiffer.unless(given.get("confirmation") == given.get("password"))?;
        self.context.replace_password(PasswordReplacement { name: name.to_owned(), current_password, password }).await
    }

    pub async fn after(&self, progress: SignInProgress) -> Result<Response> {
        match progress {
            SignInProgress::Complete => self.go_on(false).await,
            SignInProgress::NeedsSecondFactor(step) => self.second_factor_page(&step, None).await,
        }
    }

    async fn client(&self) -> Result<Option<Arc<Client>>> {
        let request = self.request_to(paths::AUTHORIZE).unwrap_or_default();
        Ok(self.site.node.directory().await?.client(request.get("client_id").unwrap_or_default()))
    }

    async fn page(&self, title: String, refusal: Option<&Refusal>) -> Result<Page> {
        let (language, brand) = (self.language(), self.context.branding(self.client().await?.as_deref()).await?);
        let page = Page::new(self.site, language, title).branded(brand);
        let page = if self.site.node.is_test_copy() { page.warning(&text::test_copy(language)) } else { page };
        Ok(page.failure(refusal.map(|refusal| self.worded(refusal))))
    }

    pub async fn sign_in_page(&self, name: &str, refusal: Option<&Refusal>) -> Result<Response> {
        let (language, client, options) =
            (self.language(), self.client().await?, self.context.options(Nothing {}).await?);
        let title =
            client.as_ref().map_or_else(|| text::sign_in(language), |it| text::sign_in_to(language, &it.details.name));
        let (mut page, next) = (self.page(title, refusal).await?, [("next", self.next.as_str())]);
        let asks_consent = self.request_to(paths::AUTHORIZE).is_some_and(|it| it.words("prompt").contains(&"consent"));
        if let Some(client) = client.as_ref().filter(|_| asks_consent) {
            page = page.paragraph(&text::confirming_means(language, &client.details.name));
        }
        let and_back = |path: &str| format!("{path}?next={}", byte_serialize(self.next.as_bytes()).collect::<String>());
        if let Some(provider) = &options.provider {
            page = page.button_link(&and_back(PROVIDER_PATH), &text::sign_in_with(language, provider));
        }
        if options.passwords {
            let inputs = [
                Input { name: "name", label: text::name(language), autocomplete: "username", value: name },
                Input {
                    name: "password",
                    label: text::password(language),
                    autocomplete: "current-password",
                    value: "",
                },
            ];
            page = page.form(PASSWORD, &next, &inputs, &text::sign_in(language));
        }
        if options.passkeys {
            page = page.passkey_form(PASSKEY, &next);
        }
        let tenant = client.and_then(|client| client.details.tenant).map(|id| id.to_string());
        let is_open = options.tenants.iter().any(|open| tenant.as_ref().is_none_or(|id| *id == open.id));
        let links = [
            options.passwords.then(|| (and_back("/profile/forgot"), text::forgot_password(language))),
            is_open.then(|| (and_back("/profile/register"), text::register(language))),
        ];
        Ok(page.links(&Vec::from_iter(links.into_iter().flatten())).into_response())
    }

    /// For a password that someone else has set. It is asked for again, so that no page has to hold it.
    async fn new_password_page(&self, name: &str, refusal: Option<&Refusal>) -> Result<Response> {
        let language = self.language();
        let input = |name: &'static str, label: String, autocomplete: &'static str| Input {
            name,
            label,
            autocomplete,
            value: "",
        };
        let inputs = [
            Input { value: name, ..input("name", text::name(language), "username") },
            input("current_password", text::current_password(language), "current-password"),
            input("password", text::new_password(language), "new-password"),
            input("confirmation", text::repeat_password(language), "new-password"),
        ];
        let page = self.page(text::choose_password(language), refusal).await?;
        let page = page.paragraph(&Problem::NewPasswordNeeded.message(language));
        Ok(page.form(NEW_PASSWORD, &[("next", &self.next)], &inputs, &text::set_password(language)).into_response())
    }

    async fn second_factor_page(&self, step: &SecondStep, refusal: Option<&Refusal>) -> Result<Response> {
        let (language, hidden) = (self.language(), [("next", self.next.as_str()), ("ticket", step.ticket.expose())]);
        let needed = if step.takes_code { Problem::CodeNeeded } else { Problem::PasskeyNeeded };
        let mut page = self.page(text::second_factor(language), refusal).await?.paragraph(&needed.message(language));
        if step.takes_code {
            let input = Input { name: "code", label: text::code(language), autocomplete: "one-time-code", value: "" };
            page = page.form(CODE, &hidden, &[input], &text::sign_in(language));
        }
        Ok(if step.takes_passkey { page.passkey_form(PASSKEY, &hidden) } else { page }.into_response())
    }
}
