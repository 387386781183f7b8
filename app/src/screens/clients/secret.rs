//! Making a client's secret, and replacing it with an overlap.

use api::clients::{ClientView, SecretOrder};

use crate::ui::prelude::*;

pub fn secret_field(client: &ClientView) -> AnyView {
    let (overlay, id) = (use_overlay(), client.id);
    let make = move || {
        let request = api::clients::new_secret(SecretOrder { id, overlap_hours: 0 });
        fetch_secret(overlay, request, text::client_secret, text::keep_client_secret)
    };
    let replace = move || overlay.show_dialog(move || replacement_dialog(id));
    let (state, change) = match client.has_secret {
        true => (muted(text::secret_was_shown()), action(text::replace_secret(), replace)),
        false => (pill(Tone::Warning, text::no_secret_yet()), action(text::create_secret(), make)),
    };
    let overlap = client.previous_secret_until.map(|end| {
        let stop = move || overlay.send_write(api::clients::end_overlap(ById { id }), text::previous_secret_stopped());
        let words = muted(text::previous_secret_works_until(&time::date_and_time(end)));
        view! { <div class="row">{words}{action(text::stop_it_now(), stop).as_link(icons::LuX)}</div> }
    });
    read_only_field(
        text::client_secret(),
        view! { <div class="row">{state}{change.as_link(icons::LuKeyRound)}</div>{overlap} },
    )
}

fn replacement_dialog(id: ClientId) -> AnyView {
    let (overlay, form) =
        (use_overlay(), Form::checked_by(&SecretOrder { id, overlap_hours: 0 }, |_, _| ()).without_change_marks());
    let overlaps = [(0_u32, text::stops_at_once()), (24, text::stops_in_a_day()), (7 * 24, text::stops_in_a_week())];
    let body = (muted(text::replacing_secret_explained()), fields(form.field("overlap_hours").wide().select(overlaps)));
    let show = move |secret| show_secret(overlay, text::client_secret, text::keep_client_secret, secret);
    form_dialog(text::replace_secret(), form, body, text::replace(), move || {
        form.submit(api::clients::new_secret, show)
    })
}
