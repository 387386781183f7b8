//! A person's accounts, on their tab.

use api::targets::*;

use crate::ui::prelude::*;

/// There is no card for someone without accounts, and none while the server cannot be reached.
pub fn accounts_card(person: Lmid) -> AnyView {
    let accounts = ServerData::live(move || api::targets::accounts(ById { id: person }));
    // Only until the delivery has tried, since an account can wait for as long as its target is down.
    accounts.poll_while(|accounts| {
        accounts.iter().any(|account| account.state == AccountState::Waiting && account.open_since.is_none())
    });
    let rows = move || accounts.get().unwrap_or_default();
    let has_any = Memo::new(move |_| !rows().is_empty());
    let content = move || {
        let name = |row: &AccountView| if row.name.is_empty() { text::no_account_yet() } else { row.name.clone() };
        let columns = vec![
            Column::new(text::kind(Kind::Target), move |row: &AccountView, _| (link(&row.target), detail(name(row)))),
            Column::new(text::field("state"), |row: &AccountView, _| (account_pill(row.state), account_notes(row))),
            Column::tools(tools),
        ];
        card(text::accounts()).body(table(columns, rows, String::new()))
    };
    live(move || has_any.get().then(|| untrack(content)))
}

pub(super) fn tools(account: &AccountView) -> Option<AnyView> {
    let (overlay, person, id) = (use_overlay(), account.lmid, account.target.id.parse().ok()?);
    if !overlay.session.allows(Permission::System) || account.state == AccountState::Held {
        return None;
    }
    let choose = |label: String, account: Option<String>| {
        let send = move || {
            overlay.send_write(
                api::targets::link_account(AccountChoice { id, person, account: account.clone() }),
                text::target_confirmed(),
            )
        };
        action(label, send).as_button()
    };
    if account.state == AccountState::Question {
        let existing = account.candidates.iter().map(|(id, name)| choose(text::take_account(name), Some(id.clone())));
        return Some(
            view! { <div class="row">{existing.collect_view()}{choose(text::make_new_account(), None)}</div> }
                .into_any(),
        );
    }
    let send = move || overlay.send_write(api::targets::run(PersonAt { id, person }), text::target_confirmed());
    Some(action(text::send_now(), send).as_link(icons::LuSend))
}
