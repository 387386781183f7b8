//! Moving the focus through the items of a review.

use model::review_items::ItemId;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};

use crate::ui::prelude::*;

/// The item that has the focus, or holds what has it.
fn focused() -> Option<Element> {
    document().active_element()?.closest("[data-item]").ok()?
}

fn id_of(element: &Element) -> Option<ItemId> {
    element.get_attribute("data-item")?.parse().ok().map(ItemId)
}

pub fn focused_item() -> Option<ItemId> {
    id_of(&focused()?)
}

/// Focuses the next or the previous item that is not among `skipped`. Returns whether there was one.
pub fn step(is_down: bool, skipped: &[ItemId]) -> bool {
    let next =
        |element: &Element| if is_down { element.next_element_sibling() } else { element.previous_element_sibling() };
    let first = focused().map_or_else(|| browser::find("[data-item]").map(Element::from), |current| next(&current));
    let found =
        std::iter::successors(first, next).find(|element| id_of(element).is_some_and(|id| !skipped.contains(&id)));
    found.and_then(|element| element.dyn_into::<HtmlElement>().ok()).is_some_and(|element| element.focus().is_ok())
}

/// Moves the focus off items that are about to leave the list.
pub fn leave(items: &[ItemId]) {
    if focused_item().is_some_and(|id| items.contains(&id)) && !step(true, items) {
        step(false, items);
    }
}
