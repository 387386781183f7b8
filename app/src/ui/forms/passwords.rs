//! A new password, typed twice.

use api::ExposedSecret;
use model::Problem;
use model::check::Checker;
use serde::{Deserialize, Serialize};

use super::state::Form;
use crate::platform::prelude::*;
use crate::ui::widgets::action;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct NewPasswordDraft {
    pub password: ExposedSecret,
    pub confirmation: ExposedSecret,
}

impl Check for NewPasswordDraft {
    fn check(&mut self, checker: &mut Checker<'_>) {
        if let Err(problem) = self.password.check_as_password() {
            checker.report("password", problem);
        }
        checker.report_if(self.password != self.confirmation, "confirmation", Problem::PasswordsDiffer);
    }
}

impl Form {
    pub fn current_password_field(self) -> AnyView {
        if self.session.confirms_by_signing_in() {
            let next = js_sys::encode_uri_component(&browser::url());
            let has_passkey = self.session.confirms_by_passkey();
            let path = if has_passkey { api::session::SIGN_IN_PATH } else { api::account::PROVIDER_PATH };
            let address = format!("{path}?again=1&next={next}");
            if self.session.confirms_by_mail() {
                return self.confirmation_by_mail(address);
            }
            return view! { <p class="full">{text::needs_recent_sign_in()}" "<a href=address>{text::sign_in_afresh()}</a></p> }.into_any();
        }
        self.field("current_password").required().wide().autocomplete("current-password").password()
    }

    fn confirmation_by_mail(self, sign_in_address: String) -> AnyView {
        let send = action(text::confirm_by_mail(), move || {
            self.overlay.send_write(api::security::confirm_by_mail(api::Nothing {}), text::confirmation_sent())
        });
        view! {
            <p class="full">{text::needs_confirmation()}</p>
            <div class="row full">{send.as_button()}<a href=sign_in_address>{text::sign_in_afresh()}</a></div>
        }
        .into_any()
    }

    pub fn new_password_fields(self) -> AnyView {
        let password = self.field("password").hint(text::password_hint(PASSWORD_LEAST));
        (
            password.autocomplete("new-password").password(),
            self.field("confirmation").autocomplete("new-password").password(),
        )
            .into_any()
    }
}
