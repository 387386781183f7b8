//! Draws the open dialog and the notice over the page, in the workspace and in MyProfile alike.

use crate::screens::account;
use crate::ui::prelude::*;

pub fn view(overlay: Overlay) -> AnyView {
    let expired = Memo::new(move |_| overlay.session.expired.get() && overlay.session.identity.with(Option::is_some));
    // A dialog belongs to the screen over which it was opened.
    let listener = window_event_listener(leptos::ev::popstate, move |_| overlay.close_dialog());
    on_cleanup(move || listener.remove());
    let dismiss = move || {
        let may_close = !overlay.is_held.get_untracked();
        if may_close {
            overlay.close_dialog();
        }
        may_close
    };
    // Everything outside a modal dialog is covered and inert, so the notice moves into it.
    let has_dialog = Memo::new(move |_| overlay.dialog.with(Option::is_some));
    let dialog = move |content: ViewFn| {
        let notices = view! { <div class="notices" role="status">{live(move || notice(overlay))}</div> };
        modal((content.run(), notices).into_any(), dismiss)
    };
    view! {
        <div id="dialogs">
            {live(move || overlay.dialog.get().map(|content| untrack(|| dialog(content))))}
            {live(move || expired.get().then(|| untrack(|| modal(account::sign_in_again(), || false))))}
        </div>
        <div class:notices=move || !has_dialog.get() role="status">{live(move || notice(overlay).filter(|_| !has_dialog.get()))}</div>
    }
    .into_any()
}

fn notice(overlay: Overlay) -> Option<AnyView> {
    let notice = overlay.notice.get()?;
    let view = view! {
        <div class="notice" class:failure=notice.is_failure>
            {icon(if notice.is_failure { icons::LuCircleAlert } else { icons::LuCheck })}
            <span>{notice.message}</span>
            {action(text::dismiss(), move || overlay.notice.set(None)).as_icon(icons::LuX)}
        </div>
    };
    Some(view.into_any())
}
