//! Small views that load no data.

mod action;
mod basics;
mod card;
mod figures;
mod item_list;
mod links;
mod read_only;
mod states;

pub use action::{Action, action};
pub use basics::{
    Tone, banner, code, detail, fields, highlighted, icon, joined, muted, pill, plain_term, progress_bar,
    read_only_banner, read_only_field, scrolling,
};
pub use card::{Card, card};
pub use figures::*;
pub use item_list::{item, item_with, items};
pub use links::{link, link_to};
pub use read_only::{is_read_only, provide_read_only};
pub use states::{empty_state, failed_state, loading_state, missing_state};
