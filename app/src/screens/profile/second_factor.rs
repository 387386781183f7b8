//! Setting up an authenticator app, and recovery codes.

use api::ExposedSecret;
use api::security::{Code, Enrolment, SecurityView};
use model::Problem;
use model::check::Checker;

use super::passkeys::add_passkey_action;
use super::password_prompt::password_action;
use crate::ui::prelude::*;

/// The white margin that a scanner needs around a QR code, in squares of the code.
const QUIET_ZONE: usize = 4;

fn begin(label: fn() -> String) -> Action {
    let next =
        |overlay: Overlay, enrolment: Enrolment| overlay.show_dialog(move || enrolment_dialog(enrolment.clone()));
    password_action(
        (label, text::second_factor),
        text::second_factor_explained,
        api::security::begin_second_factor,
        next,
    )
}

/// The only page for a user whose security class requires a second factor, until they have set one up.
pub fn required() -> AnyView {
    let options = ServerData::live(|| api::account::options(api::Nothing {}));
    let passkey =
        move || options.get().filter(|options| options.passkeys).map(|_| untrack(|| add_passkey_action().as_button()));
    let body = view! { <div class="stack padded"><p>{text::second_factor_is_required()}</p><div class="row">{begin(text::set_it_up).primary().as_button()}{passkey}</div></div> };
    view! { <div class="panel stack"><h1>{text::security()}</h1>{card(text::second_factor()).body(body)}</div> }
        .into_any()
}

pub fn lines(security: &SecurityView) -> Vec<AnyView> {
    let Some(left) = security.recovery_codes_left else {
        return vec![item(
            text::second_factor(),
            [text::second_factor_explained()],
            begin(text::set_it_up).primary().as_button(),
        )];
    };
    let removed = |overlay: Overlay, ()| overlay.finish_dialog(text::second_factor_removed());
    let remove = password_action(
        (text::remove, text::second_factor),
        text::removing_factor_explained,
        api::security::remove_second_factor,
        removed,
    );
    let renew = password_action(
        (text::renew, text::recovery_codes),
        text::renewing_explained,
        api::security::renew_recovery_codes,
        show_codes,
    );
    let may_go = !security.must_keep_second_factor || security.passkeys.iter().any(|passkeys| !passkeys.is_empty());
    let buttons = (begin(text::replace).as_button(), may_go.then(|| remove.dangerous().as_button()));
    vec![
        item(text::second_factor(), [text::second_factor_is_on()], buttons),
        item(text::recovery_codes(), [text::codes_left(left)], renew.as_button()),
    ]
}

fn show_codes(overlay: Overlay, codes: Vec<ExposedSecret>) {
    overlay.show_dialog(move || {
        // A refresh would find the new second factor and replace this page, before the user has read the codes.
        overlay.session.pause_refresh();
        let content =
            secrets_view(text::recovery_codes(), text::keep_codes(), codes.clone(), "recovery-codes.txt", move || {
                overlay.close_dialog()
            });
        view! { <div class="box stack">{content}</div> }.into_any()
    });
}

fn enrolment_dialog(Enrolment { key, url, qr_code }: Enrolment) -> AnyView {
    let overlay = use_overlay();
    // If the response is lost, a refresh would find the new second factor and close this dialog before the second try.
    overlay.session.pause_refresh();
    let check = |typed: &mut Code, checker: &mut Checker<'_>| {
        checker.report_if(typed.code.expose().trim().is_empty(), "code", Problem::Required)
    };
    let form = Form::checked_by(&Code::default(), check).without_change_marks();
    let groups: Vec<String> =
        key.expose().as_bytes().chunks(4).map(|group| String::from_utf8_lossy(group).into_owned()).collect();
    let body = view! {
        <p>{text::scan_this()}</p>
        {qr_code_svg(&qr_code)}
        <p class="key">{code(groups.join(" "))}{copy_action(key.expose().to_owned()).as_link(icons::LuCopy)}<a href=url.expose().to_owned()>{text::open_in_app()}</a></p>
        {fields(form.field("code").label(text::code_from_app()).required().wide().autocomplete("one-time-code").text())}
    };
    let submit = move || form.submit(api::security::confirm_second_factor, move |codes| show_codes(overlay, codes));
    form_dialog(text::second_factor(), form, body, text::turn_on(), submit)
}

fn qr_code_svg(rows: &[ExposedSecret]) -> AnyView {
    let squares = |(y, row): (usize, &ExposedSecret)| -> String {
        row.expose()
            .match_indices('#')
            .map(|(x, _)| format!("M{} {}h1v1h-1z", x + QUIET_ZONE, y + QUIET_ZONE))
            .collect()
    };
    let (path, side) = (rows.iter().enumerate().map(squares).collect::<String>(), rows.len() + 2 * QUIET_ZONE);
    view! { <svg class="qr-code" role="img" aria-label=text::qr_code() viewBox=format!("0 0 {side} {side}")><path d=path></path></svg> }.into_any()
}
