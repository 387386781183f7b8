//! What waits for a webhook, and its latest attempts.

use api::webhooks::{Attempt, EventAt, WebhookLog, WebhookView};

use crate::ui::prelude::*;

pub fn log_card(webhook: Memo<WebhookView>) -> AnyView {
    let id = webhook.with(|webhook| webhook.id);
    let log = ServerData::live(move || api::webhooks::log(ById { id }));
    log.poll_while(move |log| {
        log.backlog.waiting > 0
            && log.backlog.outage.is_none()
            && !webhook.with_untracked(|webhook| webhook.details.paused)
    });
    let body = log.show(move |log: Memo<WebhookLog>| {
        let state = move || {
            let backlog = log.get().backlog;
            view! { <div class="row">{backlog_pills(&backlog)}{oldest_note(&backlog).map(muted)}</div>{outage_banner(&backlog)} }
        };
        let attempts = table(columns(id), move || log.get().attempts, text::no_attempts());
        (view! { <div class="padded stack">{state}</div> }, attempts).into_any()
    });
    card(text::webhook_log())
        .tool(action(text::refresh(), move || log.reload()).for_readers().as_link(icons::LuRefreshCw))
        .body(body)
}

fn columns(id: WebhookId) -> Vec<Column<Attempt>> {
    let overlay = use_overlay();
    let outcome = |row: &Attempt, _: &_| match &row.failure {
        Some(cause) => (pill(Tone::Danger, text::failed()), detail(cause.clone())).into_any(),
        None => pill(Tone::Good, text::was_accepted()),
    };
    let tools = move |row: &Attempt| {
        let cursor = row.cursor;
        let resend = action(text::resend_event(), move || {
            overlay.send_write(api::webhooks::resend(EventAt { id, cursor }), text::event_accepted())
        });
        let skip = action(text::skip_event(), move || {
            Confirmation::new(text::skip_event(), text::skipping_explained(), text::skip_event()).confirm_and_send(
                overlay,
                move || api::webhooks::skip(EventAt { id, cursor }),
                move || overlay.show_notice(text::event_skipped()),
            );
        });
        ((cursor > 0).then(|| resend.as_link(icons::LuSend)), row.is_next.then(|| skip.as_link(icons::LuSkipForward)))
    };
    let event = |row: &Attempt, _: &_| {
        (code(row.event_type.name()), (row.cursor > 0).then(|| detail(format!("#{}", row.cursor))))
    };
    vec![
        Column::new(text::when(), |row: &Attempt, _| time::date_and_time(row.at)).hide_on_narrow(),
        Column::new(text::field("action"), event),
        Column::new(text::result(), outcome),
        Column::tools(tools),
    ]
}
