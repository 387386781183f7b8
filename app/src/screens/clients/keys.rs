//! The keys that sign every client's tokens.

use api::Nothing;
use api::clients::{KeyRow, Rotation};

use crate::ui::prelude::*;

pub fn keys_card() -> AnyView {
    let (overlay, keys) = (use_overlay(), ServerData::new(|| api::clients::keys(Nothing {})));
    let rotation = move |label: fn() -> String, consequence: fn() -> String, withdraw: bool| {
        action(label(), move || {
            Confirmation::new(label(), consequence(), label()).confirm_and_send(
                overlay,
                move || api::clients::rotate_keys(Rotation { withdraw }),
                move || overlay.show_notice(text::keys_rotated()),
            )
        })
    };
    let list = |keys: Memo<Vec<KeyRow>>| {
        let columns = vec![
            Column::new(text::key_id(), |key: &KeyRow, _| code(key.key_id.clone())),
            Column::new(text::field("status"), |key: &KeyRow, _| state(key)),
        ];
        view! { <div class="keys">{table(columns, move || keys.get(), String::new())}</div> }.into_any()
    };
    card(text::field("signing_keys"))
        .tool(rotation(text::rotate_keys, text::rotating_explained, false).as_link(icons::LuRefreshCw))
        .tool(rotation(text::withdraw_keys, text::withdrawing_keys_explained, true).as_link(icons::LuShieldAlert))
        .body(keys.show(list))
}

fn state(key: &KeyRow) -> AnyView {
    match (key.valid_from, key.valid_until) {
        (None, _) => pill(Tone::Info, text::next_key()),
        (Some(start), None) => pill(Tone::Good, text::signs_since(&time::date(start))),
        (_, Some(end)) => pill(Tone::Neutral, text::published_until(&time::date_and_time(end))),
    }
}
