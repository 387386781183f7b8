//! A preview of the claims that a client would get about a person.

use api::clients::{ClaimsPreview, ClaimsRequest};

use crate::ui::prelude::*;

pub fn claims_card(client: ClientId) -> AnyView {
    let session = use_session();
    let own = session.identity.with_untracked(|identity| identity.as_ref().map(|own| own.lmid)).unwrap_or_default();
    let form = Form::checked_by(&serde_json::json!({"person": own}), |_, _| ()).without_change_marks();
    let preview = ServerData::live(move || {
        api::clients::preview(ClaimsRequest { client, person: form.get::<Option<Lmid>>("person").unwrap_or(own) })
    });
    let chooser = match untrack(|| session.allows(Permission::People)) {
        true => fields(form.field("person").wide().entity(EntityType::Person)),
        false => view! { <p class="padded muted">{text::only_own_claims()}</p> }.into_any(),
    };
    let shown = |ClaimsPreview { claims, cannot_sign_in }: ClaimsPreview| {
        let verdict = cannot_sign_in.map_or_else(
            || banner(Tone::Good, text::would_get_in()),
            |reason| banner(Tone::Warning, text::would_be_refused(&reason.message)),
        );
        view! { <div class="padded stack preview">{verdict}<pre class="claims">{format!("{claims:#}")}</pre></div> }
    };
    card(text::claims_preview()).body((chooser, preview.show(move |preview| live(move || shown(preview.get())))))
}
