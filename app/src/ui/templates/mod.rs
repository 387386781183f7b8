//! The kinds of screen that every area has: a search, a form for a new object, and an editor for an existing one.

mod creation;
mod editor;
mod screen;
mod search;

pub use creation::{
    creation_screen, creation_screen_then, creation_screen_with_verb, creation_screen_without_queue, show_created,
};
pub use editor::{Editable, Editor, edit_screen};
pub use screen::Screen;
pub use search::{live_search_screen, search_route, search_screen};
