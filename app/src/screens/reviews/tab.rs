//! The tab of a review.

use api::reviews::{EVIDENCE_PATH, ItemSearch, ItemView, ReviewView, ReviewerRow, ReviewerSearch};
use model::review_items::ItemFilter;

use super::managing::{end_action, extend_action, reassign_action};
use super::{evidence, item, overview};
use crate::ui::prelude::*;

const FILTERS: [ItemFilter; 4] = [ItemFilter::Open, ItemFilter::Kept, ItemFilter::Revoked, ItemFilter::Unconfirmed];

pub fn screen(id: ReviewId) -> AnyView {
    let data = ServerData::new(move || api::reviews::get(ById { id }));
    // Waiting for a target can take days, so that is followed only in the minute after the end.
    data.poll_while(|review| match review.state {
        ReviewState::Starting => true,
        ReviewState::Closing => {
            review.tally.open > 0 || review.ended_at.is_some_and(|at| (time::now() - at).num_minutes() < 1)
        }
        ReviewState::Open | ReviewState::Held | ReviewState::Closed => false,
    });
    data.show(move |review| body(id, review))
}

fn body(id: ReviewId, review: Memo<ReviewView>) -> AnyView {
    let (overlay, is_loading) = (use_overlay(), RwSignal::new(false));
    let state = Memo::new(move |_| review.with(|review| review.state));
    let is_running = move || matches!(state.get(), ReviewState::Open | ReviewState::Held);
    let notice = move || match state.get() {
        ReviewState::Starting => Some(banner(Tone::Info, text::review_is_starting())),
        ReviewState::Held => Some(banner(Tone::Warning, text::review_is_held(review.with(|review| review.tally.open)))),
        ReviewState::Closing => Some(banner(Tone::Info, text::review_is_closing())),
        ReviewState::Open | ReviewState::Closed => None,
    };
    let has_items = Memo::new(move |_| state.get() != ReviewState::Starting);
    let lists = move || {
        has_items.get().then(|| untrack(|| (reviewers_card(id, is_running), items_card(id, review, is_running))))
    };
    let remind = action(text::remind_reviewers(), move || {
        overlay.send_write(api::reviews::remind(ById { id }), text::reviewers_reminded())
    });
    let stop = action(text::stop_repeating(), move || {
        overlay.send_write(api::reviews::stop_repeating(ById { id }), text::repeating_stopped())
    });
    let download = action(text::evidence_as_csv(), move || {
        overlay.download_stream(EVIDENCE_PATH, serde_json::json!(ById { id }), format!("review-{id}.csv"), is_loading)
    });
    let print = open_tab_action(text::evidence_to_print(), Area::Reviews.object(format!("{id}{}", evidence::SUFFIX)));
    let name = Signal::derive(move || review.with(|review| review.details.name.clone()));
    Screen::new(name, (notice, move || review.with(overview::scope_card), lists))
        .badges(move || review.with(overview::state_pill))
        .action_if(move || state.get() == ReviewState::Open, remind)
        .action_if(is_running, extend_action(review))
        .action_if(is_running, end_action(review, false))
        .action_if(move || has_items.get(), download.for_readers().disabled_while(is_loading.into()))
        .action_if(move || has_items.get(), print.for_readers())
        .action_if(move || review.with(|review| review.next_on.is_some()), stop)
        .action_if(is_running, end_action(review, true).dangerous())
        .history(Key::new(Kind::Review, id))
        .view()
}

fn reviewers_card(id: ReviewId, is_running: impl Fn() -> bool + Copy + Send + Sync + 'static) -> AnyView {
    let list = List::live(&ReviewerSearch { id, ..ReviewerSearch::default() }, api::reviews::reviewers);
    let columns = move || {
        let number = |filter: ItemFilter| {
            Column::new(text::item_filter(filter), move |row: &ReviewerRow, _| {
                locale::number(row.tally.count(Some(filter)))
            })
            .numeric()
        };
        let reassign = move |row: &ReviewerRow| {
            let title = text::reassign_items_of(&item::reviewer_name(row.reviewer.as_ref()));
            (row.tally.open > 0 && is_running())
                .then(|| reassign_action(title, id, row.reviewer.as_ref(), None).as_icon(icons::LuForward))
        };
        vec![
            Column::new(text::field("reviewer"), |row: &ReviewerRow, _| {
                row.reviewer.as_ref().map_or_else(|| text::review_managers().into_any(), link)
            }),
            Column::new(text::review_progress(), |row: &ReviewerRow, _| overview::progress(row.tally)),
            number(ItemFilter::Open),
            number(ItemFilter::Kept),
            number(ItemFilter::Revoked),
            Column::tools(reassign),
        ]
    };
    let is_long = Memo::new(move |was: Option<&bool>| was == Some(&true) || list.total() > model::paging::PAGE_SIZE);
    let search = move || is_long.get().then(|| untrack(|| fields(list.criteria.field("text").wide().search())));
    card(text::field("reviewers")).body((search, list.view(columns, text::no_items)))
}

fn items_card(
    id: ReviewId,
    review: Memo<ReviewView>,
    is_running: impl Fn() -> bool + Copy + Send + Sync + 'static,
) -> AnyView {
    let (list, chosen) = (
        List::live(&ItemSearch { id, ..ItemSearch::default() }, api::reviews::items),
        RwSignal::new(None::<ItemFilter>),
    );
    on_change(move || chosen.track(), move || list.criteria.set("state", chosen.get()));
    let tally = Memo::new(move |_| review.with(|review| review.tally));
    let figure = move |filter: ItemFilter| {
        let count = tally.get().count(Some(filter));
        figure_choice(count, text::item_filter(filter), filter == ItemFilter::Unconfirmed && count > 0, filter, chosen)
    };
    let reassign = move |row: &ItemView| {
        let title = text::reassign_item(&item::title(row));
        (row.verdict.is_none() && is_running())
            .then(|| reassign_action(title, id, None, Some(row.id)).as_icon(icons::LuForward))
    };
    let columns = move || item::columns().into_iter().chain([Column::tools(reassign)]).collect();
    card(text::item_count()).body((move || figures(FILTERS.map(figure)), list.view(columns, text::no_items)))
}
