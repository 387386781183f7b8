//! A review's evidence, as one page to print.

use api::reviews::{ItemSearch, ItemView, ReviewView};
use model::paging::PAGE_SIZE_LIMIT;
use model::review_items::ItemFilter;

use super::{item, overview};
use crate::ui::prelude::*;

/// Follows the review's ID in the URL.
pub const SUFFIX: &str = "-evidence";
/// More would make the browser slow, and hundreds of pages.
const PRINTED: usize = 5000;

pub fn screen(id: ReviewId) -> AnyView {
    let data = ServerData::reading(move |reader| async move {
        let (review, mut items) = (reader.read_live(api::reviews::get(ById { id })).await?, Vec::new());
        for offset in (0..review.tally.total.min(PRINTED)).step_by(PAGE_SIZE_LIMIT) {
            let search = ItemSearch { id, offset, limit: Some(PAGE_SIZE_LIMIT), ..ItemSearch::default() };
            items.extend(reader.read_live(api::reviews::items(search)).await?.items);
        }
        Ok((review, items, time::now()))
    });
    data.show(|data| {
        let title = Signal::derive(move || data.with(|(review, ..)| text::evidence_of(&review.details.name)));
        Screen::new(title, move || data.with(|(review, items, _)| untrack(|| page(review, items))))
            .badges(move || data.with(|(review, ..)| overview::state_pill(review)))
            .subtitle(move || data.with(|(.., at)| text::printed_on(&time::date_and_time(*at))))
            .action(action(text::print(), || drop(window().print())).primary().for_readers())
            .view()
    })
}

fn page(review: &ReviewView, items: &[ItemView]) -> AnyView {
    let (tally, rows) = (review.tally, items.to_vec());
    let filters = [ItemFilter::Open, ItemFilter::Kept, ItemFilter::Revoked, ItemFilter::Unconfirmed];
    let numbers = filters.map(|filter| figure(tally.count(Some(filter)), text::item_filter(filter), None, false));
    let is_partial = tally.total > items.len();
    (
        overview::scope_card(review),
        is_partial.then(|| banner(Tone::Warning, text::evidence_is_partial(items.len(), tally.total))),
        card(text::item_count())
            .body((figures(numbers), table(item::columns(), move || rows.clone(), text::no_items()))),
    )
        .into_any()
}
