//! “To decide” in MyProfile: one list of the requests and the reviews that wait for the user.

mod deputy;
mod keyboard;
mod reviewing;

use api::decisions::{RequestView, ReviewTask, Waiting};
use leptos::ev;

use crate::screens::requests::{deciding, summary};
use crate::ui::prelude::*;

pub const PATH: &str = "/profile/decisions";

fn review_in_url() -> Option<ReviewId> {
    browser::url().strip_prefix(PATH)?.strip_prefix("?review=")?.parse().ok()
}

/// For the menu: how many requests and reviews wait.
pub fn count() -> AnyView {
    let waiting = ServerData::live(|| api::decisions::waiting(api::Nothing {}));
    let count = move || waiting.get().map(|it| it.requests.total + it.reviews.len()).filter(|count| *count > 0);
    live(move || count().map(|count| view! { " "<span class="waiting-count">{locale::number(count)}</span> }))
}

pub fn page() -> AnyView {
    let (session, waiting, opened) =
        (use_session(), ServerData::live(|| api::decisions::waiting(api::Nothing {})), RwSignal::new(review_in_url()));
    let listener = window_event_listener(ev::popstate, move |_| opened.set(review_in_url()));
    on_cleanup(move || listener.remove());
    // The menu changes the URL without an event.
    on_change(move || session.changes.track(), move || opened.set(review_in_url()));
    let go = Callback::new(move |review: Option<ReviewId>| {
        browser::push_url(&review.map_or_else(|| PATH.to_owned(), |id| format!("{PATH}?review={id}")));
        opened.set(review);
        window().scroll_to_with_x_and_y(0.0, 0.0);
    });
    let opened = Memo::new(move |_| opened.get());
    waiting.show(move |waiting| {
        let content = move || match opened.get() {
            Some(id) => untrack(|| reviewing::page(id, waiting, go)),
            None => waiting.with(|waiting| {
                untrack(|| (list(waiting, go), deputy::deputy_card(waiting.deputy.as_ref())).into_any())
            }),
        };
        content.into_any()
    })
}

fn list(Waiting { requests, reviews, represented, .. }: &Waiting, go: Callback<Option<ReviewId>>) -> AnyView {
    let entries = requests.items.iter().map(request).chain(reviews.iter().map(|task| review(task, go)));
    let is_partial = requests.total > requests.items.len();
    view! {
        {(!represented.is_empty()).then(|| banner(Tone::Info, text::you_stand_in(&represented.join(", "))))}
        <div class="card to-decide">{items(entries, text::nothing_to_decide())}</div>
        {is_partial.then(|| muted(text::only_oldest(requests.items.len(), requests.total)))}
    }
    .into_any()
}

fn review(task: &ReviewTask, go: Callback<Option<ReviewId>>) -> AnyView {
    let (id, until) = (task.id, task.ends_on.map(time::calendar_date).unwrap_or_default());
    let open = action(text::review_it(), move || go.run(Some(id))).primary();
    item(task.name.clone(), [text::items_until(task.open, &until)], open.as_button())
}

fn request(request: &RequestView) -> AnyView {
    let (product, background) = (&request.product, request.background.as_ref());
    let asker = request.requested_by.as_ref().unwrap_or(&request.person.name);
    let holds = background.map(|it| it.holds.join(", ")).filter(|roles| !roles.is_empty());
    let place =
        [summary::application_of(product)].into_iter().chain(background.into_iter().flat_map(|it| it.units.clone()));
    let lines = [place.collect::<Vec<String>>().join(" · ")].into_iter().chain(summary::description(product)).chain([
        summary::terms(request),
        holds.map(|roles| text::holds_already(&roles)).unwrap_or_default(),
        text::asked_by(asker, &time::date(request.created_at)),
    ]);
    let more = view! {
        {given_reason(&request.details.reason)}
        <div class="row hints">
            {product.risk.map(risk_pill)}
            {background.and_then(|it| it.on_behalf_of.as_ref()).map(|name| pill(Tone::Info, text::in_place_of(name)))}
        </div>
        {(request.stages.len() > 1).then(|| summary::stages(request))}
        {background.and_then(|it| it.cannot_approve.clone().or(it.conflict.clone())).map(|reason| view! { <p class="message">{reason.message}</p> })}
    };
    let [approve, decline] = deciding::actions(request);
    item_with(
        text::role_for(&product.name, &request.person.name),
        lines,
        more,
        (decline.as_button(), approve.primary().as_button()),
    )
}
