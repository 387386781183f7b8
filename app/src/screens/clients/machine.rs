//! The account as which a client signs in by itself.

use api::clients::ClientView;

use crate::ui::prelude::*;

pub fn machine_card(client: Memo<ClientView>) -> AnyView {
    let (overlay, id) = (use_overlay(), client.with_untracked(|client| client.id));
    let create = move || overlay.send_write(api::clients::create_machine(ById { id }), text::machine_created());
    let content = move || {
        let ClientView { machine, cannot_create_machine, details, .. } = client.get();
        let way = match machine {
            Some(lmid) => link_to(&Area::Users.object(lmid), text::open_machine()),
            None if !details.confidential => return None,
            None => {
                action(text::create_machine(), create).disabled_by(move || cannot_create_machine.clone()).as_button()
            }
        };
        Some(
            card(text::machine_account())
                .body(view! { <div class="padded stack">{muted(text::machine_explained())}<div>{way}</div></div> }),
        )
    };
    content.into_any()
}
