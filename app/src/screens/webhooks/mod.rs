//! Webhooks: the search, and the tabs for a new and an existing one.

mod log;

use api::webhooks::{NewWebhook, WebhookView};
use api::{New, Save};
use model::events::EventType;

use crate::ui::forms::FieldLock;
use crate::ui::prelude::*;
use crate::ui::templates::{Editable, Editor, creation_screen_without_queue, edit_screen, show_created};

pub fn screen(place: Place) -> Option<AnyView> {
    match place {
        Place::List => Some(search()),
        Place::New => Some(creation()),
        Place::Object(id) => edit_screen(&id, edit),
    }
}

fn columns() -> Vec<Column<WebhookView>> {
    let name = |row: &WebhookView, terms: &_| {
        (
            link_to(&Area::Webhooks.object(row.id), highlighted(terms, &row.details.name)),
            detail(highlighted(terms, &row.details.url)),
        )
    };
    let state = |row: &WebhookView, _: &_| match row.details.paused {
        true => pill(Tone::Warning, text::target_state(TargetState::Paused)),
        false => pill(Tone::Good, text::target_state(TargetState::Active)),
    };
    vec![Column::new(text::field("name"), name).sorted("name"), Column::new(text::field("state"), state)]
}

fn search() -> AnyView {
    search_screen(Area::Webhooks, api::webhooks::search, text::name_search_hint(), |list| {
        (().into_any(), list.view(columns, text::no_webhooks))
    })
    .action(open_tab_action(text::create_webhook(), Area::Webhooks.creation()).primary())
    .view()
}

/// Not through the queue, which would store the answer and its secret in the browser.
fn creation() -> AnyView {
    let (tab, form) = (use_tab(), Form::new(&WebhookDetails::default()).without_change_marks());
    let created = move |NewWebhook { id, version, details, secret }: NewWebhook| {
        show_created(tab, &WebhookView { id, version, details });
        // After the change of route, which closes dialogs.
        browser::next_tick(move || {
            show_secret(*tab.workspace, text::signing_secret, text::keep_signing_secret, secret)
        });
    };
    let save = move || form.submit(|details: WebhookDetails| api::webhooks::create(New { details }), created);
    creation_screen_without_queue(text::new_webhook(), form, details(form), save)
}

fn details(form: Form) -> AnyView {
    let main = fields((
        form.field("name").required().wide().text(),
        form.field("url").required().placeholder("https://app.example.org/events".to_owned()).wide().text(),
        form.field("paused").hint(text::webhook_paused_hint()).full().checkbox(),
    ));
    let choice = move |event_type: EventType| {
        let skipped = move || form.get::<Vec<EventType>>("skipped_events");
        let toggle = move |is_wanted: bool| {
            let is_skipped =
                |other: &EventType| if *other == event_type { !is_wanted } else { skipped().contains(other) };
            form.set("skipped_events", EventType::ALL.iter().copied().filter(is_skipped).collect::<Vec<EventType>>());
        };
        view! {
            <label>
                <input type="checkbox" prop:checked=move || !skipped().contains(&event_type) on:change=move |event| toggle(event_target_checked(&event)) />
                {code(event_type.name())}
            </label>
        }
    };
    let choices =
        EventType::ALL.iter().copied().filter(|event_type| *event_type != EventType::Test).map(choice).collect_view();
    (
        card(text::details()).body((main, transport_settings(form, ()))),
        card(text::webhook_events()).body(view! { <div class="padded event-types">{choices}</div> }),
    )
        .into_any()
}

fn edit(editor: Editor<WebhookView>) -> AnyView {
    let (overlay, id) = (use_overlay(), editor.with(|webhook| webhook.id));
    let test = action(text::send_test_event(), move || {
        overlay.send_write(api::webhooks::test(ById { id }), text::event_accepted())
    });
    let renew = move || {
        fetch_secret(overlay, api::webhooks::new_secret(ById { id }), text::signing_secret, text::keep_signing_secret)
    };
    let replace = action(text::replace_secret(), move || {
        Confirmation::new(text::replace_secret(), text::replacing_signing_secret_explained(), text::replace())
            .confirm_then(overlay, renew);
    });
    let delete = |webhook: &WebhookView| api::webhooks::delete(ById { id: webhook.id });
    editor
        .screen((details(editor.form), log::log_card(editor.object)))
        .action(test)
        .action(replace)
        .action(editor.delete_action(text::delete_webhook(), text::deleting_explained, delete))
        .view()
}

impl Editable for WebhookView {
    type Id = WebhookId;
    type Details = WebhookDetails;

    fn load(id: WebhookId) -> Request<Self> {
        api::webhooks::get(ById { id })
    }

    fn save(self, version: Version, details: WebhookDetails) -> Request<Self> {
        api::webhooks::update(Save { id: self.id, version, details })
    }

    fn key(&self) -> Key {
        Key::new(Kind::Webhook, self.id)
    }

    fn name(&self) -> String {
        self.details.name.clone()
    }

    fn stored(&self) -> (Version, &WebhookDetails) {
        (self.version, &self.details)
    }

    fn lock(&self, _: &str) -> Option<FieldLock> {
        None
    }
}
