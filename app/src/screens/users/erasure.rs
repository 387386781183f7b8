//! Erasing a person, declining their request for it, and putting a hold on them.

use api::WithReason;
use api::users::UserView;

use crate::ui::prelude::*;

pub fn banners(user: Memo<UserView>, hold_reason: impl Fn() -> Option<String> + Send + Sync + 'static) -> AnyView {
    let asked = move || user.with(|user| user.erasure_requested_at);
    (
        move || asked().map(|at| banner(Tone::Warning, text::asked_for_erasure(&time::date(at)))),
        move || {
            let reason = hold_reason().unwrap_or_default();
            user.with(|user| user.on_hold).then(|| banner(Tone::Neutral, (text::is_on_hold(), given_reason(&reason))))
        },
    )
        .into_any()
}

pub fn add_actions(screen: Screen, user: Memo<UserView>) -> Screen {
    let (overlay, id) = (use_overlay(), user.with(|user| user.lmid));
    let prompting = move |title: fn() -> String,
                          explain: fn(&str) -> String,
                          is_required: bool,
                          send: fn(WithReason<Lmid>) -> Request<()>,
                          success: fn() -> String| {
        action(title(), move || {
            let consequence = user.with(|user| explain(&user.name));
            let prompt = ReasonPrompt { title: title(), consequence, verb: title(), is_required };
            prompt.confirm_and_send(overlay, move |reason| send(WithReason { id, reason }), success());
        })
    };
    let decline = prompting(
        text::decline_erasure,
        text::declining_erasure_explained,
        true,
        api::users::decline_erasure,
        text::erasure_declined,
    );
    let hold_is =
        move |wanted: bool| overlay.session.allows(Permission::System) && user.with(|user| user.on_hold) == wanted;
    screen
        .action_if(
            move || hold_is(false),
            prompting(text::put_on_hold, text::holding_explained, true, api::users::hold, text::saved),
        )
        .action_if(
            move || hold_is(true),
            prompting(text::lift_hold, text::lifting_hold_explained, false, api::users::lift_hold, text::saved),
        )
        .action_if(
            move || user.with(|user| user.erasure_requested_at.is_some()),
            decline.disabled_by(move || user.with(|user| user.cannot_edit.clone())),
        )
        .action(erase_action(user))
}

fn erase_action(user: Memo<UserView>) -> Action {
    let (tab, id) = (use_tab(), user.with(|user| user.lmid));
    let erased = move || {
        tab.workspace.discard(tab.id);
        tab.workspace.clear_response_cache();
        tab.workspace.show_notice(text::was_erased());
    };
    let erase = move || {
        let consequence = user.with(|user| text::erasing_explained(&user.name));
        Confirmation::new(text::erase_person(), consequence, text::erase_for_good()).confirm_and_send(
            *tab.workspace,
            move || api::users::erase(ById { id }),
            erased,
        );
    };
    action(text::erase_person(), erase).dangerous().disabled_by(move || user.with(|user| user.cannot_erase.clone()))
}
