//! The HTML pages of signing in and of sign-on. They appear without waiting for the web app, and only a passkey needs a script.

use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Response};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use maud::{DOCTYPE, Markup, html};
use model::{Language, Problem};
use sha2::{Digest, Sha256};

use crate::http::Site;

/// The policy has no `form-action`: browsers also apply it to the redirects after a form, which lead to the
/// application.
const POLICY: &str = "default-src 'none'; style-src 'self'; img-src 'self'; font-src 'self'; connect-src 'self'; \
    base-uri 'none'; frame-ancestors 'none'; script-src 'self'";

/// The only inline script. The policy of a page that has it allows it by its hash.
const SUBMIT: &str = "document.forms[0].submit()";

pub mod text {
    model::texts! {
        sign_in => "Sign in", "Anmelden";
        sign_in_to(client: &str) => "Sign in to {client}", "Bei {client} anmelden";
        sign_in_with(provider: &str) => "Sign in with {provider}", "Mit {provider} anmelden";
        name => "Username or email", "Benutzername oder E-Mail";
        password => "Password", "Passwort";
        forgot_password => "Forgotten your password?", "Passwort vergessen?";
        choose_password => "Choose your own password", "Eigenes Passwort wählen";
        current_password => "The password that you were given", "Das Passwort, das Sie erhalten haben";
        new_password => "New password", "Neues Passwort";
        repeat_password => "Repeat the new password", "Neues Passwort wiederholen";
        set_password => "Set password", "Passwort festlegen";
        sign_in_with_passkey => "Sign in with a passkey", "Mit einem Passkey anmelden";
        test_copy => "This is a test copy of Rolebook.", "Dies ist eine Testkopie von Rolebook.";
        register => "Create an account", "Konto anlegen";
        returning => "Returning to the application", "Zurück zur Anwendung";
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

pub struct Page {
    language: Language,
    title: String,
    /// Where the web app's style sheet and icon are.
    assets_folder: Option<String>,
    /// The name above the form, and the path of a logo.
    brand: (String, Option<String>),
    parts: Vec<Markup>,
    status: StatusCode,
    submits_itself: bool,
}

pub struct Input<'a> {
    pub name: &'static str,
    pub label: String,
    pub autocomplete: &'static str,
    pub value: &'a str,
}

impl Page {
    pub fn new(site: &Site, language: Language, title: String) -> Self {
        Self {
            language,
            title,
            assets_folder: (site.assets_folder)(),
            brand: ("Rolebook".to_owned(), None),
            parts: Vec::new(),
            status: StatusCode::OK,
            submits_itself: false,
        }
    }

    fn with(mut self, part: Markup) -> Self {
        self.parts.push(part);
        self
    }

    pub fn branded(self, brand: Option<(String, Option<String>)>) -> Self {
        Self { brand: brand.unwrap_or(self.brand), ..self }
    }

    pub fn warning(self, words: &str) -> Self {
        self.with(html! { div.banner.warning { (words) } })
    }

    /// The script shows the button where the browser has passkeys, and fills in the form.
    pub fn passkey_form(self, action: &str, hidden: &[(&str, &str)]) -> Self {
        let (label, failure) =
            (text::sign_in_with_passkey(self.language), Problem::PasskeyNotGiven.message(self.language));
        self.with(html! {
            form #passkey .stack method="post" action=(action) hidden {
                @for (name, value) in hidden.iter().chain(&[("challenge", ""), ("credential", "")]) {
                    input type="hidden" name=(name) value=(value);
                }
                div.banner.failure role="alert" hidden { (failure) }
                button.button { (label) }
            }
        })
    }

    pub fn paragraph(self, words: &str) -> Self {
        self.with(html! { p.muted { (words) } })
    }

    pub fn failure(self, failure: Option<(StatusCode, String)>) -> Self {
        let Some((status, message)) = failure else { return self };
        Self { status, ..self.with(html! { div.banner.failure role="alert" { (message) } }) }
    }

    pub fn link(self, address: &str, label: &str) -> Self {
        self.links(&[(address.to_owned(), label.to_owned())])
    }

    pub fn links(self, links: &[(String, String)]) -> Self {
        self.with(html! { p.ways { @for (address, label) in links { a href=(address) { (label) } } } })
    }

    pub fn button_link(self, address: &str, label: &str) -> Self {
        self.with(html! { a.button href=(address) { (label) } })
    }

    /// Sends the page's form at once. Without scripts, the person presses its button.
    pub fn submitting_itself(self) -> Self {
        Self { submits_itself: true, ..self.with(html! { script { (maud::PreEscaped(SUBMIT)) } }) }
    }

    pub fn form(self, action: &str, hidden: &[(&str, &str)], inputs: &[Input<'_>], verb: &str) -> Self {
        let first_empty = inputs.iter().find(|input| input.value.is_empty()).map(|input| input.name);
        self.with(html! {
            form.stack method="post" action=(action) {
                @for (name, value) in hidden {
                    input type="hidden" name=(name) value=(value);
                }
                @for Input { name, label, autocomplete, value } in inputs {
                    div.field {
                        label for=(name) { (label) }
                        input id=(name) name=(name) type=(if autocomplete.ends_with("password") { "password" } else { "text" })
                            value=(value) autocomplete=(autocomplete) autocapitalize="none" spellcheck="false"
                            required autofocus[first_empty == Some(name)];
                    }
                }
                button.button.primary type="submit" { (verb) }
            }
        })
    }
}

impl IntoResponse for Page {
    fn into_response(self) -> Response {
        let page = html! {
            (DOCTYPE)
            html lang=(self.language.code()) {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) " · Rolebook" }
                    @if let Some(folder) = &self.assets_folder {
                        link rel="icon" href={ (folder) "/icon.svg" };
                        link rel="stylesheet" href={ (folder) "/style.css" };
                        script type="module" src={ (folder) "/sign-in.js" } {}
                    }
                }
                body {
                    main.entrance {
                        p.brand {
                            @if let Some(logo) = &self.brand.1 { img src=(logo) alt=""; }
                            (self.brand.0)
                        }
                        div.box.narrow.stack {
                            h1 { (self.title) }
                            @for part in &self.parts { (part) }
                        }
                    }
                }
            }
        };
        let script = self.submits_itself.then(|| format!(" 'sha256-{}'", STANDARD.encode(Sha256::digest(SUBMIT))));
        (
            self.status,
            [("content-security-policy", POLICY.to_owned() + &script.unwrap_or_default())],
            Html(page.into_string()),
        )
            .into_response()
    }
}
