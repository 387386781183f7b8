//! A screen that its user may open but not change. It shows no action unless that is marked as one for readers.

use crate::platform::prelude::*;

#[derive(Clone, Copy)]
struct ReadOnly(bool);

pub fn provide_read_only(is_read_only: bool) {
    provide_context(ReadOnly(is_read_only));
}

pub fn is_read_only() -> bool {
    use_context().is_some_and(|ReadOnly(is_read_only)| is_read_only)
}
