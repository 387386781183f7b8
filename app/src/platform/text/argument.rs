//! Formatting the arguments of a text.

use crate::platform::locale;

/// How a value appears inside a text.
pub trait Worded: Sized + ToString {
    fn worded(self) -> String {
        self.to_string()
    }
}

impl Worded for &str {}
impl Worded for domain::model::Class {}
impl Worded for u32 {}
impl Worded for i64 {}

impl Worded for usize {
    fn worded(self) -> String {
        locale::number(self)
    }
}
