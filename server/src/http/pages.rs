//! The plain pages of signing on. They have no script, and so appear without waiting for the web app.

use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Response};
use domain::Language;
use html_escape::{encode_double_quoted_attribute as attribute, encode_text};

use super::assets;

/// Without `form-action`, which browsers apply to the redirects after a form too, and those lead to the application.
const POLICY: &str =
    "default-src 'none'; style-src 'self'; img-src 'self'; font-src 'self'; base-uri 'none'; frame-ancestors 'none'";

pub mod text {
    domain::texts! {
        sign_in => "Sign in", "Anmelden";
        sign_in_to(client: &str) => "Sign in to {client}", "Bei {client} anmelden";
        sign_in_with(provider: &str) => "Sign in with {provider}", "Mit {provider} anmelden";
        name => "Username or email", "Benutzername oder E-Mail";
        password => "Password", "Passwort";
        forgot_password => "Forgotten your password?", "Passwort vergessen?";
        second_factor => "Second factor", "Zweiter Faktor";
        code => "Code", "Code";
        go_on => "Continue", "Weiter";
        go_on_as(person: &str) => "Continue as {person}", "Weiter als {person}";
        confirming_means(client: &str) => "{client} will learn who you are, your organizations, and your roles in it.", "{client} erfährt, wer Sie sind, Ihre Organisationen und Ihre Rollen darin.";
        someone_else => "Sign in as someone else", "Als jemand anderes anmelden";
        open_profile => "Open MyProfile", "MyProfile öffnen";
        log_out => "Log out", "Abmelden";
        logging_out_means => "This logs you out of Rolebook, and applications can no longer renew your sign-in.", "Damit melden Sie sich von Rolebook ab, und Anwendungen können Ihre Anmeldung nicht mehr verlängern.";
        stay => "Stay signed in", "Angemeldet bleiben";
        logged_out => "You are logged out", "Sie sind abgemeldet";
        did_not_work => "This did not work", "Das hat nicht geklappt";
        go_back => "Go back", "Zurück";
    }
}

/// Every method escapes what it is given.
pub struct Page {
    language: Language,
    title: String,
    body: String,
    status: StatusCode,
}

pub struct Input<'a> {
    pub name: &'static str,
    pub label: String,
    pub autocomplete: &'static str,
    pub value: &'a str,
}

impl Page {
    pub fn new(language: Language, title: String) -> Self {
        Self { language, title, body: String::new(), status: StatusCode::OK }
    }

    fn with(self, markup: &str) -> Self {
        Self { body: self.body + markup, ..self }
    }

    pub fn paragraph(self, words: &str) -> Self {
        self.with(&format!("<p class=\"muted\">{}</p>", encode_text(words)))
    }

    pub fn failure(self, failure: Option<(StatusCode, String)>) -> Self {
        let Some((status, message)) = failure else { return self };
        Self {
            status,
            ..self.with(&format!("<div class=\"banner failure\" role=\"alert\">{}</div>", encode_text(&message)))
        }
    }

    pub fn link(self, address: &str, label: &str) -> Self {
        self.with(&format!("<p class=\"ways\"><a href=\"{}\">{}</a></p>", attribute(address), encode_text(label)))
    }

    pub fn button_link(self, address: &str, label: &str) -> Self {
        self.with(&format!("<a class=\"button\" href=\"{}\">{}</a>", attribute(address), encode_text(label)))
    }

    pub fn form(self, action: &str, hidden: &[(&str, &str)], inputs: &[Input<'_>], verb: &str) -> Self {
        let hidden: String = hidden
            .iter()
            .map(|(name, value)| format!("<input type=\"hidden\" name=\"{name}\" value=\"{}\">", attribute(value)))
            .collect();
        let first_empty = inputs.iter().find(|input| input.value.is_empty()).map(|input| input.name);
        let field = |Input { name, label, autocomplete, value }: &Input<'_>| {
            let (kind, focus) = (
                if *name == "password" { "password" } else { "text" },
                if first_empty == Some(name) { " autofocus" } else { "" },
            );
            format!(
                "<div class=\"field\"><label for=\"{name}\">{}</label><input id=\"{name}\" name=\"{name}\" type=\"{kind}\" value=\"{}\" \
                 autocomplete=\"{autocomplete}\" autocapitalize=\"none\" spellcheck=\"false\" required{focus}></div>",
                encode_text(label),
                attribute(value)
            )
        };
        let (fields, verb): (String, _) = (inputs.iter().map(field).collect(), encode_text(verb));
        self.with(&format!("<form class=\"stack\" method=\"post\" action=\"{action}\">{hidden}{fields}<button class=\"button primary\">{verb}</button></form>"))
    }
}

impl IntoResponse for Page {
    fn into_response(self) -> Response {
        let links = |folder: String| {
            format!(
                "<link rel=\"icon\" href=\"{folder}/icon.svg\"><link rel=\"stylesheet\" href=\"{folder}/style.css\">"
            )
        };
        let (title, links) = (encode_text(&self.title), assets::folder().map(links).unwrap_or_default());
        let page = format!(
            "<!doctype html>\n<html lang=\"{}\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
             <title>{title} · Rolebook</title>{links}</head><body><main class=\"entrance\"><p class=\"brand\">Rolebook</p>\
             <div class=\"box narrow stack\"><h1>{title}</h1>{}</div></main></body></html>\n",
            self.language.code(),
            self.body
        );
        (self.status, [("content-security-policy", POLICY)], Html(page)).into_response()
    }
}
