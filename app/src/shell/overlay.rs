//! Draws the open dialog and the notice over the page, in the workspace and in MyProfile alike.

use crate::screens::account;
use crate::ui::prelude::*;

pub fn view(overlay: Overlay) -> AnyView {
    let expired = Memo::new(move |_| overlay.session.expired.get() && overlay.session.identity.with(Option::is_some));
    view! {
        <div id="dialogs">
            {move || overlay.dialog.get().map(|content| untrack(|| modal(content.run(), Some(Callback::new(move |()| overlay.close_dialog())))))}
            {move || expired.get().then(|| untrack(|| modal(account::sign_in_again(), None)))}
        </div>
        <div class="notices" role="status">{move || notice(overlay)}</div>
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
